"""Which open alternatives go to an idle worker, and which stay.

A strategy sees the choice points that could be shared, the oldest first, each as the alternatives that
it has left. It returns, for each, the runs of alternatives to give, as ranges of positions in that list.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import NamedTuple, TypeAlias

Open: TypeAlias = Sequence[Sequence[int]]
Given: TypeAlias = list[list[range]]


class Strategy(NamedTuple):
    choose: Callable[[Open], Given]
    sees: int | None  # how many of the oldest choice points it needs to see, or None for all


def top(nodes: Open) -> Given:
    """The later half of the oldest choice point.

    Of a range that is far longer than what has been done of it, a stretch near the front goes instead:
    such a search usually ends long before its range does.
    """
    oldest = nodes[0]
    stride = max(oldest[0] // 2, 1)
    if isinstance(oldest, range) and len(oldest) > max(4 * stride, 64):
        return [[range(stride, 2 * stride)]]
    return [[range(len(oldest) // 2, len(oldest))]]


SPLITS = {"top": Strategy(top, 1)}
DEFAULT_SPLIT = "top"
