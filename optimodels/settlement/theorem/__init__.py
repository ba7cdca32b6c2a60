"""E(m,n) and I(m,n) for every grid, with plans. docs/theorem.md proves the formula for E."""

from dataclasses import replace

from optimodels.settlement.bounds import sharp_lower_bound
from optimodels.settlement.configuration import Configuration
from optimodels.settlement.grid import Grid
from optimodels.settlement.patterns import pattern
from optimodels.settlement.sunlight import with_full_border
from optimodels.settlement.sweep import Course
from optimodels.settlement.theorem.formula import FEWEST_EMPTY
from optimodels.settlement.theorem.seeds import LEAST_COLUMNS, LEAST_ROWS, grown_plan


def max_houses(m: int, n: int) -> int:
    """E(m,n), the most houses in a maximal plan of m rows and n columns, for any size."""
    grid = Grid(m, n)
    return grid.lots - FEWEST_EMPTY(grid.rows, grid.columns)


def min_houses(m: int, n: int) -> int:
    """I(m,n), the fewest houses in a maximal plan, for any size (Theorem 4.5)."""
    grid = Grid(m, n)
    return grid.lots if min(grid.rows, grid.columns) == 1 else sharp_lower_bound(m, n)


def exact_value(grid: Grid) -> int | None:
    """The optimum, where a formula gives it."""
    if grid.plain:
        return (max_houses if grid.efficient else min_houses)(grid.rows, grid.columns)
    if grid.efficient and grid.boundary == "bricked" and not grid.site:  # Remark 1.1
        return grid.lots - FEWEST_EMPTY(grid.rows + 1, grid.columns + 2)
    return None


def optimal_plan(grid: Grid) -> Configuration:
    """A plan for a grid that has an `exact_value`, in time linear in its lots."""
    m, n = grid.rows, grid.columns
    if not grid.efficient:
        return pattern("rake-stripe", m, n)
    if grid.boundary == "bricked":
        framed = optimal_plan(replace(grid, rows=m + 1, columns=n + 2, boundary="open"))
        return Configuration(with_full_border(framed.to_numpy())[:-1, 1:-1])
    if m >= LEAST_ROWS and n >= LEAST_COLUMNS:
        return Configuration(grown_plan(m, n))
    return Course.of(grid).solve()[0]  # fewer than 100 states
