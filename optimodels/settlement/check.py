"""The check that every plan passes, from the definitions in the paper's section 1."""

from optimodels.errors import CheckError
from optimodels.settlement import sunlight
from optimodels.settlement.configuration import Configuration
from optimodels.settlement.grid import Grid
from optimodels.settlement.sunlight import Mask


def check(grid: Grid, plan: Configuration, *, maximal: bool = True) -> int:
    """The plan's number of houses, or a `CheckError` that names a lot at fault."""
    if plan.shape != (grid.rows, grid.columns):
        rows, columns = plan.shape
        raise CheckError(f"the plan is {rows} x {columns}, not {grid.rows} x {grid.columns}")
    houses = plan.to_numpy()
    if grid.site:
        _refuse(grid.standing & ~houses, "the standing house in {} is missing")
        _refuse(grid.unbuildable & houses, "there is a house in {}, which can't be built on")
    _refuse(sunlight.blocked(houses, grid.boundary), "the house in {} gets no sun")
    if maximal:
        free = sunlight.buildable(houses, grid.boundary) & ~grid.unbuildable
        _refuse(free, "the plan is not maximal: {} can take a house")
    return plan.occupancy


def obstruction(grid: Grid) -> str | None:
    """Why a site has no plan. If its standing houses all get sun, it has one."""
    if grid.site and (blocked := sunlight.blocked(grid.standing, grid.boundary)).any():
        return f"the standing house in {_first(blocked)} already gets no sun"
    return None


def _refuse(faults: Mask, message: str) -> None:
    if faults.any():
        raise CheckError(message.format(_first(faults)))


def _first(lots: Mask) -> str:
    row, column = divmod(int(lots.argmax()), lots.shape[1])
    return f"row {row + 1}, column {column + 1}"
