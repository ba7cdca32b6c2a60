import json
import sys
from decimal import Decimal

import pytest
from support import assert_refused

from optimodels import settlement


def test_the_count_stands_alone(cli):
    assert cli("count", 4, 3) == (0, "25\n", "")
    record = json.loads(cli("count", 3, 4, "--json").out)
    assert record == {"format": 1, "rows": 3, "columns": 4, "model": "uniform", "count": 19}


def test_a_count_of_many_thousand_digits_is_printed_whole(cli):
    limit, number = sys.get_int_max_str_digits(), settlement.count(20_000, 4)
    assert number > 10**10_000
    assert Decimal(cli("count", 20_000, 4).out) == number
    assert json.loads(cli("count", 20_000, 4, "--json").out, parse_int=Decimal)["count"] == number
    assert sys.get_int_max_str_digits() == limit


def test_by_occupancy(cli, tmp_path):
    ran = cli("count", 3, 3, "--by-occupancy", "--output", "c.json", "--plot", "c.svg")
    assert [line.split() for line in ran.out.splitlines()[1:3]] == [
        ["7", "9", "0.9"],
        ["8", "1", "0.1"],
    ]
    assert json.loads((tmp_path / "c.json").read_text())["counts"] == [[7, 9], [8, 1]]
    assert "E = 8" in (tmp_path / "c.svg").read_text()


def test_the_sequential_model_as_fractions_and_by_plan(cli):
    assert "9/14" in cli("count", 3, 3, "--model", "sequential").out
    assert "###/#.#/###       8  129600" in cli("count", 3, 3, "--by-plan").out
    record = json.loads(cli("count", 3, 3, "--by-plan", "--json").out)
    assert (record["count"], record["total"]) == (10, 362_880)
    assert record["plans"][0] == {"rows": ["###", "#.#", "###"], "orders": 129_600}


def test_a_picture_that_cannot_be_drawn_loses_no_count(cli):
    ran = cli("count", 1, 10**30, "--plot", "c.png")
    assert (ran.code, ran.out) == (2, "1\n")
    assert "a histogram is drawn for up to" in ran.err


@pytest.mark.parametrize(
    ("arguments", "phrase"),
    [
        ("40 40", "the limit is 18 columns"),
        ("5000 12 --by-occupancy", "with 12 columns the limit is"),
        ("6 6 --model sequential", "30 lots"),
        ("0 3", "rows"),
        ("3 3 --model best", "'best'"),
        ("3 3 --model=", "unknown model"),
        ("3 3 --model uniform --by-plan", "equally likely"),
        ("18 18 --plot c.gif", ".png"),
    ],
)
def test_bad_input(cli, arguments, phrase):
    assert_refused(cli("count", *arguments.split()), phrase)
