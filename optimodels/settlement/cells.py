"""A solved table and its cells: what is proven, what agrees, and how it prints."""

from dataclasses import dataclass

from optimodels.settlement.configuration import Configuration
from optimodels.settlement.grid import Grid
from optimodels.settlement.published import SOURCES, published_value
from optimodels.solving import Result, Status

UNPROVEN, MISMATCH = "?", "!"


@dataclass(frozen=True)
class Cell:
    grid: Grid
    #: None if the cell was never solved.
    result: Result[Configuration] | None = None
    #: The optimum according to the enumerator, for a small grid.
    enumerated: int | None = None
    #: Why there is no result.
    failure: str = ""

    @property
    def published(self) -> int | None:
        return published_value(self.grid)

    @property
    def proven(self) -> bool:
        return self.result is not None and self.result.status == Status.OPTIMAL

    @property
    def conflicts(self) -> dict[str, int]:
        """The independent values that the plan or the bound rules out, by source."""
        if self.result is None or self.result.objective is None:
            return {}
        sign = 1 if self.grid.efficient else -1
        found, bound = self.result.objective, self.result.bound
        references = {SOURCES[self.grid.goal]: self.published, "the enumerator": self.enumerated}
        return {
            source: value
            for source, value in references.items()
            if value is not None
            and (sign * found > sign * value or (bound is not None and sign * bound < sign * value))
        }

    def __str__(self) -> str:
        mark = MISMATCH if self.conflicts else "" if self.proven else UNPROVEN
        return f"{self.result.objective if self.result else ''}{mark}"


@dataclass(frozen=True, repr=False)
class Table:
    """The cells, by `(m, n)`. It prints in the paper's layout, with a summary as the last line."""

    cells: dict[tuple[int, int], Cell]
    seconds: float
    interrupted: bool

    @property
    def ok(self) -> bool:
        """Whether every cell is proven and agrees with every check."""
        return all(cell.proven and not cell.conflicts for cell in self.cells.values())

    def to_csv(self) -> str:
        """A header row of n, and m in the first column. A doubtful cell keeps its mark."""
        return "".join(",".join(line) + "\n" for line in self._lines())

    def __repr__(self) -> str:
        # Digits stay aligned, with any mark in the gap after them.
        lines = [[f"{text} " if text[-1] not in UNPROVEN + MISMATCH else text for text in line]
                 for line in self._lines()]  # fmt: skip
        width = max(len(text) for line in lines for text in line)
        body = [f"{m:>4}| " + " ".join(t.rjust(width) for t in rest) for m, *rest in lines]
        body.insert(1, "----+" + "-" * (len(body[0]) - 6))
        return "\n".join([*map(str.rstrip, body), "", *self._faults(), self._summary()])

    def _lines(self) -> list[list[str]]:
        sizes = sorted({m for m, _ in self.cells})
        rows = [[str(m), *(str(self.cells[m, n]) for n in sizes)] for m in sizes]
        return [["m/n", *map(str, sizes)], *rows]

    def _faults(self) -> list[str]:
        notes = [f"{cell.grid}: {cell.failure}" for cell in self.cells.values() if cell.failure]
        for cell in self.cells.values():
            notes += [
                f"{MISMATCH} {cell.grid} is {value} according to {source}"
                for source, value in cell.conflicts.items()
            ]
        if not all(cell.proven for cell in self.cells.values()):
            notes.append(f"{UNPROVEN} not proven: the best plan found, if any")
        return notes

    def _summary(self) -> str:
        cells = list(self.cells.values())
        proven = [cell for cell in cells if cell.proven]
        published = sum(cell.published is not None for cell in cells)
        matched = sum(c.result is not None and c.result.objective == c.published for c in proven)
        counted = sum(c.result is not None and c.result.objective == c.enumerated for c in proven)
        solvers = sorted({cell.result.solver for cell in proven if cell.result})
        return (
            f"{len(proven)} of {len(cells)} cells proven{' by ' * bool(solvers)}"
            f"{', '.join(solvers)} in {self.seconds:.1f} s; {matched} of {published} matched "
            f"{SOURCES[cells[0].grid.goal]}, and {counted} also the enumerator."
        )
