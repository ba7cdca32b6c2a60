from itertools import product

import pytest

from optimodels import InputError
from optimodels.settlement import pattern, pattern_occupancy
from optimodels.settlement.patterns import PATTERNS

SIZES = list(product(range(2, 31), repeat=2))


def up(a, b):
    return -(-a // b)


def brick(m, n):
    extra = n % 4 == 0 or (n % 4 == 2 and m % 2 == 0)
    half = up(n // 2, 2) * up(m, 2) + n // 2 // 2 * (m // 2)
    return 2 * m if n == 2 else m * up(n, 2) + half + extra


def teeth(n):
    return [n // 2, (n - 1) // 2 + 1, (n - 2) // 2 + 2, (n - 3) // 2 + 2][n % 4]


def check(m, n):
    return 2 * (m - 1) + n + (m - 1) // 2 * ((n - 2) // 2) + up(m - 1, 2) * up(n - 2, 2)


AS_PRINTED = {
    "brick": brick,
    "comb": lambda m, n: n + (m - 1) * (2 * (n - n % 3) // 3 + n % 3),
    "rake": lambda m, n: n + (m - 1) * teeth(n),
    "stripe": lambda m, n: 2 * m + m // 2 * (n - 2) + m % 2 * teeth(n),
    "rake-stripe": lambda m, n: n + 2 + (m - 2) * teeth(n),
    "check": check,
}
#: By how much a printed formula is too high.
MISPRINTS = {"stripe": lambda m, n: 2 * (m % 2), "check": lambda m, n: n == 3 and m % 2 == 0}


@pytest.mark.parametrize("name", PATTERNS)
def test_each_is_maximal_and_has_its_occupancy(name):
    for size in [*SIZES, (1, 1), (1, 9), (9, 1)]:
        plan = pattern(name, *size)
        assert (plan.shape, plan.occupancy) == (size, pattern_occupancy(name, *size))
        assert plan.is_maximal()


@pytest.mark.parametrize("name", AS_PRINTED)
def test_the_printed_formulas(name):
    excess = MISPRINTS.get(name, lambda m, n: 0)
    for size in SIZES:
        assert AS_PRINTED[name](*size) - pattern_occupancy(name, *size) == excess(*size)


def test_the_papers_examples():
    most = [pattern(name, 5, 10).occupancy for name in ("brick", "comb", "brick-comb")]
    fewest = [pattern(name, 6, 8).occupancy for name in ("rake", "stripe", "rake-stripe")]
    assert (most, fewest) == ([38, 38, 39], [28, 30, 26])


def test_brick_comb_takes_the_best_split():
    comb = AS_PRINTED["comb"]
    for m, n in product(range(2, 12), range(3, 70)):
        splits = [comb(m, west) + brick(m, n - west) for west in range(0, n - 2, 3)]
        assert pattern_occupancy("brick-comb", m, n) == max(comb(m, n), *splits)


def test_a_plan_that_is_too_large_is_refused():
    with pytest.raises(InputError, match="the limit is 100,000,000 lots"):
        pattern("brick", 10**6, 10**6)
