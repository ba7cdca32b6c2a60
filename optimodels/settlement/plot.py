"""A picture of a plan, with north and each house's light marked."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

import numpy as np

from optimodels import files
from optimodels.errors import InputError, shown
from optimodels.settlement import sunlight
from optimodels.settlement.configuration import Configuration
from optimodels.solving import Result, Status
from optimodels.solving.pictures import new_figure, save_figure
from optimodels.solving.result import CUSTOM

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

#: Beyond this many lots a side, single houses and their light are too small to draw.
MAX_DETAILED_SIDE = 100

_LAND, _HOUSE, _BLOCKED, _LIGHT = "#eef3e2", "#34506b", "#c8372d", "#ffc21a"


def plot(
    subject: Result[Configuration] | Configuration, path: files.PathLike | None = None
) -> Figure:
    """Draw a plan or a result, and write it to a .png, .svg or .pdf file if there is a path."""
    from matplotlib.ticker import MaxNLocator

    plan = subject.solution if isinstance(subject, Result) else subject
    if not isinstance(plan, Configuration):
        raise InputError(f"there is no plan to draw in {shown(subject)}")
    m, n = plan.shape
    inches = min(0.5, 8 / max(m, n))
    figure = new_figure(max(n * inches, 3.5) + 1.5, max(m * inches, 1) + 1.5)
    axes = figure.add_subplot(facecolor=_LAND)
    if max(m, n) <= MAX_DETAILED_SIDE:
        _draw_houses(axes, plan.to_numpy())
    else:
        _draw_image(axes, plan.to_numpy())
    axes.set(xlim=(0.5, n + 0.5), ylim=(m + 0.5, 0.5))
    axes.set_aspect("equal" if max(m, n) <= 50 * min(m, n) else "auto")
    for axis in axes.xaxis, axes.yaxis:
        axis.set_major_locator(MaxNLocator("auto", integer=True, min_n_ticks=1))
    axes.tick_params(length=0, labelsize=8)
    axes.set_title(_title(subject, plan), fontsize=11)
    axes.annotate(
        "N", (1, 1), (14, -32), "axes fraction", "offset points", ha="center", weight="bold"
    )
    arrow = {"arrowstyle": "-|>", "color": "black", "shrinkA": 0, "shrinkB": 0}
    beside = axes.transAxes + _shift(figure, 14)
    axes.annotate("", (1, 1), (0, -21), beside, "offset points", arrowprops=arrow)
    return save_figure(figure, path)


def _shift(figure: Figure, points: float) -> Any:
    from matplotlib.transforms import ScaledTranslation

    return ScaledTranslation(points / 72, 0, figure.dpi_scale_trans)


def _title(subject: Result[Configuration] | Configuration, plan: Configuration) -> str:
    if isinstance(subject, Result) and subject.formulation != CUSTOM:
        if subject.status == Status.OPTIMAL:
            return f"{subject.instance} = {plan.occupancy}, proven optimal"
        relation = "≥" if subject.instance.efficient else "≤"
        return f"{subject.instance} {relation} {plan.occupancy}, not proven optimal"
    return f"{plan.occupancy} houses on {plan.shape[0]} x {plan.shape[1]} lots"


def _draw_houses(axes: Axes, houses: sunlight.Mask) -> None:
    from matplotlib.collections import PolyCollection
    from matplotlib.lines import Line2D
    from matplotlib.patches import Patch

    def draw(mask: sunlight.Mask, corners: Any, colour: str) -> None:
        centres = np.argwhere(mask)[:, None, ::-1] + 1
        axes.add_collection(PolyCollection(centres + corners, facecolors=colour, linewidths=0))

    half = 0.45
    square = half * np.array([(-1, -1), (1, -1), (1, 1), (-1, 1)])
    blocked = sunlight.blocked(houses)
    draw(houses & ~blocked, square, _HOUSE)
    draw(blocked, square, _BLOCKED)
    for south, east in (0, -1), (0, 1), (1, 0):
        outward, along = np.array([east, south]), np.array([south, east])
        wedge = np.array([half * outward + 0.24 * along, half * outward - 0.24 * along])
        lit = houses & ~sunlight.beside(houses, south, east)
        draw(lit, np.vstack([wedge, 0.15 * outward]), _LIGHT)
    key: list[Any] = [
        Patch(color=_HOUSE, label="house"),
        Patch(facecolor=_LAND, edgecolor="grey", label="empty lot"),
        Line2D([], [], color=_LIGHT, marker="^", markersize=9, ls="", label="light comes in"),
    ]
    if blocked.any():
        key.append(Patch(color=_BLOCKED, label="blocked house"))
    axes.figure.legend(handles=key, loc="outside lower center", ncols=4, frameon=False, fontsize=9)


def _draw_image(axes: Axes, houses: sunlight.Mask) -> None:
    from matplotlib.colors import LinearSegmentedColormap

    m, n = houses.shape
    colours = LinearSegmentedColormap.from_list("land", [_LAND, _HOUSE])
    axes.imshow(houses, cmap=colours, vmin=0, vmax=1, extent=(0.5, n + 0.5, m + 0.5, 0.5))
