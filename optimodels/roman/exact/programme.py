"""The dynamic programme alone: its plan for each component, its estimate, and its run."""

import math
from random import Random

from optimodels.errors import InputError
from optimodels.roman.exact.cover import Cover
from optimodels.roman.exact.elimination import tree_plan
from optimodels.roman.exact.loading import load
from optimodels.roman.exact.plan import BAG, SLOTS, Plan
from optimodels.roman.exact.quick import try_small_tables
from optimodels.roman.exact.standing import Standing
from optimodels.roman.exact.sweep import path_plan
from optimodels.roman.instance import Neighbours
from optimodels.solving.clock import Clock

#: Looking for a better decomposition pays if the estimate is above this for each link.
_ROWS_A_LINK = 30


def plans_for(
    graph: Neighbours, seed: int, memory: float, gigabytes: float
) -> list[tuple[Standing, Plan]]:
    """A plan for each component, or an `InputError` if one would take more than `memory` bytes."""
    plans = []
    for cover in Cover.of(graph).components():
        found = _plans(cover, Random(seed))
        subject = f"a component of {len(cover.guards):,} vertices"
        if not found:
            raise InputError(
                f"{subject} is too wide for the solver dp, which found no tree decomposition of "
                f"width {BAG - 1} or less, and no sweep with at most {SLOTS} vertices on its "
                "front; use the solver auto"
            )
        if not (fitting := [plan for plan in found if plan.memory <= memory]):
            plan = min(found, key=lambda plan: plan.memory)
            needed = _rounded(gigabytes + (plan.memory - memory) / 1e9)
            raise InputError(
                f"the solver dp would need about {needed} GB and {_rounded(plan.seconds)} s for "
                f"{subject}, and the memory limit is {gigabytes:g} GB; raise it, or use the solver "
                "auto"
            )
        plans.append((Standing(cover), min(fitting, key=_likely_work)))
    return plans


def _plans(cover: Cover, draw: Random) -> list[Plan]:
    tree = tree_plan(cover)
    if tree and tree.work <= _ROWS_A_LINK * cover.size:
        return [tree]
    path = path_plan(cover, 4, draw)
    if path and path.work > _ROWS_A_LINK * 100 * cover.size:
        return [*filter(None, [tree, path, path_plan(cover, 40, draw)])]
    return [*filter(None, [tree, path])]


def _likely_work(plan: Plan) -> float:
    """A large sweep usually beats its estimate many times over, as it prunes by waste."""
    return plan.work / 30 if plan.kind == "path" and plan.seconds > 1 else plan.work


def _rounded(number: float) -> str:
    """Up, to two digits."""
    unit = 10.0 ** (math.floor(math.log10(number)) - 1)
    return f"{math.ceil(number / unit) * unit:,.10g}"


def run_plans(plans: list[tuple[Standing, Plan]], memory: float, clock: Clock) -> None:
    for part, plan in plans:
        if clock.stopped:
            return
        try_small_tables(part, plan, lambda: clock.stopped)
        if not part.solved and not clock.stopped:
            load("tables").run_plan(part, plan, memory, lambda: clock.stopped)
