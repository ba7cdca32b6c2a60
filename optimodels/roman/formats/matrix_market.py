"""Matrix Market. SciPy's reader refuses common slips, and makes room for whatever is claimed."""

import re
from collections.abc import Iterator

from optimodels.errors import shown
from optimodels.roman.formats.draft import Draft, header_counts, numbered_edge
from optimodels.roman.formats.matrix import entry
from optimodels.roman.formats.text import (
    LineError,
    Row,
    check_size,
    last_line,
    whole,
    without_titles,
    word_rows,
)

BANNER = re.compile(r'^[ \t"]*%+[ \t]*MatrixMarket\b(.*)', re.IGNORECASE | re.MULTILINE)


def parse(text: str) -> list[Draft]:
    banner = BANNER.search(text)
    words = re.findall(r"[\w-]+", banner[1].lower()) if banner else []
    rows = without_titles(list(word_rows(text)))
    if not rows:
        raise LineError(last_line(text), "the file is truncated: it ends before the matrix's size")
    (line, size), *rows = rows
    dense = "array" in words
    if len(size) != (2 if dense else 3):
        form = "ROWS COLUMNS" if dense else "ROWS COLUMNS ENTRIES"
        raise LineError(line, f"expected the size as '{form}', not {shown(' '.join(size))}")
    n, columns = (whole(field, line, "the matrix's size") for field in size[:2])
    if n != columns:
        raise LineError(line, f"the matrix is {n:,} x {columns:,}, which is not square")
    check_size(line, n)
    draft = Draft("mtx", range(1, n + 1), directed="general" in words)
    if dense:
        _read_array(draft, rows, n, words, last_line(text))
        return [draft]
    _, entries = header_counts(size[0], size[2], line)
    draft.edges = [numbered_edge(fields, n, line) for line, fields in rows]
    draft.weighted = any(len(fields) > 2 for _, fields in rows)
    draft.check_edge_count(entries, last_line(text), "entries")
    if rows and len(rows[-1][1]) == 2 < len(rows[0][1]) and "pattern" not in words:
        raise LineError(rows[-1][0], "the file is truncated: the last entry has no value")
    return [draft]


def _read_array(draft: Draft, rows: list[Row], n: int, words: list[str], end: int) -> None:
    parts = 2 if "complex" in words else 1
    values = ((line, entry(field, line)) for line, fields in rows for field in fields)
    for i, j in _stored_cells(n, words):
        cell = [next(values, (end, None))[1] for _ in range(parts)]
        if None in cell:
            raise LineError(end, f"the file is truncated: it ends before row {i}, column {j}")
        if any(cell):
            draft.edges.append((i, j))
            draft.weighted |= cell != [1]
    if extra := next(values, None):
        raise LineError(extra[0], f"there are more values than a {n} x {n} matrix has")


def _stored_cells(n: int, words: list[str]) -> Iterator[tuple[int, int]]:
    """Column by column; of a matrix with a symmetry, only the lower triangle."""
    triangle = {"symmetric", "skew-symmetric", "hermitian"}.intersection(words)
    for j in range(1, n + 1):
        top = j + ("skew-symmetric" in words) if triangle else 1
        yield from ((i, j) for i in range(top, n + 1))
