"""How things stand with one component: its best choice, its bound, and the methods behind them."""

import threading
from collections.abc import Collection
from typing import NamedTuple

from optimodels.errors import CheckError
from optimodels.roman.exact.cover import Cover


class Method(NamedTuple):
    """As a result names it."""

    solver: str
    formulation: str = "none"


GREEDY = Method("greedy")

_updating = threading.Lock()


class Standing:
    """Two threads may improve it at once. It begins with no post taken."""

    def __init__(self, cover: Cover) -> None:
        self.cover = cover
        self.doubles: Collection[int] = ()
        self.cost = len(cover.guards)
        self.bound = cover.degree_bound()
        self._finder = GREEDY
        self._prover: Method | None = None

    @property
    def solved(self) -> bool:
        return self.bound >= self.cost

    @property
    def method(self) -> Method:
        """What proved the bound or, if that took no search, what found the choice."""
        return self._prover or self._finder

    def offer(self, doubles: Collection[int], method: Method, *, wins_ties: bool = False) -> None:
        cost = self.cover.cost(doubles)
        with _updating:
            if cost < self.cost + wins_ties:
                self.doubles, self.cost, self._finder = doubles, cost, method

    def prove(self, bound: int, method: Method | None = None) -> None:
        with _updating:
            if bound > self.cost:
                raise CheckError(f"a component has the bound {bound}, yet a choice for {self.cost}")
            if bound > self.bound:
                self.bound, self._prover = bound, method

    def settle(self, doubles: Collection[int], method: Method) -> None:
        """Take a choice that is proven to be the cheapest."""
        self.offer(doubles, method)
        self.prove(self.cover.cost(doubles), method)
