"""A worker: an explorer and its local queue (Shapiro §8.2).

A worker has at most one request open. With nothing to do it is a dequeue request. While it searches
it is an enqueue request that promises no more than an attempt: the explorer is split only when an
idle worker claims it. If the attempt fails, the worker stays silent, tries again after each slice,
and renews the request once it holds a prefix.
"""

from __future__ import annotations

from collections import Counter, deque
from collections.abc import Sequence
from enum import Enum, auto

from fcp_orpar.queue.messages import (
    DRIVER,
    Claim,
    Dequeue,
    Enqueue,
    Envelope,
    Match,
    Message,
    Notice,
    Release,
    Reports,
    Task,
    notices_first,
)
from fcp_orpar.queue.roles import Explorer

DEFAULT_BUFFER = 0


class Presence(Enum):
    """How much of its thread a worker has. Only one that shares the driver's is ever not WORKING."""

    WORKING = auto()
    VISITING = auto()  # the explorer hears notices and can be split, but takes no task
    AWAY = auto()  # messages are answered without any call to the explorer


class Worker:
    def __init__(self, address: int, queue: int, explorer: Explorer, buffer: int) -> None:
        self.explorer = explorer
        self.presence = Presence.WORKING
        self._address = address
        self._queue = queue
        self._buffer = buffer
        self._prefixes: deque[bytes] = deque()  # the last is the leftmost
        self._notices: deque[Notice] = deque()
        self._serial = 0
        self._request: Enqueue | Dequeue | None = None
        self._reserved = False  # the open dequeue request's served flag
        self._busy = False  # the explorer was not idle when last seen
        self._started = False  # it has searched its task for a slice
        self._owing = False  # an idle worker was turned away, and no prefix has been found since
        self._handovers: Counter[tuple[int, int]] = Counter()
        self._out: list[Envelope] = []

    @property
    def runnable(self) -> bool:
        return self.presence is Presence.WORKING and self.explorer.runnable

    def receive(self, messages: Sequence[Message], now: float) -> list[Envelope]:
        self._hear(now)
        for message in notices_first(messages):
            match message:
                case Notice():
                    self._notices.append(message)
                    self._hear(now)
                case Match():
                    self._on_match(message)
                case Claim():
                    self._on_claim(message)
                case Release(serial):
                    self._close(serial)
                case Task(giver, serial, prefix):
                    self._close(serial)
                    self._handovers[giver, self._address] -= 1
                    self._prefixes.append(prefix)
        return self._settle()

    def step(self, now: float) -> list[Envelope]:
        """Search for one slice."""
        self.explorer.step(now)
        self._started = True
        return self._settle()

    @property
    def _empty(self) -> bool:
        return not self._busy and not self._prefixes

    def _hear(self, now: float) -> None:
        while self._notices and self.presence is not Presence.AWAY:
            notice = self._notices.popleft()
            if not notice.to_all:
                self._handovers[DRIVER, self._address] -= 1
            self.explorer.notify(notice.body, now)
            self._busy = not self.explorer.idle
            if self._busy and not self._handovers:
                # A notice to all has made work that the driver does not count: owe it to ourselves.
                self._out.append((DRIVER, Reports([], [(self._address, self._address, 1)])))
                self._handovers[self._address, self._address] -= 1

    def _on_match(self, match: Match) -> None:
        if self._request is not None and self._request.serial == match.serial and not self._reserved:
            if self._empty and self.presence is Presence.WORKING:
                self._reserved = True
                self._out.append((match.enqueuer, Claim(self._address, match.serial)))
                return
            self._request = None
        self._out.append((match.queue, Enqueue(match.enqueuer, match.enqueue_serial)))

    def _on_claim(self, claim: Claim) -> None:
        """Enqueue requests are all alike, so a claim on a served one takes the one now open."""
        prefix = None
        if isinstance(self._request, Enqueue):
            self._request = None
            prefix = self._prefixes.popleft() if self._prefixes else self._split()
            self._owing = prefix is None
        if prefix is None:
            self._out.append((claim.dequeuer, Release(claim.serial)))
        else:
            self._handovers[self._address, claim.dequeuer] += 1
            self._out.append((claim.dequeuer, Task(self._address, claim.serial, prefix)))
            self._renew()

    def _close(self, serial: int) -> None:
        if self._request is not None and self._request.serial == serial:
            self._request = None

    def _split(self) -> bytes | None:
        if self.presence is Presence.AWAY or self.explorer.idle:
            return None
        return self.explorer.split()

    def _settle(self) -> list[Envelope]:
        reports: list[bytes] = []
        if self.presence is not Presence.AWAY:
            self._serve_explorer()
            reports = self.explorer.reports()
        self._renew()
        handovers: list[tuple[int, int, int]] = []
        if self._empty:
            handovers = [(*link, count) for link, count in self._handovers.items()]
            self._handovers.clear()
        if reports or handovers:
            self._out.append((DRIVER, Reports(reports, handovers)))
        out, self._out = self._out, []
        return out

    def _serve_explorer(self) -> None:
        """Feed an idle explorer from the local queue, or fill the queue from a busy one."""
        while self.explorer.idle:
            self._started = self._owing = False
            if not self._prefixes or self.presence is not Presence.WORKING:
                break
            self.explorer.accept(self._prefixes.pop())
        while self._started and len(self._prefixes) < max(self._buffer, self._owing):
            prefix = self._split()
            if prefix is None:
                break
            self._prefixes.append(prefix)
            self._owing = False
        self._busy = not self.explorer.idle

    def _renew(self) -> None:
        if self._empty:
            if self.presence is Presence.WORKING:
                self._open(Dequeue)
        elif self._prefixes or (self._started and not self._owing):
            self._open(Enqueue)

    def _open(self, kind: type[Enqueue | Dequeue]) -> None:
        if not isinstance(self._request, kind):
            self._serial += 1
            self._request = kind(self._address, self._serial)
            self._reserved = False
            self._out.append((self._queue, self._request))
