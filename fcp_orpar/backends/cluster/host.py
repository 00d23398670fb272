"""What runs in an actor. For each open team it holds one explorer, and perhaps its node's queues.

An actor is told of no other until it has something to say to it. Its first frames for a place go by way of
the driver, which answers with the name of that place's actor.
"""

from __future__ import annotations

import pickle
import threading
from dataclasses import dataclass, field
from functools import partial
from typing import Any

import msgpack
import ray

from fcp_orpar.backends.cluster.frames import Frame, Kind, LinkedSite, pack
from fcp_orpar.backends.errors import summary
from fcp_orpar.backends.site import Seat
from fcp_orpar.engine.memory import SMALLEST_LIMIT
from fcp_orpar.loader.assembly import new_core
from fcp_orpar.queue.messages import DRIVER
from fcp_orpar.queue.policy import Policy
from fcp_orpar.queue.schedulers import new_worker


@dataclass
class Share:
    """This actor's part of a team."""

    sites: dict[int, LinkedSite] = field(default_factory=dict)
    routes: dict[int, int] = field(default_factory=dict)  # the actor of a place
    early: list[Frame] = field(default_factory=list)  # for places that have yet to open


class Host:
    """Its methods run on Ray's threads."""

    def __init__(self, node: str, namespace: str, number: int) -> None:
        new_core(SMALLEST_LIMIT)  # a node's first compiles the interpreter, which no team should wait for
        self._node, self._namespace, self._number = node, namespace, number
        self._lock = threading.Lock()
        self._shares: dict[int, Share | None] = {}  # None once the team has closed
        self._peers: dict[int, Any] = {}
        self._for_driver: list[bytes] = []
        self._posted = threading.Condition()

    def collect(self) -> list[bytes]:
        """Wait for messages to the driver. It is no actor, so it keeps one such call open at each."""
        with self._posted:
            self._posted.wait_for(lambda: self._for_driver)
            messages, self._for_driver = self._for_driver, []
        return messages

    def deliver(self, data: bytes) -> None:
        kind, team, *fields = msgpack.unpackb(data)
        if (share := self._shares.setdefault(team, Share())) is None:
            return
        try:
            match kind:
                case Kind.FRAME:
                    self._arrive(share, Frame(*fields[:-1]), fields[-1])
                case Kind.OPEN:
                    self._open(team, share, *fields)
                case Kind.ROUTE:
                    share.routes[fields[0]] = fields[1]
                case Kind.GATHER:
                    self._gather(team, share, *fields)
        except Exception as error:  # nobody looks at the result of this call
            for site in list(share.sites.values()):
                site.fail(f"a message could not be handled: {summary(error)}", error)

    def _arrive(self, share: Share, frame: Frame, sender: int) -> None:
        if frame.source != DRIVER:
            share.routes[frame.source] = sender
        with self._lock:
            if (site := share.sites.get(frame.target)) is None:
                share.early.append(frame)
                return
        site.arrive(frame)

    def _open(
        self, team: int, share: Share, place: int, scheduler: str, policy: list[Any], recipe: bytes | None
    ) -> None:
        site = LinkedSite(self._node, scheduler, place, partial(self._transmit, team, share))
        seat = recipe and Seat(
            site, place, lambda: new_worker(scheduler, place, pickle.loads(recipe)(place), Policy(*policy))
        )
        with self._lock:
            if place in share.sites or self._shares[team] is None:
                return
            share.sites[place] = site
            early = [frame for frame in share.early if frame.target == place]
            share.early = [frame for frame in share.early if frame.target != place]
        for frame in early:
            site.arrive(frame)
        if seat:
            seat.start()
            seat.ready.wait()
            self._post(pack(Kind.READY, team, place))

    def _gather(self, team: int, share: Share, close: bool) -> None:
        with self._lock:
            sites = dict(share.sites)
            if close:
                self._shares[team] = None
        for site in sites.values() if close else ():
            site.close()
        self._post(pack(Kind.STATISTICS, team, [(place, site.statistics()) for place, site in sites.items()]))

    def _transmit(self, team: int, share: Share, frame: Frame) -> None:
        data, actor = pack(Kind.FRAME, team, *frame, self._number), share.routes.get(frame.target)
        if peer := actor is not None and self._peer(actor):
            peer.deliver.remote(data)
        else:
            self._post(data)

    def _peer(self, actor: int) -> Any:
        """None if Ray does not know it. The driver then passes the frames on, or drops them if it is dead."""
        if actor not in self._peers:
            try:
                self._peers[actor] = ray.get_actor(str(actor), self._namespace)
            except (ValueError, ray.exceptions.RayError):
                self._peers[actor] = None
        return self._peers[actor]

    def _post(self, data: bytes) -> None:
        with self._posted:
            self._for_driver.append(data)
            self._posted.notify()
