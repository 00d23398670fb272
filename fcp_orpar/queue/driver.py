"""The driver's end of the protocol: it enqueues tasks, gathers reports and detects termination.

Whenever a worker runs out of work it tells the driver, with its last reports, how many tasks it has
given to and taken from each of the others. If these counts balance on every link, no task is
buffered, in flight or being searched: the first one that was would have been counted by its giver
and not by its taker. A single total would not do, because errors on two links can cancel. The links of
a worker that is lost are left out.
"""

from __future__ import annotations

from collections import deque
from collections.abc import Callable, Hashable, Mapping, Sequence

from fcp_orpar.queue.inbox import Inbox
from fcp_orpar.queue.layout import Layout
from fcp_orpar.queue.messages import (
    DRIVER,
    CatchUp,
    Claim,
    Enqueue,
    Envelope,
    Failure,
    Message,
    Notice,
    Parcel,
    Release,
    Reports,
    Rewire,
    Task,
)
from fcp_orpar.queue.roles import Joined, Lost


class Driver:
    def __init__(self, layout: Layout) -> None:
        self.layout = layout
        self.reports: list[bytes] = []
        self.changes: list[Joined | Lost] = []
        self.failure: str | None = None
        self._inbox = Inbox()
        self._tasks: deque[bytes] = deque()
        self._serial = self._notices = self._version = 0
        self._gone: dict[int, None] = {}
        self._unbalanced: dict[tuple[int, int], int] = {}

    @property
    def quiescent(self) -> bool:
        """All work is done, and all that was reported about it has been taken."""
        return not (self._tasks or self._unbalanced or self.reports)

    def regroup(
        self, joined: Mapping[int, Hashable], lost: Mapping[int, str], summarise: Callable[[], bytes]
    ) -> list[Envelope]:
        """Workers have come, each on its node of the cluster; and places have gone, each for its reason."""
        layout = self.layout
        layout.add(joined)
        self.changes += map(Joined, joined)
        losses = [Lost(place, reason) for place, reason in lost.items() if layout.holds(place)]
        for loss in sorted(losses, reverse=True):  # workers first, so that no host is replaced for their sake
            layout.remove(loss.place)
        if not joined and not losses:
            return []
        self.changes += losses
        self._version += 1
        gone = [loss.place for loss in losses if loss.place >= 0] if losses else None
        if gone is not None:
            self._forget(gone)
        branch = layout.take_changes()
        is_behind = branch is not None and branch.is_behind
        catch_up = CatchUp(self._notices, summarise(), [*self._gone]) if is_behind else None
        return layout.announce(Rewire(self._version, gone, branch, catch_up)) + self._resume()

    def _forget(self, workers: Sequence[int]) -> None:
        self._gone |= dict.fromkeys(workers)
        for worker in workers:
            self._inbox.forget(worker)
        self._unbalanced = {
            link: count for link, count in self._unbalanced.items() if not self._gone.keys() & link
        }

    def _resume(self) -> list[Envelope]:
        return self._enqueue() if self._tasks else []

    def submit(self, task: bytes, worker: int | None = None) -> list[Envelope]:
        if worker is not None:
            return self._send(worker, Task(DRIVER, 0, task))
        self._tasks.append(task)
        return self._enqueue() if len(self._tasks) == 1 else []

    def notify(self, notice: bytes, worker: int | None) -> list[Envelope]:
        if worker is not None:  # it may give an idle explorer something to do, so it counts as a task does
            return self._send(worker, Notice(notice))
        self._notices += 1
        return [(self.layout.root, Notice(notice, self._notices))] if self.layout.size else []

    def _send(self, worker: int, message: Task | Notice) -> list[Envelope]:
        if worker in self._gone:
            return []
        if worker not in self.layout:
            raise ValueError(f"a team of {self.layout.size} has no worker {worker}")
        self._count(DRIVER, worker, 1)
        return [(worker, message)]

    def take_changes(self) -> list[Joined | Lost]:
        changes, self.changes = self.changes, []
        return changes

    def take_reports(self) -> list[bytes]:
        reports, self.reports = self.reports, []
        return reports

    def receive(self, messages: Sequence[Message], now: float) -> list[Envelope]:
        return [envelope for message in messages for envelope in self._handle(message)]

    def _handle(self, message: Message) -> list[Envelope]:
        match message:
            case Claim() if message.dequeuer in self.layout:
                return self._on_claim(message)
            case Reports(parcels, _):
                return [envelope for each in parcels for envelope in self._on_parcel(Parcel(*each))]
            case Failure(reason):
                self.failure = self.failure or reason
        return []

    def _on_parcel(self, parcel: Parcel) -> list[Envelope]:
        if parcel.worker not in self.layout or not self._inbox.takes(parcel):
            return []
        self.reports += parcel.reports
        for giver, taker, count in parcel.handovers:
            if giver not in self._gone and taker not in self._gone:
                self._count(giver, taker, count)
        receipt = self._inbox.receipt_after(parcel) if self.layout.is_relayed(parcel.worker) else None
        return [] if receipt is None else [(parcel.worker, receipt)]

    def _on_claim(self, claim: Claim) -> list[Envelope]:
        if not self._tasks:
            return [(claim.dequeuer, Release(claim.serial))]
        self._count(DRIVER, claim.dequeuer, 1)
        task = Task(DRIVER, claim.serial, self._tasks.popleft())
        return [(claim.dequeuer, task), *(self._enqueue() if self._tasks else [])]

    def _enqueue(self) -> list[Envelope]:
        self._serial += 1
        return [(self.layout.entry, Enqueue(DRIVER, self._serial))] if self.layout.size else []

    def _count(self, giver: int, taker: int, count: int) -> None:
        if balance := self._unbalanced.pop((giver, taker), 0) + count:
            self._unbalanced[giver, taker] = balance
