"""Good maximal plans that take no search: a solver's start, and the answer when time runs out."""

from collections.abc import Iterable

import numpy as np

from optimodels.settlement import sunlight
from optimodels.settlement.configuration import Configuration
from optimodels.settlement.grid import Grid
from optimodels.settlement.sunlight import Mask


def good_plan(grid: Grid, ideas: Iterable[Mask] = ()) -> Configuration:
    """The best of the patterns of section 3; for E, also of those ideas that are permissible."""
    m, n = grid.rows, grid.columns
    if not grid.efficient:
        return Configuration(sunlight.completed(_rake_stripe(m, n)))
    row, column = np.indices((m, n))
    bricks = [(column + 2 * row + shift) % 4 != 0 for shift in range(4)]
    combs = [(column + shift) % 3 != 0 for shift in range(3)]
    candidates = [*map(_with_full_border, bricks + combs), *ideas]
    plans = [sunlight.completed(plan) for plan in candidates if not sunlight.blocked(plan).any()]
    return Configuration(max(plans, key=np.count_nonzero))


def _with_full_border(houses: Mask) -> Mask:
    """Move each empty lot on the south, west and east borders one step in (Remark 1.1)."""
    if min(houses.shape) >= 2:
        houses[-2] &= houses[-1]
        houses[:-1, 1] &= houses[:-1, 0]
        houses[:-1, -2] &= houses[:-1, -1]
    houses[-1] = houses[:, 0] = houses[:, -1] = True
    return houses


def _rake_stripe(m: int, n: int) -> Mask:
    houses = np.zeros((m, n), bool)
    houses[:-2] = np.isin(np.arange(n) % 4, (1, 2))
    houses[-2:-1] = True
    return houses
