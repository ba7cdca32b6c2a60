"""The sequential model against the baseline: a compiled loop over a shuffled list of lots.

Both use one thread. Name the parts to run: large, many, flat. The default is all.
"""

import sys

import numba
import numpy as np
from harness import print_machine, print_ratio, run_python, seconds

from optimodels import settlement


@numba.njit
def houses_built(m: int, n: int, order: np.ndarray) -> int:
    width = n + 4
    land = np.zeros((m + 2) * width, np.uint8)
    houses = 0
    for at in order:
        west, east, south = land[at - 1], land[at + 1], land[at + width]
        north = at - width
        harm = (
            west & east & south
            | west & land[at - 2] & land[at + width - 1]
            | east & land[at + 2] & land[at + width + 1]
            | land[north] & land[north - 1] & land[north + 1]
        )
        land[at] = 1 - harm
        houses += 1 - harm
    return houses


def baseline(m: int, n: int, runs: int) -> float:
    random = np.random.default_rng(0)
    order = (np.arange(1, m + 1)[:, None] * (n + 4) + np.arange(2, n + 2)).ravel()
    houses = 0
    for _ in range(runs):
        random.shuffle(order)
        houses += houses_built(m, n, order)
    return houses / (runs * m * n)


def race(side: int, runs: int, target: float) -> None:
    means = []
    slow = seconds(lambda: means.append(baseline(side, side, runs)), 3)
    fast = seconds(lambda: means.append(settlement.sample(side, side, runs=runs, jobs=1).mean), 3)
    assert max(means) - min(means) < 1e-4
    print(f"Baseline: {slow:.3g} s")
    print_ratio(f"{runs:,} of {side:,} x {side:,}", fast, slow, target)


def flat() -> None:
    for side, runs in (1_000, 1_000), (10_000, 10), (100_000, 1):
        time = seconds(lambda s=side, r=runs: settlement.sample(s, s, runs=r, jobs=1))
        print(f"{side:,} a side: {time / (runs * side**2) * 1e9:.2f} ns a lot")
    peaks = []
    command = ["-m", "optimodels", "sample", "100000", "100000", "--runs", "1"]
    time = seconds(lambda: peaks.append(run_python(*command)))
    print(f"The command for 100,000 a side, on all cores: {time:.1f} s, {peaks[0]:.0f} MB")


PARTS = {"large": lambda: race(10_000, 1, 5), "many": lambda: race(100, 10_000, 1), "flat": flat}


def main() -> None:
    print_machine()
    baseline(5, 5, 1)  # so that no time below includes compiling
    settlement.sample(5, 5)
    for name in sys.argv[1:] or PARTS:
        PARTS[name]()


if __name__ == "__main__":
    main()
