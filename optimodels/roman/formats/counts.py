"""The numbers of vertices and edges that an edge list may state, on a line or in a comment."""

import re
from collections.abc import Collection
from itertools import count, islice
from typing import NamedTuple

from optimodels.errors import counted
from optimodels.roman.formats.draft import Draft
from optimodels.roman.formats.text import LineError, Row, check_size, is_whole
from optimodels.roman.vertices import Vertex

_SNAP = re.compile(r"^#[ \t]*Nodes:[ \t]*(\d{1,30})[ \t,;]+Edges:[ \t]*(\d{1,30})", re.M | re.I)
_KONECT = re.compile(
    r"^%[ \t]*(sym|asym|bip)\b.*\s*(?:%[ \t]*(\d{1,30})[ \t]+(\d{1,30})[ \t]+(\d{1,30}))?", re.M
)
_WAYS_OUT = "say which with --format edgelist-counts or --format edgelist-plain"


class Counts(NamedTuple):
    line: int
    vertices: int | None
    edges: int | None


def in_comments(text: str) -> tuple[Counts | None, str, tuple[int, int]]:
    """What SNAP or KONECT state; KONECT's kind of graph; and the sides of a bipartite one."""
    head = text[:5000]
    if found := _SNAP.search(head):
        line = head.count("\n", 0, found.start()) + 1
        directed = re.search(r"^# Directed graph", head, re.M)
        return Counts(line, int(found[1]), int(found[2])), "asym" if directed else "", (0, 0)
    if not (found := _KONECT.search(head)):
        return None, "", (0, 0)
    if not found[2]:
        return None, found[1], (0, 0)
    edges, left, right = map(int, found.groups()[1:])
    line = head.count("\n", 0, found.start(2)) + 1
    vertices = left + right if found[1] == "bip" else max(left, right)
    check_size(line, vertices)
    return Counts(line, vertices, edges), found[1], (left, right)


def take_count_line(
    rows: list[Row], draft: Draft, certain: bool
) -> tuple[Counts | None, list[Row]]:
    """The counts, if the rows begin with `n`, `n m`, `n n m`, or n above m; and the other rows."""
    (line, first), rest = rows[0], rows[1:]
    stacked = len(first) == 1 and len(rest) > 1 and len(rest[0][1]) == 1 < len(rest[1][1])
    if stacked and is_whole(first[0]) and (certain or rest[0][1] == [str(len(rest) - 1)]):
        first, rest, certain = first + rest[0][1], rest[1:], True
    if not all(map(is_whole, first)) or len(first) > 3:
        if certain:
            raise LineError(line, "expected the numbers of vertices and edges")
        return None, rows
    n, m = int(first[0]), int(first[-1])
    names = {name for _, fields in rest for name in fields[:2]}
    top = max((int(name) + ("0" in names) for name in names if is_whole(name)), default=0)
    fits = len(names) == n or max(top, len(names)) <= n
    if len(first) == 1:
        if certain or (fits and rest and len(rest[0][1]) > 1):
            draft.notes.append(f"line {line} is taken for the number of vertices")
            if n == len(rest) > max(top, len(names)) and not certain:
                raise LineError(line, f"{n} may count the vertices or the edges; state both")
            return Counts(line, n, None), rest
        if n == len(rest):
            draft.doubts.append(f"line {line} is taken for the number of edges")
            return Counts(line, None, n), rest
        return None, rows
    if len(first) == 3 and first[0] != first[1]:
        agrees = 0 < int(first[1]) == len(rest) and all(len(f) == 2 for _, f in rest)
        if certain or (agrees and fits):
            return Counts(line, n, int(first[1])), rest
        return None, rows
    unlike = bool(rest) and (
        all(len(fields) != len(first) for _, fields in rest) or not any(map(is_whole, names))
    )
    if certain or unlike or _is_count_line(Counts(line, n, m), rest, top, fits, draft):
        return Counts(line, n, m), rest
    return None, rows


def _is_count_line(stated: Counts, rest: list[Row], top: int, fits: bool, draft: Draft) -> bool:
    """Whether a row that is shaped like an edge agrees too well with the others to be one."""
    line, n, m = stated
    assert n is not None
    assert m is not None
    if not rest:
        if m == 0 and n > 1:
            raise LineError(line, f"this may be an edge or {n} isolated vertices; {_WAYS_OUT}")
        if m == 0 and n == 1:
            draft.doubts.append(f"line {line} is taken for an edge, not for counts; {_WAYS_OUT}")
        return False
    twice = len(rest) == 2 * m and len({frozenset(fields[:2]) for _, fields in rest}) == m
    agrees = len(rest) == m or twice
    if agrees and fits:
        (draft.doubts if m <= n else draft.notes).append(
            f"line {line} is taken for the numbers of vertices and edges; "
            "if it is an edge, use --format edgelist-plain"
        )
        return True
    if m > max(n, top) + 1 and (fits or (agrees and 2 * n > top)):
        fault = f"{len(rest):,} edges follow" if fits else "a vertex is out of range"
        if not fits:
            line = next(k for k, f in rest if any(is_whole(v) and int(v) >= n for v in f[:2]))
        raise LineError(
            line,
            f"line {stated.line} seems to state {n:,} vertices and {m:,} edges, but {fault}; "
            "if the file is not truncated or damaged and that is an edge, "
            "use --format edgelist-plain",
        )
    if (fits and m > len(rest)) or (agrees and n > 2 and top - n < 2):
        draft.doubts.append(
            f"line {line} is taken for an edge, as the rest doesn't fit it as counts; "
            "if it counts the vertices and edges, use --format edgelist-counts"
        )
    return False


def with_isolated(named: Collection[Vertex], counts: Counts, draft: Draft) -> list[Vertex]:
    """All the vertices that are counted; those on no edge get the numbers that are free."""
    n = len(named) if counts.vertices is None else counts.vertices
    check_size(counts.line, n)
    if len(named) > n:
        stated = counted(n, "vertex", "vertices")
        raise LineError(counts.line, f"this line states {stated}; the edges have {len(named):,}")
    free = (v for v in count(0 if 0 in named else 1) if v not in named)
    isolated = list(islice(free, n - len(named)))
    if isolated:
        number = counted(len(isolated), "isolated vertex", "isolated vertices")
        draft.notes.append(f"the count on line {counts.line} adds {number}")
    return [*named, *isolated]
