"""What the teams of both back ends share: the driver's node, at the site of the calling process."""

from __future__ import annotations

import time
from abc import ABC, abstractmethod

from fcp_orpar.backends.errors import BackendError, WorkersLost
from fcp_orpar.backends.site import Site
from fcp_orpar.queue.layout import Layout
from fcp_orpar.queue.messages import DRIVER


class SiteTeam(ABC):
    def __init__(self, layout: Layout, site: Site) -> None:
        self._layout = layout
        self._site = site
        self._driver = site.nodes[DRIVER] = layout.driver()
        self._final: dict[str, object] | None = None

    @property
    def size(self) -> int:
        return self._layout.size

    @property
    def quiescent(self) -> bool:
        with self._site.lock:
            return self._driver.quiescent and self._driver.failure is None

    def room(self) -> int:
        return self.size

    def submit(self, task: bytes) -> None:
        with self._site.lock:
            self._site.send(self._driver.submit(task))

    def notify(self, notice: bytes, worker: int | None = None) -> None:
        if worker is not None and not 0 <= worker < self.size:
            raise ValueError(f"a team of {self.size} has no worker {worker}")
        with self._site.lock:
            self._site.send(self._driver.notify(notice, worker))

    def poll(self, timeout: float) -> list[bytes]:
        """Also returns early, perhaps with nothing, when the team becomes quiescent."""
        if self._driver.failure is None and not self._site.closed:
            self._wait(timeout, self.quiescent)
        with self._site.lock:
            if self._driver.failure is not None and not self._driver.reports:
                if isinstance(self._site.error, WorkersLost):
                    raise self._site.error
                raise BackendError(self._driver.failure) from self._site.error
            return self._driver.take_reports()

    def statistics(self) -> dict[str, object]:
        return self._gather() if self._final is None else self._final

    def close(self) -> dict[str, object]:
        if self._final is None:
            self._final = self._stop()
        return self._final

    def _has_news(self, was_quiescent: bool) -> bool:
        driver = self._driver
        ended = self._site.closed or (driver.quiescent and not was_quiescent)
        return bool(ended or driver.reports or driver.failure)

    def _wait(self, timeout: float, was_quiescent: bool) -> None:
        deadline = time.monotonic() + timeout
        with self._site.lock:
            while not self._has_news(was_quiescent) and self._sleep(deadline):
                pass

    def _sleep(self, deadline: float) -> bool:
        """Under the site's lock: wait for a message to the driver. False once the time is up."""
        left = deadline - time.monotonic()
        if left > 0:
            self._site.driver_heard.wait(min(left, 3600))
        return left > 0

    @abstractmethod
    def _gather(self) -> dict[str, object]: ...

    @abstractmethod
    def _stop(self) -> dict[str, object]: ...
