"""What the comparison needs to know about each problem."""

import json
import re
from abc import ABC, abstractmethod
from pathlib import Path
from typing import Any

from optimodels import settlement
from optimodels.errors import InputError, one_of, shown
from optimodels.settlement import formulations as grid_formulations
from optimodels.settlement.grid import GOALS, Grid
from optimodels.settlement.solve import MAX_MODEL_LOTS
from optimodels.solving import Result


class Problem(ABC):
    @abstractmethod
    def formulations(self, goal: str | None) -> list[str]: ...

    @abstractmethod
    def instances(self, item: Any, goal: str | None) -> list[tuple[str, Any]]:
        """The instances that a name, file or object stands for, each with its name or ""."""

    @abstractmethod
    def suite(self, goal: str | None) -> dict[str, Any]:
        """Items that all formulations and solvers get through in about a minute, by name."""

    @abstractmethod
    def tiny(self, goal: str | None) -> Any:
        """An instance to warm up on."""

    @abstractmethod
    def solve(self, instance: Any, formulation: str, **keywords: Any) -> Result[Any]: ...

    def checked_goal(self, goal: str | None) -> str | None:
        if goal is not None:
            raise InputError("only grids have a goal")
        return None

    def maximises(self, goal: str | None) -> bool:
        return False

    def takes(self, path: Path) -> bool:
        """Whether a file that lies in a folder of instances is one."""
        return True

    def essence(self, instance: Any) -> str:
        """Text that changes whenever the instance does."""
        return json.dumps(instance.to_json())


class Grids(Problem):
    def formulations(self, goal: str | None) -> list[str]:
        return list(grid_formulations.FORMULATIONS[goal or GOALS[0]])

    def instances(self, item: Any, goal: str | None) -> list[tuple[str, Any]]:
        size = item
        if isinstance(item, str) and (named := re.fullmatch(r"(\d{1,9})[xX\xd7](\d{1,9})", item)):
            size = int(named[1]), int(named[2])
        if not isinstance(size, tuple | list) or len(size) != 2:
            raise InputError(f"a grid is named like 12x14, not {shown(item)}")
        grid = Grid(size[0], size[1], goal or GOALS[0])
        grid.refuse_above(MAX_MODEL_LOTS, "to build a model of")
        return [(f"{grid.rows}x{grid.columns}", grid)]

    def suite(self, goal: str | None) -> dict[str, Any]:
        if goal == "efficient":
            sizes = ["6x12", "7x12", "8x10", "8x12", "9x11", "10x9", "10x10", "12x8"]
        else:
            sizes = ["4x6", "4x9", "5x5", "5x7", "6x5", "6x6", "7x4", "7x6"]
        return {size: size for size in sizes}

    def tiny(self, goal: str | None) -> Any:
        return Grid(4, 6, goal or GOALS[0])

    def solve(self, instance: Any, formulation: str, **keywords: Any) -> Result[Any]:
        size = instance.rows, instance.columns
        return settlement.solve(*size, goal=instance.goal, formulation=formulation, **keywords)

    def checked_goal(self, goal: str | None) -> str | None:
        return GOALS[0] if goal is None else one_of("goal", goal, GOALS)

    def maximises(self, goal: str | None) -> bool:
        return goal == "efficient"


PROBLEMS: dict[str, Problem] = {"grid": Grids()}
