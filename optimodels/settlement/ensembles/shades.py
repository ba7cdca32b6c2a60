"""The rule as a family of sets, which is the form that counting and sampling need.

A *shade* is an inner lot with its west, east and south neighbours. A plan is permissible when every
shade has an empty lot, and maximal when, besides, each empty lot is the only one in some shade.
"""

from optimodels.settlement.grid import Grid, Lot

Shade = tuple[Lot, Lot, Lot, Lot]


def shadeless(grid: Grid) -> bool:
    """Whether the grid has no shade, so that its only maximal plan is full."""
    return grid.rows < 2 or grid.columns < 3


def shades_with(grid: Grid, lot: Lot) -> list[Shade]:
    """The shades, four at most, that hold a lot."""
    row, column = lot
    centres = (row, column - 1), (row, column), (row, column + 1), (row - 1, column)
    return [
        ((i, j - 1), (i, j), (i, j + 1), (i + 1, j))
        for i, j in centres
        if 1 <= i < grid.rows and 1 < j < grid.columns
    ]
