"""The check that every plan passes, from the definitions in the paper's section 1."""

from optimodels.errors import CheckError
from optimodels.settlement.configuration import Configuration
from optimodels.settlement.grid import Grid


def check(grid: Grid, plan: Configuration, *, maximal: bool = True) -> int:
    """The plan's number of houses, or a `CheckError` that names a lot at fault."""
    if plan.shape != (grid.rows, grid.columns):
        rows, columns = plan.shape
        raise CheckError(f"the plan is {rows} x {columns}, not {grid.rows} x {grid.columns}")
    if blocked := plan.blocked_houses():
        row, column = blocked[0]
        raise CheckError(f"the house in row {row}, column {column} gets no sun")
    if maximal and (free := plan.buildable_lots()):
        row, column = free[0]
        raise CheckError(f"the plan is not maximal: row {row}, column {column} can take a house")
    return plan.occupancy
