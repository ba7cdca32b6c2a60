from itertools import product

import networkx as nx
import numpy as np

from optimodels.settlement import Configuration, forbidden_subgraphs, lattice


def test_it_orients_the_grid_graph():
    graph = lattice(4, 6)
    assert graph.number_of_edges() == 38
    assert nx.is_isomorphic(graph.to_undirected(), nx.grid_2d_graph(4, 6))


def test_a_plan_is_permissible_if_it_induces_no_forbidden_subgraph():
    graph, random = lattice(3, 5), np.random.default_rng(0)
    verdicts = set()
    for houses in random.random((100, 3, 5)) < 0.7:
        lots = [(i + 1, j + 1) for i, j in product(range(3), range(5)) if houses[i, j]]
        induced = any(
            nx.isomorphism.DiGraphMatcher(
                graph.subgraph(lots).copy(), star
            ).subgraph_is_isomorphic()
            for star in forbidden_subgraphs()
        )
        assert induced != Configuration(houses).is_permissible()
        verdicts.add(induced)
    assert verdicts == {True, False}
