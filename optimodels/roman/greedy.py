"""Labellings that need no solver."""

from collections.abc import Iterable

from optimodels.roman.instance import Neighbours
from optimodels.roman.labelling import Labelling
from optimodels.roman.vertices import Vertex


def completed(graph: Neighbours, doubles: Iterable[Vertex]) -> Labelling:
    """The lightest labelling with these 2s: 0 beside a 2, and 1 elsewhere."""
    labels = dict.fromkeys(graph, 1)
    for v in doubles:
        labels[v] = 2
        for u in graph[v]:
            if labels[u] == 1:
                labels[u] = 0
    return Labelling(labels)


def greedy(graph: Neighbours) -> Labelling:
    """Give a 2 to the vertex that defends the most others, while that saves a legion.

    A vertex waits in the bucket of its last known gain. Gains only fall, so the time is linear.
    """
    undefended = set(graph)
    buckets: list[list[Vertex]] = [[] for _ in range(max(map(len, graph.values()), default=0) + 2)]
    for v, around in graph.items():
        buckets[len(around) + 1].append(v)
    doubles = []
    for best in range(len(buckets) - 1, 2, -1):
        for v in buckets[best]:
            gain = (v in undefended) + len(undefended.intersection(graph[v]))
            if gain == best:
                doubles.append(v)
                undefended.difference_update(graph[v], [v])
            else:
                buckets[gain].append(v)
    return completed(graph, doubles)
