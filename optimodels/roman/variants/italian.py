"""Italian domination: the labels of a 0's neighbours sum to at least 2."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any

from optimodels.roman.instance import Neighbours
from optimodels.roman.labelling import Labels
from optimodels.roman.variants.model import labelled_model
from optimodels.roman.vertices import Vertex
from optimodels.solving.lazy import pyo


def faults(graph: Neighbours, labels: Labels) -> Iterator[tuple[Vertex, str]]:
    for v, around in graph.items():
        if labels[v] == 0 and (near := sum(labels[u] for u in around)) < 2:
            yield v, f"has the label 0, and its neighbours' labels sum to {near}, less than 2"


def cover(graph: Neighbours) -> pyo.ConcreteModel:
    model = labelled_model(graph, {"single": 1, "double": 2})

    @model.Constraint(model.vertices)
    def defended(m: Any, v: Vertex) -> Any:
        return 2 * m.single[v] + 2 * m.double[v] + sum(m.label[u] for u in graph[v]) >= 2

    return model
