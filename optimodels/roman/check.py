"""The check that every labelling passes, from the definition in the paper's section 2."""

from __future__ import annotations

from collections.abc import Mapping
from typing import TYPE_CHECKING, Any

from optimodels.errors import CheckError, InputError, shown
from optimodels.roman.instance import Instance

if TYPE_CHECKING:
    import networkx as nx


def check(graph: nx.Graph | Instance, labels: Mapping[Any, int]) -> int:
    """The weight of a Roman dominating function, or a `CheckError` that names a vertex at fault."""
    neighbours = Instance.of(graph).neighbours
    if not isinstance(labels, Mapping):
        raise InputError(f"expected a mapping from vertices to labels, not {shown(labels)}")
    labels = dict(labels)
    for vertex, label in labels.items():
        if vertex not in neighbours:
            raise CheckError(f"{shown(vertex)} has a label, but is not a vertex of the graph")
        if label not in (0, 1, 2):
            raise CheckError(f"vertex {shown(vertex)} has the label {shown(label)}, not 0, 1 or 2")
    for vertex, around in neighbours.items():
        if vertex not in labels:
            raise CheckError(f"vertex {shown(vertex)} has no label")
        if labels[vertex] == 0 and 2 not in map(labels.get, around):
            raise CheckError(f"vertex {shown(vertex)} has the label 0 and no neighbour with 2")
    return int(sum(labels.values()))
