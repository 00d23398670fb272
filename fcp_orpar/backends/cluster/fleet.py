"""The actors: asking Ray for them, carrying bytes to and from them, and giving them back.

An actor asks for a CPU on any node. One that does not fit stays pending, which is what the autoscaler
watches, and starts when there is room. A lost one is simply asked for again.
"""

from __future__ import annotations

import itertools
import math
import secrets
import threading
import time
from collections.abc import Callable
from concurrent.futures import Future
from dataclasses import dataclass
from enum import Enum, auto
from functools import partial
from queue import SimpleQueue
from typing import Any

import ray

from fcp_orpar.backends.cluster.orders import News, Order, Post
from fcp_orpar.backends.cluster.shell import pack_package, shell_class
from fcp_orpar.backends.errors import summary

_KEEP_SECONDS = 15.0  # idle actors hold CPUs that other jobs may want
_LINGER_SECONDS = 2.0  # for pending ones, which the next query of a loop will want again
_START_SECONDS = 120.0  # a node's first actor compiles the interpreter
_TICK_SECONDS = 0.5
_HOPE_SECONDS = 15.0  # for a fit node, when all so far were unfit
_QUIET_SECONDS = 30.0  # that a query may search alone before the user is told why
_MOST_FALSE_STARTS = 5  # for each actor that is wanted
_ACTOR_THREADS = 8


class State(Enum):
    PENDING = auto()
    RUNNING = auto()
    UNFIT = auto()  # it keeps its CPU, or Ray would put the next one in the same place


@dataclass
class Actor:
    handle: Any
    asked: float
    state: State = State.PENDING
    node: str = ""


