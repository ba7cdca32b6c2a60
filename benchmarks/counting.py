"""The transfer matrix against the baseline: counting what the enumerator yields.

Name the parts to run: enumerator, squares, long. The default is all.
"""

import sys

from harness import print_machine, print_ratio, run_python, seconds

from optimodels import settlement


def enumerator() -> None:
    counts = set()
    slow = seconds(lambda: counts.add(sum(1 for _ in settlement.maximal_configurations(7, 7))))
    fast = seconds(lambda: counts.add(settlement.count(7, 7)), 5)
    assert len(counts) == 1
    print(f"Baseline: {slow:.1f} s")
    print_ratio("7 x 7", fast, slow, 1000)


def squares() -> None:
    peaks = []
    for arguments in "14 14", "16 16", "16 16 --by-occupancy", "18 18":
        command = ["-m", "optimodels", "count", *arguments.split()]
        time = seconds(lambda c=command: peaks.append(run_python(*c)))
        print(f"count {arguments}: {time:.1f} s, {peaks[-1]:.0f} MB")


def long() -> None:
    for n, lengths in (10, [100, 400, 1_600, 6_400, 25_600]), (14, [25, 100, 400, 800]):
        for m in lengths:
            time = seconds(lambda size=(m, n): settlement.count(*size))
            print(f"{m:,} x {n}: {time:.2f} s, {time / m * 1e3:.3f} ms a row")


PARTS = {"enumerator": enumerator, "squares": squares, "long": long}


def main() -> None:
    print_machine()
    for name in sys.argv[1:] or PARTS:
        PARTS[name]()


if __name__ == "__main__":
    main()
