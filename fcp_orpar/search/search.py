"""A search under way: stepping its driver, and handing out its answers."""

from __future__ import annotations

import math
import time
from collections.abc import Callable
from typing import TYPE_CHECKING, Any

from fcp_orpar.engine.query import INTERRUPTIONS, SLICE, Query
from fcp_orpar.loader.prolog import Prolog
from fcp_orpar.machine import areas as A
from fcp_orpar.machine import registers as R
from fcp_orpar.machine.primitives.bags import WANT_PATHS
from fcp_orpar.machine.state import BUDGET
from fcp_orpar.search.crew import Crew
from fcp_orpar.search.driver.driver import Driver
from fcp_orpar.search.driver.front import run_into
from fcp_orpar.search.options import Options
from fcp_orpar.search.placement import Placement, joins_first
from fcp_orpar.search.statistics import Account
from fcp_orpar.terms import Value
from fcp_orpar.tracer.answers import Answer, Logged

if TYPE_CHECKING:
    from fcp_orpar.search.watching import Watcher

_PROGRESS_SECONDS = 1.0
_FLUSH_SECONDS = 0.05
_FIRST_SLICE = 4096  # inferences; slices then grow until they take the time below
_SLICE_SECONDS = 0.02


class Search:
    def __init__(
        self,
        engine: Prolog,
        label: int,
        argument: Value,
        options: Options,
        paths: bool,
        begun: Query | None = None,
        placement: Placement | None = None,
    ) -> None:
        """`begun` is the query, if it has already run for a while."""
        self._engine = engine
        self._options = options
        self._flushed = time.monotonic()
        self._deadline = (self._flushed + (options.timeout or math.inf), options.timeout or math.inf)
        self._is_closed = False
        self._shows_answers = paths
        self._watcher: Watcher | None = None
        self._slice = _FIRST_SLICE
        self.resumed = 0  # answers that earlier runs gave
        self.delivered = 0  # answers that the reader has had, as it tells
        self.cancelled = False  # set from any thread
        self.on_close: Callable[[], None] | None = None
        self._placement = placement = placement or Placement(engine, options)
        self._query = begun or Query(engine, label, argument)
        engine.memory[WANT_PATHS] = paths or options.unordered
        engine.memory[A.MEMORY_LIMIT] = placement.settings.search_limit or engine.memory.limit
        may_stop = paths or options.limit is not None
        self._driver = Driver(self._query, placement.settings, placement.first_wait, True, may_stop)
        self._driver.patience.seconds = placement.patience
        self._crew = Crew(placement, self._driver)
        self._account = Account(placement, self._driver, self._crew)
        try:
            if placement.backend == "ray" and joins_first(options):
                self._crew.open()
                self._account.note_joining()
        except BaseException:
            self.close()
            raise
        self._begun = time.monotonic()

    @property
    def may_have_more(self) -> bool:
        """False if the last answer left no choice point, and no other query has run since."""
        driver, query = self._driver, self._query
        if self._is_closed or driver.answers or driver.ledger.pending:
            return not self._is_closed
        return query.is_aside or self._engine.memory[R.B] != query.base

    def is_ahead(self, certainly: bool) -> bool:
        return not self._is_closed and self._driver.is_ahead(certainly)

    def rewind(self, read: int) -> None:
        self._query.take_up()
        self._driver.rewind(read)

    def next_answer(self) -> Answer | Logged | None:
        """Raises `TimeoutError` at the time limit, and `PrologError` for an uncaught ball."""
        driver, engine = self._driver, self._engine
        self._account.note_request()
        if not driver.answers and not driver.finished:
            self._query.take_up()
            outer, engine.deadline = engine.deadline, min(engine.deadline, self._deadline)
            try:
                while not driver.answers and not driver.finished and not self.cancelled:
                    self._step()
            except INTERRUPTIONS as interruption:
                top = driver.ledger.top if driver.is_at_fence and self._options.checkpoint is None else None
                if top is not None:
                    run_into(engine, top)
                self._query.note_running(interruption)
                raise
            finally:
                if not driver.answers and not engine.running:
                    engine.output.drop_captures()
                engine.deadline = outer
                if self._watcher is not None:
                    self._watcher.make_way()
        if not driver.answers:
            return None
        answer = driver.answers.popleft()
        self._account.note_answers(len(answer) if isinstance(answer, Logged) else 1)
        return answer

    def _step(self) -> None:
        driver, now = self._driver, time.monotonic()
        self._engine.check_deadline()
        team_time = self._drive(now)
        if now - self._flushed > _FLUSH_SECONDS:
            self._flushed = now
            self._engine.output.flush()
            if self._options.progress:
                self._show_progress(now)
        self._account.note_step(team_time)
        if driver.post.tasks or (
            self._is_about_to_share() if self._crew.team is None else not self._is_streaming()
        ):
            self._crew.exchange(team_time)

    def _is_about_to_share(self) -> bool:
        has_choices = self._engine.memory[R.B] != self._query.base
        is_near = has_choices and self._placement.should_prepare(self._driver.runner.inferences)
        return is_near or bool(self._driver.ledger.pending)

    def _show_progress(self, now: float) -> None:
        if now - self._begun <= _PROGRESS_SECONDS:
            return

        from fcp_orpar.search.watching import Watcher

        account = self._account
        self._watcher = self._watcher or Watcher(
            self._engine, self._driver, self._begun, self._placement.backend
        )
        self._watcher.update(now, account.counters, account.solutions if self._shows_answers else None)

    def _is_streaming(self) -> bool:
        """Answers that come one at a time are too many to listen to the team at each."""
        answers = self._driver.answers
        return bool(answers and isinstance(answers[0], Answer) and self._account.solutions % 64)

    def _drive(self, now: float) -> float:
        """Let the driver do a little. Returns the time on the team's clock."""
        before = self._driver.runner.inferences
        self._driver.step(now, self._slice)
        took, done = time.monotonic() - now, self._driver.runner.inferences - before
        self._account.busy += took
        if done and not self._driver.ledger.pending:
            self._driver.sharing.speedometer.note_slice(done, took)
        if took > _SLICE_SECONDS or 2 * done > self._slice or self._engine.memory[BUDGET] <= 0:
            fitting = int(self._slice * _SLICE_SECONDS / max(took, 1e-6))
            self._slice = max(min(fitting, 4 * self._slice, SLICE), _FIRST_SLICE)
        return now

    def _shorten_slice(self) -> None:
        self._slice = _FIRST_SLICE

    def close(self) -> None:
        if self._is_closed:
            return
        self._is_closed, self._account.ended = True, self._placement.now()
        if self._watcher is not None:
            self._watcher.close()
        self._driver.finish()
        self._driver.answers.clear()
        try:
            if self._crew.team is not None:
                self._crew.team.close()
        finally:
            self._query.close()
            if self.on_close is not None:
                self.on_close()
            self._engine.output.flush()

    def statistics(self) -> dict[str, Any]:
        return self._account.statistics()
