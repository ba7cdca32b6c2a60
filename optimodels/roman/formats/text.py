"""Lines, fields and numbers, however a file was typed or saved."""

import csv
import re
from collections.abc import Iterable, Iterator
from itertools import islice

from optimodels.errors import InputError, shown
from optimodels.roman.instance import refuse_size
from optimodels.roman.vertices import Vertex

#: A line's number, and its fields.
Row = tuple[int, list[str]]

COMMENTS = ("#", "%", "//")
#: How many lines of titles may come before the data.
MAX_TITLES = 5

_SEPARATORS = str.maketrans(',;"', "   ")
_NUMBER = re.compile(r"[-+]?(\d+([.,]\d*)?|\.\d+)([eE][-+]?\d+)?", re.ASCII)
_INTEGER = re.compile(r"0|-?[1-9]\d{0,17}", re.ASCII)
_WORD = re.compile(r""""([^"]*)"(?!\S)|'([^']*)'(?!\S)|(\S+)""")
_REMARK = re.compile(r"[ \t](#[ \t]|\{(\}|['\"])).*")  # a comment, or networkx's attributes
_TUPLE = re.compile(r"\([^()\n]*\)")
_TUPLES = re.compile(r"^\([^()\n]*\) \(", re.MULTILINE)
_END = r"""([\w.]++|'[^'"\n]*+'|"[^"\n]*+")"""
_PAIR = re.compile(rf"[(\[] *{_END}[ ,]+{_END} *[)\]]")
_PAIRS = re.compile(rf"\s*+[\[{{]?(\s*+{_PAIR.pattern},?)++\s*+[\]}}]?\s*")
_ARROWS = {"-", "--", "->", "<->"}


class LineError(InputError):
    """A fault in a file. The reader adds the file's name and the line to the message."""

    def __init__(self, line: int, message: str) -> None:
        super().__init__(message)
        self.line = line


def is_number(field: str) -> bool:
    return is_whole(field) or _NUMBER.fullmatch(field) is not None


def is_whole(field: str) -> bool:
    return field.isdigit() and field.isascii() and len(field) < 100


def counts_up(fields: list[str]) -> bool:
    """Whether they are 0, 1, 2, ... or 1, 2, 3, ..."""
    start = int(fields[:1] == ["1"])
    return all(field == str(k) for k, field in enumerate(fields, start))


def to_float(field: str) -> float:
    return float(field.replace(",", "."))


def whole(field: str, line: int, what: str) -> int:
    if not is_whole(field):
        raise LineError(line, f"{what} must be a whole number, not {shown(field)}")
    return int(field)


def check_size(line: int, vertices: int, edges: int = 0) -> None:
    try:
        refuse_size(vertices, edges)
    except InputError as error:
        raise LineError(line, str(error)) from None


def vertex_name(field: str) -> Vertex:
    """An int if that spells the name exactly, so that 7 and 007 stay apart."""
    return int(field) if _INTEGER.fullmatch(field) else field


def last_line(text: str) -> int:
    return text.rstrip().count("\n") + 1


def word_rows(text: str, comments: tuple[str, ...] = COMMENTS) -> Iterator[Row]:
    """The rows of a format of words and numbers, in which any separator will do."""
    for number, line in enumerate(text.translate(_SEPARATORS).split("\n"), 1):
        if (fields := line.split()) and not fields[0].startswith(comments):
            yield number, fields


def without_titles(rows: list[Row]) -> list[Row]:
    """The rows from the first that is all numbers, if that comes early."""
    early = enumerate(rows[: MAX_TITLES + 1])
    return rows[next((k for k, (_, fields) in early if all(map(is_number, fields))), 0) :]


def table_rows(text: str) -> tuple[list[Row], str | None]:
    """The rows of a table whose fields may be names, and its delimiter (None for white space)."""
    text = _without_python(text)
    if "#" in text or "{" in text:
        text = "\n".join(_without_remark(line) for line in text.split("\n"))
    lines = [
        (number, line)
        for number, line in enumerate(text.split("\n"), 1)
        if line.strip(' \t,;"\xa0')
        and not line.lstrip(' \t"').startswith(COMMENTS)
        and ("---" not in line or line.strip("-+|: \t"))  # a rule under the header
    ]
    if lines and lines[0][1].strip('"').lower().startswith("sep="):  # Excel's hint
        del lines[0]
    delimiter = _delimiter(line for _, line in lines)
    rows = [(number, row) for number, line in lines if (row := _fields(line, delimiter, number))]
    if len(rows) > 1 and 2 < len(rows[0][1]) + 1 == len(rows[1][1]):
        (_, header), (_, first) = lines[:2]
        if header.startswith('"') and re.match(r'"\d+"', first):  # R's row names have no heading
            rows[0][1].insert(0, "")
    return rows, delimiter


def _without_python(text: str) -> str:
    """A printed list of pairs as a line for each; tuples that name vertices in quotation marks."""
    if _TUPLES.search(text[:2000]):
        return _TUPLE.sub(r'"\g<0>"', text)
    if _PAIRS.fullmatch(text):
        return "".join(f"{v} {u}\n" for v, u in _PAIR.findall(text))
    return text


def _without_remark(line: str) -> str:
    found = _REMARK.search(line)
    return line[: found.start()] if found and line.count('"', 0, found.start()) % 2 == 0 else line


def _delimiter(lines: Iterable[str]) -> str | None:
    """The delimiter that splits the most lines; white space if that splits more."""
    sample = [re.sub(r'"[^"]*"', "x", line) for line in islice(lines, 200)]

    def splits(line: str, delimiter: str) -> bool:
        first, found, rest = line.strip(delimiter + " ").partition(delimiter)
        words = first.split()  # in "1 2 0,5" the comma is a decimal one
        return bool(found and rest) and not (len(words) > 1 and all(map(is_number, words)))

    scores = {mark: sum(splits(line, mark) for line in sample) for mark in ";\t,|"}
    best = max(scores, key=scores.__getitem__)
    others = sum(len(line.split()) > 1 and not splits(line, best) for line in sample)
    return best if scores[best] and scores[best] >= others - (len(sample) <= MAX_TITLES) else None


def _fields(line: str, delimiter: str | None, number: int) -> list[str]:
    quoted = '"' in line or "'" in line
    if delimiter is None:
        line = line.rstrip(" \t,;")
        fields = ["".join(parts) for parts in _WORD.findall(line)] if quoted else line.split()
        return [fields[0], *fields[2:]] if len(fields) > 2 and fields[1] in _ARROWS else fields
    if quoted:
        try:
            fields = next(csv.reader([line], delimiter=delimiter, skipinitialspace=True))
        except csv.Error as error:
            raise LineError(number, f"not a row of CSV ({error})") from None
        if line.count('"') % 2 and re.search(rf'(^|[{delimiter}]) *"[^"]*$', line):
            raise LineError(number, "a quotation mark is never closed")
        fields = [re.sub(r"^\s*'(.*)'\s*$", r"\1", field) for field in fields]
    else:
        fields = line.split(delimiter)
    fields = [field.strip() for field in fields]
    if delimiter == "\t":  # tabs also align columns, and mix with spaces
        fields = fields[:1] + [field for field in fields[1:] if field]
        if all(map(is_whole, words := line.split())):
            return words
    while fields and not fields[-1]:
        fields.pop()
    return fields
