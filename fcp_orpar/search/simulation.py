"""A search on a simulated cluster, whose clock is the team's."""

from __future__ import annotations

import time
from dataclasses import asdict, fields, replace
from functools import partial
from typing import Any

from fcp_orpar.backends import BackendError
from fcp_orpar.backends.faults import Faults, FaultyTeam
from fcp_orpar.backends.network import Cluster
from fcp_orpar.backends.simulated import SimulatedTeam
from fcp_orpar.loader.prolog import Prolog
from fcp_orpar.search.options import Options
from fcp_orpar.search.placement import CLUSTER_START, PATIENCE, Placement
from fcp_orpar.search.search import Search
from fcp_orpar.terms import Value
from fcp_orpar.terms.errors import PrologError
from fcp_orpar.tracer.explorer import Explorer
from fcp_orpar.tracer.settings import LONGEST_SLICE, REAL_SPEED

MOST_WORKERS = 4096


def take_cluster(keywords: dict[str, Any]) -> Cluster:
    """Remove the options that describe the cluster."""
    given = {each.name: keywords.pop(each.name, None) for each in fields(Cluster)}
    return Cluster(**{name: value for name, value in given.items() if value is not None})


class SimulatedPlacement(Placement):
    def __init__(self, engine: Prolog, options: Options, cluster: Cluster, faults: Faults | None) -> None:
        """A slice lasts as long at any speed."""
        if options.workers is None or options.workers > MOST_WORKERS:
            raise ValueError(f"a simulation needs a number of workers, from 1 to {MOST_WORKERS}")
        super().__init__(engine, replace(options, backend="local", address=None), cluster.speed / REAL_SPEED)
        self.backend, self.workers, self.patience = "simulated", options.workers, PATIENCE["ray"]
        self.settings = replace(self.settings, team_memory=None)
        self.cluster, self._faults = cluster, faults
        try:
            self.team = self._simulate(options.workers)
        except PrologError:
            raise BackendError(
                f"{options.workers} simulated workers do not fit in the address space: lower the memory limit"
            ) from None

    @property
    def first_wait(self) -> int | None:
        if self.workers == 1:
            return None
        return self.settings.scaled(CLUSTER_START) if self.options.grain is None else self.options.grain

    def _simulate(self, workers: int) -> SimulatedTeam:
        explorer = partial(
            Explorer, self.settings, clock=float, functions=self.engine.functions, speed=self.cluster.speed
        )
        make = SimulatedTeam if self._faults is None else partial(FaultyTeam, faults=self._faults)
        return make(explorer, workers, self.options.scheduler, self.options.policy, self.cluster)

    def now(self) -> float:
        return self.team.now


class SimulatedSearch(Search):
    def __init__(
        self,
        engine: Prolog,
        label: int,
        argument: Value,
        options: Options,
        paths: bool,
        cluster: Cluster,
        faults: Faults | None = None,
    ) -> None:
        self._simulated = placement = SimulatedPlacement(engine, options, cluster, faults)
        self._cluster = cluster
        super().__init__(engine, label, argument, options, paths, placement=placement)
        self._crew.take(placement.team)
        self._account.origin = 0.0

    def _drive(self, now: float) -> float:
        driver, team = self._driver, self._simulated.team
        # The program's own time limits are on the real clock.
        out_of_time = any(deadline <= time.monotonic() for deadline in self._engine.alarms.values())
        driver.step(now if out_of_time else team.now, self._simulated.settings.scaled(LONGEST_SLICE))
        calls = driver.runner.inferences + driver.runner.retraced
        busy = calls / self._cluster.speed + self._cluster.python_seconds(driver.chores)
        team.spend(busy - self._account.busy)
        self._account.busy = busy
        return team.now

    def statistics(self) -> dict[str, Any]:
        """One worker's time is that of the inferences whose results were used, so nothing runs twice."""
        seconds = self._simulated.now()
        alone = self._driver.useful / self._cluster.speed
        statistics = super().statistics()
        statistics["driver"]["node"] = "simulated-0"
        return statistics | {
            "simulated": True,
            "cluster": asdict(self._cluster),
            "sequential_seconds": alone,
            "speedup": alone / seconds if seconds else 1.0,
        }
