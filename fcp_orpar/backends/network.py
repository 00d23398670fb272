"""Processes that exchange messages under a virtual clock.

A process does one thing at a time: it pays for the frames that have arrived, acts on them, pays for the
frames that it sends, and, if it is a worker, searches for a slice. As on Ray, what it says to one other
process at one time is one frame, and each link keeps its order.

A real message interrupts a slice, but here the slice has been run by the time that the message is sent.
If nothing came of that slice, the message is still answered when it arrives, from the state at the
slice's end, and the rest of the slice is paid for afterwards. Otherwise the message waits.
"""

from __future__ import annotations

import math
from collections import deque
from collections.abc import Mapping
from dataclasses import dataclass, field, fields
from heapq import heappop, heappush
from itertools import count
from random import Random

import msgpack

from fcp_orpar.backends.site import COUNTERS
from fcp_orpar.queue.messages import (
    Alarm,
    Envelope,
    Message,
    Node,
    Notice,
    Release,
    Reports,
    Rewire,
    Task,
    place_of,
)
from fcp_orpar.queue.schedulers import new_queue
from fcp_orpar.queue.worker import Worker

_BYTES_A_SECOND = 125e6  # a gigabit


@dataclass(frozen=True)
class Cluster:
    """What is simulated. docs/performance.md says where the defaults come from."""

    speed: float = 50e6  # inferences a second
    latency_ms: float = 0.1
    message_cost_ms: float = 0.25  # at the sender, and again at the receiver
    report_cost_ms: float = 0.13  # at the driver, for each report in a message
    jitter_ms: float = 0.05  # the mean of a random delay, by which messages overtake those on other links
    node_size: int = 16  # workers
    seed: int = 0
    slice_cost_ms: float = 0.08  # each time that a machine stops for Python
    task_cost_ms: float = 0.13  # at a worker, to set out on a task
    split_cost_ms: float = 0.14  # at a worker, to give work away or park it
    freeze_cost_ms: float = 0.45  # at the driver, to share its work
    megabyte_cost_ms: float = 0.65  # to freeze or melt so much state

    def python_seconds(self, counts: Mapping[str, float]) -> float:
        """What a process with these statistics has spent in Python, apart from messages and reports."""
        costs = {
            "slices": self.slice_cost_ms,
            "begun": self.task_cost_ms,
            "splits": self.split_cost_ms,
            "freezes": self.freeze_cost_ms,
            "copied_bytes": self.megabyte_cost_ms / 1e6,
        }
        return sum(cost * counts.get(name, 0) for name, cost in costs.items()) / 1000

    def __post_init__(self) -> None:
        for each in fields(self):
            value, least = getattr(self, each.name), int(each.name in ("speed", "node_size"))
            kinds, kind = ((int,), "a whole number") if each.type == "int" else ((int, float), "a number")
            if type(value) not in kinds or not least <= value < math.inf:
                raise ValueError(f"{each.name} must be {kind} of at least {least}, not {value!r}")


@dataclass(eq=False)
class Process:
    place: int
    nodes: dict[int, Node] = field(default_factory=dict)
    worker: Worker | None = None
    time: float = 0.0  # it is occupied until then
    slice_end: float = 0.0
    due: float = math.inf  # when its next turn is
    busy: float = 0.0  # spent searching
    calls: float = 0  # those that `busy` accounts for
    python: float = 0.0  # the seconds in Python that it has paid for
    # The frames that are on their way, each with its arrival and its sender's place.
    inbox: list[tuple[float, int, list[Envelope], int]] = field(default_factory=list)
    last_arrivals: dict[Process, float] = field(default_factory=dict)

    @property
    def next_arrival(self) -> float:
        return self.inbox[0][0] if self.inbox else math.inf


