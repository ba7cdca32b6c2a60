"""Compare formulations' solve times: fair runs, cross-checks, statistics and reports."""

from optimodels.compare.comparison import Comparison
from optimodels.compare.harness import load, run

__all__ = ["Comparison", "load", "run"]
