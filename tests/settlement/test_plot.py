import pytest

from optimodels import settlement


def test_each_source_of_light_and_each_blocked_house_is_drawn():
    axes = settlement.plot(settlement.Configuration.from_text("### ##.")).axes[0]
    lit, blocked, west, east, south = (len(shapes.get_paths()) for shapes in axes.collections)
    assert (lit, blocked, west, east, south) == (4, 1, 2, 2, 3)
    assert "N" in [text.get_text() for text in axes.texts]


@pytest.mark.parametrize(
    ("suffix", "mark", "size"),
    [("png", b"PNG", (1, 1)), ("svg", b"<svg", (3, 400)), ("pdf", b"%PDF", (1, 1))],
)
def test_formats(tmp_path, suffix, mark, size):
    path = tmp_path / f"plan.{suffix}"
    figure = settlement.plot(settlement.solve(*size, solver="dp", time_limit=0), path)
    assert mark in path.read_bytes()[:400]
    assert "not proven" in figure.axes[0].get_title()


def labels(figure):
    return [text.get_text() for text in figure.legends[0].get_texts()]


def test_a_site_and_its_wall_are_drawn():
    site = settlement.Site.from_text(["x..", ".#."])
    figure = settlement.plot(settlement.solve(site=site, boundary="bricked"))
    assert {"standing house", "can't be built on", "wall"} <= set(labels(figure))


def test_light_goes_round_a_torus():
    """In the brick pattern, each house has exactly one source of light."""
    figure = settlement.plot(settlement.solve(4, 8, boundary="periodic"))
    lit, blocked, *light = (len(shapes.get_paths()) for shapes in figure.axes[0].collections)
    assert (lit, blocked, sum(light)) == (24, 0, 24)
    assert "joins the opposite side" in labels(figure)


def test_a_large_plan_shows_its_density_and_its_corners():
    whole, _, *corners = settlement.plot(settlement.solve(1000, 2000)).axes
    assert whole.collections[0].get_array().mean() == pytest.approx(0.75, abs=0.001)
    assert [(axes.get_ylim()[0], axes.get_xlim()[1]) for axes in corners] == [
        (south + 0.5, east + 0.5) for south in (12, 1000) for east in (12, 2000)
    ]
