"""A graph as a file states it, and how that becomes a simple networkx graph."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field
from itertools import chain
from typing import TYPE_CHECKING, Any, TypeVar

from optimodels.errors import InputError, counted, shown
from optimodels.roman.formats.text import LineError, check_size, is_whole, whole
from optimodels.roman.instance import dropped_note, refuse_size
from optimodels.roman.vertices import Vertex

if TYPE_CHECKING:
    import networkx as nx

T = TypeVar("T")


class OnDemand(Sequence[T]):
    """Items that are made when they are asked for, so that a long stream takes little memory."""

    def __init__(self, count: int, make: Callable[[int], T]) -> None:
        self._places, self._make = range(count), make

    def __len__(self) -> int:
        return len(self._places)

    def __getitem__(self, place: Any) -> Any:
        return self._make(self._places[place])


@dataclass
class Draft:
    format: str
    #: The ends of the edges are vertices too, whether or not they are listed here.
    vertices: Iterable[Vertex] = ()
    edges: list[tuple[Vertex, Vertex]] = field(default_factory=list)
    directed: bool = False
    weighted: bool = False
    notes: list[str] = field(default_factory=list)
    #: Notes on where the file might have meant something else.
    doubts: list[str] = field(default_factory=list)

    def edge_set(self) -> set[frozenset[Vertex]]:
        return set(map(frozenset, self.edges))

    def check_edge_count(self, stated: int, last_line: int, things: str = "edges") -> None:
        """Refuse fewer edges than the header states. It may count an edge listed twice as one."""
        found = len(self.edges)
        if found < stated:
            fault = f"the file is truncated: it ends after {found:,} of its {stated:,} {things}"
            hint = "; if the header counts each twice, halve that" if stated == 2 * found else ""
            raise LineError(last_line, fault + hint)
        if found > stated and len(self.edge_set()) != stated:
            self.doubts.append(f"the header states {stated:,} {things}; all {found:,} are read")

    def finish(self, name: str) -> nx.Graph:
        import networkx as nx

        edges = [(v, u) for v, u in self.edges if v != u]
        vertices = dict.fromkeys(chain(self.vertices, chain.from_iterable(self.edges)))
        try:
            refuse_size(len(vertices), len(edges) // 2)  # they may be listed both ways
        except InputError as error:
            raise InputError(f"{name}: {error}") from None
        graph = nx.Graph()
        graph.add_nodes_from(vertices)
        graph.add_edges_from(edges)
        kept = sum(len(around) for _, around in graph.adjacency()) // 2
        dropped = dropped_note(
            directed=self.directed,
            weighted=self.weighted,
            loops=len(self.edges) - len(edges),
            repeats=len(edges) - kept,
        )
        notes = [*self.doubts, *self.notes, *filter(None, [dropped])]
        graph.graph.update(name=name, format=self.format, notes=notes, doubts=self.doubts)
        return graph


def header_counts(vertices: str, edges: str, line: int) -> tuple[int, int]:
    n, m = whole(vertices, line, "the number of vertices"), whole(edges, line, "the edge count")
    check_size(line, n, m // 2)
    return n, m


def numbered(name: str, n: int, line: int) -> int:
    """A vertex of a format that numbers them from 1 to n."""
    if is_whole(name) and 1 <= (vertex := int(name)) <= n:
        return vertex
    what = f"vertex {name} is out of range" if is_whole(name) else f"{shown(name)} is not a vertex"
    stated = counted(n, "vertex", "vertices")
    raise LineError(line, f"{what}; the header states {stated}, numbered from 1")


def numbered_edge(fields: list[str], n: int, line: int) -> tuple[int, int]:
    if len(fields) < 2:
        raise LineError(line, "an edge needs two vertices; is the file truncated?")
    return numbered(fields[0], n, line), numbered(fields[1], n, line)
