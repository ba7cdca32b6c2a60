"""The grid models against the baseline: HiGHS proving E(16,16) with the paper's model (5.1)."""

from typing import Any

from harness import print_machine, print_ratio, run_python, seconds

from optimodels import settlement


def prove(**keywords: Any) -> None:
    assert settlement.solve(16, 16, **keywords).status == "optimal"


def main() -> None:
    print_machine()
    for solver in "highs", "cpsat", "scip":  # so that no time below includes an import
        settlement.solve(3, 3, solver=solver)
    baseline = seconds(lambda: prove(solver="highs", formulation="paper"))
    print(f"Baseline: {baseline:.1f} s")

    peaks = []
    table = seconds(lambda: peaks.append(run_python("-m", "optimodels.table2")), 3)
    print_ratio(f"Table 2 from a cold start ({max(peaks):.0f} MB a process)", table, baseline, 5)
    strips = seconds(lambda: prove(solver="highs", formulation="strips"), 3)
    print_ratio("E(16,16), strips on highs", strips, baseline, 10)
    for solver in "highs", "cpsat", "scip":
        blocks = seconds(lambda s=solver: prove(goal="inefficient", solver=s), 3)
        print_ratio(f"I(16,16), blocks on {solver}", blocks, baseline, 20)


if __name__ == "__main__":
    main()
