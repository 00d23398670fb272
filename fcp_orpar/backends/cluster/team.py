"""A team on Ray. It takes on actors as they start, up to the number that it wants."""

from __future__ import annotations

import pickle
import time
from collections.abc import Callable
from typing import Any

from fcp_orpar.backends.cluster.frames import Frame, Kind, LinkedSite, pack
from fcp_orpar.backends.cluster.pool import Pool
from fcp_orpar.backends.errors import BackendError, summary
from fcp_orpar.backends.site import COUNTERS
from fcp_orpar.backends.team import SiteTeam
from fcp_orpar.queue.messages import DRIVER
from fcp_orpar.queue.policy import Policy
from fcp_orpar.queue.roles import Explorer

_FIRST_SECONDS = 30.0  # for the first worker; the search then begins without it
_REST_SECONDS = 2.0  # for the others
_STATISTICS_SECONDS = 1.0
_CLOSING_SECONDS = 3.0


class RayTeam(SiteTeam):
    """The site's lock guards all of its state."""

    def __init__(
        self,
        pool: Pool,
        make_explorer: Callable[[int], Explorer],
        workers: int | None,
        scheduler: str,
        policy: Policy,
    ) -> None:
        self._recipe = _pickled(make_explorer)
        self.wanted = workers
        self._pool, self._number, self._plan = pool, next(pool.team_numbers), (scheduler, policy)
        self._linked = LinkedSite("driver", scheduler, DRIVER, self._transmit)
        super().__init__(scheduler, self._linked)
        self._workers: dict[int, int] = {}  # by actor
        self._routes: dict[int, int] = {}  # the actor of each live place
        self._ready: dict[int, str] = {}  # the node of each worker that has been admitted
        self._known: dict[int, dict[str, Any]] = {}  # the last statistics of each place
        self._asked: set[int] = set()  # actors whose statistics are due
        self._expected = (0, 0)  # the last ticket that Ray has answered, and how many actors had room
        self._ticket = pool.register(self._number, self)

    def wait_for_workers(self) -> None:
        """For those that have room now, so that a short search is shared too."""

        def wait(seconds: float | None, is_over: Callable[[], object]) -> None:
            self._site.driver_heard.wait_for(lambda: is_over() or self._driver.failure, seconds)

        with self._site.lock:
            wait(None, lambda: self._expected[0] >= self._ticket or len(self._ready) == self.wanted)
            room = self._expected[1] if self._expected[0] >= self._ticket else len(self._ready)
            wait(_FIRST_SECONDS if room else _REST_SECONDS, lambda: self._ready)
            wait(_REST_SECONDS, lambda: len(self._ready) >= min(room, self.wanted or room))
            if self._driver.failure is not None:
                raise BackendError(self._driver.failure)
            self.regroup()

    def expect(self, ticket: int, actors: int) -> None:
        with self._site.lock:
            self._expected = ticket, actors
            self._site.driver_heard.notify_all()

    def recruit(self) -> None:
        with self._site.lock:
            for actor in sorted(self._pool.actors.copy().keys() - self._workers.keys()):
                if self._site.closed or len(self._workers) == self.wanted:
                    return
                self._workers[actor] = self.reserve()
                self._open(self._workers[actor], actor, self._recipe)

    def hear(self, actor: int, kind: int, fields: list[Any]) -> None:
        with self._site.lock:
            if actor not in self._workers:
                return
            if kind == Kind.FRAME:
                self._arrive(actor, Frame(*fields[:-1]))
            elif kind == Kind.READY and (node := self._pool.actors.get(actor)):
                self._ready[fields[0]] = node
                self.admit(fields[0], node)
            elif kind == Kind.STATISTICS:
                self._known.update(fields[0])
                self._asked.discard(actor)
                self._site.driver_heard.notify_all()

    def miss(self, actor: int, reason: str) -> None:
        with self._site.lock:
            if self._workers.pop(actor, None) is None:
                return
            self._asked.discard(actor)
            for place in [place for place, holder in self._routes.items() if holder == actor]:
                del self._routes[place]
                self._ready.pop(place, None)
                self.lose(place, reason)
            self.recruit()

    def fail(self, reason: str) -> None:
        with self._site.lock:
            self._site.fail(reason)
            self._asked.clear()
            self._site.driver_heard.notify_all()

    def _open(self, place: int, actor: int, recipe: bytes | None) -> None:
        self._routes[place] = actor
        self._pool.send(actor, pack(Kind.OPEN, self._number, place, *self._plan, recipe))

    def _start_host(self, place: int, node: str) -> None:
        """In one of the node's workers. An actor of its own would take a second to start."""
        worker = next((worker for worker, home in self._ready.items() if home == node), None)
        if worker is None:
            self.lose(place, "its node has no workers left")
        else:
            self._open(place, self._routes[worker], None)

    def _stop_host(self, place: int) -> None:
        self._routes.pop(place, None)

    def _arrive(self, sender: int, frame: Frame) -> None:
        if frame.target == DRIVER:
            self._linked.arrive(frame)
        elif (actor := self._routes.get(frame.target)) is not None:
            self._transmit(frame, sender)
            self._pool.send(sender, pack(Kind.ROUTE, self._number, frame.target, actor))

    def _transmit(self, frame: Frame, sender: int | None = None) -> None:
        if (actor := self._routes.get(frame.target)) is not None:
            self._pool.send(actor, pack(Kind.FRAME, self._number, *frame, sender))

    def _gather(self, close: bool = False) -> dict[str, object]:
        """An actor that does not answer is shown as it last was, and is not waited for a second time."""
        with self._site.lock:
            prompt = (self._workers.keys() & self._pool.actors.copy()) - self._asked
            for actor in self._workers if close else prompt:
                self._pool.send(actor, pack(Kind.GATHER, self._number, close))
            self._asked |= prompt
            deadline = time.monotonic() + (_CLOSING_SECONDS if close else _STATISTICS_SECONDS)
            while not self._asked.isdisjoint(prompt) and self._sleep(deadline):
                pass
            sites = [self._site.statistics(), *self._known.values()]
            gone = [site for place, site in self._known.items() if place not in self._ready]
            return {
                **{name: sum(site[name] for site in sites) for name in COUNTERS},
                "workers": [self._worker_statistics(place) for place in sorted(self._ready)],
                "departed": [worker for site in gone for worker in site["workers"]],
            }

    def _worker_statistics(self, place: int) -> object:
        if place in self._known:
            return self._known[place]["workers"][0]
        return {"inferences": 0, "retraced": 0, "busy_seconds": 0.0, "pid": 0, "node": self._ready[place]}

    def _stop(self) -> dict[str, object]:
        self._site.close()
        try:
            return self._gather(close=True)
        finally:
            self._pool.unregister(self._number)


def _pickled(make_explorer: object) -> bytes:
    try:
        return pickle.dumps(make_explorer)
    except Exception as error:
        raise BackendError(f"the program cannot be sent to Ray: {summary(error)}") from error
