import pytest
from layout.examples import box, can, example, problem

from optimodels import InputError, layout


def test_a_labelled_plan_of_each_rack_and_a_view():
    result = layout.solve(example("probe"))
    *plans, view = layout.plot(result).axes
    for rack, plan in enumerate(plans, start=1):
        labels = {text.get_text().replace("\n", " ") for text in plan.texts}
        assert labels == {at.name for at in result.solution.on_rack(rack)}
    marked = [[v[0] for v in line.get_data_3d()] for line in view.lines[-2:]]
    assert marked == [list(result.solution.centre_of_mass), list(result.instance.target)]


def test_names_stay_text(tmp_path):
    objects = can(r"$\nonesuch$"), box("<b>電池", 0.5, 0.3)
    result = layout.solve(problem(*objects, container=layout.CuboidContainer(2, 1)))
    layout.plot(result, tmp_path / "plan.svg")
    assert "<b>" not in (tmp_path / "plan.svg").read_text(encoding="utf-8")


def test_no_layout_to_draw():
    with pytest.raises(InputError, match="no layout"):
        layout.plot(layout.solve(problem(can("a", 5))))
