"""A worker: an explorer and its local queue (Shapiro §8.2).

A worker has at most one request open. With nothing to do it is a dequeue request. While it searches
it is an enqueue request that promises no more than an attempt: the explorer is split only when an
idle worker claims it. If the attempt fails, the worker stays silent, tries again after each slice,
and renews the request once it holds a prefix.

When members are lost, any request may have been lost with them or matched with theirs, so it is made again.
"""

from __future__ import annotations

from collections import Counter, deque
from collections.abc import Sequence
from enum import Enum, auto

from fcp_orpar.queue.messages import (
    DRIVER,
    Branch,
    CatchUp,
    Claim,
    Dequeue,
    Enqueue,
    Envelope,
    Match,
    Message,
    Notice,
    Parcel,
    Receipt,
    Release,
    Reports,
    Rewire,
    Task,
    Wiring,
    notices_first,
)
from fcp_orpar.queue.policy import Policy
from fcp_orpar.queue.roles import Explorer


class Presence(Enum):
    """How much of its thread a worker has. Only one that shares the driver's is ever not WORKING."""

    WORKING = auto()
    VISITING = auto()  # the explorer hears notices and can be split, but takes no task
    AWAY = auto()  # messages are answered without any call to the explorer


class Worker:
    def __init__(self, address: int, explorer: Explorer, policy: Policy) -> None:
        """It is silent until it is wired."""
        self.explorer = explorer
        self.presence = Presence.WORKING
        self._address = address
        self._wiring = Wiring(DRIVER)
        self._version = self._heard = 0  # of its wiring; and how many notices there have been to all
        self._gone: set[int] = set()
        self._parcels = 0
        self._unreceipted: deque[Parcel] = deque()  # a relay may be lost with them
        self._policy = policy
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
            self._handle(message, now)
        return self._settle()

    def step(self, now: float) -> list[Envelope]:
        """Search for one slice."""
        self.explorer.step(now)
        self._started = True
        return self._settle()

    @property
    def _empty(self) -> bool:
        return not self._busy and not self._prefixes

    def _handle(self, message: Message, now: float) -> None:
        match message:
            case Notice(_, number) if not 0 < number <= self._heard:
                self._heard = number or self._heard
                self._notices.append(message)
                self._hear(now)
            case Rewire() if message.version > self._version:
                self._rewire(message, now)
            case Receipt(count):
                while self._unreceipted and self._unreceipted[0].number < count:
                    self._unreceipted.popleft()
            case Match():
                self._on_match(message)
            case Claim():
                self._on_claim(message)
            case Release(serial):
                self._close(serial)
            case Task(giver, serial, prefix):
                self._close(serial)
                self._count(giver, self._address, -1)
                self._prefixes.append(prefix)

    def _rewire(self, change: Rewire, now: float) -> None:
        self._version = change.version
        if change.branch and (wiring := Branch(*change.branch).wiring) is not None:
            self._connect(Wiring(*wiring))
        if change.catch_up:
            notices, summary, gone = CatchUp(*change.catch_up)
            self._forget(gone)
            if notices:
                self._handle(Notice(summary, notices), now)
            if self._unreceipted:
                self._out.append((self._wiring.reports_to, Reports([*self._unreceipted], True)))
        elif change.gone is not None:
            self._forget(change.gone)

    def _connect(self, wiring: Wiring) -> None:
        self._wiring = wiring

    def _forget(self, workers: Sequence[int]) -> None:
        self._gone.update(workers)
        self._request = None

    def _hear(self, now: float) -> None:
        while self._notices and self.presence is not Presence.AWAY:
            notice = self._notices.popleft()
            self.explorer.notify(notice.body, now)
            self._note_busy()
            if notice.number:
                self._count_broadcast()
            else:
                self._count(DRIVER, self._address, -1)

    def _count(self, giver: int, taker: int, count: int) -> None:
        self._handovers[giver, taker] += count

    def _count_broadcast(self) -> None:
        if self._busy and not self._handovers:
            # A notice to all has made work that the driver does not count: owe it to ourselves.
            self._post([], [(self._address, self._address, 1)])
            self._count(self._address, self._address, -1)

    def _on_match(self, match: Match) -> None:
        request = self._request
        if isinstance(request, Dequeue) and request.serial == match.serial and not self._reserved:
            if self._empty and self.presence is Presence.WORKING and match.enqueuer not in self._gone:
                self._reserved = True
                self._out.append((match.enqueuer, Claim(self._address, request.serial, request.labels)))
                return
            self._request = None
        self._out.append((match.queue, Enqueue(match.enqueuer, match.enqueue_serial)))

    def _on_claim(self, claim: Claim) -> None:
        """Enqueue requests are all alike, so a claim on a served one takes the one now open."""
        offered = isinstance(self._request, Enqueue)
        if offered:
            self._request = None
        if self._answer(claim, offered):
            self._renew()

    def _answer(self, claim: Claim, willing: bool) -> bool:
        """True if it was with a task."""
        prefix = None
        if willing:
            prefix = self._prefixes.popleft() if self._prefixes else self._split(claim.labels)
            self._owing = prefix is None
        if prefix is None:
            self._out.append((claim.dequeuer, Release(claim.serial)))
        else:
            self._count(self._address, claim.dequeuer, 1)
            if self._policy.remote:
                self.explorer.note_taker(prefix, claim.dequeuer)
            self._out.append((claim.dequeuer, Task(self._address, claim.serial, prefix)))
        return prefix is not None

    def _close(self, serial: int) -> None:
        if self._request is not None and self._request.serial == serial:
            self._request = None

    def _split(self, labels: bytes = b"") -> bytes | None:
        if self.presence is Presence.AWAY or self.explorer.idle:
            return None
        return self.explorer.split(labels)

    def _surplus(self) -> int:
        """The load, or zero if it is too small to share. Buffered prefixes can always go."""
        can_split = self._started and not self._owing and self.presence is not Presence.AWAY
        load = self.explorer.load() if can_split else 0
        return len(self._prefixes) + (load if load > self._policy.threshold else 0)

    def _settle(self) -> list[Envelope]:
        reports: list[bytes] = []
        if self.presence is not Presence.AWAY:
            self._serve_explorer()
            reports = self.explorer.reports()
            self._note_busy()
        if self._version:
            self._renew()
        self._report(reports)
        out, self._out = self._out, []
        return out

    def _report(self, reports: list[bytes]) -> None:
        handovers: list[tuple[int, int, int]] = []
        if self._empty:
            handovers = [(*link, count) for link, count in self._handovers.items()]
            self._handovers.clear()
        if reports or handovers:
            self._post(reports, handovers)

    def _post(self, reports: list[bytes], handovers: Sequence[Sequence[int]] = ()) -> None:
        parcel = Parcel(self._address, self._parcels, reports, handovers)
        self._parcels += 1
        if self._wiring.reports_to != DRIVER or not self._version:
            self._unreceipted.append(parcel)
        self._out.append((self._wiring.reports_to, Reports([parcel], self.explorer.paced)))

    def _serve_explorer(self) -> None:
        """Feed an idle explorer from the local queue, or fill the queue from a busy one."""
        while self.explorer.idle:
            self._started = self._owing = False
            if not self._prefixes or self.presence is not Presence.WORKING:
                break
            self.explorer.accept(self._prefixes.pop())
        while self._started and len(self._prefixes) < max(self._policy.buffer, self._owing):
            prefix = self._split()
            if prefix is None:
                break
            self._prefixes.append(prefix)
            self._owing = False

    def _note_busy(self) -> None:
        self._busy = not self.explorer.idle or self.explorer.is_asking

    def _renew(self) -> None:
        if self._empty:
            if self.presence is Presence.WORKING and not isinstance(self._request, Dequeue):
                self._open(Dequeue(self._address, self._serial + 1, self.explorer.labels()))
        elif self._prefixes or (self._started and not self._owing):
            self._offer()

    def _offer(self, load: int = 0) -> None:
        if not isinstance(self._request, Enqueue):
            self._open(Enqueue(self._address, self._serial + 1, load))

    def _open(self, request: Enqueue | Dequeue) -> None:
        self._serial, self._request, self._reserved = request.serial, request, False
        self._out.append((self._wiring.above, request))
