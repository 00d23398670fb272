"""Taking readings of a long search for its progress bar."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

from fcp_orpar.loader.prolog import Prolog
from fcp_orpar.report.progress import Estimate, Reading, open_bar
from fcp_orpar.report.share import share_left_of
from fcp_orpar.search.driver.driver import Driver

_INTERVAL = {"ray": 1.0}  # asking actors for their counters takes messages
_USUAL_INTERVAL = 0.25


class Watcher:
    def __init__(self, engine: Prolog, driver: Driver, started: float, backend: str) -> None:
        self.bar = open_bar(engine.output)
        self._memory = engine.memory
        self._driver = driver
        self._interval = _INTERVAL.get(backend, _USUAL_INTERVAL)
        self._estimate = Estimate()
        self._started = self._read = started
        self._inferences = self._busy = self._seconds = 0.0

    def update(self, now: float, counters: Callable[[], dict[str, Any]], answers: int | None) -> None:
        if self.bar is None or now - self._read < self._interval:
            return
        driver, counted = self._driver, counters()
        workers, inferences, seconds = len(counted["workers"]), counted["inferences"], counted["seconds"]
        busy = sum(each["busy_seconds"] for each in counted["workers"])
        if counted["backend"] != "local":  # where it is part of the first worker's
            busy += counted["driver"]["busy_seconds"]
        finished = share_left_of(self._memory, driver.front)
        share = self._estimate.share(finished, driver.useful, inferences)
        at_work = min(round((busy - self._busy) / (seconds - self._seconds or 1)), workers)
        rate = (inferences - self._inferences) / (now - self._read)
        self._read, self._inferences, self._busy, self._seconds = now, inferences, busy, seconds
        self.bar.show(Reading(now - self._started, answers, rate, at_work, workers, share))

    def make_way(self) -> None:
        if self.bar is not None:
            self.bar.make_way()

    def close(self) -> None:
        if self.bar is not None:
            self.bar.close()
