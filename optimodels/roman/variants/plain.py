"""Roman domination itself, as the paper's section 2 defines it."""

from collections.abc import Iterator

from optimodels.roman.instance import Neighbours
from optimodels.roman.labelling import Labels
from optimodels.roman.vertices import Vertex


def faults(graph: Neighbours, labels: Labels) -> Iterator[tuple[Vertex, str]]:
    for v, around in graph.items():
        if labels[v] == 0 and 2 not in map(labels.get, around):
            yield v, "has the label 0 and no neighbour with 2"
