"""What the teams of both back ends share: the driver's node, at the site of the calling process."""

from __future__ import annotations

import time
from abc import ABC, abstractmethod
from collections.abc import Callable
from itertools import count

from fcp_orpar.backends.errors import BackendError
from fcp_orpar.backends.site import Site
from fcp_orpar.queue.messages import DRIVER
from fcp_orpar.queue.roles import Joined, Lost
from fcp_orpar.queue.schedulers import new_driver


class SiteTeam(ABC):
    """It begins with no workers. `reserve`, `admit` and `lose` may be called from any thread."""

    def __init__(self, scheduler: str, site: Site, is_remote: bool = True) -> None:
        self.summarise: Callable[[], bytes] = bytes
        self._site = site
        self._driver = site.nodes[DRIVER] = new_driver(scheduler, is_remote)
        self._addresses = count()
        self._joined: dict[int, str] = {}
        self._lost: dict[int, str] = {}
        self._final: dict[str, object] | None = None

    @property
    def size(self) -> int:
        return self._driver.layout.size

    @property
    def quiescent(self) -> bool:
        with self._site.lock:
            return self._driver.quiescent and self._driver.failure is None

    def reserve(self) -> int:
        """The address for a new worker."""
        return next(self._addresses)

    def admit(self, worker: int, node: str) -> None:
        """It can take messages now."""
        with self._site.lock:
            self._joined[worker] = node
            self._site.driver_heard.notify_all()

    def lose(self, place: int, reason: str) -> None:
        with self._site.lock:
            self._lost.setdefault(place, reason)
            self._site.driver_heard.notify_all()

    def regroup(self) -> None:
        """Act on those calls. It is for the driver's thread, which alone can summarise the notices."""
        with self._site.lock:
            if not (self._joined or self._lost) or self._site.closed:
                return
            joined, lost, self._joined, self._lost = self._joined, self._lost, {}, {}
            envelopes = self._driver.regroup(joined, lost, self.summarise)
            for place, node in self._driver.layout.take_hosts().items():
                self._stop_host(place) if node is None else self._start_host(place, str(node))
            self._site.send(envelopes)

    def changes(self) -> list[Joined | Lost]:
        return self._driver.take_changes()

    def submit(self, task: bytes, worker: int | None = None) -> None:
        with self._site.lock:
            self._site.send(self._driver.submit(task, worker))

    def notify(self, notice: bytes, worker: int | None = None) -> None:
        with self._site.lock:
            self._site.send(self._driver.notify(notice, worker))

    def poll(self, timeout: float) -> list[bytes]:
        """Also returns early, perhaps with nothing, when the team changes or becomes quiescent."""
        if self._driver.failure is None and not self._site.closed:
            self._wait(timeout, self.quiescent)
        with self._site.lock:
            if self._driver.failure is not None and not self._driver.reports:
                raise BackendError(self._driver.failure) from self._site.error
            self.regroup()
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
        return bool(ended or driver.reports or driver.failure or self._joined or self._lost)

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
    def _start_host(self, place: int, node: str) -> None:
        """Under the site's lock. Messages for it follow at once."""

    @abstractmethod
    def _stop_host(self, place: int) -> None: ...

    @abstractmethod
    def _gather(self) -> dict[str, object]: ...

    @abstractmethod
    def _stop(self) -> dict[str, object]: ...
