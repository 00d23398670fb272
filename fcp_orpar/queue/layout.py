"""Who is wired to whom. Only the driver knows it all, and a change costs it the logarithm of the team's size.

A tree of queues carries notices down and reports up. Each node of the cluster has a *hub*: a host with the
queues of that node's workers. The hubs form a heap, and so do the queues of one hub, so growth moves nobody.
The hole that a lost hub leaves is filled by the last one. All below a hub that has moved are *behind*.
"""

from __future__ import annotations

from collections.abc import Hashable, Mapping
from dataclasses import dataclass, field
from itertools import count

from fcp_orpar.queue.messages import DRIVER, Branch, Envelope, Rewire, Wiring, place_of, queue_address

FAN_OUT = 4
SMALL_TEAM = 8  # the driver can talk to each of so many workers itself
BROKER = queue_address(DRIVER, 1)


@dataclass(eq=False)
class Hub:
    node: Hashable
    place: int
    position: int = 0  # in the heap
    queues: list[list[int]] = field(default_factory=lambda: [[]])  # the workers of each

    @property
    def address(self) -> int:
        return queue_address(self.place, 0)


def _below(position: int, size: int) -> range:
    return range(FAN_OUT * position + 1, min(FAN_OUT * position + FAN_OUT + 1, size))


