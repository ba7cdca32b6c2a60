"""A vertex is any hashable value. This is how one gets into a Pyomo index, and into JSON."""

import math
from collections.abc import Hashable, Iterator
from dataclasses import dataclass
from numbers import Integral
from typing import Any

from optimodels.errors import InputError, shown

Vertex = Hashable

_MAX_NESTING = 20


class Whole:
    """Stands for a vertex that Pyomo would take apart, and is equal to it.

    Pyomo flattens tuples, so it would confuse (1, (2, 3)) with (1, 2, 3), and (1,) with 1. It looks
    an index up as given before it flattens it, so `model.double[vertex]` finds this stand-in.
    """

    __slots__ = ("vertex",)

    def __init__(self, vertex: Any) -> None:
        self.vertex = vertex

    def __hash__(self) -> int:
        return hash(self.vertex)

    def __eq__(self, other: object) -> bool:
        other = other.vertex if isinstance(other, Whole) else other
        # NumPy's numbers would compare themselves with each part of a tuple.
        alike = isinstance(other, tuple) == isinstance(self.vertex, tuple)
        return self.vertex is other or (alike and bool(self.vertex == other))

    def __iter__(self) -> Iterator[Any]:
        yield from self.vertex

    def __getitem__(self, position: Any) -> Any:
        return self.vertex[position]

    def __repr__(self) -> str:
        if type(self.vertex) is tuple and len(self.vertex) > 1:
            return ",".join(map(repr, self.vertex))
        return repr(self.vertex)


def as_index(vertex: Vertex) -> Vertex:
    return vertex if isinstance(vertex, (str, int, Integral)) else Whole(vertex)


@dataclass(frozen=True)
class Described:
    """A vertex that JSON can't hold, as it is saved: its `repr`, and its place in the graph."""

    text: str
    position: int

    def __repr__(self) -> str:
        return self.text


def vertex_to_json(vertex: Vertex, position: int) -> Any:
    try:
        return _plain(vertex, _MAX_NESTING)
    except TypeError:
        saved = vertex if isinstance(vertex, Described) else Described(repr(vertex), position)
        return {"repr": saved.text, "position": saved.position}


def _plain(value: object, nesting: int) -> Any:
    if isinstance(value, str | int) or (isinstance(value, float) and math.isfinite(value)):
        return value
    if isinstance(value, Integral):
        return int(value)
    if isinstance(value, tuple) and nesting:
        return [_plain(part, nesting - 1) for part in value]
    raise TypeError


def vertex_from_json(data: Any, nesting: int = _MAX_NESTING) -> Vertex:
    match data:
        case str() | int():
            return data
        case float() if math.isfinite(data):
            return data
        case list() if nesting:
            return tuple(vertex_from_json(part, nesting - 1) for part in data)
        case {"repr": str(text), "position": int(position)}:
            return Described(text, position)
    raise InputError(f"{shown(data)} is not the name of a vertex")
