"""Weak Roman domination numbers of grids, checked against published ones.

The CSV file has the columns rows, columns and weak_roman_number. The exit code is 1 if a published
number lies outside the bounds that are found.
"""

import argparse
import csv
import sys
from collections import Counter
from pathlib import Path

from optimodels import roman


def verdict(rows: str, columns: str, published: int, solver: str, limit: float) -> str:
    graph = roman.named_graph(f"grid:{rows}x{columns}")
    result = roman.solve(graph, variant="weak", solver=solver, time_limit=limit, threads=1)
    lower, upper = result.bound or 0, result.objective
    assert upper is not None
    if not lower <= published <= upper:
        found = "DIFFERENT"
    elif result.status == "optimal":
        found = "proven"
    else:
        found = "reached but not proven" if upper == published else "not reached"
    ours = f"{lower}..{upper} in {result.seconds:.1f} s"
    print(f"{graph.name}: published {published}, ours {ours}: {found}", flush=True)
    return found


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("csv", type=Path)
    parser.add_argument("--solver", default="auto")
    parser.add_argument("--time-limit", type=float, default=30, help="seconds a grid")
    parser.add_argument("--first", type=int, default=1, help="the first grid to run, from 1")
    parser.add_argument("--last", type=int)
    given = parser.parse_args()
    grids = list(csv.DictReader(given.csv.read_text(encoding="utf-8-sig").splitlines()))
    tally = Counter(
        verdict(
            g["rows"], g["columns"], int(g["weak_roman_number"]), given.solver, given.time_limit
        )
        for g in grids[given.first - 1 : given.last]
    )
    print(f"{tally.total()} grids:", ", ".join(f"{n} {found}" for found, n in tally.items()))
    return int("DIFFERENT" in tally)


if __name__ == "__main__":
    sys.exit(main())
