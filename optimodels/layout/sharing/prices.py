"""A quick bound for a target so low or high that the racks near it run out of area.

Charge each object for the area that it covers, let it take its cheapest rack, and refund the price
of all the racks. Whatever the prices, no partition that fits does better: a Lagrangian bound.
"""

import numpy as np

from optimodels.layout.polygons import Floats
from optimodels.layout.sharing.conditions import Conditions


def priced_miss(conditions: Conditions) -> float:
    """A bound on the miss of every partition."""
    miss = 0.0
    for sign in 1, -1:  # from the bottom up, and from the top down
        cost, allowed = sign * conditions.lift[:, ::sign], conditions.allowed[:, ::sign]
        for area in conditions.section[::sign].T:
            prices = _prices(cost, area, conditions.scene.weight)
            paid = np.where(allowed, cost + area * prices, np.inf).min(axis=1).sum()
            miss = max(miss, float(paid - (1 + 1e-12) * prices.sum() - sign * conditions.goal))
    return miss


def _prices(cost: Floats, area: Floats, weight: Floats) -> Floats:
    """Pour the objects in, densest first. One that spills over must pay the same on both racks."""
    order = np.argsort(area.max(axis=1) / weight, kind="stable")
    left, spilt = np.ones(len(order)), []
    for shares in area[order].T[:-1]:
        filled = np.cumsum(left * shares)
        if filled[-1] <= 1:
            break
        k = int(np.searchsorted(filled, 1, side="right"))
        left[:k], left[k] = 0, (filled[k] - 1) / shares[k]
        spilt.append(order[k])
    prices = np.zeros(area.shape[1])
    for j, i in reversed([*enumerate(spilt)]):
        prices[j] = (cost[i, j + 1] - cost[i, j] + prices[j + 1] * area[i, j + 1]) / area[i, j]
    return prices
