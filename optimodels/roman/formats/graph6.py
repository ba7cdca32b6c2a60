"""nauty's graph6, sparse6 and digraph6: one graph a line, with vertices numbered from 0."""

import re
from collections.abc import Sequence
from itertools import compress

import numpy as np

from optimodels.errors import shown
from optimodels.roman.formats.draft import Draft, OnDemand
from optimodels.roman.formats.text import COMMENTS, LineError, check_size, last_line

MAX_GRAPHS = 2_000_000

HEADER = re.compile(r">>(?:graph|sparse|digraph)6<<")
_CODE = re.compile(r"([:&]?)(~~[?-~]{6}|~[?-}][?-~]{2}|[?-}])([?-~]*)")

# Up to this many vertices, looking the bits up is quicker than making arrays of them.
_SMALL = 30
_BITS = str.maketrans({63 + k: "".join(chr(int(bit)) for bit in f"{k:06b}") for k in range(64)})
_PAIRS = [(v, u) for u in range(_SMALL) for v in range(u)]


def parse(text: str) -> Sequence[Draft]:
    lines = _lines(text)
    if not lines:
        raise LineError(last_line(text), "the file ends before its first graph")
    if len(lines) > MAX_GRAPHS:
        raise LineError(lines[MAX_GRAPHS][0], f"a file may hold up to {MAX_GRAPHS:,} graphs")
    for line, code in lines:  # so that a fault is found before the first graph is solved
        _check(code, line)
    return OnDemand(len(lines), lambda k: _draft(*lines[k]))


def resembles(text: str) -> bool:
    """Whether the lines are codes, and the first has the length that it announces."""
    codes = [_CODE.fullmatch(code) for _, code in _lines(text)[:3]]
    if not codes or not codes[0] or not all(codes[:2]):
        return False
    mark, n, body = _parts(codes[0][0], 1)
    return mark == ":" or len(body) == _length(n, mark == "&")


def _lines(text: str) -> list[tuple[int, str]]:
    stripped = (line.strip().strip('",') for line in HEADER.sub("", text).split("\n"))
    lines = [(k, s) for k, s in enumerate(stripped, 1) if s and not s.startswith((*COMMENTS, ">"))]
    return lines[1:] if len(lines) > 1 and " " in lines[0][1] else lines  # a title


def _parts(code: str, line: int) -> tuple[str, int, str]:
    found = _CODE.fullmatch(code)
    if not found:
        raise LineError(line, f"{shown(code)} is not a graph in graph6 or sparse6")
    mark, size, body = found.groups()
    n = 0
    for character in size[{1: 0, 4: 1, 8: 2}[len(size)] :]:
        n = n * 64 + ord(character) - 63
    return mark, n, body


def _length(n: int, directed: bool) -> int:
    return ((n * n if directed else n * (n - 1) // 2) + 5) // 6


def _check(code: str, line: int) -> None:
    mark, n, body = _parts(code, line)
    check_size(line, n)
    if mark != ":" and len(body) != (length := _length(n, mark == "&")):
        fault = "truncated" if len(body) < length else "too long"
        raise LineError(
            line,
            f"the line is {fault}: {n:,} vertices take {length:,} characters, not {len(body):,}",
        )


def _draft(line: int, code: str) -> Draft:
    mark, n, body = _parts(code, line)
    if not mark and n <= _SMALL:
        bits = body.translate(_BITS).encode()[: n * (n - 1) // 2]
        return Draft("graph6", range(n), list(compress(_PAIRS, bits)))
    return _sparse(code, n) if mark == ":" else _dense(body, n, mark == "&", line)


def _dense(body: str, n: int, directed: bool, line: int) -> Draft:
    """With arrays, as networkx takes a step of Python for each pair of vertices."""
    sixes = np.frombuffer(body.encode("ascii"), np.uint8) - 63
    ones = np.flatnonzero(np.unpackbits(sixes[:, None], axis=1)[:, 2:])
    check_size(line, n, len(ones))
    if directed:
        rows, columns = np.divmod(ones[ones < n * n], max(n, 1))
    else:
        ones = ones[ones < n * (n - 1) // 2]
        starts = np.arange(n) * np.arange(-1, n - 1) // 2  # of the upper triangle's columns
        columns = np.searchsorted(starts, ones, side="right") - 1
        rows = ones - starts[columns]
    edges = list(zip(rows.tolist(), columns.tolist(), strict=True))
    return Draft("digraph6" if directed else "graph6", range(n), edges, directed)


def _sparse(code: str, n: int) -> Draft:
    import networkx as nx

    return Draft("sparse6", range(n), list(nx.from_sparse6_bytes(code.encode("ascii")).edges()))
