"""Table 2: every cell proven by a solver, and cross-checked."""

from __future__ import annotations

import time
from collections.abc import Callable, Sequence
from concurrent.futures import FIRST_COMPLETED, Future, wait
from functools import partial

from optimodels.errors import whole_number
from optimodels.settlement.cells import Cell, Table
from optimodels.settlement.enumerator import maximal_configurations
from optimodels.settlement.formulations import formulation_name
from optimodels.settlement.formulations.efficient import Strip
from optimodels.settlement.grid import Grid
from optimodels.settlement.solve import solve_grid
from optimodels.solving.backend import check_solver
from optimodels.solving.options import Options
from optimodels.solving.workers import WorkerLostError, open_workers

MAX_SIZE = 100
#: Cells of up to this many lots are also enumerated.
ENUMERATED_LOTS = 25


def table2(
    max_size: int = 16,
    *,
    goal: str = "efficient",
    solver: str = "auto",
    formulation: str | None = None,
    time_limit: float | None = None,
    seed: int | None = None,
    jobs: int | None = None,
    scheduler: str | None = None,
    on_cell: Callable[[Cell], object] | None = None,
) -> Table:
    """Solve every grid from 2 x 2 to `max_size` a side, in `jobs` processes of one thread each.

    `time_limit` is for each cell, and `on_cell` gets each as it ends. After Ctrl-C the table holds
    the cells that had ended. `scheduler` is the address of a Dask cluster to solve them on.
    """
    started = time.perf_counter()
    sizes = range(2, whole_number("the table's size", max_size, 2, MAX_SIZE) + 1)
    cells = {(m, n): Cell(Grid(m, n, goal)) for m in sizes for n in sizes}
    name = formulation_name(goal, formulation)
    options = Options.checked(check_solver(solver), time_limit, 1, seed)
    running: dict[Future[tuple[Cell, Sequence[Strip]]], tuple[Grid, Sequence[Strip]]] = {}
    interrupted = False
    try:
        with open_workers(jobs, scheduler) as workers:

            def begin(m: int, n: int, proven: Sequence[Strip]) -> None:
                grid = cells[m, n].grid
                work = partial(_solve_cell, grid, name, options, proven)
                running[workers.submit(work)] = grid, proven

            # A column is solved from its top, so that each cell's cuts come from those above it.
            for n in reversed(sizes):
                begin(2, n, ())
            while running:
                # With a timeout, or Windows would not deliver Ctrl-C.
                for future in wait(running, 0.2, FIRST_COMPLETED).done:
                    grid, proven = running.pop(future)
                    try:
                        cell, proven = future.result()
                    except WorkerLostError as error:
                        cell = Cell(grid, failure=str(error))
                    cells[grid.rows, grid.columns] = cell
                    if grid.rows + 1 in sizes:
                        begin(grid.rows + 1, grid.columns, proven)
                    if on_cell:
                        on_cell(cell)
    except KeyboardInterrupt:
        interrupted = True
    return Table(cells, time.perf_counter() - started, interrupted)


def _solve_cell(
    grid: Grid, formulation: str, options: Options, proven: Sequence[Strip]
) -> tuple[Cell, Sequence[Strip]]:
    result, proven = solve_grid(grid, formulation, options, proven)
    if len(proven) == grid.rows - 1 and result.bound is not None and result.solution is not None:
        proven = [*proven, Strip(grid.rows, int(result.bound), result.solution)]
    enumerated = None
    if grid.rows * grid.columns <= ENUMERATED_LOTS:
        sizes = [plan.occupancy for plan in maximal_configurations(grid.rows, grid.columns)]
        enumerated = max(sizes) if grid.efficient else min(sizes)
    return Cell(grid, result, enumerated), proven
