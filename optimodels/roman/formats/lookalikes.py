"""Tables that aren't edge lists, though their first two columns could be read as one."""

from optimodels.errors import shown
from optimodels.roman.formats.draft import Draft
from optimodels.roman.formats.text import LineError, Row, counts_up, is_number, is_whole

# What the cells of an adjacency matrix hold, apart from weights.
_CELLS = {"0", "1", "0.0", "1.0", "true", "false", "inf", "nan", "na", "-"}
_OVERRIDE = "if the first two columns are the edges, use --format edgelist"


def check_edge_columns(rows: list[Row], delimited: bool, headed: bool, draft: Draft) -> None:
    """Refuse or doubt rows that only the lack of another format makes an edge list.

    `headed` says that a header names the ends, so that further columns may hold anything.
    """
    table = [fields for _, fields in rows]
    line, first = rows[0]
    _refuse_punctuation(rows)
    if all(len(fields) < 3 for fields in table):
        return
    names = {name for fields in table for name in fields[:2]}
    if len(table) > 2 and (len(names) < 3 or {name.lower() for name in names} <= _CELLS):
        raise LineError(line, f"this may be a matrix, but isn't a square of numbers; {_OVERRIDE}")
    if headed:
        return
    extras = {extra for fields in table for extra in fields[2:]}
    _refuse_ragged(rows, names, extras, delimited)
    words = {extra for extra in extras if not is_number(extra)} - _CELLS
    one_relation = len(words) > 2 and len({fields[1] for fields in table if fields[1:]}) == 1
    if one_relation or 2 * len(words & names) > len(words) or _lists_both_ways(table):
        raise LineError(
            line,
            "there are vertices after the second column; name the ends source and target in a "
            "header, or say what this is with --format adjlist or edgelist",
        )
    if len(table) < 3 < len(first) and all(map(is_whole, names | extras)):
        raise LineError(line, f"an edge list has a line for each edge, not a column; {_OVERRIDE}")
    if doubt := _doubt(table):
        draft.doubts.append(f"the first two columns are taken for the edges; {doubt}")


def _refuse_punctuation(rows: list[Row]) -> None:
    (top, first), (end, last) = rows[0], rows[-1]
    if any(name.endswith(":") for name in first[:2]):
        raise LineError(top, f"for lists of neighbours, use --format adjlist; {_OVERRIDE}")
    for line, part in [*((top, name) for name in first[:2]), (end, " ".join(last))]:
        if sum(map(part.count, "([{")) != sum(map(part.count, ")]}")):
            raise LineError(line, f"{shown(part)} seems to be part of a program; {_OVERRIDE}")


def _refuse_ragged(rows: list[Row], names: set[str], extras: set[str], delimited: bool) -> None:
    """Rows of all lengths are lists of neighbours, or prose, unless the extras are attributes."""
    long = [row for row in rows if len(row[1]) > 1]
    odd = next((row for row in long if len(row[1]) != len(long[0][1])), None)
    fractions = any(is_number(extra) and not is_whole(extra) for extra in extras)
    if odd and not fractions and (not delimited or extras & names):
        raise LineError(
            odd[0],
            f"this line has {len(odd[1])} fields and line {long[0][0]} has {len(long[0][1])}; "
            "if the file is not truncated, say what it is with --format edgelist, adjlist or metis",
        )


def _lists_both_ways(table: list[list[str]]) -> bool:
    around = {v: set(others) for v, *others in table}
    mutual = (u != v and v in around.get(u, ()) for v in around for u in around[v])
    return len(around) == len(table) > 2 and all(mutual)


def _doubt(table: list[list[str]]) -> str:
    width = len(table[0])
    if len(table) < 3 or any(len(fields) != width for fields in table):
        return ""
    square = len(table) == width or (width > 4 and abs(len(table) - width) < 3)
    if square and all(is_number(f) or f.lower() in _CELLS for row in table for f in row[1:-1]):
        numbers = all(is_number(row[0]) or row[0].lower() in _CELLS for row in table)
        if numbers or width > 4:
            return "if this is an adjacency matrix, use --format matrix"
    firsts, seconds, thirds = ([fields[k] for fields in table] for k in range(3))
    along_a_path = firsts[1:] == seconds[:-1]
    if counts_up(firsts) and not along_a_path and is_whole(thirds[0]) == is_whole(seconds[0]):
        return "if the first only numbers the rows, name the ends source and target in a header"
    return ""
