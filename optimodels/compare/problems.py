"""What the comparison needs to know about each problem."""

import json
import os
import re
import warnings
from abc import ABC, abstractmethod
from pathlib import Path
from typing import Any, ClassVar

from optimodels import roman, settlement
from optimodels.errors import InputError, one_of, shown
from optimodels.roman import formulations as roman_formulations
from optimodels.roman.instance import Instance
from optimodels.roman.named import is_name
from optimodels.roman.read import graphs_of, notes_on
from optimodels.settlement import formulations as grid_formulations
from optimodels.settlement.grid import GOALS, Grid
from optimodels.settlement.solve import MAX_MODEL_LOTS
from optimodels.solving import Result


class Problem(ABC):
    #: The keywords of its constructor.
    options: ClassVar[tuple[str, ...]] = ()

    formulations: list[str]
    #: Items that all formulations and solvers get through in about a minute, by name.
    suite: dict[str, Any]
    #: An item to warm up on.
    tiny: Any
    goal: str | None = None
    maximise = False

    @abstractmethod
    def instances(self, item: Any) -> list[tuple[str, Any]]:
        """The instances that a name, file or object stands for, each with its name or ""."""

    @abstractmethod
    def solve(self, instance: Any, formulation: str, **keywords: Any) -> Result[Any]: ...

    def takes(self, path: Path) -> bool:
        """Whether a file that lies in a folder of instances is one."""
        return True

    def essence(self, instance: Any) -> str:
        """Text that changes whenever the instance does."""
        return json.dumps(instance.to_json())


class Grids(Problem):
    options = ("goal",)
    tiny = "4x6"

    def __init__(self, goal: str = GOALS[0]) -> None:
        self.goal: str = one_of("goal", goal, GOALS)
        self.maximise = goal == "efficient"
        self.formulations = list(grid_formulations.FORMULATIONS[goal])
        if self.maximise:
            sizes = ["6x12", "7x12", "8x10", "8x12", "9x11", "10x9", "10x10", "12x8"]
        else:
            sizes = ["4x6", "4x9", "5x5", "5x7", "6x5", "6x6", "7x4", "7x6"]
        self.suite = {size: size for size in sizes}

    def instances(self, item: Any) -> list[tuple[str, Any]]:
        size = item
        if isinstance(item, str) and (named := re.fullmatch(r"(\d{1,9})[xX\xd7](\d{1,9})", item)):
            size = int(named[1]), int(named[2])
        if not isinstance(size, tuple | list) or len(size) != 2:
            raise InputError(f"a grid is named like 12x14, not {shown(item)}")
        grid = Grid(size[0], size[1], self.goal)
        grid.refuse_above(MAX_MODEL_LOTS, "to build a model of")
        return [(f"{grid.rows}x{grid.columns}", grid)]

    def solve(self, instance: Any, formulation: str, **keywords: Any) -> Result[Any]:
        size = instance.rows, instance.columns
        return settlement.solve(*size, goal=self.goal, formulation=formulation, **keywords)


class Graphs(Problem):
    options = ("format",)
    tiny = "petersen"

    def __init__(self, format: str | None = None) -> None:
        self._format = format
        self.formulations = list(roman_formulations.FORMULATIONS)
        names = ["grid:6x6", "grid:4x12", "king:7x7", "king:10x10", "planar:60:1", "planar:120:1"]
        self.suite = {name: name for name in [*names, "random:40:0.15:1", "random:80:0.04:1"]}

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

    def solve(self, instance: Any, formulation: str, **keywords: Any) -> Result[Any]:
        return roman.solve(instance, formulation=formulation, **keywords)

    def essence(self, instance: Any) -> str:
        stored = Instance.of(instance).to_json()
        return json.dumps([stored["vertices"], stored["edges"]])


PROBLEMS: dict[str, type[Problem]] = {"grid": Grids, "roman": Graphs}


def problem_named(name: str, **options: str | None) -> Problem:
    """Options that are None are left at their defaults."""
    kind = PROBLEMS[one_of("problem", name, PROBLEMS)]
    given = {option: value for option, value in options.items() if value is not None}
    if strays := given.keys() - kind.options:
        raise InputError(f"the problem {name} has no {min(strays)}")
    return kind(**given)
