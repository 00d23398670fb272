"""The part of a team that lives in one process.

Queues and the driver's node answer at once, so they run under the site's lock on the thread that
posts to them. A worker has a seat: an inbox, which its own thread empties between slices.
"""

from __future__ import annotations

import os
import threading
import time
from collections import deque
from collections.abc import Callable, Iterable
from typing import Any

from fcp_orpar.queue.messages import (
    DRIVER,
    Alarm,
    Envelope,
    Failure,
    Message,
    Node,
    Release,
    Reports,
    Task,
    place_of,
)
from fcp_orpar.queue.schedulers import new_queue
from fcp_orpar.queue.worker import Presence, Worker

COUNTERS = ("messages", "tasks", "task_bytes", "refused")
_STOP_SECONDS = 2.0


class Site:
    def __init__(
        self,
        node: str,
        forward: Callable[[list[Envelope]], None] | None = None,
        *,
        scheduler: str,
        place: int | None = None,
    ) -> None:
        """`forward` takes what is addressed to other sites. It is called under the lock, so in order.

        The queues of its `place`, or of all if that is None, are made when their first message comes.
        """
        self._scheduler, self._place = scheduler, place
        self.lock = threading.RLock()
        self.driver_heard = threading.Condition(self.lock)
        self.nodes: dict[int, Node] = {}
        self.seats: dict[int, Seat] = {}
        self.borrower: Seat | None = None  # one that searches on the driver's thread
        self.closed = False
        self.error: BaseException | None = None
        self._node = node
        self._forward = forward
        self._counters = dict.fromkeys(COUNTERS, 0)

    def send(self, envelopes: list[Envelope]) -> None:
        """Post what a node of this site has said."""
        if envelopes:
            self.deliver(self._counted(envelopes))

    def deliver(self, envelopes: Iterable[Envelope]) -> None:
        with self.lock:
            waiting = deque(envelopes)
            elsewhere: list[Envelope] = []
            while waiting and not self.closed:
                address, message = envelope = waiting.popleft()
                if (
                    address < DRIVER
                    and address not in self.nodes
                    and self._place in (None, place_of(address))
                ):
                    self.nodes[address] = new_queue(self._scheduler, address)
                if isinstance(message, Alarm) and message.seconds:
                    self._set_alarm(address, message.seconds)
                elif address in self.seats:
                    waiting += self._counted(self.seats[address].put(message))
                elif address in self.nodes:
                    waiting += self._counted(self.nodes[address].receive([message], time.monotonic()))
                    if address == DRIVER:
                        self._wake_driver(message)
                else:
                    elsewhere.append(envelope)
            if elsewhere and self._forward:
                self._forward(elsewhere)

    def _wake_driver(self, message: Message) -> None:
        self.driver_heard.notify_all()
        if self.borrower is not None and isinstance(message, Reports) and message.urgent:
            self.borrower.rouse()

    def fail(self, reason: str, error: BaseException | None = None) -> None:
        self.error = self.error or error
        self.deliver([(DRIVER, Failure(reason))])

    def statistics(self) -> dict[str, Any]:
        place = {"pid": os.getpid(), "node": self._node}
        with self.lock:
            return {**self._counters, "workers": [seat.statistics | place for seat in self.seats.values()]}

    def close(self) -> None:
        with self.lock:
            self.closed = True
            self.driver_heard.notify_all()
            for seat in self.seats.values():
                seat.rouse()
        deadline = time.monotonic() + _STOP_SECONDS
        for seat in self.seats.values():
            seat.vacate(deadline)

    def _set_alarm(self, address: int, seconds: float) -> None:
        timer = threading.Timer(seconds, self.deliver, [[(address, Alarm(0))]])
        timer.daemon = True
        timer.start()

    def _counted(self, envelopes: list[Envelope]) -> list[Envelope]:
        with self.lock:
            for _, message in envelopes:
                self._counters["messages"] += not isinstance(message, Alarm)
                self._counters["refused"] += isinstance(message, Release)
                if isinstance(message, Task):
                    self._counters["tasks"] += 1
                    self._counters["task_bytes"] += len(message.prefix)
        return envelopes


