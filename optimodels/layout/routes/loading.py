"""Getting the compiled loops ready, in a thread that a time limit or Ctrl-C can leave behind."""

from functools import cache

import numpy as np

from optimodels.layout.containers import CylinderContainer
from optimodels.layout.instance import Instance
from optimodels.layout.objects import Sphere
from optimodels.layout.placing.placer import Placer
from optimodels.layout.routes.job import Job
from optimodels.layout.scene import scene_of
from optimodels.layout.sharing.conditions import conditions_of
from optimodels.layout.sharing.sharer import Sharer, Wish
from optimodels.solving.background import Task

# Enough to read them from Numba's cache.
_READING_SECONDS = 0.8


@cache
def start() -> Task[None]:
    """Begin, and wait briefly. Like an import, that much comes before the clock starts."""
    task = Task(_call_each)
    task.wait(_READING_SECONDS)
    return task


def finish(job: Job) -> None:
    task = start()
    if not task.wait(0):
        job.log("compiling the search")
        job.search.message = "the search was still being compiled, which happens only once"
        while not task.wait(0.05):
            job.spend(0)
        job.search.message = ""
    task.result()


def _call_each() -> None:
    ball = Sphere("ball", radius=1, mass=1)
    instance = Instance(container=CylinderContainer(2), racks=[2], target=[0, 0, 0], objects=[ball])
    scene, rng = scene_of(instance), np.random.default_rng(0)
    sharer = Sharer(conditions_of(scene), rng, lambda _: None)
    sharer.by_swaps(Wish())
    sharer.exactly(Wish(), 1)
    Placer(scene, rng, lambda _: None).repair(np.zeros(1, np.int64), np.zeros((1, 3)))
