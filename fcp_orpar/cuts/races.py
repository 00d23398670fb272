"""Cut-clause and cut-goal (Shapiro, section 6), which prune to the left as well as to the right.

An explorer that reaches one stops there and says so. If all the work to its left is within the cut's
scope, the driver abandons that work and goes to the winner. Otherwise the cut waits for its turn.
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

from fcp_orpar.tracer.paths import Position

CLAUSE = 1
GOAL = 2


class Node(NamedTuple):
    records: Sequence[int]  # the whole path
    depth: int


def _above(records: Sequence[int], depth: int) -> list[int]:
    """The records of the calls above this depth."""
    count = sum(1 for each in records[::2] if each < depth)
    return list(records[: 2 * count])


def destination(race: int, winner: Node, leftmost: Node) -> Position | None:
    """Where the driver goes on, if the leftmost work is among what this cut aborts."""
    depth, kinds = race >> 3, race & 7
    if leftmost.depth < depth or _above(leftmost.records, depth) != _above(winner.records, depth):
        return None
    clause = _above(winner.records, depth + 1)
    same_clause = _above(leftmost.records, depth + 1) == clause
    if same_clause:
        return Position(0, winner.records, winner.depth) if kinds & GOAL else None
    if kinds == CLAUSE | GOAL:
        return Position(0, winner.records, winner.depth)
    # The winner's clause may have solutions to the winner's left, and cut-clause spares those.
    return Position(0, clause, 0) if kinds & CLAUSE else None
