"""A team on a simulated cluster: the real explorers and queues, on one thread, under a virtual clock.

Processes are placed as on Ray: one for each explorer, one for each node's queues, and the driver's. The
caller is the driver, and the clock is its own: it moves when the driver works, sends, or waits in `poll`.
"""

from __future__ import annotations

import os
from collections.abc import Callable, Mapping
from itertools import count
from typing import Any

from fcp_orpar.backends.network import Cluster, Network, Process
from fcp_orpar.queue.messages import DRIVER
from fcp_orpar.queue.policy import Policy
from fcp_orpar.queue.roles import Explorer, Joined, Lost
from fcp_orpar.queue.schedulers import new_driver, new_worker


class SimulatedTeam:
    def __init__(
        self,
        make_explorer: Callable[[int], Explorer],
        workers: int,
        scheduler: str,
        policy: Policy,
        cluster: Cluster,
    ) -> None:
        self.summarise: Callable[[], bytes] = bytes
        self._make_explorer, self._scheduler, self._cluster = make_explorer, scheduler, cluster
        self._policy = policy._replace(remote=True, seed=cluster.seed)
        self._driver = new_driver(scheduler, is_remote=True)
        self._home = Process(DRIVER, {DRIVER: self._driver})
        self._network = Network(cluster, scheduler, self._home)
        self._nodes: dict[int, int] = {}  # of the processes that are alive, by place
        self._addresses = count()
        self._departed: dict[int, dict[str, Any]] = {}
        self._final: dict[str, object] | None = None
        self._begin([index // cluster.node_size for index in range(workers)])

    def _begin(self, nodes: list[int]) -> None:
        self._regroup([*map(self._start_worker, nodes)], {})
        self._home.time = 0.0  # start-up is free

    def _start_worker(self, node: int) -> int:
        place = next(self._addresses)
        worker = new_worker(self._scheduler, place, self._make_explorer(place), self._policy)
        self._start(Process(place, {place: worker}, worker, self.now), node)
        return place

    def _start(self, process: Process, node: int) -> None:
        self._network.places[process.place], self._nodes[process.place] = process, node

    def _end(self, place: int) -> None:
        if place in self._nodes:
            if place >= 0:
                self._departed[place] = self._statistics_of(place)
            self._network.end(place, self.now)
            del self._nodes[place]

    def _regroup(self, joined: list[int], lost: Mapping[int, str]) -> None:
        envelopes = self._driver.regroup({each: self._nodes[each] for each in joined}, lost, self.summarise)
        for place, node in self._driver.layout.take_hosts().items():
            self._start(Process(place, time=self.now), node) if isinstance(node, int) else self._end(place)
        self._network.send(self._home, envelopes)

    @property
    def size(self) -> int:
        return self._driver.layout.size

    @property
    def now(self) -> float:
        return self._home.time

    @property
    def quiescent(self) -> bool:
        return self._driver.quiescent

    def changes(self) -> list[Joined | Lost]:
        return self._driver.take_changes()

    def spend(self, seconds: float) -> None:
        """The driver has been working."""
        self._home.time += seconds

    def submit(self, task: bytes, worker: int | None = None) -> None:
        self._network.send(self._home, self._driver.submit(task, worker))

    def notify(self, notice: bytes, worker: int | None = None) -> None:
        self._network.send(self._home, self._driver.notify(notice, worker))

    def poll(self, timeout: float) -> list[bytes]:
        """Also returns early, perhaps with nothing, when the team becomes quiescent."""
        home, network, driver = self._home, self._network, self._driver
        deadline, was_quiescent = home.time + timeout, self.quiescent
        while True:
            network.run_until(home.time)
            if home.next_arrival <= home.time:
                network.receive(home)
            if driver.reports or home.time >= deadline or (driver.quiescent and not was_quiescent):
                home.time += len(driver.reports) * self._cluster.report_cost_ms / 1000
                return driver.take_reports()
            network.run_until(deadline, or_arrival=True)
            home.time = max(home.time, min(deadline, home.next_arrival))

    def _statistics_of(self, place: int) -> dict[str, Any]:
        process = self._network.places.get(place)
        if process is None or process.worker is None:
            return self._departed[place]
        where = {"pid": os.getpid(), "node": f"simulated-{self._nodes[place]}"}
        return process.worker.explorer.statistics() | {"busy_seconds": process.busy} | where

    def statistics(self) -> dict[str, object]:
        if self._final is not None:
            return self._final
        layout = self._driver.layout
        workers = [*map(self._statistics_of, layout.workers)]
        departed = [each for place, each in self._departed.items() if place not in layout]
        return {**self._network.counters, "workers": workers, "departed": departed}

    def close(self) -> dict[str, object]:
        self._final = self.statistics()
        for process in self._network.places.values():  # they refer to each other, and must not keep machines
            process.worker = None
            process.nodes.clear()
        return self._final
