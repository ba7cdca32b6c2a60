"""Graph -> formulation -> solver -> labelling -> check -> Result."""

from __future__ import annotations

from dataclasses import replace
from functools import partial
from typing import TYPE_CHECKING

from optimodels.errors import InputError, UnsupportedModelError, shown
from optimodels.roman.check import check
from optimodels.roman.formulations import FORMULATIONS, formulation_name
from optimodels.roman.greedy import completed, greedy
from optimodels.roman.instance import Instance, dropped_note
from optimodels.roman.labelling import Labelling
from optimodels.solving import Monitor, Result
from optimodels.solving.check import TOLERANCE, fault_in
from optimodels.solving.lazy import pyo
from optimodels.solving.options import Options
from optimodels.solving.search import Search
from optimodels.solving.user_model import solve_custom

if TYPE_CHECKING:
    import networkx as nx

#: What `solver="auto"` runs: the first of these that can express the model.
AUTO = ("highs", "scip")


def solve(
    graph: nx.Graph,
    *,
    solver: str = "auto",
    formulation: str | None = None,
    time_limit: float | None = None,
    threads: int | None = None,
    seed: int | None = None,
    monitor: Monitor | None = None,
) -> Result[Labelling]:
    """Find a lightest Roman dominating function of any networkx graph.

    The result always has a valid labelling, even when the time limit or Ctrl-C ends the search.
    """
    options = Options.checked(solver, time_limit, threads, seed, monitor)
    name = _chosen(formulation, solver)
    search: Search[Labelling] = Search(
        options, lambda labels: check(instance, labels), maximise=False, auto=AUTO
    )
    with search.running():
        instance = Instance.of(graph)
        search.offer(greedy(instance.neighbours))
        model = search.clock.call(partial(_model, instance, name))
        search.run(model, _lightest_labelling)
    result = search.result("roman", instance, name)
    notes = result.message, _simplified(graph, instance)
    return replace(result, message="; ".join(filter(None, notes)))


def build(graph: nx.Graph, *, formulation: str | None = None) -> pyo.ConcreteModel:
    """The Pyomo model, in which `model.double[v]` is 1 where vertex v has the label 2."""
    return _model(Instance.of(graph), formulation_name(formulation))


def solve_model(
    model: pyo.ConcreteModel,
    *,
    solver: str = "auto",
    time_limit: float | None = None,
    threads: int | None = None,
    seed: int | None = None,
    monitor: Monitor | None = None,
) -> Result[Labelling]:
    """Solve a model from `build` after changing it, and return its decoded, checked labelling."""
    instance = getattr(model, "graph", None)
    if not isinstance(instance, Instance):
        raise InputError(f"expected a model from roman.build, not {shown(model)}")

    def checked_labelling(model: pyo.ConcreteModel) -> Labelling:
        labels = _stated_labelling(model)
        check(instance, labels)
        return labels

    options = Options.checked(solver, time_limit, threads, seed, monitor)
    return solve_custom(
        model, options, checked_labelling, problem="roman", instance=instance, auto=AUTO
    )


def _chosen(formulation: str | None, solver: str) -> str:
    name = formulation_name(formulation, solver)
    if solver == "cpsat" and FORMULATIONS[name].continuous:
        others = ", ".join(n for n, f in FORMULATIONS.items() if not f.continuous)
        raise UnsupportedModelError(
            f"CP-SAT has no continuous variables, and {name} has them; "
            f"use the solver highs or scip, or one of the formulations {others}"
        )
    return name


def _model(instance: Instance, formulation: str) -> pyo.ConcreteModel:
    model = FORMULATIONS[formulation].model(instance.neighbours)
    model.graph = instance
    return model


def _lightest_labelling(model: pyo.ConcreteModel) -> Labelling:
    """From y alone: short of the optimum, x may be fractional, above 1 or needless."""
    graph = model.graph.neighbours
    return completed(graph, (v for v in graph if model.double[v].value > 0.5))


def _stated_labelling(model: pyo.ConcreteModel) -> Labelling:
    """From x too, as a user's constraint may call for a 1 beside a 2."""
    x = model.single if hasattr(model, "single") else model.occupied
    _round_if_allowed(model, x)
    return Labelling(
        {
            v: 2 if model.double[v].value > 0.5 else int(x[v].value >= 1 - TOLERANCE)
            for v in model.graph.neighbours
        }
    )


def _round_if_allowed(model: pyo.ConcreteModel, x: pyo.Var) -> None:
    """Make a continuous x whole where it nearly is, so that the objective is 14, not 13.9999999."""
    floats = [(v, v.value) for v in x.values() if isinstance(v.value, float) and not v.fixed]
    near = [(variable, value) for variable, value in floats if abs(value - round(value)) < 1e-6]
    for variable, value in near:
        variable.set_value(round(value), skip_validation=True)
    if near and fault_in(model):
        for variable, value in near:
            variable.set_value(value, skip_validation=True)


def _simplified(graph: nx.Graph | Instance, instance: Instance) -> str:
    import networkx as nx

    if isinstance(graph, Instance):
        return ""
    loops = nx.number_of_selfloops(graph)
    repeats = graph.number_of_edges() - loops - instance.edge_count
    return dropped_note(directed=graph.is_directed(), loops=loops, repeats=repeats)
