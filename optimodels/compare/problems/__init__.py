"""What the comparison needs to know about each problem."""

from optimodels.compare.problems.base import Problem
from optimodels.compare.problems.graphs import Graphs
from optimodels.compare.problems.grids import Grids
from optimodels.compare.problems.layouts import Layouts
from optimodels.errors import InputError, one_of

PROBLEMS: dict[str, type[Problem]] = {"grid": Grids, "roman": Graphs, "layout": Layouts}


def problem_named(name: str, **options: str | None) -> Problem:
    """Options that are None are left at their defaults."""
    kind = PROBLEMS[one_of("problem", name, PROBLEMS)]
    given = {option: value for option, value in options.items() if value is not None}
    if strays := given.keys() - kind.options:
        raise InputError(f"the problem {name} has no {min(strays)}")
    return kind(**given)
