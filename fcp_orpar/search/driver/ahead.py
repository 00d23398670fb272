"""Finding answers ahead of the reader, so that a stream of cheap ones does not stop for Python at each.

This is speculation, as the reader may stop, or change the database, after any answer. So the machine runs
as an explorer does, changing nothing, from a state that has been frozen. To stand just after one of those
answers, it melts that state and finds them again.
"""

from __future__ import annotations

from fcp_orpar.engine.query import Query
from fcp_orpar.engine.stacks import freeze_stacks, frozen_size, melt_stacks
from fcp_orpar.machine import areas as A
from fcp_orpar.machine import layout as L
from fcp_orpar.machine import registers as R
from fcp_orpar.machine.paths.speculation import SPECULATIVE, TRACING
from fcp_orpar.machine.paths.steering import PATH_ALERT
from fcp_orpar.machine.primitives.bags import ANSWERS_AHEAD, BAG_ALERT, BAG_TOP
from fcp_orpar.machine.primitives.control import BALL_SIZE
from fcp_orpar.machine.profile import RETURNING
from fcp_orpar.machine.run import INFERENCES, run
from fcp_orpar.machine.state import ATTENTION, BUDGET
from fcp_orpar.machine.text.channels import SINK_HIGHEST, SINKS
from fcp_orpar.tracer.answers import Logged, PathLog

_FIRST_STREAK = 32
_LARGEST_BATCH = 2048
_BYTES_AN_ANSWER = 4096  # of frozen state, which are copied in less time than a stop for Python takes
_BAG_BYTES = 1 << 20
_UNLIMITED = 1 << 60


class Ahead:
    def __init__(self, query: Query, paths: PathLog) -> None:
        self._query = query
        self._memory = query.memory
        self._paths = paths
        self._streak = 0  # answers in a row with nothing else between them
        self._needed = _FIRST_STREAK
        self._frozen: list[bytes] = []

    def note_answer(self) -> None:
        self._streak += 1

    @property
    def is_due(self) -> bool:
        memory = self._memory
        return (
            self._streak >= self._needed
            and memory[R.TARGET] == L.BACKTRACK
            and not (self._query.cleanups or self._query.engine.alarms or memory[TRACING])
            and memory[BAG_TOP] == memory[A.BAGS]
            and frozen_size(memory) <= self._streak * _BYTES_AN_ANSWER
        )

    def find(self, budget: int) -> Logged | None:
        """Some answers, with the machine just after the last; or None, with the machine where it was."""
        memory = self._memory
        self._frozen, inferences = freeze_stacks(memory), memory[INFERENCES]
        wanted = min(self._streak, max(_LARGEST_BATCH, frozen_size(memory) // _BYTES_AN_ANSWER))
        found, items = self._run(wanted, budget, _BAG_BYTES)
        if found == wanted:
            self._streak += found
        else:
            memory[INFERENCES] = inferences
            items = self._again(found)
            self._back_off(found)
        return Logged(items, self._paths) if found else None

    def rewind(self, answers: Logged, read: int) -> None:
        """Stand just after the first `read` of the latest answers."""
        self._paths.last = answers.earlier
        Logged(self._again(read), self._paths)
        self._back_off(0)

    def _back_off(self, found: int) -> None:
        self._streak = found // 2
        self._needed = _FIRST_STREAK if found > _FIRST_STREAK else min(2 * self._needed, _LARGEST_BATCH)

    def _again(self, count: int) -> bytes:
        melt_stacks(self._memory, self._frozen)
        return self._run(count, _UNLIMITED, _UNLIMITED)[1] if count else b""

    def _run(self, wanted: int, budget: int, room: int) -> tuple[int, bytes]:
        memory, hot = self._memory, self._query.engine.hot
        memory[SPECULATIVE], memory[ANSWERS_AHEAD], memory[BUDGET] = 1, wanted, budget
        memory[BAG_ALERT], memory[memory[A.CHANNELS] + SINKS + SINK_HIGHEST] = memory[A.BAGS] + room, 0
        try:
            while memory.call(run) == L.SUSPENDED and self._can_go_on():
                hot.update()
            found, memory[R.TARGET] = wanted - memory[ANSWERS_AHEAD], L.BACKTRACK
            return found, memory.read(memory[A.BAGS], memory[BAG_TOP]) if found == wanted else b""
        finally:
            memory[SPECULATIVE] = memory[ANSWERS_AHEAD] = memory[ATTENTION] = memory[BALL_SIZE] = 0
            memory[BAG_TOP], memory[BAG_ALERT], memory[RETURNING] = memory[A.BAGS], memory[A.BAGS_END], 0

    def _can_go_on(self) -> bool:
        memory = self._memory
        return memory[BUDGET] > 0 and not memory[ATTENTION] and memory[R.PT] <= memory[PATH_ALERT]
