"""The actors of this process, shared by its teams and kept for a while after the last one closes."""

from __future__ import annotations

import itertools
import threading
import time
from collections import Counter
from collections.abc import Sequence
from concurrent.futures import Future
from dataclasses import dataclass
from queue import Empty, SimpleQueue
from typing import Any

import msgpack
import ray
from ray._private.state import available_resources_per_node
from ray.util.scheduling_strategies import NodeAffinitySchedulingStrategy

from fcp_orpar.backends.cluster.frames import Frame, LinkedSite
from fcp_orpar.backends.cluster.host import Host
from fcp_orpar.backends.errors import BackendError, WorkersLost, summary

KEEP_SECONDS = 15.0  # idle actors hold CPUs that other jobs may want
_ROOM_SECONDS = 15.0
_START_SECONDS = 90.0
_TICK_SECONDS = 0.5
_ACTOR_THREADS = 8


@dataclass(eq=False)
class Actor:
    handle: Any
    node: str
    cpus: int
    alive: bool = True
    started: bool = False


class Pool:
    def __init__(self) -> None:
        self.lock = threading.RLock()  # held while actors are chosen, started or released
        self.team_numbers = itertools.count()
        self._job = _job()
        self._host_class: Any = ray.remote(Host)
        self._explorers: list[Actor] = []
        self._queues: dict[str, Actor] = {}
        self._teams: dict[int, tuple[LinkedSite, Sequence[Actor]]] = {}
        self._last_used = time.monotonic()
        self._arrivals: SimpleQueue[tuple[Actor, Future[bytes]] | None] = SimpleQueue()
        self._pump = threading.Thread(target=self._run_pump, name="fcp-orpar-ray", daemon=True)
        self._pump.start()

    @property
    def connected(self) -> bool:
        """Check before any call to Ray: after the caller's `ray.shutdown`, one would start a new Ray."""
        return self._job is not None and _job() == self._job

    @property
    def in_use(self) -> bool:
        return bool(self._teams)

    def _cpus(self) -> dict[str, float]:
        nodes = ray.nodes()  # type: ignore[no-untyped-call]
        cpus = {node["NodeID"]: node["Resources"].get("CPU", 0) for node in nodes if node["Alive"]}
        return {node: amount for node, amount in cpus.items() if amount} or dict.fromkeys(cpus, 1)

    def room(self) -> int:
        return max(1, int(sum(self._cpus().values())))

    def explorers(self, count: int | None) -> list[Actor]:
        """`count` actors, or one for each CPU, spread over the nodes in proportion to their CPUs."""
        cpus = self._cpus()
        count = count or max(1, int(sum(cpus.values())))
        self._last_used = time.monotonic()
        self._explorers = [actor for actor in self._explorers if actor.alive and actor.node in cpus]
        if len(self._explorers) < count:
            available = available_resources_per_node()  # type: ignore[no-untyped-call]
            free = {node: resources.get("CPU", 0) for node, resources in available.items()}
            placed = Counter(actor.node for actor in self._explorers)
            for actor in self._explorers:  # Ray's figures may not show our latest actors yet
                free[actor.node] = min(free.get(actor.node, 0), cpus.get(actor.node, 0) - placed[actor.node])
            for _ in range(count - len(self._explorers)):
                node = min(cpus, key=lambda node: (free.get(node, 0) < 1, placed[node] / cpus[node]))
                self._explorers.append(self._spawn(node, cpus=int(free.get(node, 0) >= 1)))
                free[node] = free.get(node, 0) - 1
                placed[node] += 1
        return self._explorers[:count]

    def queue_host(self, node: str) -> Actor:
        if node not in self._queues or not self._queues[node].alive:
            self._queues[node] = self._spawn(node, cpus=0)
        return self._queues[node]

    def wait_until_started(self, actors: Sequence[Actor]) -> None:
        """An actor whose CPU went to another job meanwhile is started again without one."""
        for actor in _unanswered(actors, _ROOM_SECONDS):
            if actor.cpus:
                late, actor.handle, actor.cpus = actor.handle, self._create(actor.node, 0), 0
                ray.kill(late)
                self._listen(actor)
        if missing := _unanswered(actors, _START_SECONDS):
            self._release(missing)
            raise BackendError(f"{len(missing)} Ray actors did not start in {_START_SECONDS:.0f} seconds")

    def register(self, team: int, site: LinkedSite, actors: Sequence[Actor]) -> None:
        self._teams[team] = site, actors

    def unregister(self, team: int) -> None:
        self._last_used = time.monotonic()
        self._teams.pop(team, None)

    def close(self, disconnect_ray: bool) -> None:
        for site, _ in list(self._teams.values()):
            site.fail("the connection to Ray was closed")
        self._arrivals.put(None)
        self._pump.join()
        connected = self.connected
        self._release_all()
        self._job = None
        if connected and disconnect_ray:
            ray.shutdown()

    def _spawn(self, node: str, cpus: int) -> Actor:
        actor = Actor(self._create(node, cpus), node, cpus)
        self._listen(actor)
        return actor

    def _create(self, node: str, cpus: int) -> Any:
        return self._host_class.options(
            num_cpus=cpus,
            max_concurrency=_ACTOR_THREADS,
            max_task_retries=3,
            enable_task_events=False,
            scheduling_strategy=NodeAffinitySchedulingStrategy(node, soft=False),
        ).remote()

    def _release_all(self) -> None:
        self._release([*self._explorers, *self._queues.values()])
        self._explorers, self._queues = [], {}

    def _release(self, actors: Sequence[Actor]) -> None:
        for actor in actors:
            actor.alive = False
            if self.connected:
                ray.kill(actor.handle)

    def _listen(self, actor: Actor) -> None:
        handle = actor.handle

        def arrived(future: Future[bytes]) -> None:
            if actor.handle is handle:
                self._arrivals.put((actor, future))

        # A repeated call would hide that the first one's frames were lost.
        handle.collect.options(max_task_retries=0).remote().future().add_done_callback(arrived)

    def _run_pump(self) -> None:
        """Carries frames to the drivers' sites, so the central queue serves while a driver is busy."""
        while True:
            try:
                arrival = self._arrivals.get(timeout=_TICK_SECONDS)
            except Empty:
                self._tick()
                continue
            if arrival is None:
                return
            if arrival[0].alive and self.connected:
                self._dispatch(*arrival)

    def _dispatch(self, actor: Actor, future: Future[bytes]) -> None:
        try:
            for frame in map(Frame.unpack, msgpack.unpackb(future.result())):
                if team := self._teams.get(frame.team):
                    team[0].arrive(frame)
            self._listen(actor)
        except Exception as error:
            self._release([actor])
            for site, actors in list(self._teams.values()):
                if actor in actors:
                    reason = f"a Ray actor on node {actor.node[:8]} was lost: {summary(error)}"
                    site.fail(reason, WorkersLost(reason, [actors.index(actor)]))

    def _tick(self) -> None:
        if not self.connected:
            for site, _ in list(self._teams.values()):
                site.fail("Ray was shut down during the query")
        elif self.lock.acquire(blocking=False):
            try:
                if not self._teams and time.monotonic() > self._last_used + KEEP_SECONDS:
                    self._release_all()
            finally:
                self.lock.release()


def _job() -> tuple[str, str] | None:
    """Tells one connection from the next, even to another cluster."""
    if not ray.is_initialized():
        return None
    context = ray.get_runtime_context()
    return context.get_job_id(), context.get_worker_id()


def _unanswered(actors: Sequence[Actor], seconds: float) -> list[Actor]:
    pings = {actor.handle.ping.remote(): actor for actor in actors if not actor.started}
    if not pings:
        return []
    answered, waiting = ray.wait(list(pings), num_returns=len(pings), timeout=seconds)
    try:
        ray.get(answered)
    except ray.exceptions.RayError as error:
        advice = "every node needs the same versions of fcp-orpar, Ray and Python as this one"
        raise BackendError(f"a Ray actor could not start ({advice}): {summary(error)}") from error
    for ping in answered:
        pings[ping].started = True
    return [pings[ping] for ping in waiting]
