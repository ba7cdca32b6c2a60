"""The parts that the grid models share. Rows and columns count from 1, as in the paper."""

from __future__ import annotations

from itertools import product

from optimodels.settlement.grid import Grid
from optimodels.solving.lazy import pyo


def land_model(grid: Grid) -> pyo.ConcreteModel:
    """The index sets. The inner lots are those that have lots to their east, west and south."""
    model = pyo.ConcreteModel(f"settlement_{grid}")
    model.grid = grid
    model.rows = pyo.RangeSet(grid.rows)
    model.columns = pyo.RangeSet(grid.columns)
    model.lots = pyo.Set(initialize=list(product(model.rows, model.columns)), dimen=2)
    inner = product(range(1, grid.rows), range(2, grid.columns))
    model.inner_lots = pyo.Set(initialize=list(inner), dimen=2)
    return model


def houses_model(grid: Grid) -> pyo.ConcreteModel:
    """A permissible plan, and its number of houses as the objective."""
    model = land_model(grid)
    model.house = pyo.Var(model.lots, domain=pyo.Binary)

    @model.Constraint(model.inner_lots)
    def sunlit(m: pyo.ConcreteModel, i: int, j: int) -> object:
        return m.house[i, j] + m.house[i, j - 1] + m.house[i, j + 1] + m.house[i + 1, j] <= 3

    sense = pyo.maximize if grid.efficient else pyo.minimize
    model.occupancy = pyo.Objective(expr=pyo.quicksum(model.house.values()), sense=sense)
    return model
