"""Settlement planning: maximal plans of a grid on which every house gets sun."""

from optimodels.settlement.configuration import Configuration
from optimodels.settlement.ensembles.counting import count
from optimodels.settlement.ensembles.distribution import distribution
from optimodels.settlement.ensembles.orders import build_in_order, permutation_counts
from optimodels.settlement.ensembles.sampling import sample
from optimodels.settlement.ensembles.table import density_table
from optimodels.settlement.enumerator import maximal_configurations
from optimodels.settlement.plot import plot
from optimodels.settlement.solve import build, solve, solve_model
from optimodels.settlement.table import table2

__all__ = [
    "Configuration",
    "build",
    "build_in_order",
    "count",
    "density_table",
    "distribution",
    "maximal_configurations",
    "permutation_counts",
    "plot",
    "sample",
    "solve",
    "solve_model",
    "table2",
]
