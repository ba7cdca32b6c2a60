"""Models of I(m,n), the fewest houses in a maximal plan."""

from __future__ import annotations

from itertools import product

from optimodels.settlement.formulations.land import houses_model
from optimodels.settlement.grid import Grid, Lot
from optimodels.solving.lazy import pyo

#: Definition 5.1: the three houses, as steps south and east, that keep a lot empty for each reason.
REASONS = {
    "east": ((0, 1), (0, 2), (1, 1)),
    "west": ((0, -1), (0, -2), (1, -1)),
    "north": ((-1, -1), (-1, 0), (-1, 1)),
    "centre": ((0, -1), (0, 1), (1, 0)),
}


def witnesses(i: int, j: int, reason: str) -> list[Lot]:
    return [(i + south, j + east) for south, east in REASONS[reason]]


def paper(grid: Grid) -> pyo.ConcreteModel:
    """(5.2), with permissibility: without it, some optimal solutions have a blocked house."""
    model = houses_model(grid)
    lots = set(model.lots)
    possible = [
        (i, j, reason)
        for (i, j), reason in product(model.lots, REASONS)
        if lots.issuperset(witnesses(i, j, reason))
    ]
    model.reasons = pyo.Set(initialize=possible, dimen=3)
    model.reason = pyo.Var(model.reasons, domain=pyo.Binary)

    @model.Constraint(model.reasons, range(3))
    def reason_holds(m: pyo.ConcreteModel, i: int, j: int, reason: str, k: int) -> object:
        return m.reason[i, j, reason] <= m.house[witnesses(i, j, reason)[k]]

    @model.Constraint(model.lots)
    def maximal(m: pyo.ConcreteModel, i: int, j: int) -> object:
        reasons = [m.reason[i, j, reason] for reason in REASONS if (i, j, reason) in m.reasons]
        return m.house[i, j] + sum(reasons) >= 1

    return model


def blocks(grid: Grid) -> pyo.ConcreteModel:
    """(5.2), with Lemmas 4.1-4.4 for the blocks of all rows, and of all but the last two."""
    rows, n = grid.rows, grid.columns
    model = paper(grid)
    if rows < 2 or n < 2:
        return model
    depths = [depth for depth in (rows - 2, rows) if depth]

    def block(depth: int, west: int, width: int, north: int = 1) -> pyo.Expression:
        lots = product(range(north, north + depth), range(west, west + width))
        return pyo.quicksum(model.house[lot] for lot in lots)

    @model.Constraint()
    def southern_rows(m: pyo.ConcreteModel) -> object:  # Lemma 4.1
        return block(2, 1, n, north=rows - 1) >= n + 2

    @model.Constraint(depths, sorted({1, n - 1}))
    def two_border_columns(m: pyo.ConcreteModel, depth: int, west: int) -> object:  # Lemma 4.2
        return block(depth, west, 2) >= depth

    @model.Constraint(depths, sorted({1, n - 2}) if n >= 3 else [])
    def three_border_columns(m: pyo.ConcreteModel, depth: int, west: int) -> object:  # Lemma 4.3
        return block(depth, west, 3) >= 2 * depth

    @model.Constraint(depths, range(1, n - 2))
    def four_columns(m: pyo.ConcreteModel, depth: int, west: int) -> object:  # Lemma 4.4
        return block(depth, west, 4) >= 2 * depth

    return model
