"""Ready-made mixed-integer models on open solvers, with checked results."""

from optimodels.errors import CheckError, InputError
from optimodels.saved import load, verify
from optimodels.solving import Monitor, Result, Status

__all__ = ["CheckError", "InputError", "Monitor", "Result", "Status", "load", "verify"]
__version__ = "0.1.0"
