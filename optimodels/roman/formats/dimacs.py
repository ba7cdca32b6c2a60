"""DIMACS and PACE: a line `p KIND n m`, then the edges, with a letter before them or without."""

from optimodels.errors import shown
from optimodels.roman.formats.draft import Draft, header_counts, numbered_edge
from optimodels.roman.formats.text import COMMENTS, LineError, is_whole, last_line, word_rows

_DIMACS_KINDS = {"edge", "edges", "col", "clq", "sp"}
_NOT_GRAPHS = {"cnf": "a formula", "wcnf": "a formula", "hs": "a hypergraph"}
# Vertex weights and colours, and the parameters of generators.
_UNUSED_LINES = {"n", "v", "d", "x", "f"}


def parse(text: str) -> list[Draft]:
    rows = word_rows(text, ("c", "C", *COMMENTS))
    for line, fields in rows:  # what comes before the problem line is a title
        if fields[0].lower() == "p":
            break
        if fields[0] in ("e", "a") and all(map(is_whole, fields[1:])):
            raise LineError(line, "an edge comes before the line 'p edge VERTICES EDGES'")
    else:
        raise LineError(last_line(text), "the file ends with no line 'p edge VERTICES EDGES'")
    if len(fields) < 4:
        raise LineError(line, f"expected 'p KIND VERTICES EDGES', not {shown(' '.join(fields))}")
    kind = fields[1].lower()
    if kind in _NOT_GRAPHS:
        raise LineError(line, f"'p {kind}' is {_NOT_GRAPHS[kind]}, not a graph")
    n, m = header_counts(fields[2], fields[3], line)
    draft = Draft("dimacs" if kind in _DIMACS_KINDS else "pace", range(1, n + 1))
    for line, fields in rows:
        letter = fields[0].lower()
        if letter in _UNUSED_LINES:
            draft.weighted |= letter == "n"
            continue
        if letter == "p":
            raise LineError(line, "a second 'p' line; a file of this format holds one graph")
        if letter in ("e", "a"):
            draft.directed |= letter == "a"
            del fields[0]
        draft.edges.append(numbered_edge(fields, n, line))
        draft.weighted |= len(fields) > 2
    draft.check_edge_count(m, last_line(text))
    return [draft]