class Seat:
    """Runs one worker, on a thread of its own (`start`) or on a borrowed one (`turn` and `leave`)."""

    def __init__(
        self,
        site: Site,
        address: int,
        make_worker: Callable[[], Worker],
        wake: threading.Condition | None = None,
    ) -> None:
        self.statistics: dict[str, float] = {"inferences": 0, "retraced": 0, "busy_seconds": 0.0}
        self.inbox: list[Message] = []
        self.ready = threading.Event()
        self._site = site
        self._address = address
        self._make_worker = make_worker
        self._wake = wake or threading.Condition(site.lock)
        self._worker: Worker | None = None
        self._stepping = False
        self._thread: threading.Thread | None = None
        site.seats[address] = self

    def put(self, message: Message) -> list[Envelope]:
        """Under the site's lock. A worker that is away answers at once, so that nobody waits for it."""
        if self._worker is not None and self._worker.presence is Presence.AWAY:
            return self._worker.receive([message], time.monotonic())
        self.inbox.append(message)
        self.rouse()
        return []

    def rouse(self) -> None:
        """Under the site's lock."""
        self._wake.notify_all()
        if self._stepping and self._worker is not None:
            self._worker.explorer.interrupt()

    def start(self, first: Callable[[], None] | None = None) -> None:
        name = f"fcp-orpar-worker-{self._address}"
        thread = threading.Thread(target=self._run, args=(first,), name=name, daemon=True)
        thread.start()
        self._thread = thread

    def turn(self, presence: Presence = Presence.WORKING) -> bool:
        """Handle the inbox and search for a slice. True if there is more to search."""
        try:
            return self._turn(presence)
        except Exception as error:
            self._fail(error)
            return False
        finally:
            self._stepping = False

    def leave(self) -> None:
        """Give the borrowed thread back."""
        with self._site.lock:
            if self._worker is not None:
                self._worker.presence = Presence.AWAY
                messages, self.inbox = self.inbox, []
                self._site.send(self._worker.receive(messages, time.monotonic()))

    def vacate(self, deadline: float) -> None:
        """Wait for the thread to end, and let go of the explorer's memory."""
        thread = self._thread
        while thread and thread is not threading.current_thread() and time.monotonic() < deadline:
            thread.join(0.01)
            if not thread.is_alive():
                break
            # An interrupt that comes just before a slice begins may be lost.
            with self._site.lock:
                self.rouse()
        with self._site.lock:
            self._worker = None

    def _run(self, first: Callable[[], None] | None) -> None:
        try:
            if first:
                first()
            while not self._site.closed and self._site.error is None:
                if not self._turn(Presence.WORKING):
                    with self._wake:
                        self._wake.wait_for(lambda: self.inbox or self._site.closed)
        except BaseException as error:
            self._stepping = False
            self._fail(error)
        finally:
            self.ready.set()

    def _turn(self, presence: Presence) -> bool:
        worker = self._worker or self._make_worker()
        with self._site.lock:
            if self._site.closed:
                return False
            self._worker = worker
            worker.presence = presence
            messages, self.inbox = self.inbox, []
        self._send(worker, worker.receive(messages, time.monotonic()))
        if not self.ready.is_set():
            self.ready.set()
        if not worker.runnable:
            return False
        with self._site.lock:
            self._stepping = True
            if self.inbox or self._site.closed:
                worker.explorer.interrupt()
        out = worker.step(time.monotonic())
        self._stepping = False
        self._send(worker, out)
        return worker.runnable

    def _send(self, worker: Worker, envelopes: list[Envelope]) -> None:
        # Counters first, so that they are final by the time the driver sees quiescence.
        self.statistics = worker.explorer.statistics()
        self._site.send(envelopes)

    def _fail(self, error: BaseException) -> None:
        self._site.fail(f"worker {self._address} failed: {type(error).__name__}: {error}", error)
