"""Which way to sweep a grid, and which grids are out of reach."""

from bisect import bisect_left
from collections.abc import Callable
from typing import NamedTuple

from optimodels.errors import InputError, shown
from optimodels.settlement.ensembles.transfer import Sweep
from optimodels.settlement.grid import Grid

#: The widest sweeps. A column's state needs more, as a shade spans three columns but two rows.
MAX_COLUMNS, MAX_ROWS = 18, 10

#: The longest sweep, by a forecast that ignores cache misses, and 2 GB of tables for sampling.
_NANOSECONDS, _TABLE_ENTRIES = 1e12, 250e6
#: For a recurrence. Past these, one multiplication or printing the count would take many seconds.
_LEAP_STATES, _LEAP_LOTS, _LEAP_STATE_LOTS = 2_000, 2_000_000, 2.5e8


class Purpose(NamedTuple):
    name: str
    #: Whether a sweep with so many states, over so many lots, is affordable.
    affords: Callable[[float, int], bool]


def _sweep_affords(states: float, lots: int, bits: float) -> bool:
    return lots * (3000 + states * (40 + bits / 40)) <= _NANOSECONDS


def _count_affords(states: float, lots: int) -> bool:
    if states <= _LEAP_STATES:
        return lots <= _LEAP_LOTS and states * lots <= _LEAP_STATE_LOTS
    return _sweep_affords(states, lots, lots / 2)


# A count has about half a bit for each lot, and up to half of the lots are empty.
COUNT = Purpose("to count", _count_affords)
DISTRIBUTE = Purpose(
    "to count by occupancy", lambda states, lots: _sweep_affords(states, lots, lots**2 / 4)
)
DRAW = Purpose("to sample uniformly", lambda states, lots: (states + 200) * lots <= _TABLE_ENTRIES)


def states(by_rows: bool, width: int) -> float:
    """Roughly how many states a step has; a fit to the measured numbers."""
    return (2.06**width if by_rows else 4.2**width) / 4


def longest(by_rows: bool, width: int, purpose: Purpose) -> int:
    """The most lines that a sweep may have, to two significant digits."""
    if width > (MAX_COLUMNS if by_rows else MAX_ROWS):
        return 0
    size = states(by_rows, width)
    most = bisect_left(range(1, 10**9), True, key=lambda k: not purpose.affords(size, k * width))
    return most - most % int(10 ** max(0, len(str(most)) - 2))


def sweep_for(grid: Grid, purpose: Purpose) -> Sweep:
    """The cheaper sweep, or an `InputError` that states the limit."""
    sweeps = [Sweep(grid, by_rows) for by_rows in (True, False)]
    limits = [longest(sweep.by_rows, sweep.width, purpose) for sweep in sweeps]
    if able := [sweep for sweep, most in zip(sweeps, limits, strict=True) if sweep.length <= most]:
        return min(able, key=lambda sweep: states(sweep.by_rows, sweep.width))
    if limits[0]:
        limit = f"with {grid.columns} columns the limit is {limits[0]:,} rows"
    elif limits[1]:
        limit = f"with {grid.rows} rows the limit is {limits[1]:,} columns"
    else:
        limit = f"the limit is {MAX_COLUMNS} columns, or else {MAX_ROWS} rows"
    size = f"{shown(grid.rows)} x {shown(grid.columns)}"
    raise InputError(f"a grid of {size} is too large {purpose.name}; {limit}")
