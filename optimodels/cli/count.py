"""`optimodels count`."""

import json as json_module
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from decimal import Decimal
from typing import Annotated, Any

from typer import Option

from optimodels import InputError, settlement
from optimodels.cli import flags
from optimodels.cli.output import OK, Outputs
from optimodels.cli.progress import progress_bar
from optimodels.cli.sample import Columns, Rows, deliver
from optimodels.errors import one_of
from optimodels.settlement.ensembles.distribution import MODELS, Distribution, of_orders
from optimodels.settlement.ensembles.estimate import FORMAT
from optimodels.settlement.ensembles.orders import conjecture_2_3

Orders = dict[settlement.Configuration, int]


def count(
    m: Rows,
    n: Columns,
    by_occupancy: Annotated[
        bool, Option("--by-occupancy", help="Give the exact distribution of the number of houses.")
    ] = False,
    model: Annotated[
        str | None,
        Option(
            "--model",
            metavar="MODEL",
            help="uniform counts plans; sequential counts the orders that build them.",
            show_default="uniform",
        ),
    ] = None,
    by_plan: Annotated[
        bool, Option("--by-plan", help="List each plan with the orders that build it.")
    ] = False,
    json: flags.Json = False,
    output: flags.Output = None,
    plot: flags.Plot = None,
) -> int:
    """Count the maximal plans of a grid, or give their exact distribution."""
    if model is None:
        model = "sequential" if by_plan else "uniform"
    if one_of("model", model, MODELS) == "uniform" and by_plan:
        raise InputError("--by-plan is for the sequential model; uniform plans are equally likely")
    outputs = Outputs(json, output, plot)
    orders: Orders = {}
    exact = None
    with progress_bar("Counting", percent=True) as show:
        if model == "sequential":
            orders = settlement.permutation_counts(m, n, progress=show)
            exact, number = of_orders(orders), len(orders)
        elif by_occupancy or plot:
            exact = settlement.distribution(m, n, model=model, progress=show)
            number = exact.total
        else:
            number = settlement.count(m, n, progress=show)

    with _any_digits():
        record = {"format": FORMAT, "rows": m, "columns": n, "model": model, "count": number}
        lines = [str(number)]
        if exact and (by_occupancy or orders):
            record |= _distribution_record(exact)
            lines = _distribution_lines(exact, number)
        if orders:
            likeliest, rarest = conjecture_2_3(orders)
            record |= {"likeliest_are_efficient": likeliest, "rarest_are_inefficient": rarest}
            lines.append(
                f"Conjecture 2.3: the likeliest plans are {'' if likeliest else 'NOT '}all "
                f"efficient, and the rarest are {'' if rarest else 'NOT '}all inefficient"
            )
        if by_plan:
            record["plans"] = [plan.to_json() | {"orders": k} for plan, k in orders.items()]
            plans = [["/".join(plan.rows), plan.occupancy, k] for plan, k in orders.items()]
            lines = [*_aligned([["plan", "houses", "orders"], *plans]), "", *lines]
        deliver(outputs, json_module.dumps(record), "\n".join(lines), exact.plot if exact else None)
    return OK


def _distribution_record(exact: Distribution) -> dict[str, Any]:
    return {"mean": float(exact.mean), "total": exact.total, "counts": list(exact.counts.items())}


def _distribution_lines(exact: Distribution, plans: int) -> list[str]:
    sequential = exact.model == "sequential"
    rows: list[list[object]] = [["houses", "orders" if sequential else "plans", "probability"]]
    for houses, share in exact.probabilities.items():
        rounded = Decimal(share.numerator) / share.denominator  # it may be too small for a float
        chance = f"{share} = {rounded:.6f}" if sequential else f"{rounded:.6g}"
        rows.append([houses, exact.counts[houses], chance])
    fraction = f"{exact.mean} = " if sequential else ""
    return [
        *_aligned(rows),
        "",
        f"maximal plans: {plans}, from I = {min(exact.counts)} to E = {max(exact.counts)} houses",
        f"mean density:  {fraction}{float(exact.mean):.6f} ({exact.model} model)",
    ]


def _aligned(rows: list[list[Any]]) -> list[str]:
    texts = [list(map(str, row)) for row in rows]
    widths = [max(map(len, column)) for column in zip(*texts, strict=True)]
    return ["  ".join(map(str.rjust, row, widths)) for row in texts]


@contextmanager
def _any_digits() -> Iterator[None]:
    """Lift Python's limit on the digits of a printed integer."""
    limit = sys.get_int_max_str_digits()
    sys.set_int_max_str_digits(0)
    try:
        yield
    finally:
        sys.set_int_max_str_digits(limit)
