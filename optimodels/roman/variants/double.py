"""Double Roman domination: a 0 has a neighbour 3 or two neighbours 2, and a 1 has a 2 or a 3."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any

from optimodels.roman.greedy import greedy
from optimodels.roman.instance import Neighbours
from optimodels.roman.labelling import Labelling, Labels
from optimodels.roman.variants.model import labelled_model
from optimodels.roman.vertices import Vertex
from optimodels.solving.lazy import pyo


def faults(graph: Neighbours, labels: Labels) -> Iterator[tuple[Vertex, str]]:
    for v, around in graph.items():
        near = [labels[u] for u in around]
        if labels[v] == 0 and 3 not in near and near.count(2) < 2:
            yield v, "has the label 0, and neither a neighbour with 3 nor two with 2"
        if labels[v] == 1 and max(near, default=0) < 2:
            yield v, "has the label 1 and no neighbour with 2 or 3"


def start(graph: Neighbours) -> Labelling:
    """A Roman labelling, with a legion more wherever it has any."""
    return Labelling({v: label and label + 1 for v, label in greedy(graph).items()})


def cover(graph: Neighbours) -> pyo.ConcreteModel:
    model = labelled_model(graph, {"single": 1, "double": 2, "triple": 3})

    @model.Constraint(model.vertices)
    def defended(m: Any, v: Vertex) -> Any:
        spare = sum(m.double[u] + 2 * m.triple[u] for u in graph[v])
        return m.single[v] + 2 * m.double[v] + 2 * m.triple[v] + spare >= 2

    return model
