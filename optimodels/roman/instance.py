"""The graph that is solved: simple, undirected, and apart from the caller's."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import TYPE_CHECKING, Any

from optimodels.errors import InputError, counted, shown
from optimodels.roman.vertices import Vertex, vertex_to_json

if TYPE_CHECKING:
    import networkx as nx

MAX_VERTICES = 2_000_000
MAX_EDGES = 20_000_000

#: The variant that is Roman domination itself.
PLAIN = "roman"

#: Each vertex's neighbours, itself not among them.
Neighbours = Mapping[Vertex, Sequence[Vertex]]


@dataclass(frozen=True)
class Instance:
    neighbours: Neighbours = field(repr=False)
    name: str = ""
    #: The format of the file that the graph came from, if any.
    format: str | None = None
    #: Where to draw the vertices, if each has the attribute `pos`. It is not saved.
    positions: Mapping[Vertex, Any] | None = field(default=None, repr=False, compare=False)
    #: Which kind of domination is asked for: a key of `VARIANTS`.
    variant: str = PLAIN

    @classmethod
    def of(cls, graph: nx.Graph | Instance, variant: str | None = None) -> Instance:
        """Any networkx graph, without its directions, loops and repeated edges."""
        import networkx as nx

        if isinstance(graph, Instance):
            return graph if variant is None else replace(graph, variant=variant)
        if not isinstance(graph, nx.Graph):
            raise InputError(
                f"expected a networkx graph, such as roman.read gives, not {shown(graph)}"
            )
        refuse_size(len(graph))
        adjacency = graph.adjacency()
        if graph.is_directed():
            adjacency = ((v, {**after, **graph.pred[v]}) for v, after in adjacency)
        neighbours = {
            v: tuple(around) if v not in around else _without(v, around) for v, around in adjacency
        }
        placed = all(position is not None for _, position in graph.nodes(data="pos"))
        source = graph.graph.get("format")
        instance = cls(
            neighbours,
            str(graph.name),
            source if isinstance(source, str) else None,
            dict(graph.nodes(data="pos")) if placed else None,
            PLAIN if variant is None else variant,
        )
        refuse_size(len(graph), instance.edge_count)
        return instance

    @property
    def edge_count(self) -> int:
        return sum(map(len, self.neighbours.values())) // 2

    def edges(self) -> Iterator[tuple[Vertex, Vertex]]:
        passed = set()
        for v, around in self.neighbours.items():
            passed.add(v)
            yield from ((v, u) for u in around if u not in passed)

    def to_networkx(self) -> nx.Graph:
        import networkx as nx

        graph = nx.Graph(name=self.name)
        graph.add_nodes_from((v, {}) for v in self.neighbours)
        graph.add_edges_from(self.edges())
        return graph

    def to_json(self) -> dict[str, Any]:
        names = {v: vertex_to_json(v, k) for k, v in enumerate(self.neighbours)}
        return {
            "variant": self.variant,
            "name": self.name,
            "format": self.format,
            "vertex_count": len(names),
            "edge_count": self.edge_count,
            "vertices": list(names.values()),
            "edges": [[names[v], names[u]] for v, u in self.edges()],
        }


def _without(vertex: Vertex, around: Mapping[Vertex, Any]) -> tuple[Vertex, ...]:
    others = dict(around)
    del others[vertex]
    return tuple(others)


def refuse_size(vertices: int, edges: float = 0) -> None:
    for count, limit, kind in (vertices, MAX_VERTICES, "vertices"), (edges, MAX_EDGES, "edges"):
        if count > limit:
            raise InputError(f"{round(count):,} {kind} are more than the limit of {limit:,}")


def dropped_note(*, directed: bool, loops: int, repeats: int, weighted: bool = False) -> str:
    """Tells the user what was left out to make a graph simple and undirected; empty if nothing."""
    if not (directed or weighted or loops or repeats):
        return ""
    parts = {
        "directions": directed,
        "weights": weighted,
        counted(loops, "loop"): loops,
        counted(repeats, "repeated edge"): repeats,
    }
    dropped = ", ".join(part for part, present in parts.items() if present)
    return f"the graph is taken as simple and undirected; dropped: {dropped}"
