"""Values from the paper. They are for checking answers, and nothing may produce one from them.

Puljiz, Šebek and Žubrinić, "Packing density of combinatorial settlement planning models".
"""

SIDES = (5, 10, 50, 100, 500, 1_000, 10_000, 100_000)
#: Each value is the mean of this many runs, and is printed to this precision.
RUNS, LAST_DIGIT = 100, 0.001

# m down and n across. The last cell is blank.
_TABLE_1 = """
    0.769 0.728 0.699 0.697 0.693 0.692 0.692 0.692
    0.749 0.703 0.672 0.668 0.665 0.665 0.664 0.664
    0.730 0.684 0.651 0.646 0.643 0.642 0.642 0.642
    0.729 0.682 0.648 0.643 0.640 0.640 0.639 0.639
    0.728 0.680 0.646 0.641 0.638 0.637 0.637 0.637
    0.728 0.680 0.645 0.641 0.638 0.637 0.637 0.637
    0.727 0.680 0.645 0.641 0.637 0.637 0.636 0.636
    0.727 0.680 0.645 0.641 0.637 0.637 0.636
"""

DENSITIES = {
    (m, n): float(value)
    for m, line in zip(SIDES, _TABLE_1.strip().splitlines(), strict=True)
    for n, value in zip(SIDES, line.split(), strict=False)
}
