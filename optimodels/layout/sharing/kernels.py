"""Two compiled searches over partitions: simulated annealing, and branch and bound."""

import math
from typing import NamedTuple

import numpy as np

from optimodels.layout.compiled import entry
from optimodels.layout.polygons import Flags, Floats, Integers


class Table(NamedTuple):
    """The conditions on a partition, necessary or not. See `Conditions` for the first few."""

    allowed: Flags
    clash: Flags
    lift: Floats
    goal: float
    weight: Floats
    centres: Floats
    spread: float
    #: [j, i]: whether the object clashes with any other on the rack.
    bulky: Flags
    #: [j, i, s]: each rack's loads, which may total at most caps[j, s].
    load: Floats
    caps: Floats
    #: Objects of the same kind are interchangeable.
    kind: Integers
    #: A partition is barred if it has at least the counts of a row: [row, kind * racks + j].
    barred: Integers


@entry
def passes(table: Table, racks: Integers) -> bool:
    """Whether a whole partition is neither barred nor too spread out."""
    counts = np.zeros(table.barred.shape[1], np.int64)
    mean = square = 0.0
    for i in range(len(racks)):
        counts[table.kind[i] * len(table.caps) + racks[i]] += 1
        mean += table.weight[i] * table.centres[i, racks[i]]
        square += table.weight[i] * table.centres[i, racks[i]] ** 2
    for row in range(len(table.barred)):
        for column in range(len(counts)):
            if counts[column] < table.barred[row, column]:
                break
        else:
            return False
    return square - mean * mean <= table.spread


@entry
def anneal(
    table: Table, racks: Integers, dice: Floats, heat: float, cutoff: float, best: Integers
) -> float:
    """Move and swap objects, with a row of dice for each step, starting from `racks`.

    Writes the valid partition of least miss to `best` if it beats the cutoff; returns the lesser.
    """
    allowed, lift, load, caps, centres = (
        table.allowed,
        table.lift,
        table.load,
        table.caps,
        table.centres,
    )
    n, m = lift.shape
    total, counts = np.zeros(caps.shape), np.zeros(m, np.int64)
    lifted = mean = square = 0.0
    clashes, cost, cooling = 0, 1e300, 1e-3 ** (1 / len(dice))
    temperature, where = heat, np.full(n, -1, np.int64)
    # The first n steps put the objects in. Later ones make two moves, and may take them back.
    for step in range(-n, len(dice)):
        i = k = step + n
        source, to = -1, 0
        if step < 0:
            to = racks[i]
        else:
            i, k, temperature = (
                int(dice[step, 0] * n),
                int(dice[step, 1] * n),
                temperature * cooling,
            )
            source, to = where[i], where[k]
            if step % 3 == 0 or source == to:
                k, to = i, int(dice[step, 1] * n * m) % m
            if source == to or not (allowed[i, to] and allowed[k, source]):
                continue
        for undoing in (False, True):
            for second in range(1 + (k != i)):
                mover, into = (k, source) if second else (i, to)
                if undoing:
                    into = to if second else source
                for j, sign in ((where[mover], -1), (into, 1)):
                    if j < 0:
                        continue
                    counts[j] += sign
                    lifted += sign * lift[mover, j]
                    mean += sign * table.weight[mover] * centres[mover, j]
                    square += sign * table.weight[mover] * centres[mover, j] ** 2
                    for s in range(caps.shape[1]):
                        total[j, s] += sign * load[j, mover, s]
                    for other in range(n if table.bulky[j, mover] else 0):
                        clashes += sign * (where[other] == j and table.clash[j, mover, other])
                where[mover] = into
            if undoing or step < -1:
                break
            # Faults are counted in about the amount that one object's move changes.
            faults = clashes + n * max(0.0, square - mean * mean - table.spread) / square
            for j in range(m):
                faults += counts[j] == 0
                for s in range(caps.shape[1]):
                    faults += max(0.0, total[j, s] - caps[j, s]) * n / m
            miss = abs(lifted - table.goal)
            if faults == 0 and miss < cutoff and passes(table, where):
                cutoff = miss
                for other in range(n):
                    best[other] = where[other]
            # In the end a small fault must outweigh a move past all racks, which gains m heats.
            elapsed = (step + n) / (len(dice) + n)
            reached = miss + heat * (4 + 40 * elapsed + 50 * m * elapsed**4) * faults
            if step < 0 or reached <= cost - temperature * math.log(dice[step, 2] + 1e-300):
                cost = reached
                break
    return cutoff


@entry
def branch(
    table: Table, order: Integers, cutoff: float, enough: float, nodes: int, best: Integers
) -> tuple[float, int]:
    """Depth-first search, in the given order of objects, for the least miss below the cutoff.

    Returns that miss, or the cutoff, and the nodes used. They are negative unless the search is
    complete: it stops at the node limit, and at a miss that is small enough.
    """
    allowed, lift, load, caps = table.allowed, table.lift, table.load, table.caps
    n, m = lift.shape
    # By depth: the lift so far, and the least and the most that is still to come.
    lifted, least, most = np.zeros(n + 1), np.zeros(n + 1), np.zeros(n + 1)
    for depth in range(n - 1, -1, -1):
        low, high = 1e300, 0.0
        for j in range(m):
            if allowed[order[depth], j]:
                low, high = min(low, lift[order[depth], j]), max(high, lift[order[depth], j])
        least[depth], most[depth] = least[depth + 1] + low, most[depth + 1] + high
    total, counts, racks = np.zeros(caps.shape), np.zeros(m, np.int64), np.full(n, -1, np.int64)
    depth, empty, used = 0, m, 0
    while depth >= 0:
        i = order[depth]
        j = racks[i]
        if j >= 0:
            counts[j] -= 1
            empty += counts[j] == 0
            for s in range(caps.shape[1]):
                total[j, s] -= load[j, i, s]
        elif depth and table.kind[order[depth - 1]] == table.kind[i]:
            j = racks[order[depth - 1]] - 1  # objects of a kind go up the racks in order
        racks[i], start = -1, j + 1
        for j in range(start, m):
            used += 1
            offset = lifted[depth] + lift[i, j] - table.goal
            fits = allowed[i, j] and empty - (counts[j] == 0) < n - depth
            if not fits or max(offset + least[depth + 1], -offset - most[depth + 1]) >= cutoff:
                continue
            for s in range(caps.shape[1]):
                fits = fits and total[j, s] + load[j, i, s] <= caps[j, s]
            if fits and table.bulky[j, i]:
                used += depth // 8
                for above in range(depth):
                    other = order[above]
                    fits = fits and not (racks[other] == j and table.clash[j, i, other])
            if fits:
                racks[i] = j
                break
        j = racks[i]
        if j < 0:
            depth -= 1
            continue
        empty -= counts[j] == 0
        counts[j] += 1
        for s in range(caps.shape[1]):
            total[j, s] += load[j, i, s]
        lifted[depth + 1] = lifted[depth] + lift[i, j]
        if depth < n - 1:
            depth += 1
        else:
            used += n + len(table.barred) * (1 + n // 8)
            if passes(table, racks):
                cutoff = abs(float(lifted[n]) - table.goal)
                for other in range(n):
                    best[other] = racks[other]
        if used > nodes or cutoff <= enough:
            return cutoff, -used
    return cutoff, used
