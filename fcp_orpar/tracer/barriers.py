"""When the driver shares behind a barrier, so that a counter kept by nb_setarg/3 spoils no work.

A barrier pays only if the call behind it is long and seldom returns, which a bound that is passed down into
a search never allows. So the driver first runs on with it for a while alone, to see.
"""

from __future__ import annotations

from dataclasses import replace
from itertools import takewhile

from fcp_orpar.engine.memory import Memory
from fcp_orpar.machine import layout as L
from fcp_orpar.machine.paths import barrier as B
from fcp_orpar.machine.paths.fences import newest_fence
from fcp_orpar.machine.paths.reach import bar_the_clash, begin_share, is_shared
from fcp_orpar.machine.run import INFERENCES
from fcp_orpar.tracer.branch import Node

_SPARSE = 100  # inferences for each return, which is about the cost of a handover


class Barriers:
    def __init__(self, memory: Memory) -> None:
        self._memory = memory
        self._may_raise = not memory[B.BARRED]  # else it is that of a query that this one runs in
        self._trial: tuple[int, int] | None = None  # the inferences and the passes when it began
        memory[B.CLASH] = 0

    def admit(self, nodes: list[Node]) -> list[Node]:
        """Which of the oldest private choice points to fence now. It must be asked just before any is.

        Those that lead past the barrier come back as not shareable. With none, ask again a little later.
        """
        memory = self._memory
        memory.call(begin_share)
        if self._trial is not None:
            return self._end_trial(nodes, *self._trial)
        if not self._may_raise or memory.call(is_shared, memory.call(newest_fence)):
            return nodes
        if memory[B.BARRED]:
            memory.call(B.lower_barrier)
        if memory[B.CLASH] and memory.call(bar_the_clash):
            self._trial = (memory[INFERENCES], memory[B.PASSES])
            return []
        memory[B.CLASH] = 0
        return nodes

    def _end_trial(self, nodes: list[Node], inferences: int, passes: int) -> list[Node]:
        memory, self._trial = self._memory, None
        older = list(takewhile(lambda node: not self._is_behind(node), nodes))
        behind = list(takewhile(self._is_behind, nodes[len(older) :]))
        is_sparse = memory[INFERENCES] - inferences >= _SPARSE * (memory[B.PASSES] - passes - 1)
        if not (is_sparse and any(node.shareable for node in behind)):
            memory.call(B.lower_barrier)
            memory[B.CLASH] = 0
            return nodes
        memory[B.BARRIER_DEPTH] = memory[memory[behind[0].choice + L.CHOICE_PREVIOUS] + L.CHOICE_DEPTH]
        while not behind[-1].shareable:
            behind.pop()
        return [replace(node, kind=node.kind | L.SEQUENTIAL) for node in older] + behind

    def _is_behind(self, node: Node) -> bool:
        return bool(self._memory.call(B.is_behind_barrier, node.choice))
