"""A team of Ray actors. Site i is explorer i's actor; the actors with the queues follow."""

from __future__ import annotations

import math
import time
from collections.abc import Callable
from typing import Any

import msgpack
import ray
from ray import cloudpickle

from fcp_orpar.backends.cluster.frames import LinkedSite
from fcp_orpar.backends.cluster.pool import Actor, Pool
from fcp_orpar.backends.errors import BackendError, summary
from fcp_orpar.backends.site import COUNTERS
from fcp_orpar.backends.team import SiteTeam
from fcp_orpar.queue import SCHEDULERS, Explorer, Policy
from fcp_orpar.queue.layout import Layout
from fcp_orpar.queue.messages import DRIVER

_OPEN_SECONDS = 150.0  # a node's first explorer compiles the interpreter
_STATISTICS_SECONDS = 5.0
_INLINE_BYTES = 100_000
_ROOM_SECONDS = 2.0  # between looks for new nodes


class RayTeam(SiteTeam):
    def __init__(
        self,
        pool: Pool,
        make_explorer: Callable[[int], Explorer],
        workers: int | None,
        scheduler: str,
        policy: Policy,
    ) -> None:
        try:
            recipe = cloudpickle.dumps(make_explorer)  # type: ignore[no-untyped-call]
        except Exception as error:
            raise BackendError(f"the program cannot be sent to Ray: {summary(error)}") from error
        self._pool = pool
        self._number = next(pool.team_numbers)
        self._known: dict[int, dict[str, Any]] = {}
        self._room, self._room_due = 0, math.inf if workers else time.monotonic() + _ROOM_SECONDS
        with pool.lock:
            self._actors = pool.explorers(workers)
            names = list(dict.fromkeys(actor.node for actor in self._actors))
            nodes = [names.index(actor.node) for actor in self._actors]
            layout = SCHEDULERS[scheduler](nodes)
            places = self._place_queues(layout, names)
            pool.wait_until_started(self._actors)
            site = LinkedSite("driver", self._number, DRIVER, places, self._transmit)
            site.nodes.update({q: layout.queue(q) for q in layout.children if places[q] == DRIVER})
            super().__init__(layout, site)
            pool.register(self._number, site, self._actors)
        try:
            self._open(msgpack.packb([self._number, scheduler, nodes, places, policy]), recipe)
        except BaseException:
            self.close()
            raise

    def room(self) -> int:
        if time.monotonic() >= self._room_due and self._pool.connected:
            self._room, self._room_due = self._pool.room(), time.monotonic() + _ROOM_SECONDS
        return self._room or self.size

    def _place_queues(self, layout: Layout, names: list[str]) -> list[int]:
        """Add the actors that hold queues, and return the site of every address."""
        places = list(range(layout.size))
        hosts: dict[Actor, int] = {}
        for node in layout.nodes[layout.size :]:
            if node is None:
                places.append(DRIVER)
            else:
                places.append(hosts.setdefault(self._pool.queue_host(names[node]), layout.size + len(hosts)))
        self._actors += hosts
        return places

    def _open(self, plan: bytes, recipe: bytes) -> None:
        """Queues first: an explorer asks for work as soon as it is made."""
        hosts = [actor.handle for actor in self._actors]
        shared = ray.put(recipe) if len(recipe) > _INLINE_BYTES else recipe
        try:
            for places, payload in ((range(self.size, len(hosts)), b""), (range(self.size), shared)):
                calls = [hosts[place].open.remote(plan, place, hosts, payload) for place in places]
                ray.get(calls, timeout=_OPEN_SECONDS)
        except ray.exceptions.GetTimeoutError:
            raise BackendError(f"the explorers were not ready in {_OPEN_SECONDS:.0f} seconds") from None
        except ray.exceptions.RayError as error:
            raise BackendError(f"a Ray actor failed as the query began: {summary(error)}") from error

    def _transmit(self, place: int, frame: bytes) -> None:
        if self._pool.connected and self._actors[place].alive:
            self._actors[place].handle.deliver.remote(frame)

    def _gather(self, close: bool = False) -> dict[str, object]:
        """An actor that does not answer is shown as it was when it last did."""
        calls = {
            actor.handle.statistics.remote(self._number, close): place
            for place, actor in enumerate(self._actors)
            if actor.alive and self._pool.connected
        }
        answered = (
            ray.wait(list(calls), num_returns=len(calls), timeout=_STATISTICS_SECONDS)[0] if calls else []
        )
        for call in answered:
            try:
                if statistics := msgpack.unpackb(ray.get(call)):
                    self._known[calls[call]] = statistics
            except ray.exceptions.RayError:
                continue
        sites = [self._site.statistics(), *self._known.values()]
        workers = [self._worker_statistics(place) for place in range(self.size)]
        return {**{name: sum(site[name] for site in sites) for name in COUNTERS}, "workers": workers}

    def _worker_statistics(self, place: int) -> object:
        if place in self._known:
            return self._known[place]["workers"][0]
        return {
            "inferences": 0,
            "retraced": 0,
            "busy_seconds": 0.0,
            "pid": 0,
            "node": self._actors[place].node,
        }

    def _stop(self) -> dict[str, object]:
        self._site.close()
        try:
            return self._gather(close=True)
        finally:
            self._pool.unregister(self._number)
