"""Tree decompositions, from eliminating a vertex of least degree again and again.

A vertex in a bag has three states: defended, promised to be a 2, or neither. Each link between a
post and a client is dealt with when the first of the two is eliminated.
"""

from functools import partial
from heapq import heapify, heappop, heappush

from optimodels.roman.exact.cover import Cover
from optimodels.roman.exact.plan import BAG, JOIN, START, Move, Plan, Step

#: How a pruned table grows with each vertex of a bag, as measured on meshes and planar graphs.
_GROWTH = 2.0
#: Most pairs in a join repeat another's key, and are cheaper than a row that is kept.
_PAIR_WORK = 0.1

#: Each vertex in the order of elimination, with the neighbours that it had by then.
Bags = dict[int, set[int]]


def tree_plan(cover: Cover, widest: int = BAG - 1) -> Plan | None:
    """A plan for a connected cover, or None if a bag would be wider than that."""
    if (bags := _eliminate(cover, widest)) is None:
        return None
    position = {v: k for k, v in enumerate(bags)}
    children: dict[int, list[int]] = {v: [] for v in bags}
    for v, bag in bags.items():
        if bag:
            children[min(bag, key=position.__getitem__)].append(v)
    rows: dict[int, float] = {}
    total = pairs = 0.0
    for v, bag in bags.items():
        full, size = _GROWTH ** (len(bag) + 1), 1.0
        children[v].sort(key=rows.__getitem__, reverse=True)
        for child in children[v]:
            pairs += size * rows[child]
            size = min(full, size * rows[child])
            total += size
        rows[v] = min(full / _GROWTH, size * 4)
        total += 2 * rows[v]
    moves = partial(_moves, cover, bags, children)
    width = max(map(len, bags.values()))
    return Plan("tree", moves, width, total, max(rows.values()), total + _PAIR_WORK * pairs)


def _eliminate(cover: Cover, widest: int) -> Bags | None:
    around = {v: set(posts) for v, posts in cover.guards.items()}
    for v, clients in cover.defends.items():
        around.setdefault(v, set()).update(clients)
        around[v].discard(v)
    waiting = [(len(others), v) for v, others in around.items() if len(others) <= widest]
    heapify(waiting)
    bags: Bags = {}
    while waiting:
        degree, v = heappop(waiting)
        if v in bags or degree != len(around[v]):
            continue
        bag = bags[v] = around[v]
        for u in bag:
            others = around[u]
            others |= bag
            others.remove(u)
            others.remove(v)
            if len(others) <= widest:
                heappush(waiting, (len(others), u))
    return bags if len(bags) == len(around) else None


def _moves(cover: Cover, bags: Bags, children: dict[int, list[int]]) -> list[Move]:
    """Walk down from the root, so listing the moves from last to first."""
    place: dict[int, int] = {}
    moves: list[Move] = []
    pending = [(next(reversed(bags)), False)]
    while pending:
        v, joined = pending.pop()
        if joined:
            moves.append(JOIN)
        bag = bags[v]
        used = {place[u] for u in bag}
        place[v] = next(k for k in range(BAG) if k not in used)
        if v in cover.guards:
            promises = [_promise(place[u]) for u in cover.guards[v] if u in bag]
            own = 1 << place[v]
            moves.append(Step((0, *(own | promise for promise in promises)), None, own))
        if v in cover.defends:
            defended = sum(1 << place[u] for u in cover.defends[v] if u in bag or u == v)
            moves.append(Step((0, defended), v, 0, _promise(place[v])))
        if not children[v]:
            moves.append(START)
        pending += [(child, k > 0) for k, child in enumerate(children[v])]
    return moves[::-1]


def _promise(place: int) -> int:
    return (1 << BAG | 1 << 2 * BAG) << place
