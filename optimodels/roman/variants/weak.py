"""Weak Roman domination: each 0 can take a legion from a neighbour, leaving no 0 without one."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any

from optimodels.roman.instance import Neighbours
from optimodels.roman.labelling import Labels
from optimodels.roman.variants.model import labelled_model
from optimodels.roman.vertices import Vertex
from optimodels.solving.lazy import pyo


def faults(graph: Neighbours, labels: Labels) -> Iterator[tuple[Vertex, str]]:
    guards = {v: [u for u in around if labels[u]] for v, around in graph.items() if not labels[v]}
    # The 0s that lose their last guard if this one leaves. A 2 leaves a legion behind.
    dependants: dict[Vertex, set[Vertex]] = {}
    for v, own in guards.items():
        if not own:
            yield v, "has the label 0 and no neighbour with 1 or 2"
        elif len(own) == 1 and labels[own[0]] == 1:
            dependants.setdefault(own[0], set()).add(v)
    for v, own in guards.items():
        reached = {v, *graph[v]}
        if not any(u not in dependants or dependants[u] <= reached for u in own):
            yield v, "has the label 0, and any legion that comes to it leaves another 0 undefended"


def moves(graph: Neighbours) -> pyo.ConcreteModel:
    """`move[i, j]` is 1 if the i-th vertex's only legion answers an attack on the j-th."""
    model = labelled_model(graph, {"single": 1, "double": 2})
    place = {v: k for k, v in enumerate(graph)}
    around = [[place[u] for u in graph[v]] for v in graph]
    single, double = list(model.single.values()), list(model.double.values())
    model.places = pyo.Set(initialize=range(len(graph)))
    model.arcs = pyo.Set(initialize=[(u, v) for v in model.places for u in around[v]], dimen=2)
    model.move = pyo.Var(model.arcs, domain=pyo.Binary)
    model.spare = pyo.Var(model.places, domain=pyo.NonNegativeIntegers, bounds=(0, len(graph)))

    @model.Constraint(model.places)
    def guarded(m: Any, w: int) -> Any:
        return sum(single[u] + double[u] for u in (w, *around[w])) == 1 + m.spare[w]

    @model.Constraint(model.places)
    def answered(m: Any, v: int) -> Any:
        return single[v] + double[v] + sum(double[u] + m.move[u, v] for u in around[v]) >= 1

    @model.Constraint(model.arcs)
    def mover_is_single(m: Any, u: int, v: int) -> Any:
        return m.move[u, v] <= single[u]

    # At most one legion need move to v, so all the moves that take a guard from w share a row.
    model.still_guarded = pyo.ConstraintList()
    for v in model.places:
        reached = {v, *around[v]}
        leaving: dict[int, list[Any]] = {}
        for u in around[v]:
            for w in around[u]:
                if w not in reached:
                    leaving.setdefault(w, []).append(model.move[u, v])
        for w, away in leaving.items():
            model.still_guarded.add(sum(away) <= model.spare[w])
    return model
