import copy
import math

import networkx as nx
import pyomo.environ as pyo
import pytest
from hypothesis import given, settings
from roman.oracle import graphs, is_valid, lightest
from support import press_ctrl_c

import optimodels
from optimodels import CheckError, InputError, Monitor, roman
from optimodels.roman.formulations import FORMULATIONS

INTEGER = ["rr", "bvv", "bvv_imp1"]


def number(graph, formulation="bvv_imp2", solver="highs"):
    result = roman.solve(graph, formulation=formulation, solver=solver, threads=1)
    assert (result.status, result.bound) == ("optimal", result.objective)
    assert (result.solver, result.formulation) == (solver, formulation)
    assert type(result.objective) is int
    assert list(result.solution) == list(graph)
    assert is_valid(nx.Graph(graph), result.solution)
    return result.objective


@pytest.mark.parametrize(
    ("formulation", "per_vertex"),
    [
        ("rr", (2, 0, 2)),
        ("bvv", (2, 0, 2)),
        ("rr_imp", (1, 1, 2)),
        ("bvv_imp1", (2, 0, 1)),
        ("bvv_imp2", (1, 1, 1)),
    ],
)
def test_numbers_of_binaries_reals_and_constraints(formulation, per_vertex):
    model = roman.build(nx.petersen_graph(), formulation=formulation)
    variables = list(model.component_data_objects(pyo.Var))
    binary = sum(v.is_binary() for v in variables)
    real = sum(v.is_continuous() and v.bounds == (0, None) for v in variables)
    assert binary + real == len(variables)
    assert (binary, real, model.nconstraints()) == tuple(10 * count for count in per_vertex)


@pytest.mark.parametrize(
    "pair",
    [("rr", "rr_imp"), ("bvv", "bvv_imp1"), ("bvv_imp1", "bvv_imp2")],
    ids=["4.1", "4.2", "4.3"],
)
@settings(max_examples=15)
@given(graph=graphs(8))
def test_theorems_4_1_to_4_3(pair, graph):
    """The models' own optima, which `solve_model` reports whatever the labelling weighs."""
    models = [roman.build(graph, formulation=name) for name in pair]
    optima = [roman.solve_model(model, solver="highs", threads=1).objective for model in models]
    assert optima == [lightest(graph)] * 2


def test_the_atlas_up_to_six_vertices():
    atlas = [graph for graph in nx.graph_atlas_g()[:210] if len(graph) <= 6]
    assert len(atlas) == 209
    for start in range(0, 209, 11):  # side by side, as a solver takes longer to start than to solve
        batch = atlas[start : start + 11]
        union = nx.union_all(batch, rename=[f"{k}:" for k in range(11)])
        best = [lightest(graph) for graph in batch]
        for name in FORMULATIONS:
            labels = roman.solve(union, formulation=name, solver="highs", threads=1).solution
            assert is_valid(union, labels)
            assert [sum(labels[f"{k}:{v}"] for v in g) for k, g in enumerate(batch)] == best


@pytest.mark.parametrize("formulation", FORMULATIONS)
def test_example_2_1(formulation, solver):
    grid = roman.named_graph("grid:5x5")
    if solver == "cpsat" and formulation not in INTEGER:
        with pytest.raises(InputError, match="CP-SAT has no continuous variables"):
            roman.solve(grid, formulation=formulation, solver=solver)
    else:
        assert number(grid, formulation, solver) == 14


def test_the_labelling_of_example_2_1():
    grid = nx.convert_node_labels_to_integers(roman.named_graph("grid:5x5"), 1)
    labels = dict.fromkeys(grid, 0) | dict.fromkeys([2, 5, 11, 14, 19, 22], 2) | {8: 1, 25: 1}
    assert roman.check(grid, labels) == 14
    with pytest.raises(CheckError, match="vertex 8 has the label 0 and no neighbour with 2"):
        roman.check(grid, labels | {8: 0})


def test_the_empire():
    empire = roman.named_graph("empire")
    nothing = dict.fromkeys(empire, 0)
    assert (len(empire.edges), roman.solve(empire).objective) == (13, 4)
    for west in "Iberia", "Britain", "Gaul":
        assert roman.check(empire, nothing | {west: 2, "Egypt": 2}) == 4
    with pytest.raises(CheckError, match="'Britain'"):
        roman.check(empire, nothing | {"Rome": 2, "Constantinople": 2})


