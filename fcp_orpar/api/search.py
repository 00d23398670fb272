"""A search under way: the driver, and the team of explorers that it opens when it first has work to give."""

from __future__ import annotations

import math
import os
import sys
import time
from collections.abc import Callable
from functools import lru_cache, partial
from typing import TYPE_CHECKING, Any

from fcp_orpar.api.functions import Function
from fcp_orpar.api.options import Options, parse_size
from fcp_orpar.api.recovery import Recovery, reopen
from fcp_orpar.backends import open_team, resolve_backend, usable_cores
from fcp_orpar.backends.errors import BackendError, WorkersLost
from fcp_orpar.cuts.answers import Answer, Logged
from fcp_orpar.cuts.driver import Driver
from fcp_orpar.engine import boot
from fcp_orpar.engine.engine import Engine
from fcp_orpar.engine.memory import machines_that_fit
from fcp_orpar.engine.query import SLICE, Query
from fcp_orpar.machine import layout as L
from fcp_orpar.queue import Team
from fcp_orpar.terms import Value
from fcp_orpar.tracer import spares
from fcp_orpar.tracer.explorer import Explorer
from fcp_orpar.tracer.settings import DEFAULT_GRAIN, Settings
from fcp_orpar.tracer.timeline import Timeline

if TYPE_CHECKING:
    from fcp_orpar.api.watching import Watcher

STATISTICS_FORMAT = 1
_SPAN_SECONDS = 0.002  # the driver's steps can be far too short to note each one
_PROGRESS_SECONDS = 1.0
_LOCAL_PREPARATION = 80_000  # inferences
_LOCAL_START = 340_000  # those in between take about as long as booting an explorer does
CLUSTER_START = 1000  # a cluster was asked for, so the driver keeps only the shortest queries
_POLL_SECONDS = 0.05
_FLUSH_SECONDS = 0.05
_FIRST_SLICE = 4096  # inferences; slices then grow until they take the time below
_SLICE_SECONDS = 0.02
PATIENCE = {"local": 0.25, "ray": 2.0}


@lru_cache(maxsize=1)
def _backend(name: str, address: str | None, environment: str | None, second: int) -> str:
    """Looking for a cluster takes longer than a small query does, so it is done once a second."""
    return resolve_backend(name, address)


def backend_of(options: Options) -> str:
    return _backend(options.backend, options.address, os.getenv("RAY_ADDRESS"), int(time.monotonic()))


def write_statistics(file: str | os.PathLike[str], statistics: dict[str, Any]) -> None:
    import json

    with open(file, "w", encoding="utf-8") as stream:
        stream.write(json.dumps(statistics, indent=2) + "\n")


