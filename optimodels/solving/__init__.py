"""Run a Pyomo model on HiGHS, SCIP, CP-SAT or any solver that Pyomo finds. Knows no problem."""

from optimodels.solving.export import to_cpsat, write_model
from optimodels.solving.options import Monitor, Progress
from optimodels.solving.result import Result, Status
from optimodels.solving.user_model import solve

__all__ = ["Monitor", "Progress", "Result", "Status", "solve", "to_cpsat", "write_model"]
