from types import SimpleNamespace

import networkx as nx
from support import knapsack

from optimodels import layout, roman, settlement, solving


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


def test_a_notebook_shows_a_layout_as_a_table():
    ball = layout.Sphere("<ball>", radius=1, mass=1)
    tube = layout.CylinderContainer(1)
    result = layout.solve(
        layout.Instance(container=tube, racks=[2], target=[0, 0, 1], objects=[ball])
    )
    rack, _, _, z, _, name = str(result.solution).splitlines()[1].split()
    assert (rack, z, name) == ("1", "1", "<ball>")
    assert "&lt;ball&gt;" in result._repr_html_()
