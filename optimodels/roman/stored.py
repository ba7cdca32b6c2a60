"""Saved Roman domination results: reading them back, and verifying them."""

from typing import Annotated, Any

from pydantic import Field

from optimodels.errors import InputError, counted, one_of, shown
from optimodels.roman.check import check
from optimodels.roman.instance import PLAIN, Instance
from optimodels.roman.labelling import Labelling
from optimodels.roman.variants import VARIANTS
from optimodels.roman.vertices import Vertex, vertex_from_json
from optimodels.solving import Result
from optimodels.solving.check import check_value
from optimodels.solving.schema import Schema, parse

_Pair = Annotated[list[Any], Field(min_length=2, max_length=2)]


class _Instance(Schema):
    variant: str = PLAIN
    name: str = ""
    format: str | None = None
    vertices: list[Any]
    edges: list[_Pair]


class _Solution(Schema):
    labels: list[_Pair]


def from_json(instance: Any, solution: Any) -> tuple[Instance, Labelling | None]:
    graph = _graph(parse(_Instance, instance, "instance"))
    if solution is None:
        return graph, None
    labels: dict[Vertex, int] = {}
    for name, label in parse(_Solution, solution, "solution").labels:
        if (vertex := vertex_from_json(name)) in labels:
            raise InputError(f"vertex {shown(vertex)} has two labels")
        if type(label) is not int:
            raise InputError(f"the label of {shown(vertex)} is {shown(label)}, not a whole number")
        labels[vertex] = label
    return graph, Labelling(labels)


def _graph(saved: _Instance) -> Instance:
    around: dict[Vertex, dict[Vertex, None]] = {vertex_from_json(v): {} for v in saved.vertices}
    if len(around) < len(saved.vertices):
        raise InputError("the key 'instance.vertices' names a vertex twice")
    for edge in saved.edges:
        v, u = map(vertex_from_json, edge)
        if v not in around or u not in around:
            raise InputError(f"the edge {shown(edge)} has an end that is not among the vertices")
        if v != u:
            around[v][u] = around[u][v] = None
    neighbours = {v: tuple(others) for v, others in around.items()}
    variant = one_of("variant", saved.variant, VARIANTS)
    return Instance(neighbours, saved.name, saved.format, variant=variant)


def verify(result: Result[Labelling]) -> str:
    assert result.solution is not None
    value = check_value(result, check(result.instance, result.solution), maximise=False)
    vertices = counted(len(result.solution), "vertex", "vertices")
    title = VARIANTS[result.instance.variant].title
    return f"the labelling of {vertices} meets the rules of {title} domination, and {value}"
