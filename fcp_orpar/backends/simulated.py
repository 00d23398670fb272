"""A team on a simulated cluster: the real explorers and queues, on one thread, under a virtual clock.

Processes are placed as on Ray: one for each explorer, one for each node's queues, and the driver's. The
caller is the driver, and the clock is its own: it moves when the driver works, sends, or waits in `poll`.
"""

from __future__ import annotations

import os
from collections.abc import Callable

from fcp_orpar.backends.network import Cluster, Network, Process
from fcp_orpar.queue import SCHEDULERS, Explorer, Policy
from fcp_orpar.queue.messages import DRIVER


class SimulatedTeam:
    def __init__(
        self,
        make_explorer: Callable[[int], Explorer],
        workers: int,
        scheduler: str,
        policy: Policy,
        cluster: Cluster,
        start: float = 0.0,
    ) -> None:
        self.size = workers
        self._cluster = cluster
        self._layout = layout = SCHEDULERS[scheduler](
            [index // cluster.node_size for index in range(workers)]
        )
        self._driver = layout.driver()
        self._home = Process({DRIVER: self._driver})
        self._network = network = Network(cluster, self._home)
        self._final: dict[str, object] | None = None
        hosts: dict[int | None, Process] = {None: self._home}
        for address in layout.children:
            hosts.setdefault(layout.nodes[address], Process()).nodes[address] = layout.queue(address)
        policy = policy._replace(remote=True, seed=cluster.seed)
        members = [layout.worker(index, make_explorer(index), policy) for index in range(workers)]
        self._workers = [Process({index: worker}, worker) for index, worker in enumerate(members)]
        for process in (*hosts.values(), *self._workers):
            process.time = start
            network.homes.update(dict.fromkeys(process.nodes, process))
        for process, worker in zip(self._workers, members, strict=True):
            network.send(process, worker.receive([], start))

    @property
    def now(self) -> float:
        return self._home.time

    @property
    def quiescent(self) -> bool:
        return self._driver.quiescent

    def room(self) -> int:
        return self.size

    def spend(self, seconds: float) -> None:
        """The driver has been working."""
        self._home.time += seconds

    def submit(self, task: bytes) -> None:
        self._network.send(self._home, self._driver.submit(task))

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

    def statistics(self) -> dict[str, object]:
        if self._final is not None:
            return self._final
        workers = [
            process.worker.explorer.statistics()
            | {"busy_seconds": process.busy}
            | {"pid": os.getpid(), "node": f"simulated-{index // self._cluster.node_size}"}
            for index, process in enumerate(self._workers)
            if process.worker is not None
        ]
        return {**self._network.counters, "workers": workers}

    def close(self) -> dict[str, object]:
        self._final = self.statistics()
        for process in self._workers:  # processes refer to each other, and must not keep the machines mapped
            process.worker = None
            process.nodes.clear()
        return self._final
