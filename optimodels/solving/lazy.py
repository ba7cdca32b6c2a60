"""`pyo`, which is `pyomo.environ` imported on first use, so that start-up stays quick."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

__all__ = ["pyo"]

if TYPE_CHECKING:
    import pyomo.environ as pyo
else:

    class _Pyomo:
        def __getattr__(self, name: str) -> Any:
            if name.startswith("_"):  # probes by pickle, doctest and the like
                raise AttributeError(name)
            return getattr(import_module("pyomo.environ"), name)

    pyo = _Pyomo()
