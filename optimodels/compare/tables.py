"""The summary as plain text, Markdown and LaTeX."""

import re
import textwrap

from optimodels.compare.digest import Digest, Table

CONFLICT = "CONFLICT: the answers contradict each other, so do not trust these times."

_LATEX = {
    **{mark: f"\\{mark}" for mark in "&%$#_{}"},
    **{mark: f"{{{mark}}}" for mark in "[]*"},  # after a line break they would be its options
    "\\": r"\textbackslash{}",
    "~": r"\textasciitilde{}",
    "^": r"\textasciicircum{}",
    "<": r"\textless{}",
    ">": r"\textgreater{}",
    "|": r"\textbar{}",
}


def plain(digest: Digest) -> str:
    def wrapped(lines: list[str]) -> str:
        wrapper = textwrap.TextWrapper(100, subsequent_indent="  ", break_on_hyphens=False)
        return "\n".join(map(wrapper.fill, lines))

    table = "\n".join("  ".join(row).rstrip() for row in _padded(digest.summary))
    conflicts = "\n".join([CONFLICT, *digest.conflicts]) if digest.conflicts else ""
    parts = digest.title, table, wrapped(digest.findings), wrapped(digest.method), conflicts
    return "\n\n".join(filter(None, parts))


def markdown(digest: Digest) -> str:
    def escaped(text: str) -> str:
        text = text.replace("&", "&amp;").replace("<", "&lt;").replace(">", "&gt;")
        return re.sub(r"[\\`*_\[\]|$~#]", r"\\\g<0>", text)

    def row(cells: list[str]) -> str:
        return f"| {' | '.join(cells)} |"

    table = digest.summary
    rule = row(["---" if side == "l" else "---:" for side in table.alignment])
    header, *rows = (row([*map(escaped, cells)]) for cells in [table.header, *table.rows])
    parts = [f"## {escaped(digest.title)}"]
    if digest.conflicts:
        parts += [f"**{CONFLICT}**", "\n".join(f"- {escaped(c)}" for c in digest.conflicts)]
    parts += ["\n".join([header, rule, *rows]), *map(escaped, digest.findings + digest.method)]
    return "\n\n".join(parts) + "\n"


def latex(digest: Digest) -> str:
    """A `table` that needs no package."""

    def escaped(text: str) -> str:
        return text.translate(str.maketrans(_LATEX))

    table = digest.summary
    header, *rows = (
        " & ".join(map(escaped, cells)) + r" \\" for cells in [table.header, *table.rows]
    )
    alarm = [CONFLICT, *digest.conflicts] if digest.conflicts else []
    lines = [
        r"\begin{table}",
        r"\centering\footnotesize",
        rf"\caption{{{escaped(digest.title)}}}",
        rf"\begin{{tabular}}{{{table.alignment}}}",
        *(r"\hline", header, r"\hline", *rows, r"\hline"),
        r"\end{tabular}",
        r"\par\smallskip\raggedright",
        *(escaped(note) + r"\par" for note in alarm + digest.findings + digest.method),
        r"\end{table}",
    ]
    return "\n".join(lines) + "\n"


def _padded(table: Table) -> list[list[str]]:
    rows = [table.header, *table.rows]
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    return [
        [
            cell.ljust(width) if side == "l" else cell.rjust(width)
            for cell, width, side in zip(row, widths, table.alignment, strict=True)
        ]
        for row in rows
    ]
