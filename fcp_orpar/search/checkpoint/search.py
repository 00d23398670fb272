"""A search that saves its progress, and resumes from it.

Resuming is running the query again while skipping the answers and the output that have been given. That
alone is exact. Waypoints only make it quick, so the file may be saved at any moment with the latest one.
"""

from __future__ import annotations

import math
import time
from contextlib import ExitStack, suppress
from pathlib import Path
from typing import Any

from fcp_orpar.engine.streams.output import TextOutput
from fcp_orpar.loader.prolog import Prolog
from fcp_orpar.machine.numbers.chance import RANDOM_STATE
from fcp_orpar.machine.paths.speculation import CHANGES
from fcp_orpar.machine.store.records import GENERATION
from fcp_orpar.search.checkpoint import identity, signals
from fcp_orpar.search.checkpoint.effects import Meter, Outside
from fcp_orpar.search.checkpoint.errors import CheckpointError
from fcp_orpar.search.checkpoint.marks import Marker
from fcp_orpar.search.checkpoint.record import Progress, Record, load, save
from fcp_orpar.search.checkpoint.route import Route
from fcp_orpar.search.goals import Goal, Mode
from fcp_orpar.search.options import Options
from fcp_orpar.search.search import Search
from fcp_orpar.terms import Value
from fcp_orpar.terms.errors import PrologError
from fcp_orpar.tracer.answers import Answer, Logged

SAVE_SECONDS = 2.0
MARK_SECONDS = 0.1
_SHARE_OF_TIME = 0.01  # for marking, and again for saving


def _open_record(file: Path, engine: Prolog, goal: Goal, inputs: Value) -> Record:
    old = load(file)
    program, asked = identity.program_digest(engine), identity.goal_digest(engine, goal, inputs)
    numbering = identity.numbering_digest(engine)
    if old is None:
        return Record(program, asked, numbering)
    if old.program != program or old.goal != asked:
        raise CheckpointError(file, f"is of another {'program' if old.program != program else 'goal'}")
    if old.obstacle is not None:
        raise CheckpointError(file, f"cannot be resumed, as the query {old.obstacle}")
    if old.numbering != numbering:
        old.numbering, old.waypoints = numbering, []
    return old


def _clocks() -> tuple[float, float]:
    return time.monotonic(), time.thread_time()


def _chance_of(engine: Prolog) -> list[int]:
    return [engine.memory[RANDOM_STATE], *engine.random.getstate()[1]]


