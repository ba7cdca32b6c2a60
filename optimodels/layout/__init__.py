"""Balanced layout: share objects among a container's racks and place them in balance."""

from optimodels.layout.combinatorics import (
    compositions,
    count_compositions,
    count_partition_tuples,
    count_partitions,
    partition_tuples,
)
from optimodels.layout.containers import (
    ConeContainer,
    CuboidContainer,
    CylinderContainer,
    ParaboloidContainer,
)
from optimodels.layout.instance import Instance, MomentLimits
from optimodels.layout.objects import Cuboid, Cylinder, Prism, Sphere
from optimodels.layout.plot import plot
from optimodels.layout.read import read
from optimodels.layout.solution import Layout, Placement
from optimodels.layout.solve import build, solve, solve_model

__all__ = [
    "ConeContainer",
    "Cuboid",
    "CuboidContainer",
    "Cylinder",
    "CylinderContainer",
    "Instance",
    "Layout",
    "MomentLimits",
    "ParaboloidContainer",
    "Placement",
    "Prism",
    "Sphere",
    "build",
    "compositions",
    "count_compositions",
    "count_partition_tuples",
    "count_partitions",
    "partition_tuples",
    "plot",
    "read",
    "solve",
    "solve_model",
]
