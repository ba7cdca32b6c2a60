"""Progress displays. They go to standard error, only on a terminal, and vanish when done."""

import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager

from optimodels.solving import Progress

_QUIET_SECONDS = 0.5


@contextmanager
def solve_progress() -> Iterator[Callable[[Progress], None] | None]:
    """Yield a function that shows a solve's time, best value and bound."""
    if not sys.stderr.isatty():
        yield None
        return
    from rich.console import Console
    from rich.live import Live
    from rich.text import Text

    def show(progress: Progress) -> None:
        best, bound = ("-" if x is None else f"{x:.10g}" for x in progress[1:])
        if progress.seconds > _QUIET_SECONDS:
            line = f"{progress.seconds:.1f} s   best {best}   bound {bound}   (Ctrl-C stops)"
            live.update(Text(line))

    with Live(console=Console(stderr=True), transient=True, redirect_stdout=False) as live:
        yield show


@contextmanager
def progress_bar(title: str, *, percent: bool = False) -> Iterator[Callable[[int, int], None]]:
    """Yield a function that takes the work done and its total, as the `progress` keywords do."""
    if not sys.stderr.isatty():
        yield lambda done, total: None
        return
    from rich import progress
    from rich.console import Console

    bar = progress.Progress(
        progress.TextColumn("{task.description}", markup=False),
        progress.BarColumn(),
        progress.TaskProgressColumn() if percent else progress.MofNCompleteColumn(),
        progress.TimeElapsedColumn(),
        console=Console(stderr=True),
        transient=True,
        redirect_stdout=False,
    )
    task = bar.add_task(title, total=None)
    with bar:
        yield lambda done, total: bar.update(task, completed=done, total=total)
