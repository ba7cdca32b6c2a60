"""The exact distribution of the number of houses, in either model (Question 3.1)."""

from __future__ import annotations

from collections import Counter
from dataclasses import dataclass
from fractions import Fraction
from typing import TYPE_CHECKING

from optimodels import files
from optimodels.errors import one_of
from optimodels.settlement.configuration import Configuration
from optimodels.settlement.ensembles.counting import OnProgress, count_by_occupancy
from optimodels.settlement.ensembles.orders import permutation_counts
from optimodels.settlement.ensembles.pictures import histogram
from optimodels.settlement.grid import Grid

if TYPE_CHECKING:
    from matplotlib.figure import Figure

MODELS = ("sequential", "uniform")


@dataclass(frozen=True, repr=False)
class Distribution:
    rows: int
    columns: int
    model: str
    #: For each occupancy, in rising order: how many configurations have it (uniform), or how many
    #: orders of the lots lead to it (sequential).
    counts: dict[int, int]

    @property
    def total(self) -> int:
        return sum(self.counts.values())

    @property
    def probabilities(self) -> dict[int, Fraction]:
        total = self.total
        return {houses: Fraction(number, total) for houses, number in self.counts.items()}

    @property
    def mean(self) -> Fraction:
        """The expected density."""
        houses = sum(houses * number for houses, number in self.counts.items())
        return Fraction(houses, self.total * self.rows * self.columns)

    def plot(self, path: files.PathLike | None = None) -> Figure:
        """Draw the histogram, and write it to a .png, .svg or .pdf file if there is a path."""
        title = f"The {self.model} model on {self.rows:,} x {self.columns:,}, exactly"
        marks = {"I": min(self.counts), "E": max(self.counts)}
        return histogram(self.counts, self.rows * self.columns, marks, title, path)

    def __repr__(self) -> str:
        return (
            f"<Distribution of the {self.model} model on {self.rows} x {self.columns}: "
            f"{min(self.counts)} to {max(self.counts)} houses, mean density {float(self.mean):.6f}>"
        )


def distribution(m: int, n: int, *, model: str, progress: OnProgress | None = None) -> Distribution:
    """The exact distribution of occupancy on m rows and n columns, `uniform` or `sequential`."""
    grid = Grid(m, n)
    if one_of("model", model, MODELS) == "sequential":
        return of_orders(permutation_counts(m, n, progress=progress))
    return Distribution(grid.rows, grid.columns, model, count_by_occupancy(grid, progress))


def of_orders(orders: dict[Configuration, int]) -> Distribution:
    counts: Counter[int] = Counter()
    for plan, number in orders.items():
        counts[plan.occupancy] += number
    return Distribution(*next(iter(orders)).shape, "sequential", dict(sorted(counts.items())))