class Layout:
    """For the schedulers without queues, whose tree is of relays. Its root is in the driver's process."""

    _most_beside_driver: float = SMALL_TEAM
    _workers_a_queue: float = float("inf")

    def __init__(self, is_remote: bool) -> None:
        self._is_remote = is_remote
        self._heap: list[Hub] = []
        self._hubs: dict[Hashable, Hub] = {}  # by node
        self._hosts: dict[int, Hub] = {}  # by place
        self._queue_of: dict[int, int] = {}
        self._places = count(DRIVER - 1, -1)
        self._changed: dict[int, None] = {}
        self._behind: dict[int, None] = {}
        self._news: dict[int, Hashable | None] = {}
        self._own = self._hosts[DRIVER] = Hub(None, DRIVER)

    @property
    def size(self) -> int:
        return len(self._queue_of)

    @property
    def workers(self) -> list[int]:
        return [*self._queue_of]

    def __contains__(self, worker: int) -> bool:
        return worker in self._queue_of

    def holds(self, place: int) -> bool:
        return place in self._queue_of or (place < DRIVER and place in self._hosts)

    @property
    def root(self) -> int:
        """Where notices go. There must be a worker."""
        return self._own.address

    @property
    def entry(self) -> int:
        """Where the driver's offers of work go."""
        return self.root

    def is_relayed(self, worker: int) -> bool:
        return self._is_remote and place_of(self._queue_of[worker]) != DRIVER

    def add(self, workers: Mapping[int, Hashable]) -> None:
        """Each with its node."""
        is_small = self.size + len(workers) <= self._most_beside_driver
        for worker, node in workers.items():
            self._seat(worker, self._own if is_small else self._hubs.get(node) or self._open(node))

    def remove(self, place: int) -> None:
        """A host whose node still has workers is replaced."""
        if place in self._queue_of:
            self._unseat(place)
        elif (hub := self._hosts.get(place)) is not None:
            self._close(hub)
            for worker in (worker for queue in hub.queues for worker in queue):
                self._attach(worker, self._hubs.get(hub.node) or self._open(hub.node))

    def take_hosts(self) -> dict[int, Hashable | None]:
        """The places that must be started, each with its node; and with None, those no longer needed."""
        news, self._news = self._news, {}
        return news

    def take_changes(self) -> Branch | None:
        behind = [each for each in self._behind if self._exists(each)]
        for address in behind:  # it grows
            behind += [each for each in self._children(address) if each not in self._behind]
            self._behind |= dict.fromkeys(self._children(address))
        changed = dict.fromkeys([*behind, *filter(self._exists, self._changed)])
        ways: dict[int, list[int]] = {}
        for address in changed:
            while (above := self._parent(address)) != DRIVER and address not in ways.get(above, ()):
                ways.setdefault(above, []).append(address)
                address = above

        def branch(address: int) -> Branch:
            below = [*map(branch, ways.get(address, ()))]
            is_behind = address in self._behind if address >= 0 else any(each.is_behind for each in below)
            return Branch(address, self.wiring(address) if address in changed else None, is_behind, below)

        whole = branch(self.root) if changed and self.size else None
        self._behind, self._changed = {}, {} if self.size else changed
        return whole

    def announce(self, change: Rewire) -> list[Envelope]:
        return [(self.root, change)] if self.size else []

    def wiring(self, address: int) -> Wiring:
        above = self._parent(address)
        if address >= 0:
            return Wiring(above, reports_to=above if self.is_relayed(address) else DRIVER)
        children = self._children(address)
        return Wiring(
            above, [each for each in children if each >= 0], [each for each in children if each < 0]
        )

    def _exists(self, address: int) -> bool:
        return address in self._queue_of if address >= 0 else place_of(address) in self._hosts

    def _parent(self, address: int) -> int:
        if address >= 0:
            return self._queue_of[address]
        hub = self._hosts[place_of(address)]
        if address == self.root:
            return DRIVER
        if number := hub.address - address:
            return hub.address - (number - 1) // FAN_OUT
        return self._heap[(hub.position - 1) // FAN_OUT].address if hub.position else self.root

    def _children(self, address: int) -> list[int]:
        if address >= 0:
            return []
        hub = self._hosts[place_of(address)]
        number = hub.address - address
        children = [*hub.queues[number], *(hub.address - each for each in _below(number, len(hub.queues)))]
        if number:
            return children
        hubs = (
            self._heap[:1]
            if hub is self._own
            else [self._heap[i] for i in _below(hub.position, len(self._heap))]
        )
        return children + [each.address for each in hubs]

    def _touch_parent(self, address: int) -> None:
        if (above := self._parent(address)) != DRIVER:
            self._changed[above] = None

    def _seat(self, worker: int, hub: Hub) -> None:
        self._attach(worker, hub)

    def _attach(self, worker: int, hub: Hub) -> None:
        free = (number for number, queue in enumerate(hub.queues) if len(queue) < self._workers_a_queue)
        if (number := next(free, len(hub.queues))) == len(hub.queues):
            hub.queues.append([])
            self._touch_parent(hub.address - number)
        hub.queues[number].append(worker)
        self._queue_of[worker] = hub.address - number
        self._changed[hub.address - number] = self._behind[worker] = None

    def _unseat(self, worker: int) -> None:
        self._touch_parent(worker)
        queue = self._queue_of.pop(worker)
        hub = self._hosts[place_of(queue)]
        hub.queues[hub.address - queue].remove(worker)
        if hub is not self._own and not any(hub.queues):
            self._close(hub)

    def _open(self, node: Hashable) -> Hub:
        hub = Hub(node, next(self._places), len(self._heap))
        self._hubs[node] = self._hosts[hub.place] = hub
        self._heap.append(hub)
        self._news[hub.place] = node
        self._touch_parent(hub.address)
        return hub

    def _close(self, hub: Hub) -> None:
        self._touch_parent(self._heap[-1].address)
        self._touch_parent(hub.address)
        del self._hubs[hub.node], self._hosts[hub.place]
        if (last := self._heap.pop()) is not hub:
            self._heap[hub.position], last.position = last, hub.position
            self._behind[last.address] = None
        if self._news.pop(hub.place, None) is None:
            self._news[hub.place] = None


class Central(Layout):
    """One queue, beside the driver (Shapiro §8.1)."""

    _most_beside_driver = float("inf")


class Tree(Layout):
    """A tree of queues (Shapiro §8.3)."""

    _most_beside_driver = 0
    _workers_a_queue = FAN_OUT

    @property
    def root(self) -> int:
        return self._heap[0].address


class Brokered(Layout):
    @property
    def entry(self) -> int:
        return BROKER

    def wiring(self, address: int) -> Wiring:
        wiring = super().wiring(address)
        return wiring._replace(above=BROKER) if address >= 0 else wiring

    def announce(self, change: Rewire) -> list[Envelope]:
        return [(BROKER, change._replace(branch=None, catch_up=None)), *super().announce(change)]


def peers(position: int, size: int) -> list[int]:
    if size <= SMALL_TEAM:
        return [(position + step) % size for step in range(1, size)]
    return [peer for bit in range(size.bit_length()) if (peer := position ^ 1 << bit) < size]


class Ring(Layout):
    """Thieves have the positions from 0 up, in the ring and on the hypercube. The last one fills a hole."""

    def __init__(self, is_remote: bool) -> None:
        super().__init__(is_remote)
        self._ring: list[int] = []
        self._positions: dict[int, int] = {}

    @property
    def entry(self) -> int:
        return self._ring[0]

    def wiring(self, address: int) -> Wiring:
        wiring, ring = super().wiring(address), self._ring
        if address < 0:
            return wiring
        position = self._positions[address]
        following = ring[position + 1] if position + 1 < len(ring) else DRIVER
        return wiring._replace(
            workers=[ring[each] for each in peers(position, len(ring))], following=following
        )

    def _seat(self, worker: int, hub: Hub) -> None:
        super()._seat(worker, hub)
        self._positions[worker] = len(self._ring)
        self._ring.append(worker)
        self._touch_around(len(self._ring) - 1)

    def _unseat(self, worker: int) -> None:
        super()._unseat(worker)
        self._touch_around(len(self._ring) - 1)
        position, last = self._positions.pop(worker), self._ring.pop()
        if last != worker:
            self._ring[position], self._positions[last] = last, position
            self._touch_around(position)

    def _touch_around(self, position: int) -> None:
        size = len(self._ring)
        near = range(size) if size <= SMALL_TEAM + 1 else [*peers(position, size), position - 1, position]
        self._changed |= dict.fromkeys(self._ring[each] for each in near)