class Fleet:
    """One thread carries messages, and another makes the slow calls that change the number of actors."""

    def __init__(self, tell: Post, is_private: bool = False, is_callers: bool = False) -> None:
        """On a private cluster actors reserve no CPU, so there can be more of them than cores."""
        self._tell, self._is_private = tell, is_private
        self._callers = _connection() if is_callers else None
        self._namespace = f"fcp-orpar-{secrets.token_hex(8)}"
        self._digest, archive = pack_package()
        self._archive = ray.put(archive)
        self._class: Any = ray.remote(shell_class())
        self._actors: dict[int, Actor] = {}
        self._numbers = itertools.count()
        self._demand: tuple[int, int, bool] = (0, 0, False)
        self._false_starts = 0
        self._alone_since = math.inf
        self._last_death = ""
        self._unfit: tuple[float, str] | None = None
        self._chores: SimpleQueue[Callable[[], None] | None] = SimpleQueue()
        self._changed = threading.Event()
        self._is_closed = False
        self._threads = [
            threading.Thread(target=self._guard, args=(work,), name="fcp-orpar-ray", daemon=True)
            for work in (self._carry, self._manage)
        ]
        for thread in self._threads:
            thread.start()

    @property
    def connected(self) -> bool:
        """Check before any call to Ray: after the caller's `ray.shutdown`, one would start a new Ray."""
        return self._callers is None or _connection() == self._callers

    def order(self, order: list[Any]) -> None:
        if order[0] == Order.SEND:
            self._chores.put(partial(self._send, *order[1:]))
        else:
            self._demand = tuple(order[1:])
            self._changed.set()

    def close(self) -> None:
        self._is_closed = True
        self._changed.set()
        self._chores.put(None)
        for thread in self._threads:
            thread.join()
        for number in list(self._actors):
            self._release(number)

    def _guard(self, work: Callable[[], None]) -> None:
        try:
            work()
            reason = "Ray was shut down during the query"
        except Exception as error:
            reason = f"the connection to Ray failed: {summary(error)}"
        if not self._is_closed:
            self._tell([News.ENDED, reason])

    def _carry(self) -> None:
        while (chore := self._chores.get()) and self.connected:
            chore()

    def _send(self, number: int, data: bytes) -> None:
        if actor := self._actors.get(number):
            actor.handle.deliver.remote(data)

    def _when_done(self, call: Any, number: int, then: Callable[[int, Actor, Any], None]) -> None:
        def settle(future: Future[Any]) -> None:
            if actor := self._actors.get(number):
                try:
                    result = future.result()
                except Exception as error:
                    self._lose(number, actor, summary(error))
                else:
                    then(number, actor, result)

        call.future().add_done_callback(lambda future: self._chores.put(partial(settle, future)))

    def _on_start(self, number: int, actor: Actor, result: tuple[str, str | None]) -> None:
        actor.node, trouble = result
        if trouble is None:
            actor.state, self._false_starts = State.RUNNING, 0
            self._tell([News.STARTED, number, actor.node])
            self._listen(number, actor)
        else:
            reason = f"node {actor.node[:8]} cannot run a worker: install fcp-orpar's dependencies there"
            self._unfit = time.monotonic(), f"{reason} ({trouble})"
            actor.state = State.UNFIT

    def _listen(self, number: int, actor: Actor) -> None:
        # A repeated call would hide that the first one's frames were lost.
        self._when_done(actor.handle.collect.options(max_task_retries=0).remote(), number, self._on_frames)

    def _on_frames(self, number: int, actor: Actor, frames: list[bytes]) -> None:
        self._tell([News.HEARD, number, frames])
        self._listen(number, actor)

    def _lose(self, number: int, actor: Actor, reason: str) -> None:
        """To die before starting is no sign of an unfit node: Ray may not know yet that the node is dead."""
        if actor.state is State.PENDING:
            self._false_starts += 1
            self._last_death = reason
        self._release(number, f"a Ray actor on node {actor.node[:8]} was lost: {reason}")
        self._changed.set()

    def _release(self, number: int, reason: str = "its actor was given back to Ray") -> None:
        if actor := self._actors.pop(number, None):
            if actor.state is State.RUNNING:
                self._tell([News.LOST, number, reason])
            if self.connected:
                ray.kill(actor.handle)

    def _manage(self) -> None:
        answered, needed = 0, time.monotonic()
        while not self._is_closed and self.connected:
            self._changed.clear()
            ticket, least, fills = self._demand
            if least or fills:
                needed = time.monotonic()
                room = self._room(least, fills) if fills or ticket > answered else 0
                wanted = max(least, room * fills, 1)
                self._resize(wanted, _START_SECONDS * fills)
                if ticket > answered:
                    answered, self._alone_since = ticket, math.inf if room else needed
                    self._tell([News.EXPECT, ticket, room])
                self._check_fitness(wanted)
            elif time.monotonic() > needed + _KEEP_SECONDS:
                for number in list(self._actors):
                    self._release(number)
            elif time.monotonic() > needed + _LINGER_SECONDS:
                self._resize(0)
            self._changed.wait(_TICK_SECONDS)

    def _in_state(self, state: State) -> list[int]:
        return [number for number, actor in list(self._actors.items()) if actor.state is state]

    def _room(self, least: int, fills: bool) -> int:
        """How many of the wanted actors can run now. Those that Ray is just starting are not counted."""
        if self._is_private and not fills:
            return least
        running = len(self._actors) - len(self._in_state(State.PENDING))
        if running >= least and not fills:
            return least
        api: Any = ray
        total = int(api.cluster_resources().get("CPU", 0))
        room = (
            total if self._is_private else min(total, running + int(api.available_resources().get("CPU", 0)))
        )
        return room if fills else min(room, least)

    def _resize(self, wanted: int, patience: float = 0.0) -> None:
        """Only those that have been pending for `patience` seconds are given back: others may be at work."""
        before = time.monotonic() - patience
        late = [
            n
            for n, actor in list(self._actors.items())
            if actor.state is State.PENDING and actor.asked <= before
        ]
        while len(self._actors) > wanted and late:
            self._release(late.pop())
        while len(self._actors) < wanted and self.connected and not self._is_closed:
            self._spawn()

    def _spawn(self) -> None:
        number = next(self._numbers)
        handle = self._class.options(
            name=str(number),  # its peers look it up when they first have something to say to it
            namespace=self._namespace,
            num_cpus=int(not self._is_private),
            max_concurrency=_ACTOR_THREADS,
            max_task_retries=-1,
            enable_task_events=False,
            scheduling_strategy="SPREAD",
        ).remote()
        self._actors[number] = Actor(handle, time.monotonic())
        start = handle.start.remote(self._digest, [self._archive], self._namespace, number)
        self._when_done(start, number, self._on_start)

    def _check_fitness(self, wanted: int) -> None:
        is_working = bool(self._in_state(State.RUNNING))
        if self._false_starts >= _MOST_FALSE_STARTS * wanted and not is_working:
            self._false_starts = 0
            self._tell([News.TROUBLE, f"Ray's actors keep dying as they start: {self._last_death}", True])
        if is_working or time.monotonic() > self._alone_since + _QUIET_SECONDS:
            self._alone_since = math.inf
            if not is_working:
                self._tell(
                    [News.TROUBLE, "the Ray cluster has no free CPU yet, so the search runs alone", False]
                )
        if self._unfit is None:
            return
        since, reason = self._unfit
        if is_working or not self._in_state(State.PENDING) or time.monotonic() > since + _HOPE_SECONDS:
            self._unfit = None
            if not is_working:  # so that the next query tries afresh
                for number in self._in_state(State.UNFIT):
                    self._release(number)
            self._tell([News.TROUBLE, reason, not is_working])


def _connection() -> object:
    """Tells one connection from the next, even to another cluster."""
    if not ray.is_initialized():
        return None
    context = ray.get_runtime_context()
    return context.get_job_id(), context.get_node_id()
