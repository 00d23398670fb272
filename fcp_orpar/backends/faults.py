"""Trouble for a simulated cluster: processes that crash or are cut off for a while, and workers that join."""

from __future__ import annotations

import math
from collections.abc import Callable
from dataclasses import dataclass
from random import Random

from fcp_orpar.backends.errors import WorkersLost
from fcp_orpar.backends.network import Cluster
from fcp_orpar.backends.simulated import SimulatedTeam
from fcp_orpar.queue import Explorer, Policy


@dataclass(frozen=True)
class Faults:
    """Means of random times, in virtual seconds."""

    crash_every: float = math.inf  # of an explorer, of a node's queues, or of a whole node
    stall_every: float = math.inf
    join_every: float = math.inf
    lasting: float = 1.0  # a stall, and the silence before a crash is noticed

    def __post_init__(self) -> None:
        if not all(isinstance(mean, int | float) and mean > 0 for mean in vars(self).values()):
            raise ValueError(f"the times of faults must be positive numbers of seconds: {self}")


class FaultyTeam(SimulatedTeam):
    def __init__(
        self,
        make_explorer: Callable[[int], Explorer],
        workers: int,
        scheduler: str,
        policy: Policy,
        cluster: Cluster,
        start: float,
        faults: Faults,
    ) -> None:
        super().__init__(make_explorer, workers, scheduler, policy, cluster, start)
        self._faults = faults
        self._random = Random(f"{cluster.seed} {start}")
        self._crash = self._after(faults.crash_every)
        self._stall = self._after(faults.stall_every)
        self._join = self._after(faults.join_every)
        self._noticed = math.inf
        self._crashed: list[int] = []

    def _after(self, mean: float) -> float:
        return self.now + mean * self._random.expovariate(1)

    def room(self) -> int:
        return self.size + (self.now >= self._join)

    def poll(self, timeout: float) -> list[bytes]:
        if self.now >= self._noticed:
            raise WorkersLost("a simulated process crashed", self._crashed)
        if self.now >= self._crash:
            self._crash, self._noticed = math.inf, self._after(self._faults.lasting)
            self._crashed = self._strike(math.inf)
        if self.now >= self._stall:
            self._stall = self._after(self._faults.stall_every)
            self._strike(self._after(self._faults.lasting))
        return super().poll(min(timeout, min(self._noticed, self._crash, self._stall) - self.now + 1e-9))

    def _strike(self, until: float) -> list[int]:
        """Silence one process, or all those of a node. Returns the explorers among them."""
        places = self._layout.nodes
        address = self._random.choice([each for each, node in enumerate(places) if node is not None])
        is_whole = self._random.random() < 0.3
        struck = (
            [each for each, node in enumerate(places) if node == places[address]] if is_whole else [address]
        )
        for each in struck:
            self._network.silence(self._network.homes[each], until)
        return [each for each in struck if each < self.size]
