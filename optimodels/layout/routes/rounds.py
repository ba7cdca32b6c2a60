"""Alternating between choosing a partition and placing it.

What a failure teaches goes into the `Wish` for the next partition, and never into a bound.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator
from dataclasses import replace
from itertools import count

import numpy as np

from optimodels.layout.polygons import Integers
from optimodels.layout.routes.job import Job
from optimodels.layout.routes.stacking import stacked
from optimodels.layout.sharing.sharer import Proposal, Wish

Proposer = Callable[[Wish], Proposal]

_FIRST_HOPS = 30
_FIRST_PATIENCE = 40
_LEAST_STEP = 0.01


class Rounds:
    """`propose` meets a wish. With `exchanges`, the best partition's neighbours are tried too."""

    def __init__(self, job: Job, propose: Proposer, *, exchanges: bool = True) -> None:
        self._job, self._propose, self._exchanges = job, propose, exchanges
        self._barred: list[Integers] = []
        self._hops = _FIRST_HOPS
        allowed, fill = job.conditions.allowed, job.sharer.fill
        even = (fill * allowed).sum(axis=1) @ (1 / allowed.sum(axis=1)) / allowed.shape[1]
        forced = (fill * allowed)[allowed.sum(axis=1) == 1].sum(axis=0)
        # For each rack, a fill that is thought to fit, and one that is known to.
        self._likely, self._fitted = np.maximum(even, forced), np.zeros(len(forced))
        # How far beyond that the next wish goes, and the spread of heights that it allows.
        self._step, self._spread = 0.1, math.inf

    def modest_wish(self) -> Wish:
        """For a partition that beats the best layout, and fills no rack much more than before."""
        daring = self._job.rng.uniform(-0.2 if self._barred else 0.5, 1, len(self._likely))
        fills = np.maximum(self._likely, self._fitted) + self._step * daring
        return Wish(fills, self._spread, self._barred, self._job.cutoff())

    def attempt(self, racks: Integers) -> None:
        job = self._job
        if not job.conditions.admits(racks) or job.conditions.miss(racks) >= job.cutoff(racks):
            self._barred.append(racks)
            return
        placed, jammed = job.place(racks, self._hops)
        fills = job.sharer.fills(racks)
        self._barred.append(racks if jammed is None else np.where(racks == jammed, racks, -1))
        if jammed is not None:
            self._likely[jammed] = min(self._likely[jammed], 0.98 * fills[jammed])
            self._step = max(_LEAST_STEP, self._step / 2)
            return
        self._fitted = np.maximum(self._fitted, fills)
        if np.isfinite(job.conditions.spread):  # bring the masses closer in height, or let them go
            spread = job.conditions.spread_of(racks)
            self._spread = min(self._spread, 0.93 * spread) if not placed else self._spread * 1.03

    def opening(self) -> None:
        """A few modest partitions, which is all that a reachable target usually takes."""
        job = self._job
        for turn in range(4):
            if not job.search.solved:
                self._try(self._propose(self.modest_wish()).racks)
            if turn == 0 and job.racks is None:
                self.attempt(job.sharer.evenly())

    def stack(self) -> None:
        """Crowd the objects towards the target's end, and ease off if that goes past it."""
        job = self._job
        if job.search.solved or (racks := stacked(job, self._hops)) is None:
            return
        self.attempt(racks)
        if not job.search.solved:
            wish = Wish(np.maximum(job.sharer.fills(racks), self._likely))
            if (eased := job.sharer.refined(wish, racks)) is not racks:
                self.attempt(eased)

    def __iter__(self) -> Iterator[int]:
        """Run rounds of growing effort while they help, and yield the number of each when done."""
        job = self._job
        for number in count():
            before = job.distance
            if number and self._exchanges:
                self.stack()
            self._round(_FIRST_PATIENCE * 2**number)
            if job.search.solved:
                return
            yield number
            gained = job.distance < before - job.scene.tolerance
            if job.search.solved or (job.racks is not None and number >= 2 and not gained):
                return
            self._barred, self._hops = [], 4 * self._hops
            job.spend(1e6 * 2**number)

    def _round(self, patience: int) -> None:
        job, idle, few = self._job, 0, True
        for turn in count():
            if job.search.solved or idle > patience * (4 if few else 1):
                return
            before, wish = job.distance, self.modest_wish()
            if few and turn % 3 == 0:
                # Where the partitions are few, every one that might be better gets its turn.
                racks, complete = self._propose(replace(wish, fills=None, spread=math.inf))
                if racks is None and complete:
                    return
                few = complete
                if racks is not None:
                    self.attempt(racks)
            elif self._exchanges and job.racks is not None and turn % 3 == 1:
                self._try(job.sharer.nearby(wish, job.racks))
            else:
                self._try(self._propose(wish).racks)
            idle = 0 if job.distance < before - job.scene.tolerance else idle + 1

    def _try(self, racks: Integers | None) -> None:
        if racks is None:
            self._step, self._spread = min(1.0, 1.5 * self._step), self._spread * 1.03
        else:
            self.attempt(racks)
