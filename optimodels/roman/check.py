"""The check that every labelling passes, from its variant's definition."""

from __future__ import annotations

from collections.abc import Mapping
from typing import TYPE_CHECKING, Any

from optimodels.errors import CheckError, InputError, shown
from optimodels.roman.instance import Instance
from optimodels.roman.variants import variant_named

if TYPE_CHECKING:
    import networkx as nx


def check(
    graph: nx.Graph | Instance, labels: Mapping[Any, int], *, variant: str | None = None
) -> int:
    """The weight of a valid labelling, or a `CheckError` that names a vertex at fault.

    The variant is "roman" by default, or a result's own if `graph` is its `instance`.
    """
    instance = Instance.of(graph, variant)
    neighbours, rules = instance.neighbours, variant_named(instance.variant)
    if not isinstance(labels, Mapping):
        raise InputError(f"expected a mapping from vertices to labels, not {shown(labels)}")
    labels = dict(labels)
    for vertex, label in labels.items():
        if vertex not in neighbours:
            raise CheckError(f"{shown(vertex)} has a label, but is not a vertex of the graph")
        if label not in rules.labels:
            allowed = f"{', '.join(map(str, rules.labels[:-1]))} or {rules.labels[-1]}"
            raise CheckError(f"vertex {shown(vertex)} has the label {shown(label)}, not {allowed}")
    for vertex in neighbours:
        if vertex not in labels:
            raise CheckError(f"vertex {shown(vertex)} has no label")
    for vertex, fault in rules.faults(neighbours, labels):
        raise CheckError(f"vertex {shown(vertex)} {fault}")
    return int(sum(labels.values()))
