"""A search on a simulated cluster, whose clock is the team's."""

from __future__ import annotations

import time
from dataclasses import asdict, fields, replace
from functools import partial
from typing import Any

from fcp_orpar.api.options import Options
from fcp_orpar.api.search import CLUSTER_START, PATIENCE, Search
from fcp_orpar.backends import BackendError
from fcp_orpar.backends.faults import Faults, FaultyTeam
from fcp_orpar.backends.network import Cluster
from fcp_orpar.backends.simulated import SimulatedTeam
from fcp_orpar.engine.engine import Engine
from fcp_orpar.queue import Team
from fcp_orpar.terms import Value
from fcp_orpar.terms.errors import PrologError
from fcp_orpar.tracer.explorer import Explorer
from fcp_orpar.tracer.settings import LONGEST_SLICE, Settings

MOST_WORKERS = 4096
_REAL_SPEED = Cluster.speed  # at which the grain and the slices have their real lengths


def take_cluster(keywords: dict[str, Any]) -> Cluster:
    """Remove the options that describe the cluster."""
    given = {each.name: keywords.pop(each.name, None) for each in fields(Cluster)}
    return Cluster(**{name: value for name, value in given.items() if value is not None})


class SimulatedSearch(Search):
    def __init__(
        self,
        engine: Engine,
        label: int,
        argument: Value,
        options: Options,
        paths: bool,
        cluster: Cluster,
        faults: Faults | None = None,
    ) -> None:
        if options.workers is None or options.workers > MOST_WORKERS:
            raise ValueError(f"a simulation needs a number of workers, from 1 to {MOST_WORKERS}")
        self._cluster, self._faults = cluster, faults
        super().__init__(engine, label, argument, replace(options, backend="local", address=None), paths)
        self._backend, self._origin = "simulated", 0.0
        self._driver.patience = PATIENCE["ray"]
        try:
            self._simulated = self._simulate(options.workers, 0.0)
        except PrologError:
            self.close()
            raise BackendError(
                f"{options.workers} simulated workers do not fit in the address space: lower the memory limit"
            ) from None
        except BaseException:
            self.close()
            raise

    def _open_team(self) -> Team:
        """A team takes over at the time at which the last one stopped, and with room for all who joined."""
        self._simulated = self._simulate(self._simulated.room(), self._simulated.now)
        return self._simulated

    def _simulate(self, workers: int, start: float) -> SimulatedTeam:
        explorer = partial(
            Explorer, self._settings, clock=float, functions=self._engine.functions, speed=self._cluster.speed
        )
        make = SimulatedTeam if self._faults is None else partial(FaultyTeam, faults=self._faults)
        scheduler, policy = self._options.scheduler, self._options.policy
        team = self._team = make(explorer, workers, scheduler, policy, self._cluster, start)
        return team

    def _team_time(self) -> float:
        return self._simulated.now

    def _make_settings(self) -> Settings:
        """A slice lasts as long at any speed."""
        settings = replace(super()._make_settings(), pace=self._cluster.speed / _REAL_SPEED)
        return (
            replace(settings, grain=settings.scaled(settings.grain))
            if self._options.grain is None
            else settings
        )

    def _first_wait(self) -> int | None:
        if self._options.workers == 1:
            return None
        return self._settings.scaled(CLUSTER_START) if self._options.grain is None else self._options.grain

    def _drive(self, now: float) -> float:
        driver, team = self._driver, self._simulated
        calls = driver.inferences + driver.retraced
        # The program's own time limits are on the real clock.
        out_of_time = any(deadline <= time.monotonic() for deadline in self._engine.alarms.values())
        driver.step(now if out_of_time else team.now, self._settings.scaled(LONGEST_SLICE))
        calls = driver.inferences + driver.retraced - calls
        team.spend(calls)
        self._busy += calls / self._cluster.speed
        return team.now

    def _elapsed(self) -> float:
        return self._simulated.now

    def statistics(self) -> dict[str, Any]:
        """One worker's time is that of the inferences whose results were used, so nothing runs twice."""
        seconds = self._simulated.now
        alone = (self._driver.inferences + self._driver.released) / self._cluster.speed
        statistics = super().statistics()
        statistics["driver"]["node"] = "simulated-0"
        return statistics | {
            "simulated": True,
            "cluster": asdict(self._cluster),
            "sequential_seconds": alone,
            "speedup": alone / seconds if seconds else 1.0,
        }
