import pytest

from optimodels import CheckError
from optimodels.solving.options import Options
from optimodels.solving.search import Search


def search(maximise):
    return Search(Options.checked(), len, maximise=maximise)


@pytest.mark.parametrize(
    ("maximise", "bound", "whole", "status"),
    [
        (True, 3.9, 3, "optimal"),
        (True, 3.9999999, 4, "feasible"),
        (True, float("inf"), None, "feasible"),
        (False, 0.2, 1, "optimal"),
        (False, 1e-8, 0, "feasible"),
    ],
)
def test_the_status_follows_from_the_best_solution_and_bound(maximise, bound, whole, status):
    state = search(maximise)
    for solution in "ab", "abc", "a":
        state.offer(solution)
    state.prove(bound)
    state.prove(None)
    result = state.result("words", None, "none")
    assert result.solution == ("abc" if maximise else "a")
    assert (result.bound, result.status) == (whole, status)


def test_a_bound_that_a_solution_beats_is_an_error():
    state = search(maximise=True)
    state.offer("abc")
    state.prove(2)
    with pytest.raises(CheckError, match="value 3 is better than the bound 2"):
        state.result("words", None, "none")
