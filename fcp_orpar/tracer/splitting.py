"""Which open alternatives go to an idle worker, and which stay.

A strategy sees the choice points that could be shared, the oldest first, each as the alternatives that
it has left. It returns, for each, the runs of alternatives to give, as ranges of positions in that list.

The papers' choice points have a few clauses each, but `between/3` or a table may have millions of
alternatives. Those are dealt in blocks, which stand in for single alternatives or for choice points.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from itertools import pairwise
from typing import NamedTuple, TypeAlias

Open: TypeAlias = Sequence[Sequence[int]]
Given: TypeAlias = list[list[range]]
_Part: TypeAlias = tuple[int, range]  # some alternatives of the choice point at this place

_BLOCKS = 8
_FAR = 64


class Strategy(NamedTuple):
    choose: Callable[[Open], Given]
    sees: int | None  # how many of the oldest choice points it needs to see, or None for all


def _near(alternatives: Sequence[int]) -> int:
    """How many of the alternatives are worth dealing now.

    Of a range that is far longer than what has been done of it, only a stretch at the front is: such a
    search usually ends long before its range does.
    """
    stride = max(alternatives[0] // 2, 1)
    is_far = isinstance(alternatives, range) and len(alternatives) > max(4 * stride, _FAR)
    return 2 * stride if is_far else len(alternatives)


def _blocks(alternatives: Sequence[int]) -> list[range]:
    """Single alternatives, or equal blocks of them if there are many. The far end of a range is left out."""
    near = _near(alternatives)
    count = min(near, _BLOCKS)
    return [range(*edges) for edges in pairwise(near * index // count for index in range(count + 1))]


def _choice_points(nodes: Open) -> list[_Part]:
    """The youngest first. Each block of a wide choice point counts as one."""
    return [
        (place, run)
        for place in reversed(range(len(nodes)))
        for run in (_blocks(nodes[place]) if len(nodes[place]) > _BLOCKS else [range(len(nodes[place]))])
    ]


def _give(nodes: Open, parts: Iterable[_Part]) -> Given:
    given: Given = [[] for _ in nodes]
    for place, run in parts:
        runs = given[place]
        runs.append(range(runs.pop().start, run.stop) if runs and runs[-1].stop == run.start else run)
    return given


def _alternate(nodes: Open, parts: list[_Part]) -> Given:
    """The giver keeps the first. It is busy with an alternative of its own, so it can spare an only one."""
    return _give(nodes, parts[1::2] or parts)


def top(nodes: Open) -> Given:
    """The later half of the oldest choice point."""
    near = _near(nodes[0])
    return [[range(near // 2, near)]]


def shared(nodes: Open) -> Given:
    """YapOr's original: every choice point is published, and each claim takes one alternative."""
    return [[_blocks(nodes[0])[0]]]


def vertical(nodes: Open) -> Given:
    """Every other choice point. The giver keeps the youngest."""
    return _alternate(nodes, _choice_points(nodes))


def _oldest(nodes: Open, fraction: int) -> Given:
    parts = _choice_points(nodes)
    return _give(nodes, parts[-max(len(parts) // fraction, 1) :])


def half(nodes: Open) -> Given:
    """The half of the choice points that is nearer the root."""
    return _oldest(nodes, 2)


def block(nodes: Open) -> Given:
    """PALS's ratio: the quarter of the choice points that is nearest the root."""
    return _oldest(nodes, 4)


def horizontal(nodes: Open) -> Given:
    """Every other alternative of each choice point. Who has the first changes from one to the next."""
    youngest = len(nodes) - 1
    parts = [
        (place, run)
        for place, alternatives in enumerate(nodes)
        for run in _blocks(alternatives)[(youngest - place + 1) % 2 :: 2]
    ]
    return _give(nodes, parts) if parts else top(nodes)


def diagonal(nodes: Open) -> Given:
    """Every other alternative, counted through all the choice points from the youngest."""
    places = reversed(range(len(nodes)))
    return _alternate(nodes, [(place, run) for place in places for run in _blocks(nodes[place])])


def rightmost(nodes: Open) -> Given:
    """For Shapiro's basic algorithm, which makes a task of each alternative. A long tail goes as one."""
    count = len(nodes[0])
    return [[range(min(count - 1, _FAR), count)]]


SPLITS = {
    "top": Strategy(top, 1),
    "shared": Strategy(shared, None),
    "vertical": Strategy(vertical, None),
    "half": Strategy(half, None),
    "block": Strategy(block, None),
    "horizontal": Strategy(horizontal, None),
    "diagonal": Strategy(diagonal, None),
}
DEFAULT_SPLIT = "top"
BASIC = Strategy(rightmost, 1)
