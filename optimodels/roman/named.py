"""Graphs that are given by a name, such as `grid:5x5`."""

from __future__ import annotations

import random
import re
from collections.abc import Callable
from itertools import combinations, product
from typing import TYPE_CHECKING, Any, NamedTuple

from optimodels.errors import InputError, shown, whole_number
from optimodels.roman.instance import refuse_size
from optimodels.solving.options import MAX_SEED

if TYPE_CHECKING:
    import networkx as nx

# Each province's longitude and latitude, and the provinces after it to which it has a road.
_EMPIRE = {
    "Britain": ((-2, 53), ["Gaul", "Iberia"]),
    "Gaul": ((3, 47), ["Iberia", "Rome"]),
    "Iberia": ((-4, 40), ["Rome", "North Africa"]),
    "Rome": ((12, 42), ["North Africa", "Egypt", "Constantinople"]),
    "North Africa": ((7, 33), ["Egypt"]),
    "Egypt": ((29, 29), ["Constantinople", "Asia Minor"]),
    "Constantinople": ((27, 43), ["Asia Minor"]),
    "Asia Minor": ((36, 37), []),
}


def _lattice(m: int, n: int, steps: list[tuple[int, int]]) -> nx.Graph:
    import networkx as nx

    refuse_size(m * n)
    graph = nx.empty_graph(product(range(1, m + 1), range(1, n + 1)))
    edges = [((i, j), (i + down, j + right)) for i, j in graph for down, right in steps]
    graph.add_edges_from(edge for edge in edges if edge[1] in graph)
    return graph


def _grid(m: int, n: int) -> nx.Graph:
    return _lattice(m, n, [(0, 1), (1, 0)])


def _king(m: int, n: int) -> nx.Graph:
    return _lattice(m, n, [(0, 1), (1, -1), (1, 0), (1, 1)])


def _path(n: int) -> nx.Graph:
    import networkx as nx

    refuse_size(n)
    return nx.path_graph(range(1, n + 1))


def _cycle(n: int) -> nx.Graph:
    graph = _path(whole_number("N", n, 3))
    graph.add_edge(n, 1)
    return graph


def _petersen() -> nx.Graph:
    import networkx as nx

    graph = nx.convert_node_labels_to_integers(nx.petersen_graph(), 1)
    rings = nx.shell_layout(graph, [range(6, 11), range(1, 6)], rotate=0)
    places = {v: (float(y), float(x)) for v, (x, y) in rings.items()}
    nx.set_node_attributes(graph, places, "pos")
    return graph


def _empire() -> nx.Graph:
    import networkx as nx

    graph = nx.Graph({province: roads for province, (_, roads) in _EMPIRE.items()})
    nx.set_node_attributes(graph, {name: place for name, (place, _) in _EMPIRE.items()}, "pos")
    return graph


def _random(n: int, p: float, seed: int) -> nx.Graph:
    import networkx as nx

    refuse_size(n, p * n * (n - 1) / 2)
    return nx.convert_node_labels_to_integers(nx.fast_gnp_random_graph(n, p, seed), 1)


def _bipartite(m: int, n: int, p: float, seed: int) -> nx.Graph:
    import networkx as nx

    refuse_size(m + n, p * m * n)
    return nx.convert_node_labels_to_integers(nx.bipartite.random_graph(m, n, p, seed), 1)


def _planar(n: int, seed: int) -> nx.Graph:
    """The Delaunay triangulation of random points in a square."""
    import networkx as nx
    from scipy.spatial import Delaunay

    refuse_size(n)
    draw = random.Random(seed)
    points = [(draw.random(), draw.random()) for _ in range(n)]
    faces = (Delaunay(points).simplices + 1).tolist() if n > 2 else [range(1, n + 1)]
    graph = nx.Graph()
    graph.add_nodes_from((v, {"pos": point}) for v, point in enumerate(points, 1))
    graph.add_edges_from(sorted(edge for face in faces for edge in combinations(sorted(face), 2)))
    return graph


class _Family(NamedTuple):
    make: Callable[..., Any]
    form: str = ""
    seeded: bool = False


_FAMILIES = {
    "grid": _Family(_grid, ":MxN"),
    "king": _Family(_king, ":MxN"),
    "path": _Family(_path, ":N"),
    "cycle": _Family(_cycle, ":N"),
    "petersen": _Family(_petersen),
    "empire": _Family(_empire),
    "random": _Family(_random, ":N:P", seeded=True),
    "planar": _Family(_planar, ":N", seeded=True),
    "bipartite": _Family(_bipartite, ":MxN:P", seeded=True),
}
_FORMS = {kind: kind + f.form + "[:SEED]" * f.seeded for kind, f in _FAMILIES.items()}
NAMES = ", ".join(_FORMS.values())

_PATTERNS = {
    "M": r"(?P<M>\d{1,18})",
    "N": r"(?P<N>\d{1,18})",
    "P": r"(?P<P>(?:\d+\.?\d*|\.\d+)(?:e-?\d+)?)",
    "x": "[x\N{MULTIPLICATION SIGN}]",
}


def is_name(text: str) -> bool:
    return text.partition(":")[0].lower() in _FAMILIES


def named_graph(name: str, *, seed: int = 0) -> nx.Graph:
    """The graph of a name such as "grid:5x5". `seed` serves a random one whose name has none."""
    if not isinstance(name, str) or not is_name(name):
        raise InputError(f"unknown graph {shown(name)}; choose from {NAMES}")
    name = name.lower()
    kind = name.partition(":")[0]
    family = _FAMILIES[kind]
    pattern = kind + "".join(_PATTERNS.get(letter, letter) for letter in family.form)
    found = re.fullmatch(pattern + r"(?::(?P<SEED>\d{1,18}))?" * family.seeded, name)
    if not found:
        raise InputError(f"the graph {shown(name)} must be written as {_FORMS[kind]}")
    if family.seeded and found["SEED"] is None:
        return named_graph(f"{name}:{whole_number('seed', seed, 0, MAX_SEED)}")
    try:
        graph = family.make(*(_parameter(*pair) for pair in found.groupdict().items()))
    except InputError as error:
        raise InputError(f"{name}: {error}") from None
    graph.name = name
    return graph


def _parameter(letter: str, text: str) -> float:
    if letter != "P":
        return whole_number(letter, int(text), 0 if letter == "SEED" else 1)
    if (probability := float(text)) > 1:
        raise InputError(f"P must be a probability from 0 to 1, not {text}")
    return probability if 1 - probability < 1 else 0.0  # the generators divide by log(1 - P)
