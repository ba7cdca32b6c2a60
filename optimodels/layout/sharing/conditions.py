"""What every layout's partition must satisfy. Each condition errs on the side of allowing."""

from __future__ import annotations

import math
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from optimodels.layout.instance import SLACK
from optimodels.layout.polygons import Flags, Floats, Integers
from optimodels.layout.scene import ROUNDING, Scene
from optimodels.layout.sharing import alone, crowding
from optimodels.layout.sharing.sections import ALLOWANCE, sections_of

#: One partition, or one in each row.
Partitions = NDArray[np.signedinteger[Any]]


@dataclass(frozen=True, eq=False)
class Conditions:
    """A partition is an array of each object's rack. Its *miss* is its vertical distance."""

    scene: Scene
    #: [i, j]: the user permits the rack; the object is low enough; it is narrow enough.
    permitted: Flags
    low: Flags
    narrow: Flags
    #: [j, i, k]: the two objects can't both be on the rack.
    clash: Flags
    #: [j, i, s]: the share of the cross-section s that the object covers. They total at most 1.
    section: Floats
    #: [i, j]: how far the object raises the centre of mass from where rack 0 would put it.
    lift: Floats
    #: The total lift that meets the target's height.
    goal: float
    #: The least that the moments xx, yy and zz can be.
    least_moments: Floats
    #: The most that the variance of the centres' heights may be, under the moment limits.
    spread: float
    #: [i, j]: the farthest that the object's centre can go in the direction of the target.
    reach: Floats
    #: The same for the centre of mass, in any partition.
    most_reach: float

    @property
    def allowed(self) -> Flags:
        return self.permitted & self.low & self.narrow

    def miss(self, racks: Integers) -> float:
        return abs(float(self.lift[np.arange(len(racks)), racks].sum()) - self.goal)

    def spread_of(self, racks: Partitions) -> Any:
        weight = self.scene.weight
        centres = self.scene.centres[np.arange(len(weight)), racks]
        return (centres - (centres @ weight)[..., None]) ** 2 @ weight

    def admits(self, racks: Integers) -> bool:
        return bool(self.admitted(racks[None])[0])

    def admitted(self, racks: Partitions) -> Flags:
        """For each row, whether it meets all the conditions."""
        good = np.asarray(self.allowed[np.arange(racks.shape[1]), racks].all(axis=1))
        for j, (clash, section) in enumerate(zip(self.clash, self.section, strict=True)):
            on = racks == j
            good &= on.any(axis=1) & ((on @ section).max(axis=1) <= 1)
            if clash.any():
                good &= ~(on @ clash & on).any(axis=1)
        good &= self.spread_of(racks) <= self.spread
        return good

    def sideways(self, racks: Partitions | None = None) -> Any:
        """A bound on the horizontal distance to the target, for given partitions or for all."""
        reach: Any = self.most_reach
        if racks is not None:
            each = self.reach[np.arange(len(self.reach)), racks]
            reach = np.minimum(reach, each @ self.scene.weight)
        return np.maximum(0.0, math.hypot(*self.scene.target[:2]) * (1 - ROUNDING) - reach)

    def distances(self, racks: Partitions) -> Floats:
        """For each row, a bound on the distance to the target."""
        miss = np.abs(self.lift[np.arange(len(self.lift)), racks].sum(axis=1) - self.goal)
        return np.asarray(np.hypot(np.maximum(0, miss - self._doubt), self.sideways(racks)))

    def bound(self, miss: float) -> float:
        """The bound on F that follows from one on the miss."""
        return self.scene.squared(math.hypot(max(0.0, miss - self._doubt), self.sideways()))

    @property
    def _doubt(self) -> float:
        return ROUNDING * (self.scene.wall.height + abs(float(self.scene.target[2])))


def conditions_of(scene: Scene) -> Conditions:
    racks = range(1, len(scene.levels) + 1)
    permitted = np.array([[j in (o.racks or racks) for j in racks] for o in scene.instance.objects])
    room = scene.room + ALLOWANCE
    inner = np.array([*map(alone.inner_radius, scene.cores)])
    # Where each centre can be, since the circle of the inner radius lies within the core.
    free = np.maximum(0, room - inner[:, None, None])
    apart = scene.gap + inner[:, None] + inner
    np.fill_diagonal(apart, 0)
    own_moments = _own_moments(scene)
    slack = 2 * SLACK * max(1, scene.wall.height) ** 2
    low = scene.height[:, None] <= scene.compartments + (SLACK + ROUNDING) * scene.wall.height
    narrow = np.array([*map(_narrow, scene.cores, room, [scene.wall.is_box] * len(room))])
    allowed, sections = permitted & low & narrow, sections_of(scene)
    shares = [section.covered[:, None] / scene.wall.area(section.room) for section in sections]
    reach = free @ crowding.heading(scene) if scene.wall.is_box else free[:, :, 0]
    scatter = crowding.least_scatter(scene, allowed, sections)
    return Conditions(
        scene=scene,
        permitted=permitted,
        low=low,
        narrow=narrow,
        clash=np.array([_farthest(scene, free[:, j - 1]) < apart for j in racks]),
        section=np.minimum(2, shares).T,
        lift=np.outer(scene.weight, scene.levels),
        goal=float(scene.target[2] - scene.weight @ scene.height / 2),
        least_moments=own_moments + np.array([0, 0, scatter]) - slack,
        spread=float((scene.limits[:2] - own_moments[:2]).min()) + slack,
        reach=reach,
        most_reach=crowding.most_reach(scene, allowed, reach, sections),
    )


def _narrow(core: Floats, rooms: Floats, is_box: bool) -> list[bool]:
    outer = np.hypot(*core.T).max()
    roomy = rooms.min(axis=1) >= outer
    if len(core) == 1 or roomy.all():
        return list(roomy)
    if is_box:
        return [alone.may_fit_box(core, rooms[0])] * len(rooms)
    return list(rooms[:, 0] >= alone.enclosing_radius(core))


def _farthest(scene: Scene, free: Floats) -> Floats:
    """[i, k]: the greatest distance between two centres on one rack."""
    along, across = free[:, None, 0] + free[:, 0], free[:, None, 1] + free[:, 1]
    return np.hypot(along, across) if scene.wall.is_box else along


def _own_moments(scene: Scene) -> Floats:
    xx, yy, xy, zz = scene.own.T
    thinnest = (xx + yy) / 2 - np.hypot((xx - yy) / 2, xy)
    tilting = scene.weight @ (thinnest + zz)
    return np.array([tilting, tilting, scene.weight @ (xx + yy)])
