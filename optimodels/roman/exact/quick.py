"""The methods that need no import: they settle small, dense and thin components at once."""

from collections.abc import Callable
from random import Random

from optimodels.roman.exact.branching import branch
from optimodels.roman.exact.elimination import tree_plan
from optimodels.roman.exact.plan import Plan
from optimodels.roman.exact.small_tables import run_small
from optimodels.roman.exact.standing import GREEDY, Method, Standing
from optimodels.roman.exact.sweep import path_plan

#: Up to this many posts, branching beats anything that needs preparing.
TINY = 16
#: The most posts for which branching is worth a try, and the length of that try.
_FEW, _BRANCHING_SECONDS = 100, 0.02
_WEIGHINGS_A_SECOND = 5e6
#: Tables are small if the estimate for each client, or for a whole part, is within these.
_ROWS_A_CLIENT, _ROWS_A_PART = 60, 3000
_COMPARISONS_A_ROW = 60


def settle_quickly(part: Standing) -> None:
    """Settle the part if that is easy; or else leave it with a greedy choice."""
    cover = part.cover
    if len(cover.defends) <= TINY:
        try_branching(part, _BRANCHING_SECONDS)
    if not part.solved and (plan := tree_plan(cover, widest=4)):
        try_small_tables(part, plan)
    if not part.solved:
        part.offer(cover.greedy(), GREEDY)
    if not part.solved and len(cover.defends) <= _FEW:
        if plan := path_plan(cover, 2, Random(0)):
            try_small_tables(part, plan)
        # The search is as deep as the choice is large.
        if not part.solved and len(part.doubles) * len(cover.defends) <= 500:
            try_branching(part, _BRANCHING_SECONDS)


def try_small_tables(part: Standing, plan: Plan, stopped: Callable[[], bool] = bool) -> None:
    rows = max(_ROWS_A_PART, _ROWS_A_CLIENT * len(part.cover.guards))
    doubles = run_small(plan, _COMPARISONS_A_ROW * rows, stopped) if plan.work <= rows else None
    if doubles is not None:
        part.settle(doubles, Method("dp", plan.kind))


def try_branching(part: Standing, seconds: float, stopped: Callable[[], bool] = bool) -> None:
    """`seconds` is a measure of work, and no deadline."""
    doubles = branch(part.cover, part.doubles, seconds * _WEIGHINGS_A_SECOND, stopped)
    if doubles is not None:
        part.settle(doubles, Method("branching"))
