"""The Ray actor. For each open team it holds one explorer, or the queues of one cluster node."""

from __future__ import annotations

import pickle
import threading
from collections.abc import Sequence
from typing import Any

import msgpack
import ray

from fcp_orpar.backends.cluster.frames import Frame, LinkedSite
from fcp_orpar.backends.errors import summary
from fcp_orpar.backends.site import Seat
from fcp_orpar.queue import SCHEDULERS, Policy
from fcp_orpar.queue.messages import DRIVER
from fcp_orpar.queue.worker import Worker


class Host:
    """Its methods run on Ray's threads and return at once, but for `collect` and `open`."""

    def __init__(self) -> None:
        self._node: str = ray.get_runtime_context().get_node_id()
        self._sites: dict[int, LinkedSite] = {}
        self._peers: dict[Any, Any] = {}
        self._for_driver: list[bytes] = []
        self._posted = threading.Condition()

    def ping(self) -> None:
        """Returns once the actor has started."""

    def open(self, plan: bytes, place: int, hosts: Sequence[Any], recipe: bytes) -> None:
        """Set up site `place` of a team. `recipe` is the pickled maker of explorers."""
        team, scheduler, nodes, places, policy = msgpack.unpackb(plan)
        layout = SCHEDULERS[scheduler](nodes)
        # Ray forgets where an actor is when the last handle to it goes, and is slow to find out again.
        hosts = [self._peers.setdefault(host, host) for host in hosts]

        def transmit(target: int, frame: bytes) -> None:
            if target == DRIVER:
                with self._posted:
                    self._for_driver.append(frame)
                    self._posted.notify()
            else:
                hosts[target].deliver.remote(frame)

        def make_worker() -> Worker:
            return layout.worker(place, pickle.loads(recipe)(place), Policy(*policy))

        site = LinkedSite(self._node, team, place, places, transmit)
        site.nodes.update({queue: layout.queue(queue) for queue in layout.children if places[queue] == place})
        seat = Seat(site, place, make_worker) if place < layout.size else None
        self._sites[team] = site
        if seat:
            seat.start()
            seat.ready.wait()

    def deliver(self, data: bytes) -> None:
        frame = Frame.unpack(data)
        if site := self._sites.get(frame.team):
            try:
                site.arrive(frame)
            except Exception as error:  # nobody looks at the result of this call
                site.fail(f"a message could not be handled: {summary(error)}", error)

    def collect(self) -> bytes:
        """Wait for frames to the driver. It is no actor, so it keeps one such call open at each."""
        with self._posted:
            self._posted.wait_for(lambda: self._for_driver)
            frames, self._for_driver = self._for_driver, []
        packed: bytes = msgpack.packb(frames)
        return packed

    def statistics(self, team: int, close: bool) -> bytes:
        site = self._sites.get(team)
        if site and close:
            del self._sites[team]
            site.close()
        packed: bytes = msgpack.packb(site and site.statistics())
        return packed
