"""The instance: a grid and a goal."""

from dataclasses import dataclass
from typing import Any

from optimodels.errors import InputError, one_of, shown, whole_number

#: A lot's row and column, counted from 1 at the north-west corner, as in the paper.
Lot = tuple[int, int]

GOALS = ("efficient", "inefficient")


@dataclass(frozen=True)
class Grid:
    rows: int
    columns: int
    goal: str = "efficient"

    def __post_init__(self) -> None:
        object.__setattr__(self, "rows", whole_number("the number of rows", self.rows))
        object.__setattr__(self, "columns", whole_number("the number of columns", self.columns))
        one_of("goal", self.goal, GOALS)

    def __str__(self) -> str:
        return f"{'E' if self.efficient else 'I'}({self.rows},{self.columns})"

    @property
    def efficient(self) -> bool:
        return self.goal == "efficient"

    def refuse_above(self, lots: int, purpose: str) -> None:
        if self.rows * self.columns > lots:
            size = f"{shown(self.rows)} x {shown(self.columns)}"
            raise InputError(f"a grid of {size} is too large {purpose}; the limit is {lots:,} lots")

    def to_json(self) -> dict[str, Any]:
        return {"rows": self.rows, "columns": self.columns, "goal": self.goal}
