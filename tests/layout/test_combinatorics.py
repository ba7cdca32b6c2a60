from itertools import product

import pytest

from optimodels import InputError, layout


@pytest.mark.parametrize(("n", "m"), [(1, 1), (4, 1), (4, 4), (5, 2), (6, 3), (2, 3)])
def test_tuples_are_the_maps_onto_the_racks(n, m):
    compositions = list(layout.compositions(n, m))
    assert len(set(compositions)) == len(compositions) == layout.count_compositions(n, m)
    maps = []
    for composition in compositions:
        tuples = list(layout.partition_tuples(composition))
        assert len(tuples) == layout.count_partition_tuples(composition)
        for groups in tuples:
            assert tuple(map(len, groups)) == composition
            rack = {i: j for j, group in enumerate(groups) for i in group}
            maps.append(tuple(rack[i + 1] for i in range(n)))
    assert sorted(maps) == [f for f in product(range(m), repeat=n) if len(set(f)) == m]
    assert len(maps) == layout.count_partitions(n, m)


def test_generation_is_lazy():
    assert next(layout.compositions(500, 20)) == (1,) * 19 + (481,)
    assert next(layout.partition_tuples([300, 300]))[1][0] == 301


def test_counts_are_exact():
    assert layout.count_partitions(10, 4) == 24 * 34105  # 4! times a Stirling number
    assert layout.count_partitions(100, 2) == 2**100 - 2


@pytest.mark.parametrize("composition", [[], [0, 2], [1.5], "12", None])
def test_bad_compositions(composition):
    with pytest.raises(InputError, match="composition"):
        layout.partition_tuples(composition)
