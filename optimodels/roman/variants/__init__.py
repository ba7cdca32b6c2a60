"""Roman domination and its variants. A new one takes a module here and an entry in `VARIANTS`."""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass

from optimodels.errors import one_of
from optimodels.roman.formulations import FORMULATIONS, Formulation
from optimodels.roman.greedy import greedy
from optimodels.roman.instance import Neighbours
from optimodels.roman.labelling import Labelling, Labels
from optimodels.roman.variants import double, italian, plain, signed, total, weak
from optimodels.roman.vertices import Vertex


@dataclass(frozen=True)
class Variant:
    #: As in "the weak Roman domination number".
    title: str
    labels: tuple[int, ...]
    #: The vertices that break the definition, each with the words that end "vertex v ...".
    faults: Callable[[Neighbours, Labels], Iterator[tuple[Vertex, str]]]
    #: A valid labelling, in about linear time.
    start: Callable[[Neighbours], Labelling]
    #: The first is the default.
    formulations: Mapping[str, Formulation]
    #: Why a graph has no valid labelling; empty if it has one.
    obstacle: Callable[[Neighbours], str] = lambda _: ""
    #: The solvers that `solver="auto"` tries on a model, in order.
    auto: tuple[str, ...] = ("highs", "scip")


VARIANTS = {
    "roman": Variant(
        "Roman", (0, 1, 2), plain.faults, greedy, FORMULATIONS, auto=("cpsat", "highs", "scip")
    ),
    "double": Variant(
        "double Roman",
        (0, 1, 2, 3),
        double.faults,
        double.start,
        {"cover": Formulation(double.cover)},
    ),
    # A Roman labelling is an Italian one, and a weak one.
    "italian": Variant(
        "Italian", (0, 1, 2), italian.faults, greedy, {"cover": Formulation(italian.cover)}
    ),
    "total": Variant(
        "total Roman",
        (0, 1, 2),
        total.faults,
        total.start,
        {"cover": Formulation(total.cover)},
        total.obstacle,
    ),
    "signed": Variant(
        "signed Roman",
        (-1, 1, 2),
        signed.faults,
        signed.start,
        {"cover": Formulation(signed.cover)},
    ),
    "weak": Variant(
        "weak Roman",
        (0, 1, 2),
        weak.faults,
        greedy,
        {
            "moves": Formulation(weak.moves, continuous=True),
            "whole_moves": Formulation(weak.whole_moves),
        },
    ),
}


def variant_named(name: str) -> Variant:
    return VARIANTS[one_of("variant", name, VARIANTS)]
