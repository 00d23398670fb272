from random import Random

import pytest

from fcp_orpar.tracer.splitting import BASIC, SPLITS

# Seven alternatives in four choice points, the oldest first, as in figure 1 of the YapOr paper.
BRANCH = [[11, 12], [21], [31, 32, 33], [41]]


def given(strategy, nodes):
    runs = strategy.choose(nodes[: strategy.sees])
    return [
        each
        for node, its in zip(nodes, runs, strict=False)
        for run in its
        for each in node[run.start : run.stop]
    ]


@pytest.mark.parametrize(
    ("split", "go", "stay"),
    [
        ("top", [12], [11, 21, 31, 32, 33, 41]),
        ("shared", [11], [12, 21, 31, 32, 33, 41]),
        ("vertical", [11, 12, 31, 32, 33], [21, 41]),
        ("half", [11, 12, 21], [31, 32, 33, 41]),
        ("block", [11, 12], [21, 31, 32, 33, 41]),
        ("horizontal", [11, 31, 33], [12, 21, 32, 41]),
        ("diagonal", [11, 31, 33], [12, 21, 32, 41]),
    ],
)
def test_which_alternatives_go_and_which_stay(split, go, stay):
    assert given(SPLITS[split], BRANCH) == go
    assert sorted(go + stay) == [each for node in BRANCH for each in node]


def test_diagonal_is_even_where_horizontal_is_not():
    nodes = [[11], [21, 22], [31], [41, 42]]
    assert given(SPLITS["horizontal"], nodes) == [11, 22, 31, 42]
    assert given(SPLITS["diagonal"], nodes) == [11, 21, 42]


@pytest.mark.parametrize("split", SPLITS)
def test_a_wide_choice_point_is_divided_in_a_few_blocks(split):
    [runs] = SPLITS[split].choose([range(800_000, 1_600_000)])
    assert len(runs) <= 4
    assert sum(map(len, runs)) == {"shared": 100_000, "block": 200_000}.get(split, 400_000)


@pytest.mark.parametrize("split", SPLITS)
def test_an_endless_range_is_dealt_from_its_front(split):
    [runs] = SPLITS[split].choose([range(1000, 1 << 59)])
    assert 0 < runs[-1].stop <= 1000


@pytest.mark.parametrize("strategy", [*SPLITS.values(), BASIC], ids=[*SPLITS, "basic"])
def test_something_always_goes_and_nothing_goes_twice(strategy):
    for seed in range(200):
        random = Random(seed)
        widths = random.choices([1, 1, 2, 3, 9, 70], k=random.randint(1, 6))
        nodes = [range(100 * place + 1, 100 * place + 1 + width) for place, width in enumerate(widths)]
        taken = given(strategy, nodes)
        assert taken and taken == sorted(set(taken))
