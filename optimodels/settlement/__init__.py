"""Settlement planning: maximal plans of a grid on which every house gets sun."""

from optimodels.settlement.configuration import Configuration
from optimodels.settlement.enumerator import maximal_configurations
from optimodels.settlement.plot import plot
from optimodels.settlement.solve import build, solve, solve_model
from optimodels.settlement.table import table2

__all__ = [
    "Configuration",
    "build",
    "maximal_configurations",
    "plot",
    "solve",
    "solve_model",
    "table2",
]
