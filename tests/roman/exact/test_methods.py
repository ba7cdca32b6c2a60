"""Each method alone: against brute force on small covers, and the MILP on larger graphs."""

import math
from itertools import count
from random import Random

import networkx as nx
import numpy as np
import pytest
from hypothesis import given, settings
from roman.exact.covers import MEDIUM, cover_of, covers, least_cost, milp_optimum

from optimodels import CheckError
from optimodels.roman.exact import tables
from optimodels.roman.exact.annealing import WARM, anneal
from optimodels.roman.exact.branching import branch
from optimodels.roman.exact.elimination import tree_plan
from optimodels.roman.exact.prices import UNIT, Pricing, incidence
from optimodels.roman.exact.rows import COST, KEY, undominated
from optimodels.roman.exact.small_tables import run_small
from optimodels.roman.exact.standing import Standing
from optimodels.roman.exact.sweep import path_plan

medium = pytest.mark.parametrize("name", MEDIUM)


def never():
    return False


def plans(cover):
    return path_plan(cover, 4, Random(0)), tree_plan(cover)


def prices_of(cover):
    pricing = Pricing(incidence(cover))
    pricing.improve(100, never)
    return pricing.prices


@settings(max_examples=150)
@given(covers(12))
def test_exact_methods_agree_with_brute_force(whole):
    for cover in whole.components():
        least = least_cost(cover)
        assert cover.cost(branch(cover, [], math.inf, never)) == least
        for plan in plans(cover):
            assert cover.cost(run_small(plan, math.inf, never)) == least
            part = Standing(cover)
            tables.run_plan(part, plan, 1e9, never)
            assert part.bound == part.cost == least


@medium
def test_the_programme_agrees_with_the_milp(name):
    cover = cover_of(MEDIUM[name])
    path, tree = plans(cover)
    by_tree, unpriced, priced = Standing(cover), Standing(cover), Standing(cover)
    tables.run_tree(by_tree, tree, math.inf, 1e9, never)
    tables.run_path(unpriced, path, 0 * prices_of(cover), math.inf, 1e9, never)
    tables.run_plan(priced, path, 1e9, never)
    for part in by_tree, unpriced, priced:
        assert part.bound == part.cost == milp_optimum(name)


def test_a_join_in_batches_gives_the_same(monkeypatch):
    monkeypatch.setattr(tables, "_PAIRS_AT_ONCE", 50)
    part = Standing(cover_of(MEDIUM["grid"]))
    tables.run_tree(part, tree_plan(part.cover), math.inf, 1e9, never)
    assert part.bound == part.cost == milp_optimum("grid")


@medium
@pytest.mark.parametrize(
    ("beam", "memory", "steps"), [(1, 1e9, 999), (9, 1e9, 999), (999, 9e3, 999), (999, 1e9, 25)]
)
def test_a_sweep_cut_short_keeps_a_true_bound(name, beam, memory, steps):
    part, calls = Standing(cover_of(MEDIUM[name])), count()
    plan, prices = plans(part.cover)[0], prices_of(part.cover)
    tables.run_path(part, plan, prices, beam, memory, lambda: next(calls) >= steps)
    assert prices.sum() / UNIT <= part.bound <= milp_optimum(name) <= part.cost


def test_methods_give_up_past_their_effort_or_memory():
    part = Standing(cover_of(MEDIUM["grid"]))
    tree = tree_plan(part.cover)
    assert branch(part.cover, [], 100, never) is None
    assert run_small(tree, 100, never) is None
    tables.run_tree(part, tree, 100, 1e9, never)
    tables.run_tree(part, tree, math.inf, 5000, never)
    assert not part.solved


def test_branching_looks_at_the_clock_however_deep_it_is():
    cover, looks = cover_of(nx.random_regular_graph(5, 100, seed=1)), count()
    assert branch(cover, cover.greedy(), 200_000, lambda: next(looks) < 0) is None
    assert next(looks) >= 9
    assert branch(cover, cover.greedy(), math.inf, lambda: True) is None


def test_branching_leaves_a_cover_whose_masks_would_be_huge():
    assert branch(cover_of(nx.star_graph(10_000)), [0], math.inf, never) is None


def test_pruning_drops_the_dominated_rows_within_reach_and_no_others():
    draw = np.random.default_rng(1)
    table = np.zeros((3000, 4), np.int64)
    table[:, KEY], table[:, COST] = draw.integers(0, 1 << 30, 3000), draw.integers(5, 8, 3000)
    kept = undominated(table, 0, never)

    def dominates(left, right):
        spare = right[:, COST] - left[:, COST, None]
        return np.bitwise_count(right[:, KEY] & ~left[:, KEY, None]) <= spare, spare

    among_kept, spare = dominates(kept, kept)
    assert 1100 < len(kept) == (among_kept & (spare <= 1)).sum() < len(table)
    assert dominates(kept, table)[0].any(axis=0).all()


@medium
def test_prices_are_feasible_and_annealing_finds_the_optimum(name):
    part = Standing(cover_of(MEDIUM[name]))
    defends, prices = incidence(part.cover), prices_of(part.cover)
    assert 0 <= prices.min() <= prices.max() <= UNIT
    assert (defends @ prices).max() <= 2 * UNIT
    assert prices.sum() / UNIT > 0.8 * milp_optimum(name)
    anneal(part, defends, 3e6, 1, lambda: math.inf, WARM)
    assert part.cost == milp_optimum(name)


def test_a_sweep_runs_along_a_mesh_whatever_the_vertex_order():
    edges = list(nx.grid_2d_graph(8, 40).edges)
    Random(1).shuffle(edges)
    [cover] = cover_of(nx.Graph(edges)).components()
    assert path_plan(cover, 4, Random(0)).width <= 2 * 8 + 1


def test_a_bound_above_a_known_choice_is_an_error():
    with pytest.raises(CheckError, match="has the bound 4"):
        Standing(cover_of(nx.path_graph(3))).prove(4)
