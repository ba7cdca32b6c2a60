"""Formats that aren't read. They are refused by name, as their lines may pass for edges."""

import re

_MARKS = {
    "Pajek": r"(?i)^\*vertices\b",
    "DOT": r"^\s?(strict )?(di)?graph\b[^{\n]{0,80}\s?\{\s",
    "JSON": r'\A\s*(\{\s*"|\[\s*\{)',
    "HTML": r"(?i)\A\s*<(!doctype html|html)",
    "GEXF": r"<gexf\b",
    "GDF": r"(?i)^nodedef>",
    "LEDA": r"^LEDA\.GRAPH",
    "SteinLib's STP": r"(?i)\A33D32945|^SECTION Graph$",
    "TSPLIB": r"^DIMENSION ?: *\d",
    "UCINET's DL": r"(?i)\A\s*DL[\s,]+n ?=",
    "showg's list of neighbours": r"^Graph \d+, order \d+\.\n *\d+ :",
    "networkx's multiline adjacency list": r"^[^#\s]+ \d+\n\S+ \{.*\}$",
}
_SUFFIXES = {".tgf": "TGF", ".lgl": "LGL", ".sif": "SIF"}


def foreign_format(text: str, suffix: str) -> str | None:
    marked = (name for name, mark in _MARKS.items() if re.search(mark, text[:2000], re.MULTILINE))
    return next(marked, _SUFFIXES.get(suffix))
