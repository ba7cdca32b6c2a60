"""runs.csv: a line for each run, in which no name can act as a spreadsheet formula."""

import csv
import io
import math
from collections.abc import Iterable
from dataclasses import astuple, fields
from pathlib import Path
from typing import Any

from optimodels import files
from optimodels.compare.records import STATUSES, Design, Key, Run
from optimodels.errors import InputError, one_of, shown

_COLUMNS = [column.name for column in fields(Run)]

# Text that starts with one of these gets an apostrophe in front.
_GUARDED = ("=", "+", "-", "@", " ", "'")


def text(runs: Iterable[Run]) -> str:
    return ",".join(_COLUMNS) + "\n" + "".join(map(line, runs))


def line(run: Run) -> str:
    cells = [f"'{x}" if isinstance(x, str) and x.startswith(_GUARDED) else x for x in astuple(run)]
    buffer = io.StringIO()
    csv.writer(buffer, lineterminator="\n").writerow(cells)
    return buffer.getvalue()


def read(path: Path, design: Design) -> list[Run]:
    """The finished runs, also after a spreadsheet has saved the file with its own separator."""
    data = files.read_bytes(path)
    if b"\0" not in data[:4]:  # in UTF-8, a half-written line may end inside a character
        end = max(data.rfind(b"\n"), data.rfind(b"\r")) + 1
        data = data[:end] + data[end:].strip(b"\0").decode(errors="ignore").encode()
    *lines, last = files.decode(data, path).split("\n")
    rows = [(number, row) for number, row in enumerate(lines, start=1) if row.strip(" \t,;")]
    if not rows:
        return []
    (_, header), *rows = rows
    separator = next((mark for mark in ",;\t" if mark in header), ",")
    if _cells(header, separator) != _COLUMNS:
        raise InputError(f"{path}: the header must be {','.join(_COLUMNS)}")
    # A last line with no line end is whole only if it reaches the end of its last cell.
    if _cells(last, separator)[len(_COLUMNS) - 1 :] == [design.settings.software]:
        rows.append((len(lines) + 1, last))
    runs: dict[Key, Run] = {}
    for number, row in rows:
        try:
            run = _run(_cells(row, separator))
            if run.key in runs or not design.has(run.key):
                raise InputError("the run is repeated, or is no part of this comparison")
        except InputError as error:
            raise InputError(f"{path}, line {number}: {error}") from None
        runs[run.key] = run
    return list(runs.values())


def _cells(row: str, separator: str) -> list[str]:
    try:
        return next(csv.reader([row], delimiter=separator))
    except csv.Error:
        return []


def _run(cells: list[str]) -> Run:
    if len(cells) != len(_COLUMNS):
        raise InputError(f"expected {len(_COLUMNS)} cells, not {len(cells)}")
    values: list[Any] = [
        cell.removeprefix("'") if column.type is str else _number(column.name, cell)
        for column, cell in zip(fields(Run), cells, strict=True)
    ]
    run = Run(*values)
    one_of("status", run.status, STATUSES)
    if not isinstance(run.seed, int):
        raise InputError(f"the seed must be a whole number, not {shown(run.seed)}")
    return run


def _number(name: str, cell: str) -> float | None:
    if not cell.strip():
        return None
    for kind in int, float:
        try:
            number: float = kind(cell.replace(",", "."))
            if math.isfinite(number):
                return number
        except (ValueError, OverflowError):
            continue
    raise InputError(f"{name} must be a number, not {shown(cell)}")
