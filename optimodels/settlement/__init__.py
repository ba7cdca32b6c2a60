"""Settlement planning: maximal plans of a grid on which every house gets sun."""

from optimodels.settlement import bounds
from optimodels.settlement.configuration import Configuration
from optimodels.settlement.ensembles.counting import count
from optimodels.settlement.ensembles.distribution import distribution
from optimodels.settlement.ensembles.orders import build_in_order, permutation_counts
from optimodels.settlement.ensembles.sampling import sample
from optimodels.settlement.ensembles.table import density_table
from optimodels.settlement.enumerator import maximal_configurations
from optimodels.settlement.lattice import forbidden_subgraphs, lattice
from optimodels.settlement.patterns import pattern, pattern_occupancy
from optimodels.settlement.plot import plot
from optimodels.settlement.site import Site, read
from optimodels.settlement.solve import build, solve, solve_model
from optimodels.settlement.table import table2
from optimodels.settlement.theorem import max_houses, min_houses

__all__ = [
    "Configuration",
    "Site",
    "bounds",
    "build",
    "build_in_order",
    "count",
    "density_table",
    "distribution",
    "forbidden_subgraphs",
    "lattice",
    "max_houses",
    "maximal_configurations",
    "min_houses",
    "pattern",
    "pattern_occupancy",
    "permutation_counts",
    "plot",
    "read",
    "sample",
    "solve",
    "solve_model",
    "table2",
]
