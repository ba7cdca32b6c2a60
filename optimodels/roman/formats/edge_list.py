"""Edge lists: SNAP, KONECT, CSV and plain columns."""

import unicodedata
from typing import Literal

from optimodels.errors import counted, shown
from optimodels.roman.formats.counts import Counts, in_comments, take_count_line, with_isolated
from optimodels.roman.formats.draft import Draft
from optimodels.roman.formats.headings import ends_first, names_the_ends, without_headings
from optimodels.roman.formats.lookalikes import check_edge_columns
from optimodels.roman.formats.text import (
    COMMENTS,
    LineError,
    Row,
    is_number,
    is_whole,
    last_line,
    table_rows,
    to_float,
    vertex_name,
    without_titles,
)
from optimodels.roman.vertices import Vertex

#: What the user says the first row is.
First = Literal["edge", "header", "counts"] | None


def parse(text: str, first: First = None) -> list[Draft]:
    return [from_rows(text, *table_rows(text), first=first)]


def from_rows(
    text: str, rows: list[Row], delimiter: str | None, *, first: First = None, sure: bool = True
) -> Draft:
    """`sure` is false if nothing but the lack of another format says that this is an edge list."""
    draft = Draft("edgelist")
    counts, kind, sides = in_comments(text)
    if counts:  # what stands above them is a title, unless it is numbers
        rows = [row for row in rows if row[0] > counts.line or is_number(row[1][0])]
    if not rows and not counts:
        raise LineError(last_line(text), "the file ends before its first edge")
    all_rows = rows
    if rows and first == "header":
        rows = ends_first(rows[1:], rows[0][1])
    elif rows and first == "counts":
        counts, rows = take_count_line(without_titles(rows), draft, certain=True)
    elif rows and first is None:
        rows = without_headings(rows, delimiter in (",", ";"), draft)
        if rows and not counts and not kind:
            counts, rows = take_count_line(rows, draft, certain=False)
            if counts and rows:
                rows = without_headings(rows, delimiter in (",", ";"), draft)
    if not rows and not counts:
        draft.doubts.append("the file has headings and no edges; is it truncated?")
    if rows and not sure:
        headed = names_the_ends(all_rows[: len(all_rows) - len(rows)], rows[0][1])
        check_edge_columns(rows, delimiter not in (None, "\t"), headed, draft)

    names = _names(rows)
    draft.directed = kind == "asym"
    draft.weighted = any(len(fields) > 2 for _, fields in rows)
    draft.edges = [(names[f[0]], names[f[1]]) for _, f in rows if len(f) > 1]
    _check_short_rows(rows, text, draft)
    _note_odd_names(rows, names, draft)
    _note_near_names(names, draft)
    vertices = list(dict.fromkeys(names.values()))
    if counts and counts.edges is not None:
        draft.check_edge_count(counts.edges, last_line(text))
    if kind == "bip":
        vertices = _two_sides(draft, sides)
    elif counts:
        _check_range(rows, names, counts)
        vertices = with_isolated(dict.fromkeys(vertices), counts, draft)
    numbers = [v for v in vertices if isinstance(v, int)]
    draft.vertices = sorted(numbers) if len(numbers) == len(vertices) else vertices
    return draft


def _names(rows: list[Row]) -> dict[str, Vertex]:
    fields = dict.fromkeys(name for _, row in rows for name in row[:2])
    if "" in fields:
        raise LineError(next(k for k, row in rows if "" in row[:2]), "a vertex has no name")
    # NumPy and spreadsheets write the vertex 3 as 3.0 or 3.000e+00.
    if any("." in name for name in fields) and all(map(_is_round, fields)):
        return {name: int(to_float(name)) for name in fields}
    return {name: vertex_name(name) for name in fields}


def _is_round(name: str) -> bool:
    return is_number(name) and abs(value := to_float(name)) < 2**53 and value.is_integer()


def _check_short_rows(rows: list[Row], text: str, draft: Draft) -> None:
    """A name alone on a line is a vertex, unless it is what is left of an edge."""
    alone = [line for line, fields in rows if len(fields) == 1]
    if not alone:
        return
    if not draft.edges:
        raise LineError(alone[0], "expected an edge of two vertices, or a graph in another format")
    line, last = rows[-1]
    if len(last) == 1 < len(rows[-2][1]):
        known = any(last[0] in fields[:2] for _, fields in rows[:-1])
        if known or not text.endswith("\n"):
            raise LineError(line, "an edge needs two vertices; is the file truncated?")
    lines = counted(len(alone), "line")
    draft.doubts.append(
        f"a lone name is taken for a vertex on {lines}, first on line {alone[0]}; "
        "if each line lists a vertex's neighbours, use --format adjlist"
    )


def _note_odd_names(rows: list[Row], names: dict[str, Vertex], draft: Draft) -> None:
    """A missing value or a slip among numbers, and a name that elsewhere would start a comment."""
    words = [name for name, vertex in names.items() if isinstance(vertex, str)]
    marked = next((word for word in words if word.startswith(COMMENTS)), None)
    if marked:
        odd, remark = marked, "begins like a comment, and lines that begin so are skipped"
    elif 0 < 4 * len(words) < len(names):
        odd, remark = words[0], "is taken for a name, though most vertices are whole numbers"
    else:
        return
    line = next(line for line, fields in rows if odd in fields[:2])
    draft.doubts.append(f"{shown(odd)} on line {line} {remark}")


def _note_near_names(names: dict[str, Vertex], draft: Draft) -> None:
    """Two names that differ only as slips of typing do. Short ones, like a and A, often may."""
    spellings: dict[str, str] = {}
    for name, vertex in names.items():
        if isinstance(vertex, str) and len(name) > 2:
            plain = " ".join(unicodedata.normalize("NFKC", name).casefold().rstrip(".").split())
            if (other := spellings.setdefault(plain, name)) != name:
                draft.doubts.append(f"{shown(other)} and {shown(name)} are taken for two vertices")
                return


def _check_range(rows: list[Row], names: dict[str, Vertex], counts: Counts) -> None:
    """Names needn't be consecutive, but if there are too many, the largest are at fault."""
    if counts.vertices is None or len(names) <= counts.vertices:
        return
    top = counts.vertices - ("0" in names)
    for line, fields in rows:
        for name in fields[:2]:
            if is_whole(name) and int(name) > top:
                stated = f"line {counts.line} states {counts.vertices:,} vertices"
                raise LineError(line, f"vertex {name} is out of range; {stated}")


def _two_sides(draft: Draft, sides: tuple[int, int]) -> list[Vertex]:
    """KONECT numbers each side of a bipartite graph from 1."""
    draft.edges = [(f"L{v}", f"R{u}") for v, u in draft.edges]
    draft.notes.append("the graph is bipartite; its sides are named L1, L2, ... and R1, R2, ...")
    return [f"{side}{k + 1}" for side, size in zip("LR", sides, strict=True) for k in range(size)]
