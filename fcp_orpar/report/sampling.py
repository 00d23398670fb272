"""Taking a profile: reading the meters of every machine in this process, and timing them from a thread."""

from __future__ import annotations

import threading
import time
from collections import Counter, defaultdict
from typing import NamedTuple

from fcp_orpar.engine.core import Core
from fcp_orpar.loader.prolog import Prolog
from fcp_orpar.machine import layout as L
from fcp_orpar.machine.instructions import meters as M
from fcp_orpar.machine.paths.speculation import TRACING
from fcp_orpar.tracer.branch import Branch

_PERIOD = 0.001  # seconds


class Reading(NamedTuple):
    """Of one meter, over all machines."""

    calls: int
    driver_calls: int
    stops: int
    prunings: int
    seconds: float
    driver_seconds: float


class Solitude(NamedTuple):
    """Why the driver was searching with nothing given away."""

    reason: str  # "none", "unshared", "cleanup" or "small"
    retry: int = 0  # the labels of the choice point that shows it
    continuation: int = 0


class Sampler:
    def __init__(self, driver: Prolog) -> None:
        self._driver = driver
        self._running: dict[Core, int] = {}  # how many slices each is in, as queries nest
        self._seconds: defaultdict[tuple[int, bool], float] = defaultdict(
            float
        )  # by meter, and if the driver's
        self._ended = threading.Event()
        self._thread = threading.Thread(target=self._sample, name="fcp-orpar profile", daemon=True)
        self.replay_seconds = 0.0
        self.alone: Counter[Solitude] = Counter()  # microseconds

    def start(self) -> None:
        Core.watcher = self._advance
        self._thread.start()

    def stop(self) -> None:
        Core.watcher = None
        self._ended.set()
        self._thread.join()

    def _advance(self, core: Core, budget: int) -> int:
        self._running[core] = self._running.get(core, 0) + 1
        started = time.perf_counter()
        try:
            reason = core.run_slice(budget)
        finally:
            self._running[core] -= 1
        is_between_calls = reason == L.SUSPENDED and not core.memory[TRACING]
        if core is self._driver and is_between_calls and (solitude := self._solitude()):
            self.alone[solitude] += round(1e6 * (time.perf_counter() - started))
        return reason

    def _solitude(self) -> Solitude | None:
        memory, branch = self._driver.memory, Branch(self._driver.memory)
        if branch.fence_depth() > memory[self._driver.query.base + L.CHOICE_DEPTH]:
            return None
        nodes = [node for node in map(branch.node, branch.oldest_private()) if node.holds_work]
        if self._driver.query.cleanups:
            return Solitude("cleanup")
        nodes = [each for each in nodes if each.shareable] or [
            each for each in nodes if not each.kind & L.BAG
        ]
        if not nodes:
            return Solitude("none")
        labels = (memory[nodes[0].choice + field] for field in (L.CHOICE_RETRY, L.CHOICE_CP))
        return Solitude("small" if nodes[0].shareable else "unshared", *labels)

    def _sample(self) -> None:
        before = time.perf_counter()
        while not self._ended.wait(_PERIOD):
            now = time.perf_counter()
            for core in [core for core, depth in self._running.copy().items() if depth]:
                if core.memory[TRACING]:
                    self.replay_seconds += now - before
                else:
                    self._seconds[core.memory[M.METER], core is self._driver] += now - before
            before = now

    def reading(self, number: int) -> Reading:
        meter = number * M.METER_SIZE
        record, driver_seconds = L.METERS + meter, self._seconds.get((meter, True), 0)
        calls, stops, prunings = (
            sum(core.memory[record + field] for core in self._running)
            for field in (M.METER_CALLS, M.METER_STOPS, M.METER_PRUNINGS)
        )
        seconds = driver_seconds + self._seconds.get((meter, False), 0)
        return Reading(
            calls, self._driver.memory[record + M.METER_CALLS], stops, prunings, seconds, driver_seconds
        )
