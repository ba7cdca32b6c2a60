"""The slow imports, which only a hard graph waits for."""

import sys
import threading
from importlib import import_module
from typing import Any

# Libraries that import each other in cycles can see half-made modules if two threads load them.
_loading = threading.Lock()


def is_loaded(module: str) -> bool:
    return f"{__package__}.{module}" in sys.modules


def load(module: str) -> Any:
    """A module of this package."""
    with _loading:
        return import_module(f"{__package__}.{module}")
