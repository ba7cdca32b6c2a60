"""Models of I(m,n), the fewest houses in a maximal plan."""

from __future__ import annotations

from itertools import product

from optimodels.settlement.formulations.land import houses_model, on_land, shadow
from optimodels.settlement.grid import Grid, Lot, lots_of
from optimodels.solving.lazy import pyo

#: Definition 5.1: for each reason to keep a lot empty, the step south and east to the house that
#: would otherwise be blocked.
REASONS = {"east": (0, 1), "west": (0, -1), "north": (-1, 0), "centre": (0, 0)}


def _victim(grid: Grid, i: int, j: int, reason: str) -> Lot | None:
    south, east = REASONS[reason]
    return next(iter(on_land(grid, [(i + south, j + east)])), None)


def _witnesses(grid: Grid, i: int, j: int, reason: str) -> list[Lot]:
    """The houses that keep a lot empty for this reason: three, but for walls and narrow tori."""
    victim = _victim(grid, i, j, reason)
    assert victim
    return [lot for lot in shadow(grid, *victim) if lot != (i, j)]


def paper(grid: Grid) -> pyo.ConcreteModel:
    """(5.2), with permissibility: without it, some optimal solutions have a blocked house."""
    model = houses_model(grid)
    inner, unbuildable = set(model.inner_lots), set(lots_of(grid.unbuildable))
    free = [lot for lot in model.lots if lot not in unbuildable]
    needs = {
        (i, j, reason): _witnesses(grid, i, j, reason)
        for (i, j), reason in product(free, REASONS)
        if _victim(grid, i, j, reason) in inner
    }
    model.witnesses = needs
    model.reasons = pyo.Set(initialize=list(needs), dimen=3)
    model.reason = pyo.Var(model.reasons, domain=pyo.Binary)

    @model.Constraint([(*index, k) for index in needs for k in range(len(needs[index]))])
    def reason_holds(m: pyo.ConcreteModel, i: int, j: int, reason: str, k: int) -> object:
        return m.reason[i, j, reason] <= m.house[needs[i, j, reason][k]]

    @model.Constraint(free)
    def maximal(m: pyo.ConcreteModel, i: int, j: int) -> object:
        reasons = [m.reason[i, j, reason] for reason in REASONS if (i, j, reason) in needs]
        return m.house[i, j] + sum(reasons) >= 1

    return model


def blocks(grid: Grid) -> pyo.ConcreteModel:
    """(5.2), with Lemmas 4.1-4.4 for the blocks of all rows, and of all but the last two.

    The lemmas find houses by asking why a lot is empty, so a block with an unbuildable lot has no
    cut. The first three need an open border, and on a torus a block must go all the way round.
    """
    rows, n = grid.rows, grid.columns
    model = paper(grid)
    if rows < 2 or n < 2:
        return model
    depths = [rows] if grid.boundary == "periodic" or rows == 2 else [rows - 2, rows]
    is_open, unbuildable = grid.boundary == "open", grid.unbuildable

    def at_least(houses: int, depth: int, west: int, width: int, north: int = 1) -> object:
        if unbuildable[north - 1 : north - 1 + depth, west - 1 : west - 1 + width].any():
            return pyo.Constraint.Skip
        lots = product(range(north, north + depth), range(west, west + width))
        return pyo.quicksum(model.house[lot] for lot in lots) >= houses

    @model.Constraint()
    def southern_rows(m: pyo.ConcreteModel) -> object:  # Lemma 4.1
        return at_least(n + 2, 2, 1, n, north=rows - 1) if is_open else pyo.Constraint.Skip

    @model.Constraint(depths, sorted({1, n - 1}) if is_open else [])
    def two_border_columns(m: pyo.ConcreteModel, depth: int, west: int) -> object:  # Lemma 4.2
        return at_least(depth, depth, west, 2)

    @model.Constraint(depths, sorted({1, n - 2}) if is_open and n >= 3 else [])
    def three_border_columns(m: pyo.ConcreteModel, depth: int, west: int) -> object:  # Lemma 4.3
        return at_least(2 * depth, depth, west, 3)

    @model.Constraint(depths, range(1, n - 2))
    def four_columns(m: pyo.ConcreteModel, depth: int, west: int) -> object:  # Lemma 4.4
        return at_least(2 * depth, depth, west, 4)

    return model
