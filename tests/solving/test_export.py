import highspy
import pyomo.environ as pyo
import pytest

from optimodels import solving


@pytest.mark.parametrize("suffix", [".lp", ".mps", ".LP"])
def test_users_names_stay_names(tmp_path, suffix):
    names = ["a b", "a_b", "a+b", "x\nEnd", "é", "è", "*\\ <= 1", "z" * 300, "z" * 301]
    model = pyo.ConcreteModel("title *\\\nmax")
    model.pick = pyo.Var(names, domain=pyo.Binary)
    model.cap = pyo.Constraint(names, rule=lambda m, name: m.pick[name] <= 1)
    model.all = pyo.Objective(expr=sum(model.pick.values()), sense=pyo.maximize)
    path = tmp_path / f"model{suffix}"
    solving.write_model(model, path)

    highs = highspy.Highs()
    highs.silent()
    highs.readModel(str(path.rename(path.with_suffix(suffix.lower()))))
    highs.run()
    assert highs.getObjectiveValue() == highs.getNumCol() == len(names)
