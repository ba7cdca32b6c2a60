"""Checks that need no knowledge of a problem: values against a model, a value against a bound."""

from __future__ import annotations

import math
from collections.abc import Callable
from typing import Any

from optimodels.errors import CheckError, shown
from optimodels.solving.lazy import pyo
from optimodels.solving.result import CUSTOM, Result, Status

#: How far a solver's values may be from whole numbers, bounds and constraints.
TOLERANCE = 1e-5


def settle_values(model: pyo.ConcreteModel) -> None:
    """Turn 14.9999999 into 15 and -0.0 into 0, and give unused variables a value in range."""
    for variable in model.component_data_objects(pyo.Var):
        if variable.fixed:
            continue
        value = variable.value
        if value is None:
            lower, upper = variable.bounds
            value = min(max(0, lower or 0), math.inf if upper is None else upper)
            if variable.is_integer():
                value = math.ceil(value) if value > 0 else math.floor(value)
        elif variable.is_integer() and abs(value - round(value)) <= TOLERANCE:
            value = round(value)
        variable.set_value(value + 0, skip_validation=True)


def fault_in(model: pyo.ConcreteModel) -> str | None:
    """Why the variables' values are no solution, or None. Pyomo evaluates the model itself."""
    for variable in model.component_data_objects(pyo.Var):
        value = variable.value
        if value is None:
            return f"{shown(variable.name)} has no value"
        fractional = variable.is_integer() and value != round(value)
        if not variable.fixed and (fractional or _outside(value, *variable.bounds)):
            return f"{shown(variable.name)} can't be {value}"
    for constraint in model.component_data_objects(pyo.Constraint, active=True):
        try:
            value = constraint(exception=False)
        except ArithmeticError:
            value = None
        if value is None or _outside(value, constraint.lb, constraint.ub):
            return f"the constraint {shown(constraint.name)} is broken"
    return None


def _outside(value: float, lower: float | None, upper: float | None) -> bool:
    # Sums of whole numbers are exact, however large; only floats need slack.
    slack = TOLERANCE * (1 if isinstance(value, int) else max(1, abs(value)))
    too_low = lower is not None and value < lower - slack
    return too_low or (upper is not None and value > upper + slack)


#: Whether an objective value and a bound are close enough to call the value optimal.
Closes = Callable[[float, float], bool]


def meet(objective: float, bound: float) -> bool:
    return objective == bound


def check_claims(result: Result[Any], maximise: bool, closes: Closes = meet) -> None:
    """Raise `CheckError` unless the result's status, value and bound agree with each other."""
    objective, bound = result.objective, result.bound
    if objective is None or bound is None:
        if result.status == Status.OPTIMAL:
            raise CheckError("the status is optimal, yet there is no bound")
    elif not closes(objective, bound):
        if (objective > bound) == maximise:
            raise CheckError(f"the value {objective} is better than the bound {bound}")
        if result.status == Status.OPTIMAL:
            raise CheckError(
                f"the status is optimal, yet the value {objective} is not the bound {bound}"
            )


def check_value(
    result: Result[Any], value: float, maximise: bool, closes: Closes = meet, same: Closes = meet
) -> str:
    """Check a saved result's claims against its solution's true value; say what was checked."""
    assert result.objective is not None
    if result.formulation == CUSTOM and not same(value, result.objective):
        return f"its value is {value}; a custom model gave {result.objective}, which is not checked"
    if not same(value, result.objective):
        raise CheckError(f"the solution's value is {value}, but the file says {result.objective}")
    if result.formulation != CUSTOM:  # whose objective may have the other sense
        check_claims(result, maximise, closes)
    return f"its value is {value} as stated"
