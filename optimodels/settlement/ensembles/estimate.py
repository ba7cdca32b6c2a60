"""A sample of random settlements, and what it says about their density."""

from __future__ import annotations

import json
import math
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np

from optimodels import files
from optimodels.errors import InputError, shown, whole_number
from optimodels.settlement.check import check
from optimodels.settlement.configuration import Configuration
from optimodels.settlement.ensembles.lottery import Lottery
from optimodels.settlement.ensembles.orders import MAX_ORDERED_LOTS
from optimodels.settlement.ensembles.pictures import histogram
from optimodels.settlement.ensembles.pieces import Counts
from optimodels.settlement.ensembles.shades import shadeless
from optimodels.settlement.ensembles.tiles import Strip
from optimodels.settlement.grid import MAX_PLAN_LOTS, Grid, Lot
from optimodels.settlement.theorem import max_houses, min_houses

if TYPE_CHECKING:
    from matplotlib.figure import Figure

FORMAT = 1
PERCENTILES = (5, 25, 50, 75, 95)


def source(grid: Grid, model: str, seed: int) -> Strip | Lottery:
    """Where there is only one plan the models agree, and a strip needs no tables."""
    return Strip(grid, seed) if model == "sequential" or shadeless(grid) else Lottery(grid, seed)


@dataclass(frozen=True, repr=False, eq=False)
class Sample:
    """Independent runs of one model. A statistic is None if there are too few runs for it."""

    rows: int
    columns: int
    model: str
    seed: int
    #: The number of houses in each run.
    occupancies: Counts
    seconds: float
    #: Whether Ctrl-C ended the sampling.
    interrupted: bool = False

    @property
    def runs(self) -> int:
        return len(self.occupancies)

    @property
    def lots(self) -> int:
        return self.rows * self.columns

    @cached_property
    def counts(self) -> dict[int, int]:
        """For each occupancy, in rising order, the number of runs that had it."""
        counts: Counter[int] = Counter()
        for start in range(0, self.runs, 2**20):  # in parts, as sorting makes a copy
            houses, runs = np.unique(self.occupancies[start : start + 2**20], return_counts=True)
            counts.update(dict(zip(houses.tolist(), runs.tolist(), strict=True)))
        return dict(sorted(counts.items()))

    @property
    def mean(self) -> float | None:
        """The mean density."""
        return self._power_sum(1) / (self.runs * self.lots) if self.runs else None

    @property
    def standard_deviation(self) -> float | None:
        """Of one run's density."""
        if self.runs < 2:
            return None
        spread = self.runs * self._power_sum(2) - self._power_sum(1) ** 2
        return math.sqrt(spread / (self.runs * (self.runs - 1))) / self.lots

    @property
    def standard_error(self) -> float | None:
        """Of the mean density."""
        deviation = self.standard_deviation
        return None if deviation is None else deviation / math.sqrt(self.runs)

    @property
    def percentiles(self) -> dict[int, float]:
        """For 5, 25, 50, 75 and 95: the least density that so many percent of runs don't exceed."""
        houses, below = list(self.counts), 100 * np.cumsum(list(self.counts.values()))
        places = {p: below.searchsorted(p * self.runs) for p in PERCENTILES if self.runs}
        return {p: houses[place] / self.lots for p, place in places.items()}

    def plans(self) -> Iterator[Configuration]:
        """Lazily yield the plan of each run, made again from the seed and checked."""
        grid = Grid(self.rows, self.columns)
        grid.refuse_above(MAX_PLAN_LOTS, "to hold as a plan")
        houses = source(grid, self.model, self.seed).plans(range(self.runs)) if self.runs else ()
        return (_checked(grid, Configuration(plan)) for plan in houses)

    def order(self, run: int = 0) -> list[Lot]:
        """The order in which the lots arrived in a sequential run; runs count from 0."""
        if self.model != "sequential":
            raise InputError(f"the model {shown(self.model)} builds in no order")
        if not self.runs:
            raise InputError("there is no order, as no run finished")
        grid = Grid(self.rows, self.columns)
        grid.refuse_above(MAX_ORDERED_LOTS, "to list its order")
        return Strip(grid, self.seed).order(whole_number("the run", run, 0, self.runs - 1))

    def plot(self, path: files.PathLike | None = None) -> Figure:
        """Draw the histogram, and write it to a .png, .svg or .pdf file if there is a path."""
        if not self.runs:
            raise InputError("there is nothing to draw, as no run finished")
        title = f"The {self.model} model on {self.rows:,} x {self.columns:,}, runs: {self.runs:,}"
        marks = {"I": min_houses(self.rows, self.columns), "E": max_houses(self.rows, self.columns)}
        return histogram(self.counts, self.lots, marks, title, path)

    def to_json(self, *, plans: bool = False) -> str:
        """One line of strict JSON."""
        record = {"format": FORMAT, **summary(self), "counts": list(self.counts.items())}
        record |= {"seconds": round(self.seconds, 6), "interrupted": self.interrupted}
        if plans:
            record["plans"] = [plan.to_json() for plan in self.plans()]
        return json.dumps(record, allow_nan=False)

    def __repr__(self) -> str:
        size = f"{self.rows} x {self.columns}"
        return (
            f"<Sample of the {self.model} model on {size}: runs {self.runs}, mean {stated(self)}>"
        )

    def _power_sum(self, power: int) -> int:
        return sum(int(houses**power) * runs for houses, runs in self.counts.items())


def summary(sample: Sample) -> dict[str, Any]:
    names = "rows columns model seed runs mean standard_error standard_deviation percentiles"
    return {name: getattr(sample, name) for name in names.split()}


def decimals(error: float | None) -> int:
    """Enough places to show two digits of an error."""
    return max(2, 1 - math.floor(math.log10(error))) if error else 6


def stated(sample: Sample) -> str:
    """The mean density and its standard error."""
    if sample.mean is None:
        return "unknown"
    error, places = sample.standard_error, decimals(sample.standard_error)
    return f"{sample.mean:.{places}f}" + ("" if error is None else f" +- {error:.{places}f}")


def _checked(grid: Grid, plan: Configuration) -> Configuration:
    check(grid, plan)
    return plan
