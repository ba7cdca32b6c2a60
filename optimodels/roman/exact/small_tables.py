"""The dynamic programme in plain Python, which for small tables is quicker than loading Numba.

Row A *dominates* row B if A's cost, plus one for each bit in which B is better off, is at most B's
cost. Whatever completes B then completes A at no greater total: A pays 1 for each client that only
B has defended, and 2 for each post that only A has promised. So B can be dropped.
"""

from collections.abc import Callable

from optimodels.roman.exact.plan import BAG, JOIN, JOINING, START, Origins, Plan, Step, read_back

#: Each row's key and cost.
_Table = list[tuple[int, int]]


def run_small(plan: Plan, effort: float, stopped: Callable[[], bool]) -> list[int] | None:
    """A cheapest choice, or None if it takes more than `effort` comparisons of rows."""
    moves, promises = plan.moves(), plan.promises
    stack: list[_Table] = []
    history: list[Origins] = []
    for move in moves:
        if move == START:
            stack.append([(0, 0)])
            continue
        step = move if isinstance(move, Step) else JOINING
        price = 0 if step.post is None else 2
        options = [(bits, price if j else 0) for j, bits in enumerate(step.options)]
        right = stack.pop() if move == JOIN else options
        found = _combine(stack.pop(), right, step, promises)
        table, origins = _undominated(found, promises)
        stack.append(table)
        history.append((origins, len(right)))
        effort -= len(found) * len(table)
        if effort < 0 or (len(history) % 1000 == 0 and stopped()):
            return None
    return read_back(moves, history)


def _combine(left: _Table, right: _Table, step: Step, promises: int) -> dict[int, tuple[int, int]]:
    """The least cost of each key, and where it came from."""
    found: dict[int, tuple[int, int]] = {}
    closed, promised = step.closed, step.promised
    staying = ~(closed | promised)
    for i, (left_key, left_cost) in enumerate(left):
        for j, (right_key, right_cost) in enumerate(right):
            if j or not left_key & promised:
                key = left_key | right_key
                cost = left_cost + right_cost + (closed & ~key).bit_count()
                key &= staying
                key &= ~((key & promises) >> 2 * BAG)  # a promised post will defend itself
                if key not in found or cost < found[key][0]:
                    found[key] = cost, i * len(right) + j
    return found


def _undominated(found: dict[int, tuple[int, int]], promises: int) -> tuple[_Table, list[int]]:
    table: _Table = []
    origins = []
    # In this order, a row comes after all that dominate it.
    ranked = [(cost, -(key ^ promises), key, origin) for key, (cost, origin) in found.items()]
    for cost, _, key, origin in sorted(ranked):
        assets = key ^ promises
        for other, other_cost in table:
            if other_cost + (assets & (other ^ key)).bit_count() <= cost:
                break
        else:
            table.append((key, cost))
            origins.append(origin)
    return table, origins