@pytest.mark.parametrize("family", [nx.path_graph, nx.cycle_graph])
def test_paths_and_cycles(family):
    for n in range(3, 15):
        assert number(family(n)) == math.ceil(2 * n / 3)


@pytest.mark.parametrize("kind", [nx.Graph, nx.DiGraph, nx.MultiGraph, nx.MultiDiGraph])
def test_any_graph_is_solved_and_left_unchanged(kind, solver):
    graph = kind([(1, 0), (2, 0), (0, 3), (3, 0), (3, 0), (4, 4), ("a", "b")])
    graph.add_node("alone", colour="red")
    before = copy.deepcopy(graph)
    assert number(graph, "bvv", solver) == 2 + 1 + 2 + 1
    assert nx.utils.graphs_equal(graph, before)
    assert "1 loop" in roman.solve(graph, solver=solver).message


def test_any_vertices_are_solved_saved_and_verified(tmp_path):
    names = [
        (),
        (1,),
        1,
        "1",
        1.5,
        ((1, 2), 3),
        (1, 2, 3),
        frozenset("a"),
        object(),
        math.inf,
        b"x",
    ]
    for formulation in FORMULATIONS:
        assert number(nx.path_graph(names), formulation) == 8
    roman.solve(nx.path_graph(names)).save(tmp_path / "result.json")
    (loaded,) = optimodels.load(tmp_path / "result.json")
    assert list(loaded.solution)[:7] == names[:7]
    assert "value is 8" in optimodels.verify(loaded)


@pytest.mark.parametrize("limit", [0, 0.01, 0.2])
def test_a_short_limit_gives_a_valid_labelling(limit, solver):
    graph = nx.grid_2d_graph(30, 30)
    result = roman.solve(graph, solver=solver, formulation="bvv", time_limit=limit, threads=1)
    assert (result.status, is_valid(graph, result.solution)) == ("feasible", True)
    assert result.objective < 0.6 * len(graph)


def test_ctrl_c_keeps_the_best_labelling():
    graph, pressed = nx.grid_2d_graph(30, 30), []
    monitor = Monitor(progress=lambda _: pressed or pressed.append(press_ctrl_c()))
    result = roman.solve(graph, solver="highs", monitor=monitor)
    assert (result.status, result.interrupted) == ("feasible", True)
    assert is_valid(graph, result.solution)


@pytest.mark.parametrize("formulation", FORMULATIONS)
def test_a_users_constraint(formulation):
    model = roman.build(nx.star_graph([(0, 0), (0, 1), (1, 0), (1, 1)]), formulation=formulation)
    model.no_centre = pyo.Constraint(expr=model.double[0, 0] == 0)
    result = roman.solve_model(model)
    assert (result.status, result.objective, result.solution.weight) == ("optimal", 4, 4)
    assert result.solution[0, 0] < 2


def test_a_model_that_lost_a_constraint_fails_the_check():
    model = roman.build(nx.path_graph(3))
    model.defended.deactivate()
    with pytest.raises(CheckError, match="no neighbour with 2"):
        roman.solve_model(model)


@pytest.mark.parametrize(
    ("labels", "message"),
    [
        ({0: 2}, "vertex 1 has no label"),
        ({0: 2, 1: 0, 2: 0}, "2 has a label, but is not a vertex"),
        ({0: 3, 1: 0}, "has the label 3, not 0, 1 or 2"),
    ],
)
def test_the_check_names_the_fault(labels, message):
    with pytest.raises(CheckError, match=message):
        roman.check(nx.path_graph(2), labels)


def test_refusals():
    with pytest.raises(InputError, match="expected a networkx graph"):
        roman.solve([(1, 2)])
    with pytest.raises(InputError, match="unknown formulation 'BVV'"):
        roman.solve(nx.path_graph(2), formulation="BVV")
    with pytest.raises(InputError, match=r"expected a model from roman\.build"):
        roman.solve_model(pyo.ConcreteModel())
