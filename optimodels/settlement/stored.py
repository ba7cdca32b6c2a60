"""Saved settlement results: reading them back, and verifying them."""

from typing import Any

from optimodels.settlement.check import check
from optimodels.settlement.configuration import Configuration
from optimodels.settlement.grid import Grid
from optimodels.solving import Result
from optimodels.solving.check import check_value
from optimodels.solving.result import CUSTOM
from optimodels.solving.schema import Schema, parse


class _Instance(Schema):
    rows: int
    columns: int
    goal: str


class _Solution(Schema):
    rows: list[str]


def from_json(instance: Any, solution: Any) -> tuple[Grid, Configuration | None]:
    grid = Grid(**parse(_Instance, instance, "instance").model_dump())
    if solution is None:
        return grid, None
    return grid, Configuration.from_text(parse(_Solution, solution, "solution").rows)


def verify(result: Result[Configuration]) -> str:
    grid, plan = result.instance, result.solution
    assert plan is not None
    houses = check(grid, plan, maximal=result.formulation != CUSTOM)
    kind = "permissible and maximal" if plan.is_maximal() else "permissible"
    value = check_value(result, houses, maximise=grid.efficient)
    return f"the {grid.rows} x {grid.columns} plan is {kind}, and {value}"
