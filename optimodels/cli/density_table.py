"""`optimodels density-table`."""

from pathlib import Path
from typing import Annotated

from typer import Option

from optimodels import files, settlement
from optimodels.cli import flags
from optimodels.cli.output import FAILED, INTERRUPTED, OK, Outputs
from optimodels.cli.progress import progress_bar
from optimodels.cli.sample import Jobs, deliver


def density_table(
    full: Annotated[
        bool, Option("--full", help="Do the three largest cells too, up to 100,000 x 100,000.")
    ] = False,
    size: Annotated[int, Option("--max", metavar="N", help="The largest m and n.")] = 100_000,
    runs: Annotated[
        int | None,
        Option(metavar="R", help="Runs in each cell.", show_default="10 to 1,000,000, by size"),
    ] = None,
    seed: flags.Seed = 0,
    jobs: Jobs = None,
    scheduler: flags.Scheduler = None,
    json: flags.Json = False,
    output: flags.Output = None,
    csv: Annotated[Path | None, Option(metavar="FILE", help="Save the means as CSV.")] = None,
    plot: flags.Plot = None,
) -> int:
    """Regenerate the table of packing densities, and estimate their limit."""
    outputs = Outputs(json, output, plot, csv_path=csv)
    with progress_bar("Building", percent=True) as show:
        table = settlement.density_table(
            size, full=full, runs=runs, seed=seed, jobs=jobs, scheduler=scheduler, progress=show
        )
    text = (
        f"Mean density of the sequential model on m rows and n columns, seed {seed}\n\n{table}\n"
        f"time: {table.seconds:.1f} s{' (interrupted)' if table.interrupted else ''}"
    )
    try:
        if csv:
            files.write_text(csv, table.to_csv())
    finally:
        deliver(outputs, table.to_json(), text, table.plot if table.cells else None)
    return INTERRUPTED if table.interrupted else OK if table.ok else FAILED
