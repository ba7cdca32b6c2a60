"""A comparison's runs, and what follows from them."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import asdict
from functools import cached_property
from typing import Any

from optimodels.compare import crosscheck, tables
from optimodels.compare.digest import Digest, digest_of
from optimodels.compare.records import Design, Entry, Run
from optimodels.compare.statistics import Difference, Times
from optimodels.errors import InputError, shown


class Comparison:
    """Prints as the summary table. `rows` and `summary` go straight into a DataFrame."""

    def __init__(self, design: Design, runs: Sequence[Run], interrupted: bool = False) -> None:
        self._design = design
        self._runs = list(runs)
        #: Whether Ctrl-C ended it.
        self.interrupted = interrupted

    @property
    def rows(self) -> list[dict[str, Any]]:
        """A dict for each run, with the columns of runs.csv."""
        return [asdict(run) for run in self._runs]

    @property
    def summary(self) -> list[dict[str, Any]]:
        """A dict for each formulation and solver that can run, from the fastest down."""
        return [
            {
                **standing.entry._asdict(),
                "solved": standing.solved,
                "runs": standing.runs,
                "seconds": standing.seconds,
                "ratio": standing.ratio,
                "fastest_seed_seconds": standing.spread[0],
                "slowest_seed_seconds": standing.spread[1],
                "build_seconds": standing.build_seconds,
                "verdict": standing.verdict,
            }
            for standing in self._times.standings(list(self._times.runs))
        ]

    @cached_property
    def conflicts(self) -> list[str]:
        """A sentence for each case in which runs contradict each other."""
        return crosscheck.conflicts(self._runs, self._design)

    def difference(self, entry: tuple[str, str], other: tuple[str, str]) -> Difference:
        """How one `(formulation, solver)` compares with another; below 1 is faster."""
        for pair in entry, other:
            if tuple(pair) not in self._times.runs:
                known = ", ".join(str(tuple(known)) for known in self._times.runs)
                raise InputError(f"there are no times for {shown(pair)}; choose from {known}")
        return self._times.difference(Entry(*entry), Entry(*other))

    def __repr__(self) -> str:
        return tables.plain(self._digest)

    @cached_property
    def _times(self) -> Times:
        return Times.of(self._design, self._runs)

    @cached_property
    def _digest(self) -> Digest:
        return digest_of(self._design, self._runs)
