"""Which format a file has: by its marks, then by its extension, then by the shape of its rows."""

import re
from collections.abc import Sequence

from optimodels.roman.formats import FORMATS, edge_list, gml, graph6, matrix, matrix_market
from optimodels.roman.formats.adjacency import has_colons, parse_lists, parse_metis
from optimodels.roman.formats.counts import in_comments
from optimodels.roman.formats.draft import Draft
from optimodels.roman.formats.foreign import foreign_format
from optimodels.roman.formats.text import (
    LineError,
    Row,
    is_number,
    is_whole,
    table_rows,
    to_float,
    without_titles,
)

_MARKS = {
    "graphml": re.compile(r"^[^#%\n]*<(\w+:)?graphml\b", re.M),
    "mtx": matrix_market.BANNER,
    "dimacs": re.compile(r'^[ \t"]*p[ \t,;"]+[a-z]+([ \t,;"]+\d+){2}', re.M | re.I),
    "graph6": graph6.HEADER,
    "gml": gml.START,
    "matrix": re.compile(r"\A\s*\[\s*\[\s*\d[\d.]*(\s*\]|([\s,]+[\d.]+){2})"),  # not pairs
}
_BY_SUFFIX = {
    ".mtx": "mtx",
    ".mm": "mtx",
    ".g6": "graph6",
    ".s6": "graph6",
    ".d6": "graph6",
    ".graph6": "graph6",
    ".sparse6": "graph6",
    ".graphml": "graphml",
    ".xml": "graphml",
    ".gml": "gml",
    ".metis": "metis",
    ".adjlist": "adjlist",
    ".col": "dimacs",
    ".clq": "dimacs",
    ".dimacs": "dimacs",
    ".gr": "pace",
}
_EDGE_LIST_SUFFIXES = (".edges", ".edgelist", ".el")
_MATRIX_SUFFIXES = (".adj", ".mat", ".matrix")
# The marks are near the top, though comments may run long before them.
_HEAD = 200_000


def parse_any(text: str, suffix: str) -> Sequence[Draft]:
    head = text[:_HEAD]
    for name, mark in _MARKS.items():
        if (found := mark.search(head)) and (name != "dimacs" or _is_problem_line(found)):
            return FORMATS[name](text)
    if foreign := foreign_format(text, suffix):
        raise LineError(1, f"this is {foreign}, and the formats read are {', '.join(FORMATS)}")
    if suffix in _BY_SUFFIX:
        return FORMATS[_BY_SUFFIX[suffix]](text)
    if graph6.resembles(text if "\n" not in head.strip() else head):
        return graph6.parse(text)
    if re.match(r"(\s*c\b.*\n)*+(\s*e \d+ \d+ *\n){2}", head):  # it lacks its problem line
        return FORMATS["dimacs"](text)
    if has_colons(head):
        return parse_lists(text)
    return [_by_shape(text, suffix)]


def _is_problem_line(found: re.Match[str]) -> bool:
    """Whether it isn't an edge from the vertex p, with two weights, among others like it."""
    following = found.string[found.end() : found.end() + 200].split("\n")[1:2]
    return not (following and re.fullmatch(r"[a-bd-z]\w*\W+[a-z]+(\W+\d+){2}", following[0]))


def _by_shape(text: str, suffix: str) -> Draft:
    rows, delimiter = table_rows(text)
    if not rows or suffix in _EDGE_LIST_SUFFIXES or any(in_comments(text)[:2]):
        return edge_list.from_rows(text, rows, delimiter)
    if metis := _as_metis(text, without_titles(rows), suffix):
        return metis
    table = matrix.table_of(rows)
    if table.certain or _is_matrix(table, suffix):
        draft = matrix.from_table(table)
        if len(table.rows) == 2 and not table.names and not table.size:
            draft.doubts.append(
                "the file is taken for a matrix; if it is an edge list, use --format edgelist"
            )
        return draft
    return edge_list.from_rows(text, rows, delimiter, sure=False)


def _as_metis(text: str, rows: list[Row], suffix: str) -> Draft | None:
    """METIS lists each edge from both ends, which other files hardly do by chance."""
    (line, header), body = rows[0], rows[1:]
    possible = 2 <= len(header) <= 4 and all(map(is_whole, header))
    pairs = all(len(fields) == 2 for _, fields in body)
    if suffix == ".graph" and not (pairs and (not possible or len(body) > int(header[0]))):
        return parse_metis(text)[0]
    if not possible or not 0 < len(body) <= int(header[0]):
        return None
    try:
        (draft,) = parse_metis(text)
    except LineError:
        return None
    if draft.doubts:
        return None
    if pairs and draft.edge_set() != {frozenset(map(_value, fields)) for _, fields in body}:
        raise LineError(
            line,
            "this may be METIS or an edge list; say which with --format metis or --format edgelist",
        )
    return draft


def _value(field: str) -> float:
    return to_float(field) if is_number(field) else 0


def _is_matrix(table: matrix.Table, suffix: str) -> bool:
    """Whether the rows are meant as a matrix, even a faulty one."""
    rows = [fields for _, fields in table.rows]
    if len(rows) < 2:
        return rows == [["0"]] or (bool(rows) and len(rows[0]) > 4 and set(rows[0]) <= {"0", "1"})
    width, top = len(rows[0]), rows[:50]
    words = sum(not is_number(field) for field in rows[0] + rows[1] if field)
    if width < 2 or words > (width > 3):  # one may be a slip, such as NaN
        return False
    values = [[_value(field) for field in fields] for fields in top]
    square = len(rows) == width and all(len(fields) == width for fields in rows)
    binary = all(value in (0, 1) for fields in values for value in fields)
    hollow = all(fields[k] == 0 for k, fields in enumerate(values) if k < len(fields))
    if table.names and width < 5:  # the header of an edge list, or names beside weights
        return square and hollow
    if not square:
        return (width > 2 and binary) or (width > 3 and hollow)
    sized = table.size is not None and table.size[1][0] == str(width)
    if binary or width > 4 or sized or suffix in _MATRIX_SUFFIXES:
        return True
    if hollow and values != [list(column) for column in zip(*values, strict=True)]:
        raise LineError(
            table.rows[0][0],
            "this may be an adjacency matrix or an edge list; "
            "say which with --format matrix or --format edgelist",
        )
    return hollow
