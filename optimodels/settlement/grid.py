"""The instance: a grid, a goal, a boundary, and perhaps a site."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

import numpy as np

from optimodels import files
from optimodels.errors import InputError, one_of, shown, whole_number
from optimodels.settlement.site import FREE, Site, read
from optimodels.settlement.sunlight import BOUNDARIES, Mask

#: A lot's row and column, counted from 1 at the north-west corner, as in the paper.
Lot = tuple[int, int]

GOALS = ("efficient", "inefficient")

#: The largest plan that is made.
MAX_PLAN_LOTS = 100_000_000


@dataclass(frozen=True)
class Grid:
    rows: int
    columns: int
    goal: str = "efficient"
    boundary: str = "open"
    #: None if every lot is free.
    site: Site | None = None

    def __post_init__(self) -> None:
        object.__setattr__(self, "rows", whole_number("the number of rows", self.rows))
        object.__setattr__(self, "columns", whole_number("the number of columns", self.columns))
        one_of("goal", self.goal, GOALS)
        one_of("boundary", self.boundary, BOUNDARIES)
        if self.site is None:
            return
        if not isinstance(self.site, Site):
            raise InputError(f"expected a settlement.Site, not {shown(self.site)}")
        if self.site.shape != (self.rows, self.columns):
            m, n = self.site.shape
            raise InputError(
                f"the site is {m} x {n}, not {shown(self.rows)} x {shown(self.columns)}"
            )
        if not any(row.strip(FREE) for row in self.site.rows):
            object.__setattr__(self, "site", None)

    @classmethod
    def of(
        cls,
        m: int | None,
        n: int | None,
        goal: str = "efficient",
        boundary: str = "open",
        site: Site | files.PathLike | None = None,
    ) -> Grid:
        """From a size, or from a site or its file."""
        if isinstance(m, Site):
            raise InputError("give a site by its keyword, as site=...")
        if site is not None:
            site = site if isinstance(site, Site) else read(site)
            if m is None and n is None:
                m, n = site.shape
        if m is None or n is None:
            raise InputError("give the numbers of rows and columns, or a site")
        return cls(m, n, goal, boundary, site)

    def __str__(self) -> str:
        name = f"{'E' if self.efficient else 'I'}({self.rows},{self.columns}"
        notes = ["site"] * bool(self.site) + [self.boundary] * (self.boundary != "open")
        return "; ".join([name, *notes]) + ")"

    @property
    def lots(self) -> int:
        return self.rows * self.columns

    @property
    def efficient(self) -> bool:
        return self.goal == "efficient"

    @property
    def plain(self) -> bool:
        """Whether this is the paper's empty rectangle with an open boundary."""
        return self.site is None and self.boundary == "open"

    @property
    def standing(self) -> Mask:
        return self.site.standing if self.site else np.zeros((self.rows, self.columns), bool)

    @property
    def unbuildable(self) -> Mask:
        return self.site.unbuildable if self.site else np.zeros((self.rows, self.columns), bool)

    @property
    def has_unbuildable(self) -> bool:
        return self.site is not None and bool(self.unbuildable.any())

    def refuse_unless_a_plan_fits(self) -> None:
        hint = " (--value and max_houses need none)" if self.plain else ""
        self.refuse_above(MAX_PLAN_LOTS, f"for a plan{hint}")

    def refuse_above(self, lots: int, purpose: str) -> None:
        if self.lots > lots:
            size = f"{shown(self.rows)} x {shown(self.columns)}"
            raise InputError(f"a grid of {size} is too large {purpose}; the limit is {lots:,} lots")

    def to_json(self) -> dict[str, Any]:
        record: dict[str, Any] = {"rows": self.rows, "columns": self.columns, "goal": self.goal}
        if self.boundary != "open":
            record["boundary"] = self.boundary
        if self.site:
            record["site"] = list(self.site.rows)
        return record


def lots_of(mask: Mask) -> list[Lot]:
    return [(row, column) for row, column in (np.argwhere(mask) + 1).tolist()]
