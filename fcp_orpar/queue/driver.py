"""The driver's end of the protocol: it enqueues tasks, gathers reports and detects termination.

Whenever a worker runs out of work it tells the driver, with its last reports, how many tasks it has
given to and taken from each of the others. If these counts balance on every link, no task is
buffered, in flight or being searched: the first one that was would have been counted by its giver
and not by its taker. A single total would not do, because errors on two links can cancel.
"""

from __future__ import annotations

from collections import deque
from collections.abc import Sequence

from fcp_orpar.queue.messages import (
    DRIVER,
    Claim,
    Enqueue,
    Envelope,
    Failure,
    Message,
    Notice,
    Release,
    Reports,
    Task,
)


class Driver:
    def __init__(self, root: int, queue: int) -> None:
        """Notices go to `root`, and offers of work to `queue`."""
        self.reports: list[bytes] = []
        self.failure: str | None = None
        self._root = root
        self._queue = queue
        self._tasks: deque[bytes] = deque()
        self._serial = 0
        self._unbalanced: dict[tuple[int, int], int] = {}

    @property
    def quiescent(self) -> bool:
        """All work is done, and all that was reported about it has been taken."""
        return not (self._tasks or self._unbalanced or self.reports)

    def submit(self, task: bytes) -> list[Envelope]:
        self._tasks.append(task)
        return self._enqueue() if len(self._tasks) == 1 else []

    def notify(self, notice: bytes, worker: int | None) -> list[Envelope]:
        if worker is None:
            return [(self._root, Notice(notice, True))]
        # It may give an idle explorer something to do, so it counts as a task does.
        self._count(DRIVER, worker, 1)
        return [(worker, Notice(notice, False))]

    def take_reports(self) -> list[bytes]:
        reports, self.reports = self.reports, []
        return reports

    def receive(self, messages: Sequence[Message], now: float) -> list[Envelope]:
        return [envelope for message in messages for envelope in self._handle(message)]

    def _handle(self, message: Message) -> list[Envelope]:
        match message:
            case Claim():
                return self._on_claim(message)
            case Reports(reports, handovers, _):
                self.reports += reports
                for giver, taker, count in handovers:
                    self._count(giver, taker, count)
            case Failure(reason):
                self.failure = self.failure or reason
        return []

    def _on_claim(self, claim: Claim) -> list[Envelope]:
        if not self._tasks:
            return [(claim.dequeuer, Release(claim.serial))]
        self._count(DRIVER, claim.dequeuer, 1)
        task = Task(DRIVER, claim.serial, self._tasks.popleft())
        return [(claim.dequeuer, task), *(self._enqueue() if self._tasks else [])]

    def _enqueue(self) -> list[Envelope]:
        self._serial += 1
        return [(self._queue, Enqueue(DRIVER, self._serial))]

    def _count(self, giver: int, taker: int, count: int) -> None:
        if balance := self._unbalanced.pop((giver, taker), 0) + count:
            self._unbalanced[giver, taker] = balance