class Network:
    def __init__(self, cluster: Cluster, scheduler: str, driver: Process) -> None:
        """The driver's process takes its turns when its owner says."""
        self.places = {driver.place: driver}
        self._scheduler = scheduler
        self.counters = dict.fromkeys(COUNTERS, 0)
        self._cluster = cluster
        self._cost = cluster.message_cost_ms / 1000
        self._driver = driver
        self._random = Random(cluster.seed)
        self._order = count()
        self._turns: list[tuple[float, int, Process]] = []

    def run_until(self, deadline: float, or_arrival: bool = False) -> None:
        """Let the others take the turns that begin by then, or before a frame reaches the driver."""
        turns, driver = self._turns, self._driver
        while turns and turns[0][0] <= (min(deadline, driver.next_arrival) if or_arrival else deadline):
            time, _, process = heappop(turns)
            if time == process.due:
                process.time = time
                self._turn(process)

    def _turn(self, process: Process) -> None:
        worker, left = process.worker, process.slice_end - process.time
        if process.inbox:
            self.receive(process)
        if left > 0:
            process.slice_end = process.time + left
        elif worker is not None and worker.runnable:
            out = worker.step(process.time)
            counts = worker.explorer.statistics()
            calls = counts["inferences"] + counts["retraced"]
            seconds = max(calls - process.calls, 1) / self._cluster.speed
            process.calls, process.busy = calls, process.busy + seconds
            process.slice_end = process.time + seconds + self._python_seconds(process, counts)
            if out or not worker.runnable:
                process.time = process.slice_end
                self.send(process, out)
        process.due = math.inf
        has_work = left > 0 or (worker is not None and worker.runnable)
        self._wake(process, min(process.slice_end if has_work else math.inf, process.next_arrival))

    def _python_seconds(self, process: Process, counts: Mapping[str, float]) -> float:
        paid, process.python = process.python, self._cluster.python_seconds(counts)
        return process.python - paid

    def silence(self, process: Process, until: float) -> None:
        """It does nothing before then. What it has sent still arrives, and what it is sent waits."""
        process.time, process.due = max(process.time, until), math.inf
        self._wake(process, until)

    def end(self, place: int, time: float) -> None:
        """The process is gone, and so is whatever it has sent that has not arrived by then."""
        process = self.places.pop(place)
        process.due, process.worker = math.nan, None
        process.nodes.clear()
        process.inbox.clear()
        for target in process.last_arrivals:
            target.inbox = sorted(each for each in target.inbox if each[3] != place or each[0] <= time)

    def _node(self, process: Process, address: int) -> Node:
        if address not in process.nodes:
            process.nodes[address] = new_queue(self._scheduler, address)
        return process.nodes[address]

    def _wake(self, process: Process, time: float) -> None:
        time = max(time, process.time)
        if time < process.due and process is not self._driver:
            process.due = time
            heappush(self._turns, (time, next(self._order), process))

    def receive(self, process: Process) -> None:
        now = process.time
        waiting: dict[int, list[Message]] = {}
        while process.next_arrival <= now:
            frame = heappop(process.inbox)[2]
            if not isinstance(frame[0][1], Alarm):
                process.time += self._cost
            for address, message in frame:
                waiting.setdefault(address, []).append(message)
        out: list[Envelope] = []
        for address, messages in waiting.items():
            out += self._node(process, address).receive(messages, process.time)
        if process.worker is not None:
            process.time += self._python_seconds(process, process.worker.explorer.statistics())
        self.send(process, out)

    def send(self, process: Process, envelopes: list[Envelope]) -> None:
        frames: dict[Process, list[Envelope]] = {}
        waiting = deque(envelopes)
        while waiting:
            address, message = envelope = waiting.popleft()
            if isinstance(message, Alarm):
                self._post(process, process, process.time + message.seconds, [envelope])
                continue
            self.counters["messages"] += 1
            self.counters["refused"] += isinstance(message, Release)
            if isinstance(message, Task):
                self.counters["tasks"] += 1
                self.counters["task_bytes"] += len(message.prefix)
            if (target := self.places.get(place_of(address))) is process:
                waiting += self._node(process, address).receive([message], process.time)
            elif target is not None:
                frames.setdefault(target, []).append(envelope)
        for target, frame in frames.items():
            self._transmit(process, target, frame)

    def _transmit(self, process: Process, target: Process, frame: list[Envelope]) -> None:
        cluster = self._cluster
        process.time += self._cost + sum(_size(message) for _, message in frame) / _BYTES_A_SECOND
        delay = (cluster.latency_ms + cluster.jitter_ms * self._random.expovariate(1)) / 1000
        arrival = max(process.time + delay, process.last_arrivals.get(target, 0))
        process.last_arrivals[target] = arrival
        self._post(process, target, arrival, frame)

    def _post(self, sender: Process, target: Process, arrival: float, frame: list[Envelope]) -> None:
        heappush(target.inbox, (arrival, next(self._order), frame, sender.place))
        self._wake(target, arrival)


def _size(message: Message) -> int:
    if isinstance(message, Reports):
        return sum(len(report) for parcel in message.parcels for report in parcel.reports)
    if isinstance(message, Rewire):
        return len(msgpack.packb(message))
    if isinstance(message, Task):
        return len(message.prefix)
    return len(message.body) if isinstance(message, Notice) else 0
