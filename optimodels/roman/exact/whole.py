"""The whole graph as the sum of its components, and what its search is told."""

from collections import Counter
from collections.abc import Callable, Iterable
from itertools import chain

from optimodels.errors import counted
from optimodels.roman.exact.standing import GREEDY, Method, Standing
from optimodels.roman.greedy import completed
from optimodels.roman.instance import Neighbours
from optimodels.roman.labelling import Labelling
from optimodels.solving.search import Search

REDUCTIONS = Method("reductions")


class Whole:
    """The least weight is `paid` plus the parts' least costs, once `parts` is set."""

    def __init__(self, graph: Neighbours) -> None:
        self._graph = graph
        self.parts: list[Standing] | None = None
        self.paid = 0
        #: A bound that is known sooner.
        self.floor = 0
        self.lift: Callable[[Iterable[int]], Iterable[int]] = lambda doubles: doubles
        self.note = ""

    def deliver(self, search: Search[Labelling]) -> Method:
        """Hand over the labelling and the bound, and name the method of the hardest part."""
        search.prove(self.floor)
        if self.parts is None:
            return GREEDY
        # In this order, as a thread that is still winding down may improve a part.
        search.prove(self.paid + sum(part.bound for part in self.parts))
        vertices = list(self._graph)
        doubles = self.lift(chain.from_iterable(part.doubles for part in self.parts))
        search.offer(completed(self._graph, (vertices[k] for k in doubles)))
        search.message = "; ".join(
            filter(None, [self._tally(), "" if search.solved else self.note])
        )
        if not self.parts:
            return REDUCTIONS
        return max(self.parts, key=lambda part: (not part.solved, len(part.cover.guards))).method

    def _tally(self) -> str:
        if len(parts := self.parts or []) < 2:
            return ""
        ends = Counter(f"settled by {p.method.solver}" if p.solved else "open" for p in parts)
        if len(ends) < 2:
            return ""
        listed = ", ".join(f"{count:,} {end}" for end, count in ends.most_common())
        return f"{counted(len(parts), 'component')}: {listed}"
