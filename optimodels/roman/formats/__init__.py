"""The graph formats, by name. Each parser turns a file's text into its graphs."""

from collections.abc import Callable, Sequence
from functools import partial

from optimodels.roman.formats import (
    adjacency,
    dimacs,
    edge_list,
    gml,
    graph6,
    graphml,
    matrix,
    matrix_market,
)
from optimodels.roman.formats.draft import Draft

FORMATS: dict[str, Callable[[str], Sequence[Draft]]] = {
    "dimacs": dimacs.parse,
    "pace": dimacs.parse,
    "mtx": matrix_market.parse,
    "edgelist": edge_list.parse,
    "edgelist-plain": partial(edge_list.parse, first="edge"),
    "edgelist-header": partial(edge_list.parse, first="header"),
    "edgelist-counts": partial(edge_list.parse, first="counts"),
    "matrix": matrix.parse,
    "metis": adjacency.parse_metis,
    "adjlist": adjacency.parse_lists,
    "graph6": graph6.parse,
    "sparse6": graph6.parse,
    "graphml": graphml.parse,
    "gml": gml.parse,
}
