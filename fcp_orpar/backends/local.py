"""A team of threads in this process.

The driver's thread is a sequential worker itself whenever it is not waiting in `poll`. So that N
workers keep N cores busy and no more, explorer 0 has no thread: it borrows the driver's for the wait.
"""

from __future__ import annotations

import os
import threading
import time
from collections.abc import Callable
from functools import partial

from fcp_orpar.backends.site import Seat, Site
from fcp_orpar.backends.team import SiteTeam
from fcp_orpar.queue.policy import Policy
from fcp_orpar.queue.roles import Explorer
from fcp_orpar.queue.schedulers import new_worker
from fcp_orpar.queue.worker import Presence, Worker


class LocalTeam(SiteTeam):
    def __init__(
        self, make_explorer: Callable[[int], Explorer], workers: int, scheduler: str, policy: Policy
    ) -> None:
        site = Site(os.uname().nodename, scheduler=scheduler)
        super().__init__(scheduler, site, is_remote=False)

        def make_worker(index: int) -> Worker:
            return new_worker(scheduler, index, make_explorer(index), policy)

        self._borrower = site.borrower = Seat(site, 0, partial(make_worker, 0), wake=site.driver_heard)
        seats = [Seat(site, index, partial(make_worker, index)) for index in range(1, workers)]
        for _ in range(workers):
            self.admit(self.reserve(), "here")
        self.regroup()
        _start(seats)

    def _start_host(self, place: int, node: str) -> None:
        """The one site has every queue."""

    def _stop_host(self, place: int) -> None:
        """No thread is ever lost."""

    def _wait(self, timeout: float, was_quiescent: bool) -> None:
        seat = self._borrower
        try:
            if timeout > 0:
                self._work(time.monotonic() + timeout, was_quiescent)
                if seat.inbox:  # requests that came during the last slice would be refused once it is away
                    seat.turn(Presence.VISITING)
            elif seat.inbox or seat.ready.is_set():
                seat.turn(Presence.VISITING)
        finally:
            seat.leave()

    def _work(self, deadline: float, was_quiescent: bool) -> None:
        """At least one slice, or the others' reports could starve a task that explorer 0 holds."""
        seat = self._borrower
        while True:
            runnable = seat.turn()
            with self._site.lock:
                while True:
                    if self._has_news(was_quiescent) or time.monotonic() >= deadline:
                        return
                    if runnable or seat.inbox:
                        break
                    self._sleep(deadline)

    def _gather(self) -> dict[str, object]:
        return self._site.statistics()

    def _stop(self) -> dict[str, object]:
        self._site.close()
        return self._site.statistics()


def _start(seats: list[Seat]) -> None:
    """The first thread starts the others, and is held back so that it leaves the caller the GIL."""
    opened = threading.Event()

    def start_others() -> None:
        opened.wait()
        for seat in seats[1:]:
            seat.start()

    try:
        if seats:
            seats[0].start(start_others)
    finally:
        opened.set()
