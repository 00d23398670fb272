"""Trouble for a simulated cluster: processes that crash or are cut off for a while, and workers that join."""

from __future__ import annotations

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from heapq import heappop, heappush
from itertools import count
from random import Random

from fcp_orpar.backends.network import Cluster
from fcp_orpar.backends.simulated import SimulatedTeam
from fcp_orpar.queue.policy import Policy
from fcp_orpar.queue.roles import Explorer

_WHOLE_NODE = 0.3  # the share of faults that strike all the processes of a node
_REASON = "a simulated process crashed"


@dataclass(frozen=True)
class Faults:
    """Means of random times, in virtual seconds."""

    crash_every: float = math.inf  # of an explorer, of a node's queues, or of a whole node
    stall_every: float = math.inf
    join_every: float = math.inf
    lasting: float = 1.0  # a stall, and the silence before a crash is noticed
    starting: float | None = None  # for each worker to get ready: the first ones too

    def __post_init__(self) -> None:
        means = [mean for name, mean in vars(self).items() if name != "starting" or mean is not None]
        if not all(isinstance(mean, int | float) and mean > 0 for mean in means):
            raise ValueError(f"the times of faults must be positive numbers of seconds: {self}")


class FaultyTeam(SimulatedTeam):
    """A worker that has crashed is replaced once that is noticed."""

    def __init__(
        self,
        make_explorer: Callable[[int], Explorer],
        workers: int,
        scheduler: str,
        policy: Policy,
        cluster: Cluster,
        faults: Faults,
    ) -> None:
        self._faults = faults
        self._random = Random(cluster.seed)
        self._events: list[tuple[float, int, Callable[[], None]]] = []
        self._order = count()
        self._seats = count(workers)  # a node's number is that of its seats over its size
        self._joined: list[int] = []
        self._lost: dict[int, str] = {}
        super().__init__(make_explorer, workers, scheduler, policy, cluster)
        self._repeat(faults.crash_every, self._crash)
        self._repeat(faults.stall_every, self._stall)
        self._repeat(faults.join_every, lambda: self._join(next(self._seats) // cluster.node_size))

    def _begin(self, nodes: list[int]) -> None:
        if self._faults.starting is None:
            super()._begin(nodes)
        else:
            self._replace({}, nodes)

    def _after(self, mean: float) -> float:
        return self.now + mean * self._random.expovariate(1)

    def _plan(self, mean: float, event: Callable[[], None]) -> None:
        heappush(self._events, (self._after(mean), next(self._order), event))

    def _repeat(self, mean: float, event: Callable[[], None]) -> None:
        def happen() -> None:
            event()
            self._repeat(mean, event)

        self._plan(mean, happen)

    def poll(self, timeout: float) -> list[bytes]:
        reports = super().poll(min(timeout, self._events[0][0] - self.now + 1e-9))
        while self._events[0][0] <= self.now:
            heappop(self._events)[2]()
        if self._joined or self._lost:
            joined, lost, self._joined, self._lost = self._joined, self._lost, [], {}
            self._regroup([*map(self._start_worker, joined)], lost)
        return reports

    def _victims(self) -> dict[int, int]:
        """One process, or all those of a node, with their node."""
        if not self._nodes:
            return {}
        place = self._random.choice([*self._nodes])
        node, is_whole = self._nodes[place], self._random.random() < _WHOLE_NODE
        return {each: node for each, its in self._nodes.items() if its == node} if is_whole else {place: node}

    def _stall(self) -> None:
        until = self._after(self._faults.lasting)
        for place in self._victims():
            self._network.silence(self._network.places[place], until)

    def _crash(self) -> None:
        victims = self._victims()
        for place in victims:
            self._end(place)
        nodes = [node for place, node in victims.items() if place >= 0]
        self._plan(self._faults.lasting, partial(self._replace, dict.fromkeys(victims, _REASON), nodes))

    def _replace(self, lost: dict[int, str], nodes: list[int]) -> None:
        self._lost |= lost
        for node in nodes:
            self._plan(self._faults.starting or 0, partial(self._join, node))

    def _join(self, node: int) -> None:
        self._joined.append(node)
