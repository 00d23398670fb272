"""Where a search's explorers run, how many there are, and how soon they are given work."""

from __future__ import annotations

import os
import time
from functools import cached_property, lru_cache
from typing import TYPE_CHECKING

from fcp_orpar.backends import resolve_backend, usable_cores
from fcp_orpar.backends.discovery import check_reachable, find_cluster
from fcp_orpar.engine.memory import machines_that_fit
from fcp_orpar.loader import assembly
from fcp_orpar.loader.prolog import Prolog
from fcp_orpar.search.options import Options, parse_size

if TYPE_CHECKING:
    from fcp_orpar.tracer.settings import Settings

_LOCAL_PREPARATION = 80_000  # inferences
_LOCAL_START = 340_000  # those in between take about as long as booting an explorer does
_JOINING_START = 1_000_000  # a cluster that was not asked for is not troubled with a shorter query
CLUSTER_START = 1000  # a cluster was asked for, so the driver keeps only the shortest queries
PATIENCE = {"local": 0.25, "ray": 2.0}


@lru_cache(maxsize=1)
def _backend(name: str, address: str | None, environment: str | None, second: int) -> str:
    """Looking for a cluster takes longer than a small query does, so it is done once a second."""
    backend = resolve_backend(name, address)
    if name == "auto" and not address and environment and (cluster := find_cluster(None)):
        check_reachable(cluster)  # a short query would never notice
    return backend


def backend_of(options: Options) -> str:
    return _backend(options.backend, options.address, os.getenv("RAY_ADDRESS"), int(time.monotonic()))


def joins_first(options: Options) -> bool:
    """Whether the query asks for Ray. A cluster that is merely there is joined while the search goes on."""
    is_asked = options.backend == "ray" or options.address is not None or options.grain is not None
    return backend_of(options) == "ray" and is_asked


class Placement:
    def __init__(self, engine: Prolog, options: Options, pace: float = 1.0) -> None:
        self.engine = engine
        self.options = options
        self.backend = backend_of(options)
        self.patience = PATIENCE[self.backend]
        self.search_limit = None if options.memory_limit is None else parse_size(options.memory_limit)
        self._pace = pace

    @cached_property
    def settings(self) -> Settings:
        from fcp_orpar.tracer import budget
        from fcp_orpar.tracer.settings import DEFAULT_GRAIN, Settings

        options, pace = self.options, self._pace
        grain = max(round(DEFAULT_GRAIN * pace), 1) if options.grain is None else options.grain
        return Settings(
            self.engine.memory.limit,
            assembly.version(),
            grain,
            options.lookahead,
            options.split,
            options.transfer,
            options.unordered,
            options.load,
            search_limit=self.search_limit,
            pace=pace,
            may_race=self.engine.may_race,
            team_memory=budget.for_explorers(self.engine.memory.limit) if self.backend == "local" else None,
        )

    @cached_property
    def workers(self) -> int:
        wanted = self.options.workers or usable_cores()
        if self.backend != "local" or wanted == 1:
            return wanted
        return max(machines_that_fit(wanted, self.engine.memory.limit), 1)

    @property
    def first_wait(self) -> int | None:
        """The inferences that the driver makes before it first shares; None if it never does."""
        if (self.backend == "local" and self.workers == 1) or self.engine.database.debugging.is_on:
            return None
        if self.options.grain is not None:
            return self.options.grain
        if self.backend == "local":
            return _LOCAL_START
        return CLUSTER_START if joins_first(self.options) else _JOINING_START

    def now(self) -> float:
        """The time on the team's clock."""
        return time.monotonic()

    def is_near_sharing(self, inferences: int) -> bool:
        """Machines boot while the driver is still searching, so that they are ready for its first task."""
        return inferences >= _LOCAL_PREPARATION and self.first_wait is not None
