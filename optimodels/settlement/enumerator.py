"""Every maximal configuration, by backtracking from the definition.

This is the reference for the models and for `sunlight`, so it shares no logic with them.
"""

from collections.abc import Iterator

import numpy as np

from optimodels.settlement.configuration import Configuration
from optimodels.settlement.grid import Grid

MAX_LOTS = 1_000_000


def maximal_configurations(m: int, n: int) -> Iterator[Configuration]:
    """Lazily yield each maximal configuration of a grid of m rows and n columns, once."""
    grid = Grid(m, n)
    grid.refuse_above(MAX_LOTS, "to enumerate")
    return _search(grid.rows, grid.columns)


def _search(m: int, n: int) -> Iterator[Configuration]:
    # The land is one flat list with an empty margin. A lot counts as a house until it is decided,
    # so an empty lot that has no reason to be empty now will never get one.
    width = n + 2
    lots = [row * width + column for row in range(1, m + 1) for column in range(1, n + 1)]
    inside = set(lots)
    land = bytearray(lot in inside for lot in range((m + 2) * width))

    def blocked(lot: int) -> int:
        return land[lot] and land[lot - 1] and land[lot + 1] and land[lot + width]

    def could_be_built_on(lot: int) -> bool:
        if land[lot] or lot not in inside:
            return False
        land[lot] = 1
        harm = blocked(lot) or blocked(lot - 1) or blocked(lot + 1) or blocked(lot - width)
        land[lot] = 0
        return not harm

    def may_stay_empty(lot: int) -> bool:
        above = lot - width
        affected = lot, lot - 1, lot - 2, above - 1, above, above + 1
        return not any(map(could_be_built_on, affected))

    # Each lot tries a house first, so `land` itself records how far the search has come.
    depth, advancing = 0, True
    while depth >= 0:
        if depth == len(lots):
            yield Configuration(np.frombuffer(land, bool).reshape(-1, width)[1:-1, 1:-1])
            depth, advancing = depth - 1, False
            continue
        lot = lots[depth]
        if advancing and not blocked(lot - width):
            depth += 1
            continue
        if land[lot]:
            land[lot] = 0
            if may_stay_empty(lot):
                depth, advancing = depth + 1, True
                continue
        land[lot] = 1
        depth, advancing = depth - 1, False
