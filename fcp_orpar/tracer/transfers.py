"""How a task gets from the giver's machine to the taker's.

    trace    melt the frozen state, and replay the whole prefix
    retrace  backtrack to the node in common with the prefix, and replay only from there
    copy     take up the giver's stacks
    recopy   take up what the giver's stacks have that the taker's lack
    auto     retrace, but copy where the replay would cost more

Whatever a machine cannot do from where it stands, it does by melting and tracing.
"""

from __future__ import annotations

from typing import Any

from fcp_orpar.engine.memory import Memory
from fcp_orpar.engine.stacks import frozen_size
from fcp_orpar.machine import areas as A
from fcp_orpar.machine import registers as R
from fcp_orpar.machine.paths.steering import SHARED_RECORDS
from fcp_orpar.tracer import messages as M
from fcp_orpar.tracer.branch import Branch
from fcp_orpar.tracer.frozen import Frozen, Melter
from fcp_orpar.tracer.labels import Labels
from fcp_orpar.tracer.paths import Position, compress, expand
from fcp_orpar.tracer.settings import Settings

TRANSFERS = ("auto", "trace", "retrace", "copy", "recopy")
WORTH_COPYING = 200_000  # inferences of replay
_BYTES_AN_INFERENCE = 8  # what a state costs to send, against what it saves


class Mover:
    """One explorer's end of every transfer."""

    def __init__(self, memory: Memory, melter: Melter, rank: int, settings: Settings) -> None:
        self._memory = memory
        self._branch = Branch(memory)
        self._melter = melter
        self._transfer = settings.transfer
        self._pace = settings.pace
        self._state: Frozen | None = None  # the one that the machine's branch comes from
        self.labels = Labels(memory, rank)
        self.at_fence = False  # the machine finished its last segment, so its choice points can be trusted

    def state_of(self, task: M.Task) -> Frozen:
        return self._melter.states[task.frozen]

    def told_labels(self) -> bytes:
        return M.pack(self.labels.told()) if self._transfer == "recopy" and self.at_fence else b""

    def task_for(
        self, frozen: int, at: Position, pieces: list[M.Piece], replay: int, labels: bytes
    ) -> M.Task:
        """`replay` is what tracing would cost, and `labels` are the taker's."""
        if self._transfer == "recopy":
            stacks, rest = self.labels.difference(M.unpack(labels) if labels else [])
            # A difference may reach a worker that it was not made for, which then needs the prefix.
            prefix = compress(at.records) if rest[0] else []
            return M.Task(frozen, at.shared, prefix, pieces, [stacks, self._melter.own_atoms(), *rest])
        cost = replay / self._pace
        cheaper = cost >= WORTH_COPYING and cost * _BYTES_AN_INFERENCE > frozen_size(self._memory)
        if self._transfer == "copy" or (self._transfer == "auto" and cheaper):
            return M.Task(frozen, at.shared, [], pieces, self._melter.copy())
        return M.Task(frozen, at.shared, compress(at.records), pieces)

    def set_out(self, task: M.Task) -> Position | None:
        """Make the machine ready for a task. Returns the node to trace to, or None if it is there."""
        state = self.state_of(task)
        is_near = self.at_fence and state is self._state
        self._state, self.at_fence = state, False
        if task.copy and self._take_copy(state, task.copy, is_near):
            return None
        _, depth, first, _ = task.pieces[-1]
        goal = Position(task.shared, [*expand(task.prefix), depth, first], 0)
        if not (is_near and self._transfer in ("retrace", "auto") and self._can_backtrack_to(goal)):
            self.labels.clear()
            self._melter.melt(state)
        return goal

    def _take_copy(self, state: Frozen, copy: list[Any], is_near: bool) -> bool:
        if rest := copy[2:]:
            if rest[0] and not (is_near and self.labels.holds(rest[0])):
                return False
            self.labels.install(*rest)
        self._melter.melt(state, copy[:2])
        return True

    def _can_backtrack_to(self, goal: Position) -> bool:
        """Whether the goal's path leaves this machine's by an alternative that it has yet to take.

        A machine only moves right, and it does not go back into a findall or a catch.
        """
        memory = self._memory
        if goal.shared > memory[SHARED_RECORDS]:
            return False
        own = memory.words[(memory[A.PATH] >> 3) + 2 * goal.shared : memory[R.PT] >> 3]
        for index in range(0, len(goal.records), 2):
            depth, alternative = goal.records[index : index + 2]
            if index >= len(own) or (abs(own[index]), own[index + 1]) != (depth, alternative):
                choice = self._branch.choice_at(depth)
                if choice is None:
                    return False
                node = self._branch.node(choice)
                is_common = node.length == goal.shared + index // 2
                return is_common and node.shareable and alternative in node.alternatives
        return False
