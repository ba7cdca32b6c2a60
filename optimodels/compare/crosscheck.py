"""Runs on one instance must not contradict each other."""

import math
from collections import defaultdict
from collections.abc import Iterator, Sequence

from optimodels.compare.records import WRONG, Design, Run

#: The relative difference that solvers' tolerances can explain, unless both numbers are whole.
_TOLERANCE = 1e-6


def conflicts(runs: Sequence[Run], design: Design) -> list[str]:
    """A sentence for each contradiction."""
    by_instance = defaultdict(list)
    for run in runs:
        by_instance[run.instance].append(run)
    sign = -1 if design.maximise else 1
    return [
        f"{instance}: {conflict}"
        for instance, group in by_instance.items()
        for conflict in _conflicts(group, sign, design.resolutions.get(instance))
    ]


def _conflicts(runs: list[Run], sign: int, resolution: float | None) -> Iterator[str]:
    for run in runs:
        if run.status == WRONG:
            yield f"the answer of {_name(run)} failed its check: {run.message}"
    solutions = [(run.objective, run) for run in runs if run.objective is not None]
    if not solutions:
        return
    value, best = min(solutions, key=lambda pair: (sign * pair[0], pair[1].status != "optimal"))
    verb = "proved" if best.status == "optimal" else "found"
    reported = set()
    for run in runs:
        if run.status == "infeasible":
            claim = "proved that there is no solution"
        elif run.bound is not None and _beyond(sign * run.bound, sign * value, resolution):
            kind = "optimum" if run.status == "optimal" else "bound"
            claim = f"proved the {kind} {run.bound:.10g}"
        else:
            continue
        if run.entry not in reported:  # once is enough for all its seeds
            reported.add(run.entry)
            yield f"{_name(run)} {claim}, but {_name(best)} {verb} {value:.10g}"


def _beyond(bound: float, value: float, resolution: float | None) -> bool:
    if resolution is not None and min(bound, value) >= 0:  # squared distances, in any unit
        return math.sqrt(bound) > math.sqrt(value) + resolution
    if isinstance(bound, int) and isinstance(value, int):
        return bound > value
    return bound > value and not math.isclose(bound, value, rel_tol=_TOLERANCE, abs_tol=_TOLERANCE)


def _name(run: Run) -> str:
    return f"{run.entry} (seed {run.seed})"
