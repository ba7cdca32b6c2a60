import pytest

from optimodels import settlement


def test_each_source_of_light_and_each_blocked_house_is_drawn():
    axes = settlement.plot(settlement.Configuration.from_text("### ##.")).axes[0]
    lit, blocked, west, east, south = (len(shapes.get_paths()) for shapes in axes.collections)
    assert (lit, blocked, west, east, south) == (4, 1, 2, 2, 3)
    assert "N" in [text.get_text() for text in axes.texts]


@pytest.mark.parametrize(("suffix", "mark"), [("png", b"PNG"), ("svg", b"<svg"), ("pdf", b"%PDF")])
@pytest.mark.parametrize("size", [(1, 1), (3, 400)])
def test_formats(tmp_path, suffix, mark, size):
    path = tmp_path / f"plan.{suffix}"
    figure = settlement.plot(settlement.solve(*size, time_limit=0), path)
    assert mark in path.read_bytes()[:400]
    assert "not proven" in figure.axes[0].get_title()
