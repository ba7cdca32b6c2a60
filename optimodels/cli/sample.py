"""`optimodels sample`, and what the other commands on random settlements share with it."""

from collections.abc import Callable, Iterable
from dataclasses import replace
from pathlib import Path
from typing import Annotated

from typer import Argument, Option

from optimodels import InputError, files, settlement
from optimodels.cli import flags
from optimodels.cli.output import FAILED, INTERRUPTED, OK, Outputs, warn
from optimodels.cli.progress import progress_bar
from optimodels.settlement.ensembles.estimate import Sample, decimals, stated
from optimodels.settlement.ensembles.sampling import checked_runs
from optimodels.settlement.grid import MAX_PLAN_LOTS, Grid

MAX_PRINTED_PLANS = 1_000_000

Rows = Annotated[int, Argument(metavar="M", help="Rows, from north to south.")]
Columns = Annotated[int, Argument(metavar="N", help="Columns, from west to east.")]
Jobs = Annotated[
    int | None, Option(metavar="N", help="Pieces of work to do at once.", show_default="all cores")
]


def sample(
    m: Rows,
    n: Columns,
    model: Annotated[
        str,
        Option(
            "--model",
            metavar="MODEL",
            help="sequential builds in a random order; uniform makes all plans equally likely.",
        ),
    ] = "sequential",
    runs: Annotated[
        int | None,
        Option(metavar="R", help="How many to draw.", show_default="10,000; fewer if large"),
    ] = None,
    seed: flags.Seed = 0,
    plans: Annotated[bool, Option("--plans", help="Give each run's plan too.")] = False,
    time_limit: Annotated[
        float | None, Option(metavar="SECONDS", help="Stop then, with the runs that finished.")
    ] = None,
    jobs: Jobs = None,
    scheduler: flags.Scheduler = None,
    json: flags.Json = False,
    output: flags.Output = None,
    plot: flags.Plot = None,
) -> int:
    """Draw random maximal plans of a grid, and estimate their density."""
    outputs = Outputs(json, output, plot)
    runs = checked_runs(Grid(m, n), runs)
    if plans and (runs > MAX_PRINTED_PLANS or runs * m * n > MAX_PLAN_LOTS):
        raise InputError(
            f"--plans gives up to {MAX_PRINTED_PLANS:,} plans and {MAX_PLAN_LOTS:,} lots in all, "
            f"not {runs:,} and {runs * m * n:,}"
        )
    with progress_bar("Building", percent=True) as show:
        drawn = settlement.sample(
            m,
            n,
            model=model,
            runs=runs,
            seed=seed,
            time_limit=time_limit,
            jobs=jobs,
            scheduler=scheduler,
            progress=show,
        )
    try:
        record = drawn.to_json(plans=plans) if json or output else ""
    except KeyboardInterrupt:  # checking the plans takes far longer than drawing the sample
        warn("the plans are left out, as they were interrupted")
        drawn, plans = replace(drawn, interrupted=True), False
        record = drawn.to_json()
    listed = drawn.plans() if plans and not json else ()
    deliver(outputs, record, _summary(drawn, runs), drawn.plot if drawn.runs else None, listed)
    return INTERRUPTED if drawn.interrupted else OK if drawn.runs else FAILED


def _summary(drawn: Sample, wanted: int) -> str:
    runs = f"{drawn.runs:,}"
    if drawn.runs < wanted:
        runs += f" of {wanted:,} ({'interrupted' if drawn.interrupted else 'time limit'})"
    facts = {"model": f"{drawn.model}, {drawn.rows} x {drawn.columns}, seed {drawn.seed}"}
    facts |= {"runs": runs, "mean density": stated(drawn)}
    if drawn.runs == 1:
        facts["mean density"] += " (a standard error takes two runs)"
        facts["houses"] = f"{min(drawn.counts):,}"
    elif drawn.runs:
        places = max(4, decimals(drawn.standard_deviation))
        facts["mean density"] += " (standard error)"
        percentiles = (f"{p}% {density:.{places}f}" for p, density in drawn.percentiles.items())
        facts["percentiles"] = ", ".join(percentiles)
        facts["houses"] = f"{min(drawn.counts):,} to {max(drawn.counts):,}"
    facts["time"] = f"{drawn.seconds:.2f} s"
    return "\n".join(f"{name + ':':14}{fact}" for name, fact in facts.items())


def deliver(
    outputs: Outputs,
    record: str,
    text: str,
    plot: Callable[[Path], object] | None,
    plans: Iterable[settlement.Configuration] = (),
) -> None:
    """Save and draw a result. Print the plans as they come, and then the result in any case."""
    try:  # files first, as a closed pipe ends the printing
        if outputs.result_path:
            files.write_text(outputs.result_path, record + "\n")
        if outputs.plot_path and plot:
            plot(outputs.plot_path)
        elif outputs.plot_path:
            warn(f"{outputs.plot_path} was not written, as there is nothing to draw")
        for plan in plans:
            print(plan, end="\n\n")
    finally:
        print(record if outputs.as_json else text)
