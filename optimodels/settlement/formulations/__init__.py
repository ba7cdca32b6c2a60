"""The grid models, by goal and name."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass

from optimodels.errors import one_of
from optimodels.settlement.formulations import efficient, inefficient
from optimodels.solving.lazy import pyo


@dataclass(frozen=True)
class Formulation:
    #: Takes a `Grid`, and returns a model with `house[i, j]` for each lot.
    model: Callable[..., pyo.ConcreteModel]
    #: Whether the solver starts from a good plan.
    has_start: bool = False
    #: Whether `model` also takes what is proven about the grid's southern strips.
    uses_strips: bool = False


#: The first of each goal is its default.
FORMULATIONS = {
    "efficient": {
        "strips": Formulation(efficient.strips, has_start=True, uses_strips=True),
        "paper": Formulation(efficient.paper),
        "tiling": Formulation(efficient.tiling),
        "subgraph": Formulation(efficient.subgraph),
    },
    "inefficient": {
        "blocks": Formulation(inefficient.blocks, has_start=True),
        "paper": Formulation(inefficient.paper),
    },
}


def formulation_name(goal: str, name: str | None) -> str:
    """The name, checked, or the goal's default."""
    names = FORMULATIONS[goal]
    return next(iter(names)) if name is None else one_of(f"{goal} formulation", name, names)
