"""The rule of the problem, on Boolean arrays with north in row 0 and True for a house."""

from itertools import product

import numpy as np
from numpy.typing import NDArray

Mask = NDArray[np.bool_]


def beside(mask: Mask, south: int, east: int) -> Mask:
    """For each lot, the mask's value one step away; False beyond the border."""
    rows, columns = mask.shape
    framed = np.zeros((rows + 2, columns + 2), bool)
    framed[1:-1, 1:-1] = mask
    return framed[1 + south : 1 + south + rows, 1 + east : 1 + east + columns]


def _obstacles(houses: Mask) -> tuple[Mask, Mask, Mask]:
    """Whether each lot has a house to its west, its east and its south."""
    return beside(houses, 0, -1), beside(houses, 0, 1), beside(houses, 1, 0)


def blocked(houses: Mask) -> Mask:
    west, east, south = _obstacles(houses)
    return houses & west & east & south


def buildable(houses: Mask) -> Mask:
    """Empty lots where a house would get sun and take no neighbour's last light."""
    west, east, south = _obstacles(houses)
    needed = (
        beside(houses & east & south, 0, 1)
        | beside(houses & west & south, 0, -1)
        | beside(houses & west & east, -1, 0)
    )
    return ~(houses | needed | (west & east & south))


def completed(houses: Mask) -> Mask:
    """A permissible plan, built on until it is maximal."""
    houses = houses.copy()
    # The rule spans two rows and three columns, so lots that far apart can be built on together.
    for row, column in product(range(2), range(3)):
        houses[row::2, column::3] |= buildable(houses)[row::2, column::3]
    return houses
