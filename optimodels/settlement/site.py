"""A site: land with standing houses, and with lots that can't be built on."""

from __future__ import annotations

import re
from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np

from optimodels import files
from optimodels.errors import InputError, shown
from optimodels.settlement.sunlight import Mask

FREE, STANDING, UNBUILDABLE = ".", "#", "x"

MAX_FILE_BYTES = 2**26

# Spreadsheets separate cells with any of these, and may quote them.
_BETWEEN_CELLS = r"""\s,;"\ufeff"""
_SEPARATORS = re.compile(f"[{_BETWEEN_CELLS}]+")
_LOT = re.compile(f"[^{_BETWEEN_CELLS}]")
_UNKNOWN = re.compile(f"[^.#xX{_BETWEEN_CELLS}]")
_EMPTY_CELL = re.compile(r"""(?:^|[,;])[\s"]*[,;]|[.#xX]\t\t""")


@dataclass(frozen=True, repr=False)
class Site:
    """Rows of text, north first: `.` a free lot, `#` a house that stays, `x` an unbuildable lot.

    Make one with `Site.from_text` or `settlement.read`.
    """

    rows: tuple[str, ...]

    def __post_init__(self) -> None:
        object.__setattr__(self, "rows", _parse(self.rows))

    @classmethod
    def from_text(cls, text: str | Iterable[str]) -> Site:
        """From one string with a line for each row, or from a string for each row."""
        return cls(text)  # type: ignore[arg-type]

    @property
    def shape(self) -> tuple[int, int]:
        return len(self.rows), len(self.rows[0])

    @property
    def standing(self) -> Mask:
        return self._where(STANDING)

    @property
    def unbuildable(self) -> Mask:
        return self._where(UNBUILDABLE)

    def _where(self, kind: str) -> Mask:
        lots = np.frombuffer("".join(self.rows).encode(), np.uint8)
        mask: Mask = lots.reshape(self.shape) == ord(kind)
        return mask

    def __str__(self) -> str:
        return "\n".join(self.rows)

    def __repr__(self) -> str:
        m, n = self.shape
        return f"Site.from_text({list(self.rows)})" if m * n <= 400 else f"<Site of {m} x {n}>"


def read(path: files.PathLike) -> Site:
    """The site in a text file. Spaces, commas and blank lines don't count."""
    text = files.read_text(path, MAX_FILE_BYTES)
    try:
        return Site.from_text(text)
    except InputError as error:
        raise InputError(f"{path}: {error}") from None


def _parse(text: object) -> tuple[str, ...]:
    lines = text.splitlines() if isinstance(text, str) else text
    lines = list(lines) if isinstance(lines, Iterable) else [lines]
    rows: list[str] = []
    first = 0
    for number, typed in enumerate(lines, start=1):
        if not isinstance(typed, str):
            raise InputError(f"a site is rows of text, not {shown(typed)}")
        if number == 1 and typed.startswith("sep="):  # a spreadsheet's note of its separator
            continue
        line = typed.replace("\u2026", "...")  # Word and Excel turn three dots into an ellipsis
        if unknown := _UNKNOWN.search(line):
            raise InputError(
                f"line {number}, column {unknown.start() + 1} has {unknown[0]!r}; a lot is "
                f"{FREE!r} when free, {STANDING!r} for a house, or {UNBUILDABLE!r} to stay empty"
            )
        if not (row := _SEPARATORS.sub("", line).lower()):
            continue
        if gap := _EMPTY_CELL.search(line.rstrip(',;" \t')):  # skipping it would shift the lots
            raise InputError(
                f"line {number}, column {gap.end()} has an empty cell; a free lot is {FREE!r}"
            )
        if rows and len(row) != len(rows[0]):
            starts = [lot.start() for lot in _LOT.finditer(line)]
            column = starts[len(rows[0])] + 1 if len(row) > len(rows[0]) else starts[-1] + 2
            raise InputError(
                f"line {number}, column {column}: the row has {len(row)} lots, "
                f"but line {first} has {len(rows[0])}"
            )
        first = first or number
        rows.append(row)
    if not rows:
        raise InputError("a site needs at least one lot")
    return tuple(rows)
