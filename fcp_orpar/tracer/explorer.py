"""A worker: a tracer while it replays a task's prefix, and an explorer afterwards.

It is a state machine without I/O. Everything that it does is speculative: it changes no state, and
reports what it finds for the driver to release in order.
"""

from __future__ import annotations

import time
from collections import deque
from collections.abc import Callable, Mapping
from typing import Any

from fcp_orpar.loader import assembly
from fcp_orpar.machine import areas as A
from fcp_orpar.machine import layout as L
from fcp_orpar.machine import registers as R
from fcp_orpar.machine.paths.speculation import SPECULATIVE
from fcp_orpar.machine.paths.steering import RETRACED
from fcp_orpar.machine.run import INFERENCES
from fcp_orpar.machine.state import ATTENTION
from fcp_orpar.terms import Value
from fcp_orpar.tracer import messages as M
from fcp_orpar.tracer import spares
from fcp_orpar.tracer.budget import room_in
from fcp_orpar.tracer.frozen import Melter
from fcp_orpar.tracer.holdings import Divider
from fcp_orpar.tracer.journal import Journal
from fcp_orpar.tracer.loads import LOADS, Measure
from fcp_orpar.tracer.patience import Patience
from fcp_orpar.tracer.settings import FIRST_ROOM, LONGEST_SLICE, Settings
from fcp_orpar.tracer.speedometer import Speedometer
from fcp_orpar.tracer.splitting import BASIC, SPLITS
from fcp_orpar.tracer.timeline import Timeline
from fcp_orpar.tracer.transfers import Mover
from fcp_orpar.tracer.work import Work

_REMEMBERED_ABORTS = 20_000
_BRIEF_SECONDS = 0.025


