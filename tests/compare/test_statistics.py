import math
from types import SimpleNamespace

import numpy as np
import pytest
from scipy import stats

from optimodels.compare import Comparison
from optimodels.compare.crosscheck import conflicts
from optimodels.compare.records import Design, Run, Settings

LIMIT = 60


def comparison(times):
    """From each formulation's seconds by instance and seed; None is a time-out."""
    runs = [
        Run(f"i{i}", name, "highs", seed, "feasible", build_seconds=0, solve_seconds=LIMIT + 9)
        if seconds is None
        else Run(f"i{i}", name, "highs", seed, "optimal", build_seconds=0, solve_seconds=seconds)
        for name, instances in times.items()
        for i, seeds in enumerate(instances)
        for seed, seconds in enumerate(seeds)
    ]
    settings = Settings("roman", None, None, LIMIT, 1, 1, None, "machine", "versions")
    instances = {run.instance: "" for run in runs}
    seeds = 1 + max(run.seed for run in runs)
    design = Design(settings, False, instances, dict.fromkeys(times, ""), ["highs"], seeds)
    return Comparison(design, runs)


def test_the_shifted_geometric_mean_charges_a_time_out_the_limit():
    fast, slow = comparison({"slow": [[3, None], [0, 15]], "fast": [[1, 7], [1, 7]]}).summary
    assert (fast["formulation"], fast["solved"], slow["solved"], slow["runs"]) == ("fast", 4, 3, 4)
    assert fast["seconds"] == pytest.approx(3)
    assert slow["seconds"] == pytest.approx((4 * 61 * 1 * 16) ** 0.25 - 1)
    assert slow["ratio"] == pytest.approx(slow["seconds"] / 3)
    assert slow["fastest_seed_seconds"] == pytest.approx(1)
    assert slow["slowest_seed_seconds"] == pytest.approx(math.sqrt(61 * 16) - 1)


def noisy(random, factor, instances=12):
    return (
        np.geomspace(1, 10, instances)[:, None] * factor * random.lognormal(0, 0.2, (instances, 3))
    )


def test_a_real_difference_is_told_from_noise():
    random = np.random.default_rng(0)
    times = {"a": noisy(random, 1), "b": noisy(random, 1), "c": noisy(random, 2)}
    result = comparison(times)
    assert [row["verdict"] for row in result.summary] == ["fastest", "within noise", "slower"]
    assert "Slower beyond noise: c." in str(result)
    difference = result.difference(("c", "highs"), ("a", "highs"))
    paired = stats.ttest_rel(np.log1p(times["c"]).mean(1), np.log1p(times["a"]).mean(1))
    assert difference.p_value == pytest.approx(paired.pvalue)
    assert 1 < difference.low < difference.ratio < difference.high < 2


def test_equal_entries_are_seldom_called_slower():
    random = np.random.default_rng(1)
    alarms = 0
    for _ in range(100):
        result = comparison({name: noisy(random, 1) for name in "abcde"})
        alarms += any(row["verdict"] == "slower" for row in result.summary)
    assert alarms <= 12


def test_one_run_or_only_time_outs_prove_nothing():
    assert comparison({"a": [[1]], "b": [[50]]}).summary[1]["verdict"] == "too few runs"
    assert "nothing was solved" in str(comparison({"a": [[None, None]], "b": [[None, None]]}))


def test_an_unfinished_comparison_uses_only_whole_rounds():
    result = comparison({"a": [[1, 50]], "b": [[2]]})
    assert [(row["formulation"], row["runs"]) for row in result.summary] == [("a", 1), ("b", 1)]
    assert "Unfinished: 3 of 4 runs" in str(result)


@pytest.mark.parametrize(
    ("first", "second", "phrase"),
    [
        (("optimal", 5, 5), ("optimal", 5.0000001, 5.0000001), None),
        (("feasible", 7, 4), ("feasible", 5, 5), None),
        (("unknown", None, 4), ("infeasible", None, None), None),
        (("optimal", 10**9, 10**9), ("optimal", 10**9 + 1, 10**9 + 1), "proved the optimum"),
        (
            ("feasible", 5, 1),
            ("unknown", None, 6),
            "proved the bound 6, but a on s (seed 0) found 5",
        ),
        (("feasible", 5, 1), ("infeasible", None, None), "there is no solution"),
        (("optimal", 5, 5), ("wrong", None, None), "failed its check"),
    ],
)
@pytest.mark.parametrize("sign", [1, -1])
def test_cross_checks(first, second, phrase, sign):
    runs = [
        Run("i", name, "s", 0, status, *(None if x is None else sign * x for x in numbers))
        for name, (status, *numbers) in {"a": first, "b": second}.items()
    ]
    design = SimpleNamespace(maximise=sign < 0, resolutions={})
    found = [text.replace("-", "") for text in conflicts(runs, design)]
    assert [phrase in text for text in found] == ([True] if phrase else [])


@pytest.mark.parametrize("unit", [1e-3, 1, 1e3])
@pytest.mark.parametrize(("distance", "count"), [(0.0100009, 0), (0.0100011, 1)])
def test_layouts_conflict_by_their_distances_in_any_unit(unit, distance, count):
    near, far = (unit * 0.01) ** 2, (unit * distance) ** 2
    runs = [Run("a", str(f), "scip", 0, "optimal", f, f) for f in (near, far)]
    design = SimpleNamespace(maximise=False, resolutions={"a": unit * 1e-6})
    assert len(conflicts(runs, design)) == count
