from itertools import islice, product

import numpy as np
import pytest

from optimodels import InputError
from optimodels.settlement import Configuration, maximal_configurations


@pytest.mark.parametrize(
    ("m", "n", "count"), [(3, 3, 10), (3, 4, 19), (4, 3, 25), (5, 5, 902), (6, 6, 37_878)]
)
def test_counts(m, n, count):
    plans = list(maximal_configurations(m, n))
    assert len(plans) == len(set(plans)) == count


@pytest.mark.parametrize(("m", "n"), [(1, 1), (1, 5), (4, 1), (3, 2), (2, 5), (3, 3), (3, 4)])
def test_against_all_subsets(m, n):
    plans = (Configuration(np.reshape(lots, (m, n))) for lots in product((0, 1), repeat=m * n))
    assert set(maximal_configurations(m, n)) == set(filter(Configuration.is_maximal, plans))


def test_it_is_lazy():
    assert [plan.is_maximal() for plan in islice(maximal_configurations(60, 60), 3)] == [True] * 3


def test_a_bad_size_is_refused_before_the_first_plan_is_asked_for():
    with pytest.raises(InputError, match="rows must be a whole number"):
        maximal_configurations(0, 3)