class Explorer:
    def __init__(
        self,
        settings: Settings,
        index: int,
        clock: Callable[[], float] = time.perf_counter,
        functions: Mapping[int, Callable[[list[Value], int], Value]] | None = None,
        speed: float | None = None,
    ) -> None:
        """With a `speed`, in inferences a second, its timeline is in virtual time."""
        if settings.version != assembly.version():
            raise RuntimeError(
                "this node has another version of fcp-orpar than the driver: install the same one"
            )
        self._settings = settings
        self._clock = clock
        self._core = core = spares.borrow(self, settings.memory_limit)
        core.functions = dict(functions or {})
        self._memory = core.memory
        self._allow_memory(FIRST_ROOM)
        self._memory[SPECULATIVE] = 1
        self._journal = Journal(core, index, Speedometer(settings))
        self._divider = Divider(core.memory, index, settings.unordered)
        self._melter = Melter(core)
        self._mover = Mover(core.memory, self._melter, index, settings)
        self._tasks: deque[tuple[M.Task, bool]] = deque()  # each with whether the driver needs no word of it
        self._quantum = 0  # inferences between looks for work to park; 0 if it never parks any
        self._may_deal_chains = settings.may_pace
        self._is_asking = self._awaits_go = False
        self._to_park: int | None = None
        self._work: Work | None = None
        self._dead: dict[int, None] = {}
        self._heard = 0.0
        self._lease, self._leased = M.LEASE_SECONDS, True
        self._released = 0
        self._awaited = (0, 0)  # a segment that the driver waits for, and the weight that it may reach
        self._slice = self._grain = max(settings.grain, 1)
        self._longest = max(settings.scaled(LONGEST_SLICE), self._grain) if settings.grain else 1
        self._strategy = SPLITS[settings.split] if settings.grain else BASIC
        self._measure: Measure = LOADS[settings.load](core.memory)
        self._patience = Patience(settings)
        self._busy = 0.0
        self._chores = {"slices": 0, "begun": 0, "splits": 0}
        self._speed = speed
        self._timeline = Timeline()
        self._epoch = 0.0 if speed else time.time() - time.monotonic()

    def _allow_memory(self, room: int) -> None:
        """Work that may be thrown away gets no more than the search has been seen to need."""
        memory = self._memory
        if self._settings.worker_memory is not None:
            room = min(room, room_in(self._settings.worker_memory, memory))
        limit = memory[A.MEMORY_LIMIT] = min(room, self._settings.search_limit or memory.limit)
        memory[A.HEAP_END] = memory[A.HEAP] + A.heap_size(limit)

    def _credit(self) -> int:
        allowed = self._released + self._settings.lookahead
        if self._work and self._work.active and self._work.active.piece.segment == self._awaited[0]:
            allowed = max(allowed, self._awaited[1])
        return allowed - self._journal.sent

    @property
    def idle(self) -> bool:
        return self._work is None and not self._tasks and self._credit() > 0

    @property
    def is_asking(self) -> bool:
        return self._is_asking

    @property
    def paced(self) -> bool:
        return self._quantum > 0

    @property
    def runnable(self) -> bool:
        if self._work is None:
            return bool(self._tasks) and self._tasks[0][0].frozen <= self._melter.newest
        return self._leased and not self._awaits_go and (self._credit() > 0 or self._work.must_announce)

    def accept(self, task: bytes) -> None:
        self._tasks.append((M.Task.of(M.unpack(task)), False))
        self._is_asking = False

    def step(self, now: float) -> None:
        started, memory, segment = self._clock(), self._memory, 0
        explored, traced, melted = memory[INFERENCES], memory[RETRACED], self._mover.melted
        self._leased = now - self._heard < self._lease
        self._journal.now = now
        self._chores["slices"] += 1
        if self._work is None:
            self._begin(*self._tasks.popleft())
        if self._work is not None and self._work.active and self._credit() <= 0:
            self._work.announce()
        elif self._work is not None and not self._awaits_go:
            self._journal.allow(self._credit())
            self._core.before_output = self._work.before_output
            was_tracing, segment = self._work.tracing, self._work.segment
            self._work.advance(min(self._slice, self._until_look(self._work)))
            self._memory[ATTENTION] = 0
            self._lengthen_slice(self._clock() - started)
            if was_tracing and self._dead:
                self._work.abort(self._dead)
            self._look(self._work)
        self._retire()
        explored, traced = memory[INFERENCES] - explored, memory[RETRACED] - traced
        self._journal.setting_out += traced + self._settings.copying(self._mover.melted - melted)
        seconds = self._clock() - started
        self._busy += seconds
        if not traced:
            self._journal.speedometer.note_slice(explored, seconds)
        seconds = (explored + traced) / self._speed if self._speed else seconds
        self._timeline.add(self._epoch + now, seconds, explored, traced, segment)

    def _until_look(self, work: Work) -> int:
        """The path is first noted soon after a piece begins, so that its top choice points count as old."""
        if not self._quantum or work.tracing:
            return self._slice
        elapsed = work.ages.elapsed
        return max(self._quantum >> 3 if elapsed is None else self._quantum - elapsed, 1)

    def _look(self, work: Work) -> None:
        if not work.is_at_call:
            return
        if work.segment == self._to_park:
            work.park(self._quantum or self._grain)
            self._chores["splits"] += 1
        elif self._quantum and work.ages.elapsed is None:
            work.ages.note()
        elif self._quantum and (work.ages.elapsed or 0) >= self._quantum:
            work.shed(self._quantum >> 1)
            self._chores["splits"] += 1

    def _lengthen_slice(self, seconds: float) -> None:
        """Each slice costs a tenth of a millisecond, so those of fast code may be longer."""
        is_brief = not self._speed and self._settings.grain > 0 and seconds < _BRIEF_SECONDS
        doubled = min(2 * self._slice, self._longest)
        self._slice = 4 * min(self._slice, self._longest) if is_brief else doubled

    def _begin(self, task: M.Task, is_assigned: bool) -> None:
        if task.frozen in self._melter.states:
            program = self._melter.program
            self._chores["begun"] += 1
            self._work = Work(self._core, self._journal, self._divider, self._mover, task, is_assigned)
            if self._melter.program is not program:
                self._measure = LOADS[self._settings.load](self._memory)
            self._work.abort(self._dead)
            self._awaits_go = bool(task.caution & M.WATCHED) and not self._work.finished
            if self._awaits_go:  # so that its death from now on is evidence against the task
                self._journal.report_unbegun(self._work.segment, M.MORE, [M.READY])
            self._slice = max(self._grain, min(self._quantum, self._longest))
            self._patience.begin(self._memory[INFERENCES], self._journal.now)
        else:
            for segment, *_ in task.pieces:
                self._journal.report_unbegun(segment, M.RETURNED)

    def _retire(self) -> None:
        if self._work is not None and self._work.finished:
            self._work = self._core.before_output = None
            self._patience.finish(self._memory[INFERENCES])
            self._to_park = None

    def split(self, labels: bytes = b"") -> bytes | None:
        self._slice = self._grain
        done, patience = self._memory[INFERENCES], self._patience
        if self._work is None:
            return None
        if self._may_deal_chains and self._work.is_at_call and self._work.is_on_chain:
            self._quantum = self._quantum or self._settings.shortest_quantum
            return None
        records = (self._memory[R.PT] - self._memory[A.PATH]) // L.RECORD - self._work.task.shared
        source = 0 if self._work.has_spare else self._divider.oldest_source()
        if (remaining := patience.remaining(done, source, records, self._work.has_spare)) > 0:
            self._slice = max(self._grain, min(remaining, self._longest))
            return None
        if not self._work.has_spare and patience.is_early(self._journal.now, source == self._work.source):
            self._slice = self._longest
            return None
        if self._quantum and patience.worked(done) < 2 * self._settings.shortest_quantum:
            return None
        strategy = self._strategy
        if strategy is not BASIC and not self._work.tracing:
            strategy = self._measure.guide(strategy, self._work.held)
        task = self._work.split(strategy, labels)
        self._chores["splits"] += 1
        if task is None:
            self._slice = max(self._grain, min(patience.worked(done) >> 2, self._longest))
            return None
        patience.split(done, source, records, self._journal.now)
        if not self._work.has_spare and patience.is_early(self._journal.now, False):
            self._slice = self._longest
        return task.pack()

    def note_taker(self, task: bytes, taker: int) -> None:
        self._journal.takers.append([taker, *(piece.segment for piece in M.Task.of(M.unpack(task)).pieces)])

    def labels(self) -> bytes:
        return self._mover.told_labels()

    def load(self) -> int:
        work = self._work
        return 0 if work is None or work.tracing else self._measure.load(work.held)

    def notify(self, notice: bytes, now: float) -> None:
        self._heard, self._leased = now, True
        kind, *content = M.unpack(notice)
        if kind == M.FROZEN:
            if content[0] > self._melter.newest:
                self._melter.receive(*content)
                self._patience.shared_at = now
        elif kind == M.HEARTBEAT:
            self._lease, self._journal.longest_silence, self._patience.seconds = content
            self._journal.is_terse = self._patience.seconds > 0
        elif kind == M.SUMMARY:
            self._catch_up(now, *content)
        elif kind == M.ADOPT:
            self._tasks.appendleft((M.Task.of(content[0]), True))
        elif kind == M.CREDIT:
            self._released = max(self._released, content[0])
            self._awaited = (content[1], self._journal.sent + self._settings.lookahead)
        elif kind == M.ABORT:
            self._abort(*content)
        elif kind == M.PACE:
            self._quantum, self._journal.silence, self._may_deal_chains = content
        elif kind == M.ASSIGN:
            self._take_assigned(*content)
        elif kind == M.GO:
            self._awaits_go = False
        elif kind == M.PASS:
            self._is_asking = False
        elif kind == M.ROOM:
            self._allow_memory(content[0])
        elif kind == M.PARK:
            self._to_park = content[0]
            if self._work is not None and self._work.segment == self._to_park:
                self._look(self._work)
                self._retire()

    def _catch_up(self, now: float, notices: list[bytes], dead: list[int], needed: list[int]) -> None:
        for notice in notices:
            self.notify(notice, now)
            self._abort([], [*self._melter.states.keys() - needed])
        self._abort(dead, [])

    def _take_assigned(self, quantum: int, silence: float, is_awaited: bool, fields: list[Any]) -> None:
        task = M.Task.of(fields)
        if self._work is None and not self._tasks:
            self._quantum, self._journal.silence, self._is_asking = quantum, silence, False
            self._tasks.append((task, not is_awaited))
        else:  # it has found work of its own meanwhile
            self._journal.report_unbegun(task.pieces[0].segment, M.MORE, [M.PARKED, []])

    def _abort(self, segments: list[int], states: list[int]) -> None:
        self._dead.update(dict.fromkeys(segments))
        if len(self._dead) > 2 * _REMEMBERED_ABORTS:
            self._dead = dict.fromkeys(list(self._dead)[-_REMEMBERED_ABORTS:])
        for state in states:
            self._melter.states.pop(state, None)
        if self._work is not None:
            if self._work.task.frozen in states:
                self._work.abandon()
            self._work.abort(self._dead)
            self._retire()

    def reports(self) -> list[bytes]:
        """An explorer that is paced asks the driver for parked work before it turns to its scheduler."""
        is_free = self._work is None and not self._tasks
        reports = self._journal.take_reports(M.BUSY if not is_free else M.ASKING if self._quantum else M.IDLE)
        if reports:
            self._is_asking = is_free and self.paced
        return reports

    def interrupt(self) -> None:
        self._memory[ATTENTION] = 1

    def statistics(self) -> dict[str, Any]:
        memory = self._memory
        return {
            "inferences": memory[INFERENCES],
            "retraced": memory[RETRACED],
            "busy_seconds": self._busy,
            "timeline": self._timeline.spans,
            "copied_bytes": self._melter.copied,
            **self._chores,
            "splits": self._chores["splits"] + self._journal.bags,
        }
