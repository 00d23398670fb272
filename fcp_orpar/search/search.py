"""A search under way: stepping its driver, and handing out its answers."""

from __future__ import annotations

import math
import sys
import time
from collections.abc import Callable
from contextlib import suppress
from typing import TYPE_CHECKING, Any

from fcp_orpar.engine.query import INTERRUPTIONS, SLICE, Query
from fcp_orpar.loader.prolog import Prolog
from fcp_orpar.machine import areas as A
from fcp_orpar.machine import registers as R
from fcp_orpar.machine.primitives.bags import WANT_PATHS
from fcp_orpar.machine.state import BUDGET
from fcp_orpar.search.driver.solo import Solo
from fcp_orpar.search.options import Options
from fcp_orpar.search.placement import Placement, joins_first
from fcp_orpar.search.statistics import Account
from fcp_orpar.terms import Value
from fcp_orpar.tracer.answers import Answer, Logged

if TYPE_CHECKING:
    from fcp_orpar.search.crew import Crew
    from fcp_orpar.search.driver.driver import Driver
    from fcp_orpar.search.watching import Watcher

_PROGRESS_SECONDS = 1.0
_FLUSH_SECONDS = 0.05
_FIRST_SLICE = 4096  # inferences; slices then grow until they take the time below
_SLICE_SECONDS = 0.02


def _may_be_watched() -> bool:
    """`report.progress` decides, if it is worth asking."""
    with suppress(OSError, ValueError, AttributeError):
        if sys.stderr.isatty():
            return True
    return "ipykernel" in sys.modules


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
        engine.memory[A.MEMORY_LIMIT] = placement.search_limit or engine.memory.limit
        self._solo = Solo(self._query, not options.unordered)
        self._lead: Solo | Driver = self._solo
        self._account = Account(placement, self._solo.runner)
        try:
            if placement.backend == "ray" and joins_first(options):
                self._crew.open()
                self._account.note_joining()
            elif options.grain is not None:
                self._take_crew()
        except BaseException:
            self.close()
            raise
        self._begun = time.monotonic()

    def _take_crew(self) -> Crew:
        """All that sharing needs is imported and made only now. Like all imports, that counts as start-up."""
        if self._account.crew is None:
            began = self._placement.now()
            from fcp_orpar.search.crew import Crew

            self._account.leave_out(self._placement.now() - began)
            may_stop = self._shows_answers or self._options.limit is not None
            crew = self._account.crew = Crew(self._placement, self._query, self._solo, may_stop)
            self._lead = crew.driver
        return self._account.crew

    @property
    def _crew(self) -> Crew:
        return self._take_crew()

    @property
    def _driver(self) -> Driver:
        return self._crew.driver

    @property
    def _is_alone(self) -> bool:
        return self._lead is self._solo

    @property
    def may_have_more(self) -> bool:
        """False if the last answer left no choice point, and no other query has run since."""
        query = self._query
        if self._is_closed or self._lead.answers or (not self._is_alone and self._driver.ledger.pending):
            return not self._is_closed
        return query.is_aside or self._engine.memory[R.B] != query.base

    def is_ahead(self, certainly: bool) -> bool:
        return not self._is_closed and self._lead.is_ahead(certainly)

    def rewind(self, read: int) -> None:
        self._query.take_up()
        self._lead.rewind(read)

    def next_answer(self) -> Answer | Logged | None:
        """Raises `TimeoutError` at the time limit, and `PrologError` for an uncaught ball."""
        engine = self._engine
        self._account.note_request()
        if not self._lead.answers and not self._lead.finished:
            self._query.take_up()
            outer, engine.deadline = engine.deadline, min(engine.deadline, self._deadline)
            try:
                while not self._lead.answers and not self._lead.finished and not self.cancelled:
                    self._step()
            except INTERRUPTIONS as interruption:
                if not self._is_alone and self._options.checkpoint is None:
                    self._crew.run_into_front()
                self._query.note_running(interruption)
                raise
            finally:
                if not self._lead.answers and not engine.running:
                    engine.output.drop_captures()
                engine.deadline = outer
                if self._watcher is not None:
                    self._watcher.make_way()
        if not self._lead.answers:
            return None
        answer = self._lead.answers.popleft()
        self._account.note_answers(len(answer) if isinstance(answer, Logged) else 1)
        return answer

    def _step(self) -> None:
        now = time.monotonic()
        self._engine.check_deadline()
        team_time = self._drive(now)
        if now - self._flushed > _FLUSH_SECONDS:
            self._flushed = now
            self._engine.output.flush()
            if self._options.progress:
                self._show_progress(now)
        self._account.note_step(team_time)
        if self._is_alone:
            is_near = self._placement.is_near_sharing(self._solo.runner.inferences)
            if not is_near or self._solo.finished or not self._has_choices():
                return
        crew = self._crew
        if crew.driver.post.tasks or (
            self._is_about_to_share() if crew.team is None else not self._is_streaming()
        ):
            crew.exchange(team_time)

    def _has_choices(self) -> bool:
        return self._engine.memory[R.B] != self._query.base

    def _is_about_to_share(self) -> bool:
        return (self._has_choices() and self._crew.should_prepare) or bool(self._driver.ledger.pending)

    def _show_progress(self, now: float) -> None:
        if now - self._begun <= _PROGRESS_SECONDS or (self._is_alone and not _may_be_watched()):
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
        before = self._lead.runner.inferences
        self._lead.step(now, self._slice)
        took, done = time.monotonic() - now, self._lead.runner.inferences - before
        self._account.busy += took
        if done and not self._is_alone and not self._driver.ledger.pending:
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
        self._lead.finish()
        self._lead.answers.clear()
        try:
            if not self._is_alone and (team := self._crew.team) is not None:
                team.close()
        finally:
            self._query.close(will_resume=self._options.checkpoint is not None)
            if self.on_close is not None:
                self.on_close()
            self._engine.output.flush()

    def statistics(self) -> dict[str, Any]:
        return self._account.statistics()
