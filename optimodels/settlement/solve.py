"""Grid -> formulation -> solver -> plan -> check -> Result."""

from __future__ import annotations

from collections.abc import Sequence
from functools import partial

from optimodels.errors import InputError, shown
from optimodels.settlement import sunlight
from optimodels.settlement.check import check
from optimodels.settlement.configuration import Configuration
from optimodels.settlement.formulations import FORMULATIONS, Formulation, formulation_name
from optimodels.settlement.formulations.coding import decode, encode
from optimodels.settlement.formulations.efficient import Strip
from optimodels.settlement.grid import Grid
from optimodels.settlement.starts import good_plan
from optimodels.settlement.strips import prove_strips, start_for
from optimodels.solving import Monitor, Result
from optimodels.solving.check import fault_in
from optimodels.solving.clock import Clock
from optimodels.solving.lazy import pyo
from optimodels.solving.options import Options
from optimodels.solving.search import Search
from optimodels.solving.user_model import solve_custom

MAX_MODEL_LOTS = 250_000

#: What `solver="auto"` runs: the first of these that can express the model.
AUTO = ("cpsat", "highs", "scip")

# The smaller solves leave the rest of the time to the grid itself.
_STRIPS_SHARE = 0.7


def solve(
    m: int,
    n: int,
    *,
    goal: str = "efficient",
    solver: str = "auto",
    formulation: str | None = None,
    time_limit: float | None = None,
    threads: int | None = None,
    seed: int | None = None,
    monitor: Monitor | None = None,
) -> Result[Configuration]:
    """Find a maximal plan of m rows and n columns with the most houses, or with the fewest.

    `goal` is "efficient" for E(m,n) or "inefficient" for I(m,n). The result always has a maximal
    plan, even when the time limit or Ctrl-C ends the search.
    """
    grid = Grid(m, n, goal)
    options = Options.checked(solver, time_limit, threads, seed, monitor)
    return solve_grid(grid, formulation, options)[0]


def solve_grid(
    grid: Grid, formulation: str | None, options: Options, proven: Sequence[Strip] = ()
) -> tuple[Result[Configuration], Sequence[Strip]]:
    """`solve`, given the strips that are already proven; also returns those proven by the end."""
    name, chosen = _chosen(grid, formulation)
    search: Search[Configuration] = Search(
        options, partial(check, grid), maximise=grid.efficient, auto=AUTO
    )
    with search.running():
        search.offer(good_plan(grid))
        if chosen.uses_strips:
            proven = prove_strips(grid, search.options, search.clock.share(_STRIPS_SHARE), proven)
            search.offer(start_for(grid, proven))
        model = search.clock.call(lambda: _model(grid, chosen, proven))
        if chosen.has_start and search.solution:
            search.clock.call(partial(encode, model, search.solution))
        search.run(model, _completed_plan)
    return search.result("settlement", grid, name), proven


def build(
    m: int, n: int, *, goal: str = "efficient", formulation: str | None = None
) -> pyo.ConcreteModel:
    """The Pyomo model, in which `model.house[i, j]` is 1 for a house in row i, column j.

    `strips`, the default for E, solves the grids with fewer rows to find its cuts. `paper` and
    `tiling` solve nothing.
    """
    grid = Grid(m, n, goal)
    _, chosen = _chosen(grid, formulation)
    options = Options.checked(AUTO[0], threads=1)
    proven = prove_strips(grid, options, Clock()) if chosen.uses_strips else ()
    model = _model(grid, chosen, proven)
    if chosen.has_start:
        encode(model, start_for(grid, proven))
    return model


def solve_model(
    model: pyo.ConcreteModel,
    *,
    solver: str = "auto",
    time_limit: float | None = None,
    threads: int | None = None,
    seed: int | None = None,
    monitor: Monitor | None = None,
) -> Result[Configuration]:
    """Solve a model from `build` after changing it, and return its decoded, checked plan.

    The plan is permissible and meets the model's constraints. It is maximal unless they, or a
    changed objective, keep a lot empty.
    """
    grid = getattr(model, "grid", None)
    if not isinstance(grid, Grid):
        raise InputError(f"expected a model from settlement.build, not {shown(model)}")

    def checked_plan(model: pyo.ConcreteModel) -> Configuration:
        check(grid, decode(model), maximal=False)
        _complete_if_allowed(model)
        return decode(model)

    options = Options.checked(solver, time_limit, threads, seed, monitor)
    return solve_custom(
        model, options, checked_plan, problem="settlement", instance=grid, auto=AUTO
    )


def _chosen(grid: Grid, formulation: str | None) -> tuple[str, Formulation]:
    grid.refuse_above(MAX_MODEL_LOTS, "to build a model of")
    name = formulation_name(grid.goal, formulation)
    return name, FORMULATIONS[grid.goal][name]


def _model(grid: Grid, chosen: Formulation, proven: Sequence[Strip]) -> pyo.ConcreteModel:
    return chosen.model(grid, proven) if chosen.uses_strips else chosen.model(grid)


def _completed_plan(model: pyo.ConcreteModel) -> Configuration:
    """A search for E that was cut short may have left room for more houses."""
    return Configuration(sunlight.completed(decode(model).to_numpy()))


def _complete_if_allowed(model: pyo.ConcreteModel) -> None:
    """Build on the free lots, unless that breaks a constraint or worsens the objective."""
    plan = _completed_plan(model)
    if plan == decode(model):
        return
    values = [(variable, variable.value) for variable in model.component_data_objects(pyo.Var)]
    objectives = [(o, o()) for o in model.component_data_objects(pyo.Objective, active=True)]
    encode(model, plan)
    if fault_in(model) or any(o.sense * (o() - before) > 0 for o, before in objectives):
        for variable, value in values:
            variable.set_value(value, skip_validation=True)
