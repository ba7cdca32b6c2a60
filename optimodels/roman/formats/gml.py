"""GML's nodes and edges. networkx's reader refuses repeated edges, accents and many attributes."""

import html
import re
from collections.abc import Iterator
from dataclasses import dataclass, field

from optimodels.errors import shown
from optimodels.roman.formats.draft import Draft
from optimodels.roman.formats.text import LineError, last_line, vertex_name
from optimodels.roman.vertices import Vertex

START = re.compile(r'^(?:[^#\n"]|"[^"\n]*")*?\b(graph\s*\[)', re.MULTILINE | re.IGNORECASE)
_TOKEN = re.compile(r'\n|#.*|"(?:\\"(?![ \t]*(?:\n|\]))|[^"])*+"|[][]|[^][\s"]+|"')
_ENTITY = re.compile(r"&#?\w{1,10};")
_KEYS = {"node", "edge", "id", "label", "source", "target"}


@dataclass
class _Block:
    """What lies between a key's brackets."""

    key: str
    line: int
    values: dict[str, str] = field(default_factory=dict)
    blocks: list["_Block"] = field(default_factory=list)

    def vertex(self, key: str) -> Vertex:
        if key not in self.values:
            raise LineError(self.line, f"the {self.key} has no {key}")
        return vertex_name(self.values[key])


def parse(text: str) -> list[Draft]:
    start = START.search(text)
    if not start:
        raise LineError(last_line(text), "the file ends with no GML 'graph ['")
    return [_draft(block) for block in _blocks(text, start.start(1)) if block.key == "graph"]


def _tokens(text: str, start: int) -> Iterator[tuple[int, str]]:
    line = text.count("\n", 0, start) + 1
    for token in _TOKEN.findall(text, start):
        if token == '"':
            raise LineError(line, "a quotation mark is never closed; is the file truncated?")
        if token[0] not in "\n#":
            yield line, token
        line += token.count("\n")


def _blocks(text: str, start: int) -> list[_Block]:
    stack = [_Block("", 1)]
    key, key_line = None, 1
    for line, token in _tokens(text, start):
        if token == "]" and len(stack) > 1:
            stack.pop()
            key = None
        elif token == "]" or (token == "[" and key is None):
            raise LineError(line, f"the bracket {token} is out of place")
        elif key is None or (line > key_line and token in _KEYS):
            key, key_line = token.lower(), line  # an attribute that we don't use may be malformed
        elif token == "[":
            stack.append(_Block(key, key_line))
            if len(stack) <= 3:  # deeper ones are attributes
                stack[-2].blocks.append(stack[-1])
            key = None
        else:
            value = token[1:-1] if token[0] == '"' else token
            stack[-1].values.setdefault(key, _ENTITY.sub(lambda e: html.unescape(e[0]), value))
            key = None
    if len(stack) > 1:
        opened = f"the {shown(stack[-1].key)} of line {stack[-1].line}"
        raise LineError(last_line(text), f"the file is truncated: {opened} is never closed")
    return stack[0].blocks


def _draft(graph: _Block) -> Draft:
    names: dict[Vertex, Vertex] = {}
    for node in (block for block in graph.blocks if block.key == "node"):
        if (number := node.vertex("id")) in names:
            raise LineError(node.line, f"a second node has the id {shown(number)}")
        names[number] = node.values.get("label")
    if None in names.values() or len(set(names.values())) < len(names):
        names = {number: number for number in names}
    draft = Draft("gml", list(names.values()), directed=graph.values.get("directed") == "1")
    for edge in (block for block in graph.blocks if block.key == "edge"):
        ends = edge.vertex("source"), edge.vertex("target")
        for end in ends:
            if end not in names:
                raise LineError(edge.line, f"the edge's end {shown(end)} is not a node")
        draft.edges.append((names[ends[0]], names[ends[1]]))
        draft.weighted |= "weight" in edge.values or "value" in edge.values
    return draft