class Search:
    def __init__(
        self,
        engine: Engine,
        label: int,
        argument: Value,
        options: Options,
        paths: bool,
        begun: Query | None = None,
    ) -> None:
        """`begun` is the query, if it has already run for a while."""
        self._engine = engine
        self._options = options
        self._started = self._flushed = time.monotonic()
        self._ended: float | None = None
        self._busy = self._joining = 0.0
        self._solutions = 0
        self._shows_answers = paths
        self._watcher: Watcher | None = None
        self._timeline = Timeline()
        self._origin = time.time()  # of the explorers' timelines
        self._noted = (0.0, 0.0, 0, 0)  # the team's time, the busy seconds, the inferences and the retraced
        self._slice = _FIRST_SLICE
        self._deadline = (self._started + (options.timeout or math.inf), options.timeout or math.inf)
        self.resumed = 0  # answers that earlier runs gave
        self.delivered = 0  # answers that the reader has had, as it tells
        self.cancelled = False  # set from any thread
        self.on_close: Callable[[], None] | None = None
        self._team: Team | None = None
        self._recovery = Recovery()
        self._backend = backend_of(options)
        self._local_workers = self._count_local_workers()
        self._settings = self._make_settings()
        self._query = begun or Query(engine, label, argument)
        engine.memory[L.WANT_PATHS] = paths or options.unordered
        engine.memory[L.MEMORY_LIMIT] = self._settings.search_limit or engine.memory.limit
        self._driver = Driver(self._query, self._settings, self._first_wait(), in_bulk=True)
        self._driver.patience = PATIENCE[self._backend]
        try:
            if self._backend == "ray":
                self._open_team()
                self._joining = time.monotonic() - self._started
                self._started += self._joining
                self._origin += self._joining
        except BaseException:
            self.close()
            raise

    def _make_settings(self) -> Settings:
        options = self._options
        grain = DEFAULT_GRAIN if options.grain is None else options.grain
        return Settings(
            self._engine.memory.limit,
            boot.version(),
            grain,
            options.lookahead,
            options.split,
            options.transfer,
            options.unordered,
            options.load,
            search_limit=None if options.memory_limit is None else parse_size(options.memory_limit),
        )

    def _count_local_workers(self) -> int:
        wanted = self._options.workers or usable_cores()
        if self._backend != "local" or wanted == 1:
            return wanted
        return max(machines_that_fit(wanted, self._engine.memory.limit), 1)

    def _first_wait(self) -> int | None:
        if self._backend == "local" and self._local_workers == 1:
            return None
        if self._options.grain is not None:
            return self._options.grain
        return _LOCAL_START if self._backend == "local" else CLUSTER_START

    def _open_team(self) -> Team:
        options = self._options
        self._team = open_team(
            partial(Explorer, self._settings, functions=self._functions()),
            backend=self._backend,
            workers=self._local_workers if self._backend == "local" else options.workers,
            scheduler=options.scheduler,
            policy=options.policy,
            address=options.address,
        )
        return self._team

    def _functions(self) -> dict[int, Any]:
        functions = self._engine.functions
        if self._backend != "ray" or not functions:
            return dict(functions)

        from fcp_orpar.backends.cluster.shipping import Shipped

        return {
            n: Shipped(each, each.function) for n, each in functions.items() if isinstance(each, Function)
        }

    @property
    def may_have_more(self) -> bool:
        """False if the last answer left no choice point, and no other query has run since."""
        driver, query = self._driver, self._query
        if self._ended is not None or driver.answers or driver.is_sharing:
            return self._ended is None
        return query.is_aside or self._engine.memory[L.B] != query.base

    def is_ahead(self, certainly: bool) -> bool:
        return self._ended is None and self._driver.is_ahead(certainly)

    def rewind(self, read: int) -> None:
        self._query.take_up()
        self._driver.rewind(read)

    def next_answer(self) -> Answer | Logged | None:
        """Raises `TimeoutError` at the time limit, and `PrologError` for an uncaught ball."""
        driver, engine = self._driver, self._engine
        if not driver.answers and not driver.finished:
            self._query.take_up()
            outer, engine.deadline = engine.deadline, min(engine.deadline, self._deadline)
            try:
                while not driver.answers and not driver.finished and not self.cancelled:
                    self._step()
            finally:
                if not driver.answers and not engine.running:
                    engine.output.drop_captures()
                engine.deadline = outer
                if self._watcher is not None:
                    self._watcher.make_way()
        if not driver.answers:
            return None
        answer = driver.answers.popleft()
        self._solutions += len(answer) if isinstance(answer, Logged) else 1
        return answer

    def _step(self) -> None:
        driver, now = self._driver, time.monotonic()
        self._engine.check_deadline()
        team_time = self._drive(now)
        if now - self._flushed > _FLUSH_SECONDS:
            self._flushed = now
            self._engine.output.flush()
            if self._options.progress and now - self._started > _PROGRESS_SECONDS:
                self._show_progress(now)
        if driver.blocked or team_time - self._noted[0] > _SPAN_SECONDS:
            self._note_span(team_time)
        team = self._team or (self._open_team() if driver.tasks or self._is_about_to_share() else None)
        if team is not None and (driver.tasks or not self._is_streaming()):
            try:
                self._exchange(team, team_time)
            except WorkersLost as loss:
                self._replace(team, loss)

    def _is_about_to_share(self) -> bool:
        """Machines boot while the driver is still searching, so that they are ready for its first task."""
        if self._backend != "local" or self._driver.inferences < _LOCAL_PREPARATION or spares.in_stock():
            return False
        return self._engine.memory[L.B] != self._query.base and self._first_wait() is not None

    def _exchange(self, team: Team, now: float) -> None:
        driver = self._driver
        for notice, worker in driver.notices(now):
            team.notify(notice, worker)
        while driver.tasks:
            team.submit(driver.tasks.pop())
        for report in team.poll(_POLL_SECONDS if driver.blocked else 0):
            driver.receive(report)
        if (room := team.room()) > team.size and room != self._recovery.refused_room:
            self._enlarge(team, room)

    def _replace(self, team: Team, loss: WorkersLost) -> None:
        def is_wanted() -> bool:
            self._engine.check_deadline()
            return not self.cancelled

        self._recovery.note_loss(loss, self._driver.path_of(loss.explorers), self._team_time())
        self._retire(team)
        self._team = None
        reopen(self._open_team, is_wanted)
        self._recovery.note_opening(self._team_time())

    def _enlarge(self, team: Team, room: int) -> None:
        """The old team is kept until the new one is ready, as the new nodes may be unfit."""
        try:
            self._open_team()
        except BackendError as error:
            self._recovery.refused_room = room
            print(f"fcp-orpar: going on without the nodes that joined: {error}", file=sys.stderr)
        else:
            self._retire(team)

    def _retire(self, team: Team) -> None:
        self._recovery.retire(team)
        self._driver.change_team()

    def _team_time(self) -> float:
        return time.monotonic()

    def _show_progress(self, now: float) -> None:
        from fcp_orpar.api.watching import Watcher

        self._watcher = self._watcher or Watcher(self._engine, self._driver, self._started, self._backend)
        self._watcher.update(now, self._counters, self._solutions if self._shows_answers else None)

    def _elapsed(self) -> float:
        return (self._ended or time.monotonic()) - self._started

    def _note_span(self, team_time: float) -> None:
        driver, (_, busy, explored, traced) = self._driver, self._noted
        self._noted = (team_time, self._busy, driver.inferences, driver.retraced)
        if seconds := self._busy - busy:
            explored, traced = driver.inferences - explored, driver.retraced - traced
            self._timeline.add(self._elapsed() - seconds, seconds, explored or not traced, traced, 0)

    def _is_streaming(self) -> bool:
        """Answers that come one at a time are too many to listen to the team at each."""
        answers = self._driver.answers
        return bool(answers and isinstance(answers[0], Answer) and self._solutions % 64)

    def _drive(self, now: float) -> float:
        """Let the driver do a little. Returns the time on the team's clock."""
        before = self._driver.inferences
        self._driver.step(now, self._slice)
        took, done = time.monotonic() - now, self._driver.inferences - before
        self._busy += took
        if took > _SLICE_SECONDS or 2 * done > self._slice or self._engine.memory[L.BUDGET] <= 0:
            fitting = int(self._slice * _SLICE_SECONDS / max(took, 1e-6))
            self._slice = max(min(fitting, 4 * self._slice, SLICE), _FIRST_SLICE)
        return now

    def close(self) -> None:
        if self._ended is not None:
            return
        self._ended = time.monotonic()
        if self._watcher is not None:
            self._watcher.close()
        self._driver.finished = True
        self._driver.answers.clear()
        try:
            if self._team is not None:
                self._team.close()
        finally:
            self._query.close()
            if self.on_close is not None:
                self.on_close()
            self._engine.output.flush()

    def statistics(self) -> dict[str, Any]:
        from fcp_orpar.report.recording import segment_rows, timeline_rows

        self._note_span(self._noted[0])
        counters, history, options = self._counters(), self._driver.history, self._options
        workers = counters["workers"]
        for each in workers:
            spans = each.get("timeline", ())
            each["timeline"] = timeline_rows(spans, self._origin, history.unused, len(workers))
        counters["driver"]["timeline"] = timeline_rows(self._timeline.spans, 0, (), 1)
        return counters | {"scheduler": options.scheduler, "split": options.split} | segment_rows(history)

    def _counters(self) -> dict[str, Any]:
        driver = self._driver
        own = {"inferences": driver.inferences, "retraced": driver.retraced, "busy_seconds": self._busy}
        team: dict[str, Any] = {"messages": 0, "tasks": 0, "task_bytes": 0, "refused": 0}
        if self._team is not None:
            team = dict(self._team.statistics() if self._ended is None else self._team.close())
        place = {"pid": os.getpid(), "node": os.uname().nodename}
        workers = [dict(each) for each in team.get("workers", ())]
        workers = workers or [{**dict.fromkeys(own, 0), **place} for _ in range(self._local_workers)]
        totals = {
            name: own[name] + sum(each.get(name, 0) for each in workers)
            for name in ("inferences", "retraced")
        }
        if self._backend == "local":  # the driver and the first explorer take turns on one thread
            workers[0] |= {name: workers[0].get(name, 0) + value for name, value in own.items()}
        statistics = {
            "format": STATISTICS_FORMAT,
            "backend": self._backend,
            "solutions": self._solutions,
            "seconds": self._elapsed(),
            "joining_seconds": self._joining,
            **totals,
            **team,
            "workers": workers,
            "driver": own | place,
        }
        return self._recovery.add_former(statistics)
