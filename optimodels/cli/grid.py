"""`optimodels grid`."""

from typing import Annotated

from typer import Argument, Option

from optimodels import InputError, Result, Status, settlement
from optimodels.cli import flags
from optimodels.cli.output import Outputs, status_lines, warn
from optimodels.settlement.formulations import FORMULATIONS

#: A plan with a longer side is summarised.
MAX_PRINTED_SIDE = 200

_NAMES = "; ".join(f"{goal}: {', '.join(names)}" for goal, names in FORMULATIONS.items())

Goal = Annotated[
    str,
    Option("--goal", metavar="GOAL", help="efficient (most houses) or inefficient (fewest)."),
]
Formulation = Annotated[
    str | None, Option(metavar="NAME", help=f"The model; the first is the default. For {_NAMES}.")
]


def grid(
    m: Annotated[int, Argument(metavar="M", help="Rows, from north to south.")],
    n: Annotated[int, Argument(metavar="N", help="Columns, from west to east.")],
    goal: Goal = "efficient",
    solver: flags.Solver = "auto",
    formulation: Formulation = None,
    time_limit: flags.TimeLimit = None,
    threads: flags.Threads = None,
    seed: flags.Seed = 0,
    value: Annotated[bool, Option("--value", help="Print the number of houses alone.")] = False,
    json: flags.Json = False,
    output: flags.Output = None,
    plot: flags.Plot = None,
    write_model: flags.WriteModel = None,
    verbose: flags.Verbose = False,
) -> int:
    """Find a maximal plan of a grid, with the most houses or the fewest."""
    if value and json:
        raise InputError("give --value or --json, not both")
    outputs = Outputs(json, output, plot, write_model, verbose)
    with outputs.monitor() as monitor:
        result = settlement.solve(
            m,
            n,
            goal=goal,
            solver=solver,
            formulation=formulation,
            time_limit=time_limit,
            threads=threads,
            seed=seed,
            monitor=monitor,
        )
    text = str(result.objective) if value else _summary(result)
    code = outputs.deliver(result, text, settlement.plot)
    if value and result.status != Status.OPTIMAL:  # a bare number would pass for the optimum
        warn(f"{result.objective} is the best found, and not proven optimal")
    return code


def _summary(result: Result[settlement.Configuration]) -> str:
    plan, instance = result.solution, result.instance
    assert plan is not None
    picture = str(plan)
    if max(plan.shape) > MAX_PRINTED_SIDE:
        picture = "The plan is too large to print; use --output or --plot."
    relation = "=" if result.status == Status.OPTIMAL else ">=" if instance.efficient else "<="
    value = f"{instance} {relation} {plan.occupancy} houses, density {plan.density:.4f}"
    return "\n".join([picture, "", value, *status_lines(result)])
