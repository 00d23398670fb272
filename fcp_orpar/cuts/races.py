"""Cut-clause and cut-goal (Shapiro, section 6), which prune to the left as well as to the right.

An explorer that reaches one stops there and says so. If all the work to its left is within the cut's
scope, the driver abandons that work and goes to the winner. Otherwise the cut waits for its turn.

A goal of `&` that has no answer stops its siblings in the same way: the driver goes on to close their bag.
Only goals that can raise no error share a bag with one to their right.
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

from fcp_orpar.cuts.segments import Segment
from fcp_orpar.machine import layout as L
from fcp_orpar.tracer.branch import Branch
from fcp_orpar.tracer.messages import Batch
from fcp_orpar.tracer.paths import Position


class Winner(NamedTuple):
    destination: Position
    depth: int  # of the call whose work it aborts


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
    if kinds == L.RACE_SIBLINGS:
        return Position(0, [*clause, depth, 1], 0) if same_clause else None
    if same_clause:
        return Position(0, winner.records, winner.depth) if kinds & L.RACE_GOAL else None
    if kinds == L.RACE_CLAUSE | L.RACE_GOAL:
        return Position(0, winner.records, winner.depth)
    # The winner's clause may have solutions to the winner's left, and cut-clause spares those.
    return Position(0, clause, 0) if kinds & L.RACE_CLAUSE else None


class Races:
    """The cuts that explorers have reached."""

    def __init__(self, branch: Branch) -> None:
        self._branch = branch
        self.are_allowed = True  # else a symmetric cut waits for its turn, and the search can be repeated
        self._entries: list[tuple[Segment, Batch]] = []

    def __bool__(self) -> bool:
        return bool(self._entries)

    def enter(self, segment: Segment, batch: Batch) -> None:
        self._entries.append((segment, batch))

    def winner(self, leftmost: Position) -> Winner | None:
        """One that can go now, if there is any."""
        self._entries = [entry for entry in self._entries if not entry[0].dead and not entry[0].basis.writes]
        here = Node(self._branch.whole_path(leftmost), leftmost.depth - bool(leftmost.stop))
        for _, batch in self._entries:
            assert batch.position is not None
            position = batch.position.position()
            goal = destination(batch.race, Node(self._branch.whole_path(position), position.stop), here)
            if goal is not None and len(goal.records) < 2 * L.MAX_PATH:
                return Winner(goal, batch.race >> 3)
        return None
