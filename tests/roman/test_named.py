import networkx as nx
import pytest

from optimodels import InputError
from optimodels.roman import named_graph


@pytest.mark.parametrize(
    ("name", "expected"),
    [
        ("grid:3x4", nx.grid_2d_graph(3, 4)),
        ("King:3X4", nx.strong_product(nx.path_graph(3), nx.path_graph(4))),
        ("path:1", nx.path_graph(1)),
        ("cycle:5", nx.cycle_graph(5)),
        ("petersen", nx.petersen_graph()),
        ("random:5:1", nx.complete_graph(5)),
        ("bipartite:2x3:1", nx.complete_bipartite_graph(2, 3)),
        ("planar:2", nx.path_graph(2)),
    ],
)
def test_names(name, expected):
    assert nx.is_isomorphic(named_graph(name), expected)


@pytest.mark.parametrize(
    ("name", "has_its_shape"),
    [
        ("random:30:0.3", nx.is_connected),
        ("planar:30", nx.is_planar),
        ("bipartite:10x20:0.3", nx.is_bipartite),
    ],
)
def test_random_graphs_follow_their_seed(name, has_its_shape):
    graph = named_graph(name, seed=7)
    assert (graph.name, len(graph), has_its_shape(graph)) == (f"{name}:7", 30, True)
    assert graph.edges == named_graph(f"{name}:7", seed=1).edges != named_graph(name).edges


@pytest.mark.parametrize(
    ("name", "message"),
    [
        ("torus:3x3", "unknown graph"),
        ("grid:5", "must be written as grid:MxN"),
        ("grid:0x5", "M must be a whole number of at least 1"),
        ("cycle:2", "N must be a whole number of at least 3"),
        ("random:5:1.5", "P must be a probability"),
        ("grid:100000x100000", "vertices are more than the limit"),
        ("random:100000:0.5", "edges are more than the limit"),
    ],
)
def test_refusals(name, message):
    with pytest.raises(InputError, match=message):
        named_graph(name)
