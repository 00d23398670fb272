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
from fcp_orpar.machine import layout as L
from fcp_orpar.machine import registers as R
from fcp_orpar.machine.paths.prefixes import records_in_common
from fcp_orpar.machine.paths.steering import SHARED_RECORDS
from fcp_orpar.tracer import messages as M
from fcp_orpar.tracer.branch import Branch
from fcp_orpar.tracer.frozen import Frozen, Melter
from fcp_orpar.tracer.labels import Labels
from fcp_orpar.tracer.paths import Prefix
from fcp_orpar.tracer.settings import Settings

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
        self.at_call = False  # it finished at the end of a stride, and so can also go on from there
        self.melted = 0  # bytes of stacks

    def state_of(self, task: M.Task) -> Frozen:
        return self._melter.states[task.frozen]

    def told_labels(self) -> bytes:
        return M.pack(self.labels.told()) if self._transfer == "recopy" and self.at_fence else b""

    def task_for(self, frozen: int, at: Prefix, pieces: list[M.Piece], replay: int, labels: bytes) -> M.Task:
        """`replay` is what tracing would cost, and `labels` are the taker's."""
        if not self._melter.can_copy:
            return M.Task(frozen, at.shared, at.words, pieces)
        if self._transfer == "recopy":
            stacks, rest = self.labels.difference(M.unpack(labels) if labels else [])
            # A difference may reach a worker that it was not made for, which then needs the prefix.
            prefix = at.words if rest[0] else []
            return M.Task(frozen, at.shared, prefix, pieces, [stacks, self._melter.own_atoms(), *rest])
        cost = replay / self._pace
        cheaper = cost >= WORTH_COPYING and cost * _BYTES_AN_INFERENCE > frozen_size(self._memory)
        if self._transfer == "copy" or (self._transfer == "auto" and cheaper):
            return M.Task(frozen, at.shared, [], pieces, self._melter.copy())
        return M.Task(frozen, at.shared, at.words, pieces)

    def set_out(self, task: M.Task) -> Prefix | None:
        """Make the machine ready for a task. Returns the node to trace to, or None if it is there."""
        state = self.state_of(task)
        is_near = self.at_fence and state is self._state
        self._state, self.at_fence = state, False
        if task.copy and self._take_copy(state, task.copy, is_near):
            return None
        goal, piece = Prefix(task.shared, task.prefix, task.stop), task.pieces[-1]
        goal = goal if task.stop else goal.then(piece.depth, piece.first)
        if not (is_near and self._transfer in ("retrace", "auto") and self._can_reach(goal)):
            self.labels.clear()
            self._melter.melt(state)
            self.melted += sum(map(len, state.stacks))
        return goal

    def _take_copy(self, state: Frozen, copy: list[Any], is_near: bool) -> bool:
        if rest := copy[2:]:
            if rest[0] and not (is_near and self.labels.holds(rest[0])):
                return False
            self.labels.install(*rest)
        self._melter.melt(state, copy[:2])
        return True

    def _can_reach(self, goal: Prefix) -> bool:
        """Whether the goal lies below the machine, or leaves its path by an alternative still to be taken.

        A machine only moves right, and it does not go back into a findall or a catch.
        """
        memory = self._memory
        if goal.shared > memory[SHARED_RECORDS] or not self._branch.load(goal):
            return False
        common = memory.call(records_in_common)
        record = L.POSITION_RECORDS + (common - goal.shared) * L.RECORD
        if record >= memory[memory[A.PREFIX] + L.POSITION_SIZE]:
            return self.at_call and goal.stop == memory[R.DEPTH] + 1 and common == self._branch.length
        depth, alternative = memory[memory[A.PREFIX] + record], memory[memory[A.PREFIX] + record + 8]
        if depth > memory[R.DEPTH]:
            return self.at_call and common == self._branch.length
        if (choice := self._branch.choice_at(depth)) is None:
            return False
        node = self._branch.node(choice)
        return node.length == common and node.shareable and alternative in node.alternatives
