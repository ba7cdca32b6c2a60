"""Path decompositions: the posts are decided one by one, behind a front that crosses the graph.

The boundary is the clients with both a decided and an undecided guard, one bit each. On a mesh they
lie two deep, and their keys take the place of the three states of each vertex in a separator.
"""

import math
from functools import partial
from heapq import heappop, heappush
from random import Random

from optimodels.roman.exact.cover import Cover
from optimodels.roman.exact.plan import SLOTS, START, Move, Plan, Step

#: How a pruned table grows with each client on the boundary. Measured: from 1.25 on king's graphs
#: to 1.38 on square grids.
_GROWTH = 1.35


def path_plan(cover: Cover, tries: int, draw: Random) -> Plan | None:
    """The best of several sweeps of a connected cover, or None if all are too wide."""
    posts = list(cover.defends)
    best, start = None, posts[-1]  # a component lists its posts breadth first, so this is far out
    for attempt in range(tries):
        limit = best.work if best else math.inf
        order, plan = _sweep(cover, start, limit, by_latest=attempt % 4 >= 2)
        best = plan or best
        # Where one sweep ends is a good place to begin another.
        start = order[-1] if plan and attempt % 4 != 3 else draw.choice(posts)
    return best


def _sweep(
    cover: Cover, start: int, limit: float, *, by_latest: bool
) -> tuple[list[int], Plan | None]:
    """Always decide the post that widens the boundary least; give up at `limit` rows.

    Ties go to the post that has waited longest since its first change, or since its latest.
    """
    defends, guards = cover.defends, cover.guards
    undecided: dict[int, int] = {}  # how many guards of each client that the front has reached
    widening: dict[int, int] = {}
    since: dict[int, int] = {}
    decided: dict[int, None] = {}
    waiting = [(0, 0, start)]
    changes = boundary = width = 0
    rows, peak, total = 1.0, 1.0, 0.0
    while waiting:
        post = heappop(waiting)[2]
        if post in decided:
            continue
        decided[post] = None
        closed = 0
        for client in defends[post]:
            reached = client not in undecided
            left = undecided[client] = undecided.get(client, len(guards[client])) - 1
            boundary += reached
            closed += left == 0
            if gain := reached + (left == 1):
                for other in guards[client]:
                    if other not in decided:
                        changes += 1
                        widening[other] = widening.get(other, len(defends[other])) - gain
                        if by_latest or other not in since:
                            since[other] = changes
                        heappush(waiting, (widening[other], since[other], other))
            if boundary > SLOTS:
                return [], None
        boundary -= closed
        rows = min(2 * rows, _GROWTH**boundary)
        width, peak, total = max(width, boundary), max(peak, rows), total + rows
        if total >= limit:
            return [], None
    order = list(decided)
    return order, Plan("path", partial(_moves, cover, order), width, total, peak, total)


def _moves(cover: Cover, order: list[int]) -> list[Move]:
    undecided = {client: len(posts) for client, posts in cover.guards.items()}
    free = list(range(SLOTS))[::-1]
    slot: dict[int, int] = {}
    moves: list[Move] = [START]
    for post in order:
        clients = cover.defends[post]
        slot.update({client: free.pop() for client in clients if client not in slot})
        slots = tuple(slot[client] for client in clients)
        closed = 0
        for client in clients:
            undecided[client] -= 1
            if not undecided[client]:
                free.append(slot.pop(client))
                closed |= 1 << free[-1]
        moves.append(Step((0, sum(1 << k for k in slots)), post, closed, 0, slots))
    return moves
