"""The schedulers: each arranges queues over the workers, given the cluster node of each worker."""

from __future__ import annotations

from collections.abc import Callable, Sequence

from fcp_orpar.queue.driver import Driver
from fcp_orpar.queue.matching import Queue
from fcp_orpar.queue.roles import Explorer
from fcp_orpar.queue.worker import Worker

FAN_OUT = 4


class Layout:
    """The addresses of a team, and the state machine that belongs at each."""

    def __init__(self, nodes: Sequence[int]) -> None:
        self.size = len(nodes)
        self.nodes: list[int | None] = list(nodes)  # by address; None is the driver's process
        self.children: dict[int, Sequence[int]] = {}
        self.parents: dict[int, int] = {}

    def add_queue(self, children: Sequence[int], node: int | None) -> int:
        """The last queue added is the root."""
        address = len(self.nodes)
        self.nodes.append(node)
        self.children[address] = children
        self.parents.update(dict.fromkeys(children, address))
        return address

    def driver(self) -> Driver:
        return Driver(root=len(self.nodes) - 1)

    def worker(self, address: int, explorer: Explorer, buffer: int) -> Worker:
        return Worker(address, self.parents[address], explorer, buffer)

    def queue(self, address: int) -> Queue:
        workers = [child for child in self.children[address] if child < self.size]
        queues = [child for child in self.children[address] if child >= self.size]
        return Queue(address, self.parents.get(address), workers, queues)


def central(nodes: Sequence[int]) -> Layout:
    """One queue, beside the driver (Shapiro §8.1)."""
    layout = Layout(nodes)
    layout.add_queue(range(len(nodes)), None)
    return layout


def tree(nodes: Sequence[int]) -> Layout:
    """A tree of queues (Shapiro §8.3) in which the workers of a cluster node share a subtree."""
    layout = Layout(nodes)
    neighbours: dict[int, list[int]] = {}
    for worker, node in enumerate(nodes):
        neighbours.setdefault(node, []).append(worker)
    top = _join(layout, [_join(layout, workers) for workers in neighbours.values()])
    if top < layout.size:
        layout.add_queue([top], nodes[top])
    return layout


def _join(layout: Layout, level: Sequence[int]) -> int:
    """Build queues over `level` until one address is left. A queue lives with its first child."""
    while len(level) > 1:
        count = -(-len(level) // FAN_OUT)
        groups = [level[len(level) * i // count : len(level) * (i + 1) // count] for i in range(count)]
        level = [layout.add_queue(group, layout.nodes[group[0]]) for group in groups]
    return level[0]


SCHEDULERS: dict[str, Callable[[Sequence[int]], Layout]] = {"tree": tree, "central": central}
