from types import SimpleNamespace

import networkx as nx
from support import knapsack

from optimodels import roman, settlement, solving


def test_a_notebook_shows_the_status_and_the_plan():
    page = settlement.solve(3, 3)._repr_html_()
    assert ">optimal<" in page
    assert "###\n#.#\n###" in page


def test_a_notebook_shows_names_as_text():
    page = roman.solve(nx.empty_graph(["<b>"]))._repr_html_()
    assert "&lt;b&gt;" in page
    assert "<b>" not in page


def test_a_notebook_shows_a_result_without_a_solution():
    page = solving.solve(knapsack(capacity=-1), solver="highs")._repr_html_()
    assert ">infeasible<" in page
    assert "objective" not in page


def test_a_notebook_shows_a_small_plan_as_its_rows():
    shown = []
    for side in 3, 101:
        settlement.solve(side, side).solution._repr_pretty_(
            SimpleNamespace(text=shown.append), False
        )
    assert shown == ["###\n#.#\n###", "<Configuration of 101 x 101 with 7676 houses>"]
