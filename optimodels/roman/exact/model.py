"""One component on a solver: BVV without (3.7), over the posts and clients that remain."""

from collections.abc import Callable, Collection
from dataclasses import replace
from typing import Any

import pyomo.environ as pyo

from optimodels.roman.exact.cover import Cover
from optimodels.roman.exact.standing import Method, Standing
from optimodels.solving.backend import Backend, load_backend
from optimodels.solving.clock import Clock
from optimodels.solving.options import Options
from optimodels.solving.run import run_model, whole_bound

METHOD = Method("cpsat", "bvv_imp1")

load_backend(METHOD.solver)  # here, so that all the imports are made under `load`


def run_solver(
    part: Standing, options: Options, clock: Clock, on_start: Callable[[Backend], None]
) -> None:
    """Start from the part's best choice, and hand it whatever the solver finds and proves."""
    start = part.doubles
    model = clock.call(lambda: _model(part.cover, start))
    outcome = run_model(model, replace(options, solver=METHOD.solver), clock, on_start=on_start)
    if outcome.objective is not None:
        doubles = [post for post, y in model.double.items() if y.value > 0.5]
        # The answer must not depend on how far the other thread has come meanwhile.
        part.offer(doubles, METHOD, wins_ties=part.cover.cost(doubles) < part.cover.cost(start))
    if outcome.bound is not None:
        part.prove(whole_bound(outcome.bound, maximise=False), METHOD)


def _model(cover: Cover, start: Collection[int]) -> pyo.ConcreteModel:
    model = pyo.ConcreteModel("Roman domination, reduced")
    taken = set(start)
    model.double = pyo.Var(list(cover.defends), domain=pyo.Binary)
    model.single = pyo.Var(list(cover.guards), domain=pyo.Binary)
    x, y = dict(model.single.items()), dict(model.double.items())
    for post in cover.defends:
        y[post].value = int(post in taken)
    for client, posts in cover.guards.items():
        x[client].value = int(taken.isdisjoint(posts))
    model.legions = pyo.Objective(expr=sum(x.values()) + 2 * sum(y.values()))

    @model.Constraint(list(cover.guards))
    def defended(_: Any, client: int) -> Any:
        return sum((y[post] for post in cover.guards[client]), x[client]) >= 1

    return model
