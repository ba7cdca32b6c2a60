"""What may come before an edge list's first edge: titles, and a row that names the columns."""

import re

from optimodels.errors import shown
from optimodels.roman.formats.draft import Draft
from optimodels.roman.formats.text import MAX_TITLES, LineError, Row, is_number

_NOUN = r"(node|vertex|vert|id|name|label|end|endpoint|point|index|column|col|var)"
_FROM = re.compile(rf"{_NOUN}?(source|src|from|start|origin|tail|parent){_NOUN}*")
_TO = re.compile(rf"{_NOUN}?(target|tgt|dst|dest|destination|to|end|head|sink|child){_NOUN}*")
_NUMBERED = re.compile(rf"{_NOUN}+[12abuvij]?")
_ROW_NUMBER = re.compile(r"(edge|link|row)?(id|no|nr|number|index)?")
# These name columns, but as often they are vertices.
_LETTERS = {("u", "v"), ("i", "j"), ("v1", "v2"), ("n1", "n2")}


def without_headings(rows: list[Row], delimited: bool, draft: Draft) -> list[Row]:
    """The rows after the titles and the header, with the edge's ends as their first columns."""
    if all(map(is_number, rows[0][1][:2])):
        return rows
    for k, (_, fields) in enumerate(rows[: MAX_TITLES + 1]):
        if ends := _named_columns(fields):
            later = {name for _, row in rows[k + 1 :] for name in row[:2]}
            if _is_header(fields, ends, later) and _are_titles(rows[:k], later):
                return ends_first(rows[k + 1 :], fields)
    for _ in range(MAX_TITLES):
        if len(rows) < 2 or not _is_heading(rows, delimited, draft):
            break
        draft.notes.append(f"line {rows[0][0]} is taken for a heading, not an edge")
        rows = rows[1:]
    return rows


def ends_first(rows: list[Row], header: list[str]) -> list[Row]:
    ends = _named_columns(header) or (0, 1)
    if ends == (0, 1):
        return rows
    return [(line, [fields[k] for k in ends if k < len(fields)] or [""]) for line, fields in rows]


def names_the_ends(headings: list[Row], edge: list[str]) -> bool:
    """Whether the last of these rows is a familiar header, with a name for each column."""
    header = headings[-1][1] if headings else []
    return len(header) >= len(edge) and _named_columns(header) is not None


def _is_header(fields: list[str], ends: tuple[int, int], later: set[str]) -> bool:
    """Whether familiar column names are not an edge, as `v1 v2` is among `v3` and `v4`."""
    names = [fields[end] for end in ends]
    if not fields[0] and names == ["0", "1"]:  # pandas, for columns with no names
        return True
    if any(map(is_number, fields[2:])) or not later.isdisjoint(names):
        return False
    return not {*map(_pattern, names)} <= {*map(_pattern, later)}


def _pattern(name: str) -> str:
    return "a letter" if len(name) == 1 and name.isalpha() else re.sub(r"\d+", "1", name)


def _are_titles(rows: list[Row], later: set[str]) -> bool:
    return all(later.isdisjoint(fields[:1]) for _, fields in rows)


def _named_columns(fields: list[str]) -> tuple[int, int] | None:
    words = [re.sub(r"[\W_]", "", field.lower()) for field in fields]
    source = next((k for k, word in enumerate(words) if _FROM.fullmatch(word)), None)
    target = next((k for k, word in enumerate(words) if _TO.fullmatch(word)), None)
    if source is not None and target is not None:
        return source, target
    if len(words) > 2 and not fields[0]:  # the index that pandas and R write
        return 1, 2
    if len(words) > 2 and _ROW_NUMBER.fullmatch(words[0]) and words[1][:-1] == words[2][:-1]:
        return 1, 2  # as in id, city1, city2
    if len(words) > 1 and all(map(_NUMBERED.fullmatch, words[:2])):
        return 0, 1
    return (0, 1) if tuple(words[:2]) in _LETTERS else None


def _is_heading(rows: list[Row], delimited: bool, draft: Draft) -> bool:
    """Whether the first row, which has no familiar column names, is unlike the edges below it."""
    (line, first), rest = rows[0], [fields for _, fields in rows[1:]]
    if all(map(is_number, first[:2])):
        return False
    # More titles may follow, so the rows just below say less than those after them.
    body = rest[min(MAX_TITLES, len(rest) // 2) :]
    widths = {len(fields) for fields in body}
    names = [name for fields in rest for name in fields[:2]]
    wider = len(first) > max(widths)
    if wider and not is_number(first[-1]) and not set(first) <= set(names):
        return True
    if not set(first[:2]).isdisjoint(names) and not (wider and _numeric(body, 0)):
        return False
    numeric = [k for k in range(min(len(first), *widths)) if _numeric(body, k)]
    if any(not is_number(first[k]) for k in numeric) or (len(first) == 1 and " " in first[0]):
        return True
    if len(first) not in widths:
        draft.doubts.append(
            f"line {line} is unlike the others; if it is a title, use --format edgelist-header"
        )
        return False
    if len(set(names)) == len(names):  # every edge stands alone, so the first is no odd one out
        return False
    question = f"{shown(first[0])} and {shown(first[1])} occur nowhere else" if first[1:] else ""
    if question and delimited and max(map(len, first[:2])) > 1:
        raise LineError(
            line,
            f"this may be a header or an edge, as {question}; "
            "say which with --format edgelist-header or --format edgelist-plain",
        )
    if question:
        draft.doubts.append(
            f"line {line} is taken for an edge, though {question}; "
            "if it is a header, use --format edgelist-header"
        )
    return False


def _numeric(rows: list[list[str]], column: int) -> bool:
    return all(is_number(fields[column]) for fields in rows)
