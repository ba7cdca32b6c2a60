"""Seeded layout instances with a given share of the racks' floor covered."""

import math
from dataclasses import replace

import numpy as np

from optimodels import layout

COMPARTMENT = 0.5


def filled(
    n: int, racks: int, seed: int, *, mixed: bool = False, height: float = 0.45, fill: float = 0.55
) -> layout.Instance:
    """Unrounded sizes and masses in a cylinder, with the target at that share of its height."""
    rng = np.random.default_rng(seed)
    areas = rng.uniform(0.5, 1, n) ** 2
    areas *= fill * racks * math.pi / areas.sum()
    shapes = ["cylinder", "sphere", "cuboid", "prism"] if mixed else ["cylinder"]
    objects = [_object(f"o{i}", shapes[i % len(shapes)], a, rng) for i, a in enumerate(areas)]
    compartment = max(COMPARTMENT, *(item.height for item in objects))
    return layout.Instance(
        container=layout.CylinderContainer(1),
        racks=[compartment] * racks,
        target=[0, 0, height * racks * compartment],
        objects=objects,
    )


def _object(name: str, shape: str, area: float, rng: np.random.Generator):
    common = {"mass": rng.uniform(1, 10)}
    radius, height = math.sqrt(area / math.pi), rng.uniform(0.4, 1) * COMPARTMENT
    if shape == "sphere":
        return layout.Sphere(name, radius=radius, **common)
    if shape == "cuboid":
        width = math.sqrt(area / rng.uniform(1, 2.5))
        return layout.Cuboid(name, length=area / width, width=width, height=height, **common)
    if shape == "prism":
        sides = int(rng.integers(3, 8))
        radius = math.sqrt(2 * area / (sides * math.sin(math.tau / sides)))
        return layout.Prism(name, sides=sides, radius=radius, height=height, **common)
    return layout.Cylinder(name, radius=radius, height=height, **common)


def circles(radii: list[float], container: float) -> layout.Instance:
    """One rack, and a target so lenient that the first layout that fits ends the search."""
    objects = [layout.Cylinder(f"c{i}", radius=r, height=1, mass=1) for i, r in enumerate(radii)]
    instance = layout.Instance(
        container=layout.CylinderContainer(container),
        racks=[1],
        target=[0, 0, 0.5],
        objects=objects,
    )
    return replace(instance, tolerance=container)