class CheckpointedSearch(Search):
    def __init__(
        self, engine: Prolog, label: int, argument: Value, options: Options, paths: bool, goal: Goal
    ) -> None:
        self._file = Path(options.checkpoint or "").resolve()
        self._record = record = _open_record(self._file, engine, goal, argument)
        if record.chance is not None:
            engine.memory[RANDOM_STATE] = record.chance[0]
            engine.random.setstate((engine.random.VERSION, tuple(record.chance[1:]), None))
        self._chance = _chance_of(engine)
        self._undo: ExitStack | None = None
        super().__init__(engine, label, argument, options, paths)
        self._is_single = goal.mode not in (Mode.ALL, Mode.TALLY)  # such an answer is given again
        self.resumed = record.given.answers
        self._driver.races.are_allowed = False
        self._marker = Marker(self._query, self._driver)
        self._route = Route(self._marker, record.waypoints)
        standard = [stream for stream in engine.output.all() if isinstance(stream, TextOutput)]
        self._output, self._errors = map(Meter, standard, record.given[1:])
        self._outside = Outside(engine)
        self._seen = self._skipped = 0  # answers in all, and at the front of the latest batch
        self._left_as = self._program_state()
        self._mark_due = self._jump_due = 0.0
        self._save_due = time.monotonic() + SAVE_SECONDS
        self._is_failing = False
        self._spent = 0.0
        self._begin()

    def _begin(self) -> None:
        try:
            if not self._file.exists() or not self._file.stat().st_size:
                save(self._file, self._record)
        except OSError as error:
            self.close()
            raise CheckpointError(
                self._file, f"cannot be written ({error.strerror})", "name another file"
            ) from None
        self._undo = ExitStack()
        self._undo.enter_context(signals.guarding())
        if self._record.finished:
            self._engine.warn(f"fcp-orpar: the search in {self._file} has ended; delete it to start afresh")
            if not self._is_single:
                self._driver.finish()

    def _program_state(self) -> tuple[int, int, int]:
        engine = self._engine
        return engine.memory[GENERATION], engine.memory[CHANGES], engine.database.relinks

    def next_answer(self) -> Answer | Logged | None:
        if self._program_state() != self._left_as:
            self._give_up("was open while the program was changed")
        was_shut, watcher = signals.gate.is_shut, self._engine.on_effect
        try:
            self._output.attach()
            self._errors.attach()
            self._engine.on_effect = self._note_effect
            signals.gate.set(False)
            return self._next_unseen()
        except PrologError:
            if self._driver.trip.is_jump:
                self._refuse("does not fit this search")
            raise
        finally:
            signals.gate.is_shut = was_shut
            self._engine.on_effect = watcher
            self._output.detach()
            self._errors.detach()
            self._left_as = self._program_state()

    def _next_unseen(self) -> Answer | Logged | None:
        self._seen = self.resumed + self.delivered if self._seen > self.resumed else self._seen
        while (answer := super().next_answer()) is not None:
            count = len(answer) if isinstance(answer, Logged) else 1
            self._skipped = min(max(self.resumed - self._seen, 0), count)
            self._seen += count
            if self._skipped and self._seen >= self.resumed and self._output.has_caught_up:
                self._output.stream.position.column = self._record.column
            if self._skipped < count:
                self._record.finished = self._is_single
                return answer.after(self._skipped) if isinstance(answer, Logged) else answer
        if not self.cancelled and not self._record.finished:
            if self._seen < self.resumed:
                self._refuse("has more answers than the query gives now")
            self._record.finished = True
        return None

    def rewind(self, read: int) -> None:
        super().rewind(self._skipped + read)

    def _refuse(self, problem: str) -> None:
        if self._undo is not None:
            self._undo.close()
            self._undo = None
        raise CheckpointError(self._file, problem) from None

    def _note_effect(self, builtin: str) -> None:
        self._outside.note(builtin)
        self._give_up(self._outside.obstacle)

    def _give_up(self, obstacle: str | None) -> None:
        """The file must say so at once: resuming from an earlier save would repeat the effect."""
        if obstacle is not None and self._record.obstacle is None:
            self._record.obstacle = obstacle
            self._warn(f"this search cannot be resumed, as the query {obstacle}")
            self._save()

    def _warn(self, message: str) -> None:
        is_attached = self._errors.stream.sink is self._errors
        self._errors.detach()
        self._engine.warn(f"fcp-orpar: {message}")
        if is_attached:
            self._errors.attach()

    def _drive(self, now: float) -> float:
        # The end of a long findall is the best of waypoints, and it passes in one step.
        is_due = now >= self._mark_due or self._marker.next_bag in self._route.enclosing
        if (is_due or now >= self._jump_due) and self._record.obstacle is None:
            self._visit_route(now, is_due)
        if now >= self._save_due:
            self._give_up(self._outside.obstacle)
            self._save()
        return now if self._driver.answers or self._driver.finished else super()._drive(now)

    def _visit_route(self, now: float, marks: bool) -> None:
        frontier = self._marker.frontier(now)
        if frontier is None:
            return
        started, route = _clocks(), self._route
        with signals.held():
            if (progress := route.follow(frontier)) is not None:
                self._seen, self._output.seen, self._errors.seen = progress
                is_last = progress == self._record.given
                self._output.stream.position.column = self._record.column if is_last else progress.output[1]
                return
            if marks:
                route.extend(frontier, Progress(self._seen, self._output.seen, self._errors.seen))
        pause = self._charge(started)
        self._jump_due = now + pause if route.ahead else math.inf
        self._mark_due = now + max(pause, MARK_SECONDS) if marks else self._mark_due

    def _save(self) -> None:
        record, started = self._record, _clocks()
        with signals.held():
            answers = 0 if self._is_single else self.resumed + self.delivered
            given = Progress(answers, self._output.written, self._errors.written)
            if given != record.given:
                record.given, record.column = given, self._output.stream.column
            record.waypoints = self._route.waypoints
            if _chance_of(self._engine) != self._chance:
                record.chance = self._chance
            self._engine.output.flush()  # nothing counts as given while it is in a buffer
            try:
                save(self._file, record)
                self._is_failing = False
            except OSError as error:
                if not self._is_failing:
                    self._warn(f"cannot save {self._file} ({error.strerror}); it keeps its last state")
                self._is_failing = True
        self._save_due = time.monotonic() + max(SAVE_SECONDS, self._charge(started))

    def _charge(self, started: tuple[float, float]) -> float:
        """Returns how long to wait before doing the like again. One stall of the disk must not put it off."""
        wall, processor = _clocks()
        self._spent += wall - started[0]
        return (processor - started[1]) / _SHARE_OF_TIME

    def statistics(self) -> dict[str, Any]:
        return super().statistics() | {"checkpoint_seconds": self._spent}

    def close(self) -> None:
        undo, self._undo = self._undo, None
        try:
            if undo is not None:
                with undo, suppress(BrokenPipeError):
                    self._record.obstacle = self._record.obstacle or self._outside.obstacle
                    self._save()
        finally:
            super().close()
