"""Finding partitions without a solver."""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from optimodels.layout import polygons
from optimodels.layout.polygons import Floats, Integers
from optimodels.layout.sharing.conditions import Conditions
from optimodels.layout.sharing.kernels import Table, anneal, branch, passes

_MAX_EXCHANGES = 6000
_PAIRS_TRIED = 60


@dataclass(frozen=True)
class Wish:
    """What a search asks of the next partition, beyond the conditions. It proves nothing."""

    #: The fill that each rack may have.
    fills: Floats | None = None
    spread: float = math.inf
    #: Partitions, with -1 for an object that may be anywhere, which must not recur.
    barred: Sequence[Integers] = ()
    #: The miss to beat.
    cutoff: float = math.inf


class Proposal(NamedTuple):
    racks: Integers | None
    #: Whether no partition that meets the wish has a smaller miss.
    complete: bool = False


class Sharer:
    def __init__(
        self, conditions: Conditions, rng: np.random.Generator, spend: Callable[[float], None]
    ) -> None:
        self._conditions, self._rng, self._spend = conditions, rng, spend
        scene, allowed = conditions.scene, conditions.allowed
        #: [i, j]: an estimate of the share of the rack that the object takes up.
        self.fill = _fill(conditions)
        #: A miss that is as good as the best.
        self.enough = scene.tolerance / 2
        kinds: dict[bytes, int] = {}
        traits = np.column_stack([scene.weight, scene.height, scene.radius, scene.sphere, allowed])
        keys = [row.tobytes() + c.tobytes() for row, c in zip(traits, scene.cores, strict=True)]
        kind = np.array([kinds.setdefault(key, len(kinds)) for key in keys], np.int64)
        load = np.concatenate([conditions.section, self.fill.T[:, :, None]], axis=2)
        self._base = Table(
            allowed=allowed,
            clash=conditions.clash,
            lift=conditions.lift,
            goal=conditions.goal,
            weight=scene.weight,
            centres=scene.centres,
            spread=conditions.spread,
            bulky=np.asarray(conditions.clash.any(axis=2)),
            load=np.ascontiguousarray(load),
            caps=np.ones((load.shape[0], load.shape[2])),
            kind=kind,
            barred=np.zeros((0, len(kinds) * len(load)), np.int64),
        )
        self._order = np.lexsort((kind, -scene.weight, allowed.sum(axis=1) > 1)).astype(np.int64)

    def fills(self, racks: Integers) -> Floats:
        shares = self.fill[np.arange(len(racks)), racks]
        return np.bincount(racks, shares, self.fill.shape[1]).astype(float)

    def suffices(self, racks: Integers) -> bool:
        return self._conditions.miss(racks) <= self.enough

    def evenly(self) -> Integers:
        """Largest first, each object on the rack that it leaves least full, whatever the target."""
        allowed = self._conditions.allowed
        racks, fills = np.zeros(len(allowed), np.int64), np.zeros(allowed.shape[1])
        for i in np.lexsort((-self.fill.min(axis=1), allowed.sum(axis=1))):
            racks[i] = j = np.where(allowed[i], fills + self.fill[i], np.inf).argmin()
            fills[j] += self.fill[i, j]
        return racks

    def exactly(self, wish: Wish, nodes: int) -> Proposal:
        """By branch and bound."""
        best = np.full(len(self._order), -1, np.int64)
        _, used = branch(self._table(wish), self._order, wish.cutoff, self.enough, nodes, best)
        self._spend(10 * abs(used))
        return Proposal(best if best[0] >= 0 else None, used >= 0)

    def by_swaps(self, wish: Wish) -> Integers | None:
        """By annealing, and then by pairs of exchanges whose lifts nearly cancel."""
        table, rng = self._table(wish), self._rng
        n, m = table.lift.shape
        start = (rng.random((n, m)) * table.allowed).argmax(axis=1).astype(np.int64)
        best = np.full(n, -1, np.int64)
        dice = rng.random((min(800 * n, 20_000_000 // (m * 20 + n // 4)), 3))
        heat = self._conditions.scene.wall.height / (n * m)
        anneal(table, start, dice, heat, math.inf, best)
        self._spend(150 * len(dice))
        if best[0] < 0:
            return None
        best = self.refined(wish, best)
        return best if self._conditions.miss(best) < wish.cutoff else None

    def refined(self, wish: Wish, racks: Integers) -> Integers:
        """The partition after pairs of exchanges, for as long as they lessen its miss."""
        table = self._table(wish)
        while not self.suffices(racks) and (better := self._paired(table, racks)) is not None:
            racks = better
        return racks

    def nearby(self, wish: Wish, racks: Integers) -> Integers | None:
        """A random partition, one exchange away, that meets the wish."""
        table = self._table(wish)
        exchanges, change = self._exchanges(table, racks)
        offset = table.lift[np.arange(len(racks)), racks].sum() - table.goal
        good = self._rng.permutation(exchanges[np.abs(offset + change) < wish.cutoff])
        trials = (_exchanged(racks, exchange) for exchange in good[: 5 * _PAIRS_TRIED])
        return next((trial for trial in trials if self._meets(table, trial)), None)

    def _paired(self, table: Table, racks: Integers) -> Integers | None:
        """Meet in the middle: for each exchange, the other one that best completes it."""
        exchanges, change = self._exchanges(table, racks)
        offset = table.lift[np.arange(len(racks)), racks].sum() - table.goal
        order = np.argsort(change, kind="stable")
        exchanges, change = exchanges[order], change[order]
        first = np.tile(np.arange(len(change)), 2)
        second = np.searchsorted(change, -offset - change)
        second = np.clip(np.concatenate([second - 1, second]), 0, len(change) - 1)
        miss = np.abs(offset + change[first] + change[second])
        movers = exchanges[:, [0, 2]]
        shared = (movers[first][:, :, None] == movers[second][:, None]).any(axis=(1, 2))
        good = np.flatnonzero(
            ~shared & (miss < abs(offset) - self._conditions.scene.tolerance / 16)
        )
        for pair in good[np.argsort(miss[good], kind="stable")][:_PAIRS_TRIED]:
            trial = _exchanged(_exchanged(racks, exchanges[first[pair]]), exchanges[second[pair]])
            if self._meets(table, trial):
                return trial
        return None

    def _exchanges(self, table: Table, racks: Integers) -> tuple[Integers, Floats]:
        """Rows (i, its new rack, k, its new rack), where k = i for a move; and each one's lift.

        None of them overfills a rack or empties one.
        """
        allowed, lift, fill = table.allowed, table.lift, self.fill
        room = table.caps[:, -1] - self.fills(racks)
        moves = allowed & (fill <= room) & (np.arange(len(room)) != racks[:, None])
        i, j = np.nonzero(moves & (np.bincount(racks)[racks] > 1)[:, None])
        # [a, b]: whether a can take the place of b.
        replaces = allowed[:, racks] & (fill[:, racks] <= room[racks] + fill[:, racks].diagonal())
        a, b = np.nonzero((racks[:, None] < racks) & replaces & replaces.T)
        rows = np.concatenate([[i, j, i, j], [a, racks[b], b, racks[a]]], axis=1).T
        if len(rows) > _MAX_EXCHANGES:
            rows = rows[self._rng.choice(len(rows), _MAX_EXCHANGES, replace=False)]
        i, to_i, k, to_k = rows.T
        change = lift[i, to_i] - lift[i, racks[i]] + (i != k) * (lift[k, to_k] - lift[k, racks[k]])
        self._spend(100_000 + 500 * len(rows))
        return rows, change

    def _meets(self, table: Table, racks: Integers) -> bool:
        self._spend(20_000)
        if (self.fills(racks) > table.caps[:, -1]).any():
            return False
        return passes(table, racks) and self._conditions.admits(racks)

    def _table(self, wish: Wish) -> Table:
        base = self._base
        caps = base.caps.copy()
        caps[:, -1] = math.inf if wish.fills is None else wish.fills
        barred = np.zeros((len(wish.barred), base.barred.shape[1]), np.int64)
        if wish.barred:
            patterns = np.array(wish.barred)
            row, i = np.nonzero(patterns >= 0)
            np.add.at(barred, (row, base.kind[i] * len(caps) + patterns[row, i]), 1)
        return base._replace(caps=caps, barred=barred, spread=min(base.spread, wish.spread))


def _exchanged(racks: Integers, exchange: Integers) -> Integers:
    changed = racks.copy()
    changed[exchange[::2]] = exchange[1::2]
    return changed


def _fill(conditions: Conditions) -> Floats:
    scene = conditions.scene
    areas = np.array([*map(polygons.area, scene.cores)])
    radius = scene.radius + np.sqrt(areas / math.pi) + scene.clearance / 2
    covered = math.pi * radius**2 * np.where(scene.sphere, 0.9, 1)
    floor = scene.wall.area(scene.room + (scene.radius + scene.clearance / 2)[:, None, None])
    fill: Floats = covered[:, None] / np.maximum(floor, covered[:, None])
    return fill
