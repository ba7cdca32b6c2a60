"""Total Roman domination: Roman, and a positive vertex has a positive neighbour."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any

from optimodels.errors import shown
from optimodels.roman.greedy import greedy
from optimodels.roman.instance import Neighbours
from optimodels.roman.labelling import Labelling, Labels
from optimodels.roman.variants import plain
from optimodels.roman.variants.model import labelled_model
from optimodels.roman.vertices import Vertex
from optimodels.solving.lazy import pyo


def faults(graph: Neighbours, labels: Labels) -> Iterator[tuple[Vertex, str]]:
    yield from plain.faults(graph, labels)
    for v, around in graph.items():
        if labels[v] and not any(labels[u] for u in around):
            yield v, f"has the label {labels[v]} and no neighbour with 1 or 2"


def obstacle(graph: Neighbours) -> str:
    for v, around in graph.items():
        if not around:
            return f"vertex {shown(v)} is isolated, so it can't have a positive neighbour"
    return ""


def start(graph: Neighbours) -> Labelling:
    """A Roman labelling, with a 1 beside each vertex that stands alone; or 1 everywhere."""
    labels = dict(greedy(graph))
    for around in graph.values():
        if not any(labels[u] for u in around):
            labels[max(around, key=lambda u: len(graph[u]))] = 1
    return Labelling(labels if sum(labels.values()) < len(graph) else dict.fromkeys(graph, 1))


def cover(graph: Neighbours) -> pyo.ConcreteModel:
    model = labelled_model(graph, {"single": 1, "double": 2})

    @model.Constraint(model.vertices)
    def defended(m: Any, v: Vertex) -> Any:
        return m.single[v] + m.double[v] + sum(m.double[u] for u in graph[v]) >= 1

    @model.Constraint(model.vertices)
    def accompanied(m: Any, v: Vertex) -> Any:  # a 0 has a positive neighbour too: its 2
        if not graph[v]:
            return m.label[v] <= -1  # Pyomo refuses 0 >= 1, which has no variable
        return sum(m.single[u] + m.double[u] for u in graph[v]) >= 1

    return model
