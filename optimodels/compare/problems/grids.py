"""Settlement grids and sites in a comparison."""

import os
import re
from collections.abc import Callable
from pathlib import Path
from typing import Any

from optimodels import settlement
from optimodels.compare.problems.base import Problem
from optimodels.errors import InputError, one_of, shown
from optimodels.settlement.formulations import FORMULATIONS
from optimodels.settlement.grid import GOALS, Grid
from optimodels.settlement.solve import MAX_MODEL_LOTS
from optimodels.settlement.sunlight import BOUNDARIES
from optimodels.settlement.sweep import DP
from optimodels.solving import Result

_SUITES = {
    "efficient": ["6x12", "7x10", "8x8", "8x10", "9x9", "9x11", "10x9", "12x8"],
    "inefficient": ["4x6", "4x9", "5x5", "5x7", "6x5", "6x6", "7x4", "7x6"],
}


class Grids(Problem):
    options = ("goal", "boundary")
    own_solvers = (DP,)
    tiny = "4x6"

    def __init__(self, goal: str = GOALS[0], boundary: str = "open") -> None:
        self.goal: str = one_of("goal", goal, GOALS)
        self._boundary = one_of("boundary", boundary, BOUNDARIES)
        self.maximise = goal == "efficient"
        self.formulations = list(FORMULATIONS[goal])
        self.suite = {size: size for size in _SUITES[goal]}

    def instances(self, item: Any) -> list[tuple[str, Any]]:
        name, size, site = "", (None, None), None
        if isinstance(item, str) and (named := re.fullmatch(r"(\d{1,9})[xX\xd7](\d{1,9})", item)):
            item = int(named[1]), int(named[2])
        if isinstance(item, tuple | list) and len(item) == 2:
            size = item[0], item[1]
        elif isinstance(item, settlement.Site):
            site = item
        elif isinstance(item, str | os.PathLike) and os.path.exists(item):  # noqa: PTH110
            name, site = Path(item).name, settlement.read(item)
        else:
            raise InputError(f"a grid is a site's file or a size like 12x14, not {shown(item)}")
        grid = Grid.of(*size, self.goal, self._boundary, site)
        grid.refuse_above(MAX_MODEL_LOTS, "to build a model of")
        name = name or f"{grid.rows}x{grid.columns}{' site' * bool(site)}"
        return [(name if grid.boundary == "open" else f"{name}, {grid.boundary}", grid)]

    def solve(self, instance: Any, formulation: str | None, **keywords: Any) -> Result[Any]:
        keywords |= {"goal": instance.goal, "boundary": instance.boundary, "site": instance.site}
        return settlement.solve(
            instance.rows, instance.columns, formulation=formulation, **keywords
        )

    def solver_of(self, model: Any) -> Callable[..., Result[Any]] | None:
        return settlement.solve_model if isinstance(getattr(model, "grid", None), Grid) else None
