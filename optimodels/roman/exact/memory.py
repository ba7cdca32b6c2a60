"""The memory limit: what the tables may take, and when a solver may run."""

import math
from numbers import Real

from optimodels.errors import InputError, shown
from optimodels.roman.exact.cover import Cover

DEFAULT_GIGABYTES = 2.0

#: Python with Numba, Pyomo and OR-Tools loaded.
_LIBRARY_BYTES = 300e6
#: For each link in the graph's copies; then for each link and client in a model on one thread.
_GRAPH_BYTES, _LINK_BYTES, _CLIENT_BYTES = 300, 400, 8000


def checked_gigabytes(limit: object) -> float:
    if limit is None:
        return DEFAULT_GIGABYTES
    if isinstance(limit, bool) or not isinstance(limit, Real) or not 0 < float(limit) < math.inf:
        raise InputError(f"the memory limit must be a positive number of GB, not {shown(limit)}")
    return float(limit)


def spare_bytes(gigabytes: float, links: int) -> float:
    """What the libraries and the graph leave. A limit below those still allows a little work."""
    return max(gigabytes * 1e9 - _LIBRARY_BYTES - _GRAPH_BYTES * links, gigabytes * 1e8)


class Budget:
    """Shares the spare memory in a race. Tables count their bytes; a solver has to be watched."""

    def __init__(self, spare: float) -> None:
        import psutil

        self._spare = spare
        self._process = psutil.Process()
        self._ceiling = self._process.memory_info().rss + _LIBRARY_BYTES + 0.7 * spare
        self.for_tables = spare / 2
        #: Whether the solver had to stop, and whether it was kept from a part.
        self.overdrawn = self._refused = False

    @property
    def binding(self) -> bool:
        return self.overdrawn or self._refused

    def admits(self, cover: Cover, threads: int) -> bool:
        needed = (_LINK_BYTES * cover.size + _CLIENT_BYTES * len(cover.guards)) * (threads + 1) / 2
        self._refused |= needed > 0.7 * self._spare
        return needed <= 0.7 * self._spare

    def watch(self) -> None:
        self.overdrawn |= self._process.memory_info().rss > self._ceiling
