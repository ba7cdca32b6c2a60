"""Shifted geometric means, and whether their differences are more than noise."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import product
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from optimodels.compare.records import SOLVED, UNSUPPORTED, Design, Entry, Run

Floats = NDArray[np.float64]

#: Seconds added to each time, so that tiny ones don't rule the mean.
SHIFT = 1.0
LEVEL = 0.05
#: With this many instances the tests pair instances, and speak for others like them.
MANY_INSTANCES = 8

FASTEST, SLOWER, NOISE, TOO_FEW = "fastest", "slower", "within noise", "too few runs"


def shifted_mean(seconds: ArrayLike) -> float:
    return float(np.exp(np.mean(np.log(np.asarray(seconds) + SHIFT))) - SHIFT)


class Difference(NamedTuple):
    """One entry's mean time plus the shift, over another's."""

    ratio: float
    #: The 95% confidence interval of the ratio.
    low: float
    high: float
    #: Of the paired t-test, with no correction for other tests; NaN for a single pair.
    p_value: float


class Standing(NamedTuple):
    entry: Entry
    solved: int
    runs: int
    seconds: float
    ratio: float
    #: The least and the greatest of the seeds' means.
    spread: tuple[float, float]
    build_seconds: float
    verdict: str


@dataclass(frozen=True)
class Times:
    """The times of the entries that can run, on the rounds that all of them have finished.

    A round is an instance and a seed. A run that proved nothing is charged the time limit.
    """

    rounds: list[tuple[str, int]]
    runs: dict[Entry, list[Run]]
    limit: float

    @classmethod
    def of(cls, design: Design, runs: Sequence[Run]) -> Times:
        by_key = {tuple(run.key): run for run in runs}
        able = {run.entry for run in runs if run.status != UNSUPPORTED}
        entries = [entry for entry in design.entries if entry in able]
        rounds = [
            (instance, seed)
            for instance, seed in product(design.instances, range(design.seeds))
            if entries and all((instance, *entry, seed) in by_key for entry in entries)
        ]
        table = {e: [by_key[instance, *e, seed] for instance, seed in rounds] for e in entries}
        return cls(rounds, table if rounds else {}, design.settings.time_limit)

    def solved(self, entry: Entry) -> NDArray[np.bool_]:
        return np.array([run.status in SOLVED for run in self.runs[entry]])

    def charged(self, entry: Entry) -> Floats:
        seconds = np.minimum([run.seconds for run in self.runs[entry]], self.limit)
        return np.where(self.solved(entry), seconds, self.limit)

    @property
    def pairs_instances(self) -> bool:
        return len({instance for instance, _ in self.rounds}) >= MANY_INSTANCES

    def difference(self, entry: Entry, other: Entry) -> Difference:
        from scipy import stats

        logs = np.log((self.charged(entry) + SHIFT) / (self.charged(other) + SHIFT))
        if self.pairs_instances:
            _, groups = np.unique([instance for instance, _ in self.rounds], return_inverse=True)
            logs = np.bincount(groups, logs) / np.bincount(groups)
        ratio = math.exp(logs.mean())
        if len(logs) < 2:
            return Difference(ratio, 0.0, math.inf, math.nan)
        if np.ptp(logs) < 1e-12:  # the test would divide by zero
            return Difference(ratio, ratio, ratio, 1.0 if math.isclose(ratio, 1) else 0.0)
        test = stats.ttest_1samp(logs, 0)
        low, high = np.exp(test.confidence_interval(1 - LEVEL)).tolist()
        return Difference(ratio, low, high, float(test.pvalue))

    def standings(self, entries: Sequence[Entry]) -> list[Standing]:
        """The entries from the fastest down, each tested against the fastest."""
        if not entries:
            return []
        means = {entry: shifted_mean(self.charged(entry)) for entry in entries}
        best, *others = ranked = sorted(entries, key=means.__getitem__)
        verdicts = _holm({entry: self.difference(entry, best).p_value for entry in others})
        verdicts[best] = FASTEST
        seeds = np.array([seed for _, seed in self.rounds])
        standings = []
        for entry in ranked:
            by_seed = [shifted_mean(self.charged(entry)[seeds == seed]) for seed in set(seeds)]
            standing = Standing(
                entry,
                solved=int(self.solved(entry).sum()),
                runs=len(self.rounds),
                seconds=means[entry],
                ratio=means[entry] / means[best] if means[best] else 1.0,
                spread=(min(by_seed), max(by_seed)),
                build_seconds=shifted_mean([run.build_seconds or 0 for run in self.runs[entry]]),
                verdict=verdicts[entry],
            )
            standings.append(standing)
        return standings


def _holm(p_values: dict[Entry, float]) -> dict[Entry, str]:
    """Holm's correction, which keeps the chance of any false "slower" at the level."""
    verdicts = {}
    rejecting = True
    for rank, (entry, p_value) in enumerate(sorted(p_values.items(), key=lambda pair: pair[1])):
        rejecting = rejecting and p_value <= LEVEL / (len(p_values) - rank)
        verdicts[entry] = SLOWER if rejecting else TOO_FEW if math.isnan(p_value) else NOISE
    return verdicts
