"""The schedulers: each arranges queues over the workers, given the cluster node of each worker."""

from __future__ import annotations

from collections.abc import Callable, Sequence

from fcp_orpar.queue.broker import Broker, BrokerWorker
from fcp_orpar.queue.driver import Driver
from fcp_orpar.queue.matching import Queue
from fcp_orpar.queue.messages import DRIVER, Node
from fcp_orpar.queue.policy import Policy
from fcp_orpar.queue.relay import Relay
from fcp_orpar.queue.roles import Explorer
from fcp_orpar.queue.stealing import RingDriver, Thief
from fcp_orpar.queue.worker import Worker

FAN_OUT = 4
SMALL_TEAM = 8  # the driver can talk to each of so many workers itself


class Layout:
    """The addresses of a team, and the state machine that belongs at each."""

    def __init__(self, nodes: Sequence[int]) -> None:
        self.size = len(nodes)
        self.nodes: list[int | None] = list(nodes)  # by address; None is the driver's process
        self.children: dict[int, Sequence[int]] = {}
        self.parents: dict[int, int] = {}
        self.root = self._arrange(nodes)

    def driver(self) -> Driver:
        return Driver(self.root, queue=self.root)

    def worker(self, address: int, explorer: Explorer, policy: Policy) -> Worker:
        return Worker(address, self.parents[address], self._reports_to(address, policy), explorer, policy)

    def queue(self, address: int) -> Node:
        workers = [child for child in self.children[address] if child < self.size]
        queues = [child for child in self.children[address] if child >= self.size]
        return Queue(address, self.parents.get(address), workers, queues)

    def _arrange(self, nodes: Sequence[int]) -> int:
        """Add the queues, and return the root."""
        raise NotImplementedError

    def _reports_to(self, address: int, policy: Policy) -> int:
        parent = self.parents[address]
        gathers = policy.remote and self.size > SMALL_TEAM and self.nodes[parent] is not None
        return parent if gathers else DRIVER

    def _add_queue(self, children: Sequence[int], node: int | None) -> int:
        address = len(self.nodes)
        self.nodes.append(node)
        self.children[address] = children
        self.parents.update(dict.fromkeys(children, address))
        return address

    def _add_tree(self, nodes: Sequence[int]) -> int:
        """The workers of a cluster node share a subtree."""
        neighbours: dict[int, list[int]] = {}
        for worker, node in enumerate(nodes):
            neighbours.setdefault(node, []).append(worker)
        top = self._join([self._join(workers) for workers in neighbours.values()])
        return self._add_queue([top], nodes[top]) if top < self.size else top

    def _join(self, level: Sequence[int]) -> int:
        """Build queues over `level` until one address is left. A queue lives with its first child."""
        while len(level) > 1:
            count = -(-len(level) // FAN_OUT)
            groups = [level[len(level) * i // count : len(level) * (i + 1) // count] for i in range(count)]
            level = [self._add_queue(group, self.nodes[group[0]]) for group in groups]
        return level[0]


class Central(Layout):
    """One queue, beside the driver (Shapiro §8.1)."""

    def _arrange(self, nodes: Sequence[int]) -> int:
        return self._add_queue(range(self.size), None)


class Tree(Layout):
    """A tree of queues (Shapiro §8.3)."""

    def _arrange(self, nodes: Sequence[int]) -> int:
        return self._add_tree(nodes)


class _Relayed(Layout):
    """For the schedulers without queues: the tree carries only notices and reports."""

    def _arrange(self, nodes: Sequence[int]) -> int:
        return self._add_tree(nodes) if self.size > SMALL_TEAM else self._add_queue(range(self.size), None)

    def queue(self, address: int) -> Node:
        return Relay(address, self.parents.get(address), self.children[address])


class Stealing(_Relayed):
    def driver(self) -> Driver:
        return RingDriver(self.root, self.size)

    def worker(self, address: int, explorer: Explorer, policy: Policy) -> Worker:
        return Thief(address, self.size, self._reports_to(address, policy), explorer, policy)


class Brokered(_Relayed):
    def __init__(self, nodes: Sequence[int]) -> None:
        super().__init__(nodes)
        self._broker = self._add_queue([], None)

    def driver(self) -> Driver:
        return Driver(self.root, queue=self._broker)

    def worker(self, address: int, explorer: Explorer, policy: Policy) -> Worker:
        return BrokerWorker(address, self._broker, self._reports_to(address, policy), explorer, policy)

    def queue(self, address: int) -> Node:
        return Broker(address) if address == self._broker else super().queue(address)


SCHEDULERS: dict[str, Callable[[Sequence[int]], Layout]] = {
    "tree": Tree,
    "central": Central,
    "steal": Stealing,
    "broker": Brokered,
}
DEFAULT_SCHEDULER = "steal"
