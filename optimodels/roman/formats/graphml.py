"""GraphML's nodes and edges. networkx's reader would also parse, and may refuse, the attributes."""

from xml.parsers import expat

from optimodels.errors import shown
from optimodels.roman.formats.draft import Draft
from optimodels.roman.formats.text import LineError, last_line
from optimodels.roman.vertices import Vertex


class _Reader:
    """Graphs that are nested in nodes become part of the outermost one."""

    def __init__(self, first_line: int) -> None:
        self.drafts: list[Draft] = []
        self.parser = expat.ParserCreate("utf-8")
        self.parser.StartElementHandler = self._start
        self.parser.EndElementHandler = self._end
        self.parser.EntityDeclHandler = self._refuse_entity
        self._first_line = first_line
        self._open: list[str] = []
        self._weight_keys: set[str | None] = set()
        self._nodes: dict[Vertex, None] = {}
        self._mentions: dict[Vertex, int] = {}

    @property
    def line(self) -> int:
        return self._first_line + self.parser.CurrentLineNumber - 1

    def _start(self, name: str, attributes: dict[str, str]) -> None:
        parent = self._open[-1] if self._open else "graphml"
        # What lies within an element that we don't use is not ours, whatever it is called.
        tag = name.rpartition(":")[2] if parent in ("graphml", "graph", "node", "edge") else ""
        if tag in ("node", "edge") and parent != "graph":
            tag = ""
        if tag == "key" and attributes.get("attr.name", "").lower() == "weight":
            self._weight_keys.add(attributes.get("id"))
        elif tag == "graph":
            if "graph" not in self._open:
                self._nodes, self._mentions = {}, {}
                self.drafts.append(Draft("graphml", self._nodes))
            self.drafts[-1].directed |= attributes.get("edgedefault") == "directed"
        elif tag == "node":
            self._nodes[self._required(attributes, "id", "a node")] = None
        elif tag == "edge":
            v, u = (self._required(attributes, end, "an edge") for end in ("source", "target"))
            self.drafts[-1].edges.append((v, u))
            self.drafts[-1].directed |= attributes.get("directed") == "true"
            self._mentions.setdefault(v, self.line)
            self._mentions.setdefault(u, self.line)
        elif tag == "data" and parent == "edge":
            self.drafts[-1].weighted |= attributes.get("key") in self._weight_keys
        elif tag == "hyperedge":
            raise LineError(self.line, "a graph can't have hyperedges")
        self._open.append(tag)

    def _end(self, _: str) -> None:
        if self._open.pop() == "graph" and "graph" not in self._open:
            for vertex, line in self._mentions.items():
                if vertex not in self._nodes:
                    raise LineError(line, f"the edge's end {shown(vertex)} is not a node")

    def _required(self, attributes: dict[str, str], key: str, owner: str) -> str:
        if key not in attributes:
            raise LineError(self.line, f"{owner} has no {key}")
        return attributes[key]

    def _refuse_entity(self, *_: object) -> None:
        raise LineError(self.line, "XML entities are not supported")  # they can expand without end


def parse(text: str) -> list[Draft]:
    start = max(text.find("<"), 0)
    reader = _Reader(first_line=text.count("\n", 0, start) + 1)
    try:
        reader.parser.Parse(text[start:], True)
    except expat.ExpatError as error:
        reason = expat.ErrorString(error.code)
        raise LineError(reader.line, f"the XML is truncated or damaged: {reason}") from None
    if not reader.drafts:
        raise LineError(last_line(text), "the file ends with no GraphML <graph>")
    return reader.drafts
