"""The transfer matrix, as one sparse factor for each lot.

A sweep decides the lots line by line. Its state has a digit for each shade that it has begun and
not finished, which says what the shade still means for the lots to come. Paths from the first state
to the last are the maximal configurations, each once.
"""

from dataclasses import dataclass
from functools import cache
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from optimodels.settlement.ensembles.shades import shades_with
from optimodels.settlement.grid import Grid, Lot

States = NDArray[np.int64]
Indices = NDArray[np.int32]

# A shade is clear while it has only houses. It is claimed by its k-th lot, with the digit
# _CLAIMED + k, while that lot is its only empty one and has yet to be the only one in a finished
# shade. Otherwise it is spent: it neither forbids nor excuses anything.
_SPENT, _CLEAR, _CLAIMED, _BASE = 0, 1, 2, 5
_DEAD_END = -1


class Step(NamedTuple):
    """For each state before a lot, the index of the state after it. Index 0 is the dead end."""

    if_empty: Indices
    if_house: Indices


Line = list[Step]


@dataclass(frozen=True)
class Sweep:
    """An order of the lots: by rows from the north, or by columns from the west."""

    grid: Grid
    by_rows: bool

    @property
    def width(self) -> int:
        return self.grid.columns if self.by_rows else self.grid.rows

    @property
    def length(self) -> int:
        return self.grid.rows if self.by_rows else self.grid.columns

    def shades_at(self, turn: int) -> list[list[int]]:
        """The shades that hold the lot of this turn, each as the sorted turns of its lots."""
        line, place = divmod(turn, self.width)
        lot = (line + 1, place + 1) if self.by_rows else (place + 1, line + 1)
        return [sorted(map(self._turn, shade)) for shade in shades_with(self.grid, lot)]

    def _turn(self, lot: Lot) -> int:
        line, place = lot if self.by_rows else lot[::-1]
        return (line - 1) * self.width + place - 1


def transfer_lines(sweep: Sweep) -> list[Line]:
    """The steps of each line. The first state, and the last, have the index 1."""
    return _merged(_explored(sweep))


def _explored(sweep: Sweep) -> list[Line]:
    """Steps between the states that can be reached. Inner lines soon repeat, and are shared."""
    lines: list[Line] = []
    states = np.array([_DEAD_END, 0])
    while len(lines) < sweep.length:
        before, line = states, []
        for place in range(sweep.width):
            successors = _successors(sweep, len(lines) * sweep.width + place, states)
            states, indices = np.unique(successors, return_inverse=True)
            line.append(Step(*indices.astype(np.int32).reshape(2, -1)))
        inner_left = sweep.length - 2 - len(lines) if len(lines) >= 2 else 0
        lines += [line] * (inner_left if inner_left > 0 and np.array_equal(states, before) else 1)
    return lines


def _successors(sweep: Sweep, turn: int, states: States) -> States:
    """The states after leaving this turn's lot empty, and then those after building on it.

    A shade's digit is at the place that says in how many turns it will be finished.
    """
    size = len(states)

    def weight(shade: list[int]) -> int:
        return int(_BASE ** (shade[-1] - turn))

    @cache
    def digits(weight: int) -> NDArray[np.int8]:
        return (states // weight - states // (weight * _BASE) * _BASE).astype(np.int8)

    def clear(shade: list[int]) -> NDArray[np.bool_]:
        return np.ones(size, bool) if shade[0] == turn else digits(weight(shade)) == _CLEAR

    shades = sweep.shades_at(turn)
    ending = next((shade for shade in shades if shade[-1] == turn), None)
    empty, house = states.copy(), states.copy()
    may_build = ~clear(ending) if ending else np.ones(size, bool)
    may_leave = np.zeros(size, bool)
    for shade in shades:
        may_leave |= clear(shade)
        if shade[0] == turn:
            house += _CLEAR * weight(shade)
        else:
            empty -= digits(weight(shade)) * np.int64(weight(shade))
        if shade is not ending:  # a lot that alone keeps the ending shade open needs no claim
            empty += (clear(shade) & may_build) * ((_CLAIMED + shade.index(turn)) * weight(shade))

    # An empty lot spends the claims on its shades, and each owner must be left with one. A house
    # that finishes a claimed shade upholds the claim, so its owner needs no others.
    for owner in {earlier for shade in shades for earlier in shade if earlier < turn}:
        claims = [
            (shade, digits(weight(shade)) == _CLAIMED + shade.index(owner))
            for shade in sweep.shades_at(owner)
            if shade[-1] >= turn
        ]
        lost, kept, upheld = np.zeros((3, size), bool)
        for shade, claimed in claims:
            (lost if turn in shade else kept)[:] |= claimed
            upheld |= claimed & (shade == ending)
        may_leave &= kept | ~lost
        if ending and owner in ending:
            for shade, claimed in claims:
                house -= (claimed & upheld) * ((_CLAIMED + shade.index(owner)) * weight(shade))

    allowed = np.array([may_leave, may_build]) & (states != _DEAD_END)
    return np.where(allowed, np.array([empty, house]) // _BASE, _DEAD_END).ravel()


def _merged(lines: list[Line]) -> list[Line]:
    """The same paths on fewer states: those with the same futures become one."""
    merged: list[Line] = []
    classes = np.arange(2, dtype=np.int32)
    repeating = None
    while lines:
        line = lines.pop()
        if line is repeating:
            merged.append(merged[-1])
            continue
        after, steps = classes, []
        for step in reversed(line):
            empty, house = classes[step.if_empty], classes[step.if_house]
            kept, classes = _numbered(empty.astype(np.int64) << 32 | house)
            steps.append(Step(empty[kept], house[kept]))
        merged.append(steps[::-1])
        repeating = line if np.array_equal(classes, after) else None
    return merged[::-1]


def _numbered(keys: States) -> tuple[NDArray[np.intp], Indices]:
    """Where each distinct key first appears, and each key's number in that order."""
    _, firsts, inverse = np.unique(keys, return_index=True, return_inverse=True)
    order = np.argsort(firsts)
    numbers = np.empty(len(order), np.int32)
    numbers[order] = np.arange(len(order))
    return firsts[order], numbers[inverse]
