"""The comparisons in docs/comparing.md: which formulations are fastest on open solvers?

    python benchmarks/formulations.py FOLDER [roman] [efficient] [inefficient]

Each comparison is saved in a subfolder, and goes on from there after an interruption.
"""

import sys
from pathlib import Path

from optimodels import compare

SEEDS = 3
TIME_LIMIT = 5

GRAPHS = """
    grid:7x7  grid:9x9  grid:5x20
    king:12x12  king:16x16  king:24x25
    planar:100:1  planar:150:1  planar:250:1
    random:60:0.1:1  random:100:0.05:1  random:200:0.015:1  random:600:0.004:1
"""
STUDIES = {
    "roman": ("roman", None, GRAPHS),
    "efficient": ("grid", "efficient", "6x12 7x10 8x8 8x12 9x9 10x10 12x8 12x12"),
    "inefficient": ("grid", "inefficient", "4x6 4x9 5x5 5x7 6x6 7x4 7x6 10x10"),
}

#: Each formulation with the one that it is meant to improve on.
CLAIMS = {"roman": [("rr_imp", "rr"), ("bvv_imp1", "bvv"), ("bvv_imp2", "bvv")]}


def main(folder: str, *chosen: str) -> None:
    for study in chosen or STUDIES:
        problem, goal, instances = STUDIES[study]
        comparison = compare.run(
            problem,
            instances.split(),
            goal=goal,
            seeds=SEEDS,
            time_limit=TIME_LIMIT,
            output=Path(folder, study),
        )
        print(comparison, end="\n\n")
        if comparison.interrupted or comparison.conflicts:
            sys.exit(1)
        entries = {(row["formulation"], row["solver"]) for row in comparison.summary}
        for improved, original in CLAIMS.get(study, ()):
            for solver in sorted(solver for name, solver in entries if name == improved):
                ratio, low, high, _ = comparison.difference((improved, solver), (original, solver))
                print(f"{improved} over {original} on {solver}: {ratio:.2f} ({low:.2f}-{high:.2f})")


if __name__ == "__main__":
    if len(sys.argv) < 2:
        sys.exit(__doc__)
    main(*sys.argv[1:])
