"""Roman domination in a comparison."""

import json
import os
import warnings
from collections.abc import Callable
from typing import Any

from optimodels import roman
from optimodels.compare.problems.base import Problem
from optimodels.roman.exact.loading import load
from optimodels.roman.instance import PLAIN, Instance
from optimodels.roman.named import is_name
from optimodels.roman.read import graphs_of, notes_on
from optimodels.roman.variants import variant_named
from optimodels.solving import Result

_SUITE = """
    grid:6x6  grid:4x10  king:7x7  king:10x10
    planar:60:1  planar:80:1  random:40:0.15:1  random:80:0.04:1
"""


class Graphs(Problem):
    options = ("format", "variant")
    own_solvers = ("dp",)
    tiny = "petersen"

    def __init__(self, format: str | None = None, variant: str = PLAIN) -> None:
        self._format = format
        self.formulations = list(variant_named(variant).formulations)
        self.variant = None if variant == PLAIN else variant
        self.suite = {name: name for name in _SUITE.split()}

    def instances(self, item: Any) -> list[tuple[str, Any]]:
        if not isinstance(item, str | os.PathLike):
            graph = Instance.of(item).to_networkx()  # simple and undirected, for every formulation
            for vertex, attributes in graph.nodes.items():
                attributes.update(item.nodes[vertex])
            return [(graph.name, graph)]
        argument = os.fspath(item)
        graphs = graphs_of(argument, None if is_name(argument) else self._format)
        for graph in graphs:
            for note in notes_on(graph):
                warnings.warn(f"{graph.name}: {note}", stacklevel=1)
        return [(graph.name, graph) for graph in graphs]

    def solve(self, instance: Any, formulation: str | None, **keywords: Any) -> Result[Any]:
        return roman.solve(instance, variant=self.variant, formulation=formulation, **keywords)

    def solver_of(self, model: Any) -> Callable[..., Result[Any]] | None:
        return roman.solve_model if isinstance(getattr(model, "graph", None), Instance) else None

    def warm_up(self, formulation: str | None, solver: str) -> None:
        super().warm_up(formulation, solver)
        if not (formulation or self.variant) and solver in ("auto", "dp"):
            # The exact methods settle a tiny graph in plain Python, and load the rest on demand.
            load("model")
            for name in "grid:12x12", "random:60:0.1:1":
                self.solve(roman.named_graph(name), None, solver=solver, threads=1)

    def essence(self, instance: Any) -> str:
        stored = Instance.of(instance).to_json()
        return json.dumps([stored["vertices"], stored["edges"]])
