"""A lower bound from the dual of the linear relaxation, found without a solver.

Give each client a price from 0 to 1, so that no post's clients total more than 2. Every choice
then costs the sum of all prices plus its *waste*, which has three parts and none negative: 2 less
the clients' total for each post taken, a client's price for each defender after its first, and 1
less its price for each undefended client. So the sum of the prices is a bound.
"""

from collections.abc import Callable
from itertools import chain

import numpy as np
from numpy.typing import NDArray
from scipy.sparse import csr_array

from optimodels.roman.exact.cover import Cover

#: Prices are whole multiples of 1 / UNIT, so that the bound has no rounding error.
UNIT = 1 << 24

Numbers = NDArray[np.int64]


def incidence(cover: Cover) -> csr_array:
    """A row for each post and a column for each client, in the cover's order."""
    column = {client: k for k, client in enumerate(cover.guards)}
    columns = np.fromiter(map(column.__getitem__, chain(*cover.defends.values())), np.int32)
    starts = np.cumsum([0, *map(len, cover.defends.values())], dtype=np.int32)
    return csr_array((np.ones(len(columns)), columns, starts), (len(cover.defends), len(column)))


class Pricing:
    """Primal-dual hybrid gradient steps, each scaled by its row's or column's length."""

    def __init__(self, defends: csr_array) -> None:
        self._defends, self._guards = defends, defends.T.tocsr()
        self._taken = np.zeros(defends.shape[0])
        self._guess = np.zeros(defends.shape[1])
        self.prices: Numbers = np.zeros(defends.shape[1], np.int64)

    @property
    def bound(self) -> int:
        return -(-int(self.prices.sum()) // UNIT)

    @property
    def core(self) -> NDArray[np.intp]:
        """The posts that the relaxation takes, if only in part."""
        return np.flatnonzero(self._taken > 0.02)

    def improve(self, steps: int, stopped: Callable[[], bool]) -> None:
        defends, guards = self._defends, self._guards
        post_step, client_step = 1 / np.diff(defends.indptr), 1 / np.diff(guards.indptr)
        for _ in range(steps):
            taken = np.maximum(0, self._taken + post_step * (defends @ self._guess - 2))
            self._guess += client_step * (1 - guards @ (2 * taken - self._taken))
            self._guess = np.minimum(1, np.maximum(0, self._guess))
            self._taken = taken
            if stopped():
                break
        # Each client gives way to its most overdrawn guard. The margin outweighs any float error.
        excess = np.maximum(1, defends @ self._guess / 2) * (1 + 1e-8)
        worst = np.maximum.reduceat(excess[guards.indices], guards.indptr[:-1])
        prices = (self._guess / worst * UNIT).astype(np.int64)
        if prices.sum() > self.prices.sum():
            self.prices = prices
