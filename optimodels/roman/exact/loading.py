"""The slow imports, which only a hard graph waits for."""

import threading
from importlib import import_module
from typing import Any

# Libraries that import each other in cycles can see half-made modules if two threads load them.
_loading = threading.Lock()


def load(module: str) -> Any:
    """A module of this package."""
    with _loading:
        return import_module(f"optimodels.roman.exact.{module}")
