"""A search that saves its progress, and resumes from it.

Resuming is running the query again while skipping the answers and the output that have been given. That
alone is exact. Waypoints only make it quick, so the file may be saved at any moment with the latest one.
"""

from __future__ import annotations

import time
from contextlib import ExitStack, nullcontext, suppress
from dataclasses import replace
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
from fcp_orpar.search.checkpoint.record import Progress, Record, load, save
from fcp_orpar.search.checkpoint.tally import Tally
from fcp_orpar.search.checkpoint.trail import Trail, clocks, pause_after
from fcp_orpar.search.goals import Goal, Mode
from fcp_orpar.search.options import Options
from fcp_orpar.search.search import Search
from fcp_orpar.terms import Value
from fcp_orpar.terms.errors import PrologError
from fcp_orpar.tracer.answers import Answer, Logged

SAVE_SECONDS = 2.0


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
    if old.numbering != numbering and old.early:
        raise CheckpointError(
            file, "knows its unordered answers by their paths, so it needs the release that saved it"
        )
    if old.numbering != numbering:
        old.numbering, old.waypoints = numbering, []
    return old


def _chance_of(engine: Prolog) -> list[int]:
    return [engine.memory[RANDOM_STATE], *engine.random.getstate()[1]]


class CheckpointedSearch(Search):
    def __init__(
        self,
        engine: Prolog,
        label: int,
        argument: Value,
        options: Options,
        paths: bool,
        goal: Goal,
        **others: Any,
    ) -> None:
        self._file = Path(options.checkpoint or "").resolve()
        self._record = record = _open_record(self._file, engine, goal, argument)
        if record.chance is not None:
            engine.memory[RANDOM_STATE] = record.chance[0]
            engine.random.setstate((engine.random.VERSION, tuple(record.chance[1:]), None))
        self._chance = _chance_of(engine)
        self._undo: ExitStack | None = None
        super().__init__(
            engine,
            label,
            argument,
            replace(options, unordered=True) if record.early else options,
            paths,
            **others,
        )
        self._is_single = goal.mode not in (Mode.ALL, Mode.TALLY)  # such an answer is given again
        self.resumed = record.given.answers
        self._driver.races.are_allowed = False
        self._driver.releaser.repeats_early = True
        self._tally = Tally(self.resumed, record.early, options.unordered and not self._is_single)
        grain = self._placement.settings.grain
        self._trail = Trail(engine, self._query, self._driver, record.waypoints, self._progress, grain)
        standard = [stream for stream in engine.output.all() if isinstance(stream, TextOutput)]
        self._output, self._errors = map(Meter, standard, record.given[1:])
        self._outside = Outside(engine)
        self._left_as = self._program_state()
        self._is_between_steps = False
        self._is_handing = False  # an answer may have left the driver and not reached the tally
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
        tally = self._tally
        tally.note_delivered(self.delivered)
        while True:
            was_behind, self._is_handing = not tally.has_caught_up, bool(self._driver.answers)
            if (answer := super().next_answer()) is None:
                break
            with signals.held():
                unseen, self._is_handing = tally.unseen(answer), False
            if was_behind and tally.skipped and tally.has_caught_up and self._output.has_caught_up:
                self._output.stream.position.column = self._record.column
            if unseen is not None:
                self._record.finished = self._is_single
                return unseen
        if not self.cancelled and not self._record.finished:
            if not tally.has_caught_up:
                self._refuse("has more answers than the query gives now")
            self._record.finished = True
        return None

    def rewind(self, read: int) -> None:
        self._is_between_steps = False
        super().rewind(self._tally.skipped + read)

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

    def _progress(self) -> Progress:
        return Progress(self._tally.seen, self._output.seen, self._errors.seen)

    def _step(self) -> None:
        """The work of the explorers can be saved only between steps, so a signal waits for the end of one."""
        with signals.held_briefly() if self._driver.ledger.pending else nullcontext():
            super()._step()
            self._is_handing = bool(self._driver.answers)
            self._is_between_steps = True

    def _drive(self, now: float) -> float:
        self._is_between_steps = False
        if self._record.obstacle is None and (progress := self._trail.tend(now)) is not None:
            self._tally.seen, self._output.seen, self._errors.seen = progress
            is_last = progress == self._record.given
            self._output.stream.position.column = self._record.column if is_last else progress.output[1]
            self._shorten_slice()
        if now >= self._save_due:
            self._give_up(self._outside.obstacle)
            self._save()
        is_done = self._driver.answers or self._driver.finished or self._trail.is_arriving
        return self._placement.now() if is_done else super()._drive(now)

    def _save(self) -> None:
        record, started = self._record, clocks()
        with signals.held():
            answers = 0 if self._is_single else self.resumed + self.delivered
            given = Progress(answers, self._output.written, self._errors.written)
            if given != record.given:
                record.given, record.column = given, self._output.stream.column
            record.waypoints, record.early = self._trail.waypoints, self._tally.early(self.delivered)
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
        self._spent += time.monotonic() - started[0]
        self._save_due = time.monotonic() + max(SAVE_SECONDS, pause_after(started))

    def statistics(self) -> dict[str, Any]:
        return super().statistics() | {"checkpoint_seconds": self._spent + self._trail.spent}

    def _keep_last_work(self) -> None:
        is_as_left = not self._query.is_aside and self._program_state() == self._left_as
        is_whole = self._is_between_steps and not self._is_handing
        if is_whole and is_as_left and not self._record.finished and self._driver.ledger.pending:
            with suppress(PrologError):  # the resumed run will meet it
                self._trail.settle(self._placement.now())
                self._crew.gather_progress()
                self._trail.keep_beyond(self._tally.unread(self.delivered))

    def close(self) -> None:
        undo, self._undo = self._undo, None
        try:
            if undo is not None:
                with undo, suppress(BrokenPipeError):
                    self._record.obstacle = self._record.obstacle or self._outside.obstacle
                    try:
                        self._keep_last_work()
                    finally:
                        self._save()
        finally:
            super().close()
