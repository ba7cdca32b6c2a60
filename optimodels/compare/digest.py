"""What every report says, as plain text and tables. Each format only escapes and lays it out."""

from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass

from optimodels.compare import crosscheck
from optimodels.compare.records import FAILURES, UNSUPPORTED, Design, Run, Settings
from optimodels.compare.statistics import (
    LEVEL,
    NOISE,
    SHIFT,
    SLOWER,
    TOO_FEW,
    Standing,
    Times,
)
from optimodels.errors import counted


@dataclass(frozen=True)
class Table:
    header: list[str]
    rows: list[list[str]]
    #: For each column, "l" for text or "r" for numbers.
    alignment: str


@dataclass(frozen=True)
class Digest:
    title: str
    conflicts: list[str]
    summary: Table
    #: What the table shows, and what is missing from it.
    findings: list[str]
    method: list[str]


def digest_of(design: Design, runs: Sequence[Run]) -> Digest:
    times = Times.of(design, runs)
    standings = times.standings(list(times.runs))
    kind = design.settings.goal or design.settings.variant
    goal = f" ({kind})" if kind else ""
    sizes = f"{counted(len(design.instances), 'instance')}, {counted(design.seeds, 'seed')}"
    return Digest(
        title=f"Solve times for {design.settings.problem}{goal}: {sizes}",
        conflicts=crosscheck.conflicts(runs, design),
        summary=Table(
            ["formulation", "solver", "solved", "mean s", "ratio", "seeds s", "build s", "verdict"],
            [_row(standing, bool(standings[0].solved)) for standing in standings],
            "llrrrrrl",
        ),
        findings=[*_verdicts(design, times), *_gaps(design, runs, times)],
        method=[*_method(design.settings, times), *_machines(runs)],
    )


def figure(seconds: float) -> str:
    """Three significant digits, but no more than milliseconds."""
    decimals = 3 if seconds < 1 else 2 if seconds < 10 else 1 if seconds < 100 else 0
    return f"{seconds:.{decimals}f}"


def _row(standing: Standing, any_solved: bool) -> list[str]:
    return [
        *standing.entry,
        f"{standing.solved}/{standing.runs}",
        figure(standing.seconds),
        f"{standing.ratio:.2f}",
        "-".join(map(figure, standing.spread)),
        figure(standing.build_seconds),
        standing.verdict if any_solved else "none solved",
    ]


def _verdicts(design: Design, times: Times) -> Iterator[str]:
    """The formulations compared on each solver by itself."""
    for solver in design.solvers:
        standings = times.standings([entry for entry in times.runs if entry.solver == solver])
        if len(standings) < 2:
            continue
        if not standings[0].solved:
            yield f"On {solver}, nothing was solved within the limit."
            continue
        sentences = [f"On {solver}, {standings[0].entry.formulation} has the lowest mean."]
        for verdict, lead in (
            (NOISE, "Within noise of it"),
            (SLOWER, "Slower beyond noise"),
            (TOO_FEW, "Too few runs to tell"),
        ):
            if names := [s.entry.formulation for s in standings if s.verdict == verdict]:
                sentences.append(f"{lead}: {', '.join(names)}.")
        yield " ".join(sentences)


def _gaps(design: Design, runs: Sequence[Run], times: Times) -> Iterator[str]:
    for entry in design.entries:
        odd = [run for run in runs if run.status in (UNSUPPORTED, *FAILURES) and run.entry == entry]
        for status, count in Counter(run.status for run in odd).items():
            first = next(run for run in odd if run.status == status)
            if status == UNSUPPORTED and entry not in times.runs:
                yield f"{entry} can't run: {first.message}."
            else:
                what = f"{counted(count, 'run')} of {entry} ended as {status!r}"
                yield f"{what}, first on {first.instance}: {first.message}."
    if len(runs) < design.size:
        rounds = f"{len(times.rounds)} of {len(design.instances) * design.seeds}"
        yield (
            f"Unfinished: {len(runs)} of {design.size} runs have ended. The table covers the "
            f"{rounds} pairs of instance and seed that every entry has finished."
        )


def _method(settings: Settings, times: Times) -> Iterator[str]:
    yield (
        f"Mean: the geometric mean of build plus solve time, shifted by {SHIFT:g} s; an unsolved "
        "run counts as the limit. Seeds: the lowest and highest mean of one seed."
    )
    pairs = "instances" if times.pairs_instances else "runs, so it speaks for these instances only"
    yield (
        f"Verdict: a t-test of log times against the fastest, at the {LEVEL:.0%} level with Holm's "
        f"correction. It pairs {pairs}. Within noise does not mean equal."
    )
    if settings.jobs is None:
        jobs = "one run at a time for each worker"
    elif settings.jobs == 1:
        jobs = "one run at a time"
    else:
        jobs = f"{settings.jobs} runs at once, which may slow each other,"
    place = "one machine" if settings.hardware else "a Dask cluster"
    yield (
        f"Runs: a limit of {settings.time_limit:g} s, {counted(settings.threads, 'thread')}, a gap "
        f"of zero, and {jobs} on {place}."
    )


def _machines(runs: Sequence[Run]) -> Iterator[str]:
    def line(label: str, values: Iterable[str]) -> Iterator[str]:
        distinct = sorted(set(values) - {""})
        if distinct:
            warning = " (mixed, so times may not be comparable)" if len(distinct) > 1 else ""
            yield f"{label}{warning}: {'; '.join(distinct)}."

    yield from line("Hardware", (run.hardware for run in runs))
    yield from line("Software", (run.software for run in runs))
