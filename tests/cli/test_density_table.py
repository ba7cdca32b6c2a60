import csv
import json

import pytest
from support import assert_refused

from optimodels.settlement.ensembles import published


def test_a_corner_of_the_table(cli, tmp_path):
    files = "--output", "t.json", "--csv", "t.csv", "--plot", "t.png"
    ran = cli("density-table", "--max", 100, "--runs", 500, *files)
    assert ran.code == 0
    assert "16 of 16 cells agree" in ran.out
    assert "the limit is 0.636" in ran.out
    cells = json.loads((tmp_path / "t.json").read_text())["cells"]
    header, first, *_ = csv.reader((tmp_path / "t.csv").read_text().splitlines())
    assert header == ["m", "5", "10", "50", "100"]
    assert [float(x) for x in first] == pytest.approx([5, *(cell["mean"] for cell in cells[:4])])
    assert (tmp_path / "t.png").read_bytes().startswith(b"\x89PNG")


def test_a_cell_that_differs_from_the_paper_is_marked(cli, monkeypatch):
    monkeypatch.setitem(published.DENSITIES, (5, 10), 0.749)
    ran = cli("density-table", "--max", 10, "--runs", 1000)
    assert ran.code == 1
    assert "! 5 x 10 is 0.72" in ran.out


@pytest.mark.parametrize(
    ("arguments", "phrase"),
    [
        ("--max 4", "at least 5"),
        ("--runs 1", "from 2 to"),
        ("--csv t --output t", "different files"),
        ("--csv missing/t.csv", "can't write"),
    ],
)
def test_bad_input(cli, arguments, phrase):
    assert_refused(cli("density-table", *arguments.split()), phrase)
