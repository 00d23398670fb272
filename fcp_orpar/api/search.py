"""A search under way: the driver, and the team of explorers that it opens when it first has work to give."""

from __future__ import annotations

import os
import socket
import time
from functools import partial
from typing import Any

from fcp_orpar.api.options import Options
from fcp_orpar.backends import open_team, resolve_backend, usable_cores
from fcp_orpar.cuts.answers import Answer
from fcp_orpar.cuts.driver import Driver
from fcp_orpar.engine import boot
from fcp_orpar.engine.engine import Engine
from fcp_orpar.engine.query import Query
from fcp_orpar.machine import layout as L
from fcp_orpar.queue import Team
from fcp_orpar.terms import Value
from fcp_orpar.tracer.explorer import Explorer
from fcp_orpar.tracer.settings import DEFAULT_GRAIN, Settings

STATISTICS_FORMAT = 1
_LOCAL_START = 1_000_000  # inferences, which take about as long as starting an explorer does
CLUSTER_START = 1000  # a cluster was asked for, so the driver keeps only the shortest queries
_POLL_SECONDS = 0.05
_FLUSH_SECONDS = 0.05
PATIENCE = {"local": 0.25, "ray": 2.0}


class Search:
    def __init__(self, engine: Engine, label: int, argument: Value, options: Options, paths: bool) -> None:
        self._engine = engine
        self._options = options
        self._started = self._flushed = time.monotonic()
        self._ended: float | None = None
        self._busy = 0.0
        self._solutions = 0
        self._team: Team | None = None
        self._backend = resolve_backend(options.backend, options.address)
        self._settings = self._make_settings()
        self._query = Query(engine, label, argument)
        engine.memory[L.WANT_PATHS] = paths or options.unordered
        self._driver = Driver(self._query, self._settings, self._first_wait())
        self._driver.patience = PATIENCE[self._backend]
        try:
            if self._backend == "ray":
                self._open_team()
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
        )

    def _local_workers(self) -> int:
        return self._options.workers or usable_cores()

    def _first_wait(self) -> int | None:
        if self._backend == "local" and self._local_workers() == 1:
            return None
        if self._options.grain is not None:
            return self._options.grain
        return _LOCAL_START if self._backend == "local" else CLUSTER_START

    def _open_team(self) -> Team:
        options = self._options
        self._team = open_team(
            partial(Explorer, self._settings),
            backend=self._backend,
            workers=options.workers,
            scheduler=options.scheduler,
            policy=options.policy,
            address=options.address,
        )
        return self._team

    def next_answer(self) -> Answer | None:
        """Raises `TimeoutError` at the time limit, and `PrologError` for an uncaught ball."""
        driver = self._driver
        if not driver.answers:
            self._query.take_up()
            try:
                while not driver.answers and not driver.finished:
                    self._step()
            except BaseException:
                self.close()
                raise
        if not driver.answers:
            return None
        self._solutions += 1
        return driver.answers.popleft()

    def _step(self) -> None:
        driver, now = self._driver, time.monotonic()
        if self._options.timeout is not None and now - self._started > self._options.timeout:
            raise TimeoutError(f"the time limit of {self._options.timeout:g} seconds was reached")
        team_time = self._drive(now)
        if now - self._flushed > _FLUSH_SECONDS:
            self._flushed = now
            self._engine.output.flush()
        team = self._team or (self._open_team() if driver.tasks else None)
        if team is not None and (not driver.answers or not self._solutions % 64 or driver.tasks):
            for notice, worker in driver.notices(team_time):
                team.notify(notice, worker)
            while driver.tasks:
                team.submit(driver.tasks.pop())
            for report in team.poll(_POLL_SECONDS if driver.blocked else 0):
                driver.receive(report)

    def _drive(self, now: float) -> float:
        """Let the driver do a little. Returns the time on the team's clock."""
        self._driver.step(now)
        self._busy += time.monotonic() - now
        return now

    def close(self) -> None:
        if self._ended is not None:
            return
        self._ended = time.monotonic()
        self._driver.finished = True
        self._driver.answers.clear()
        try:
            if self._team is not None:
                self._team.close()
        finally:
            self._query.close()
            self._engine.output.flush()

    def statistics(self) -> dict[str, Any]:
        driver = self._driver
        own = {"inferences": driver.inferences, "retraced": driver.retraced, "busy_seconds": self._busy}
        team: dict[str, Any] = {"messages": 0, "tasks": 0, "task_bytes": 0}
        if self._team is not None:
            team = dict(self._team.statistics() if self._ended is None else self._team.close())
        place = {"pid": os.getpid(), "node": socket.gethostname()}
        workers = [dict(each) for each in team.get("workers", ())]
        workers = workers or [{**dict.fromkeys(own, 0), **place} for _ in range(self._local_workers())]
        totals = {
            name: own[name] + sum(each.get(name, 0) for each in workers)
            for name in ("inferences", "retraced")
        }
        if self._backend == "local":  # the driver and the first explorer take turns on one thread
            workers[0] |= {name: workers[0].get(name, 0) + value for name, value in own.items()}
        return {
            "format": STATISTICS_FORMAT,
            "backend": self._backend,
            "solutions": self._solutions,
            "seconds": (self._ended or time.monotonic()) - self._started,
            **totals,
            **team,
            "workers": workers,
            "driver": own | place,
        }
