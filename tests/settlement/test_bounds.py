from itertools import product

import pytest

from optimodels import InputError
from optimodels.settlement import bounds, max_houses, maximal_configurations, pattern_occupancy


def test_table_1():
    rows = range(2, 11)
    assert [bounds.recurrence_bound(m, 7) for m in rows] == [12, 18, 23, 29, 34, 40, 45, 51, 56]
    improved = [bounds.recurrence_bound(m, 7, known={3: 17, 4: 22}) for m in range(2, 17)]
    assert improved[:9] == [12, 17, 22, 28, 33, 39, 44, 50, 55]
    assert improved == [max_houses(m, 7) for m in range(2, 17)]


def test_the_recurrence_is_4_6_and_4_7_with_a_ceiling():
    for n in range(1, 40):
        before, last = 0, n
        for m in range(2, 30):
            following = n - (-(2 * last + before) // 3)
            assert following == last + n - (last - before) // 3 == bounds.recurrence_bound(m, n)
            before, last = last, following
    assert bounds.recurrence_bound(10**30, 5) == 4 * 10**30 + 1


def test_against_the_enumerator():
    for m, n in product(range(2, 6), repeat=2):
        houses = [plan.occupancy for plan in maximal_configurations(m, n)]
        least, most = bounds.simple_bounds(m, n)
        assert least <= bounds.sharp_lower_bound(m, n) == min(houses)
        assert max(houses) <= min(most, bounds.block_bound(m, n), bounds.recurrence_bound(m, n))


def test_the_remarks():
    for m, n in product(range(2, 41), repeat=2):
        most, recurrence = max_houses(m, n), bounds.recurrence_bound(m, n)
        assert bounds.sharp_lower_bound(m, n) == pattern_occupancy("rake-stripe", m, n)  # 4.6
        assert most <= bounds.simple_bounds(m, n)[1]
        assert most <= recurrence <= bounds.block_bound(m, n)  # 4.15
        assert n != 3 or most == bounds.block_bound(m, n)  # 4.8
        assert n not in (2, 3, 4, 5, 8) or most == recurrence  # 4.13


def test_bad_input():
    with pytest.raises(InputError, match="at least 2, not 1"):
        bounds.block_bound(1, 5)
    with pytest.raises(InputError, match="known must map"):
        bounds.recurrence_bound(5, 5, [17])
