"""Envelopes between sites, as numbered msgpack frames.

Ray orders calls only to an actor that runs one at a time, and may repeat a call. Ours wait in
`collect` while they take deliveries, so each link numbers its frames and the receiver sorts them.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

import msgpack

from fcp_orpar.backends.site import Site
from fcp_orpar.queue.messages import DRIVER, Envelope, from_wire, to_wire


class Frame(NamedTuple):
    team: int
    source: int
    number: int
    envelopes: list[list[Any]]

    @classmethod
    def unpack(cls, data: bytes) -> Frame:
        return cls(*msgpack.unpackb(data))


class LinkedSite(Site):
    """One of a team's several sites. `places` gives the site of each address; the driver's is DRIVER."""

    def __init__(
        self, node: str, team: int, place: int, places: Sequence[int], transmit: Callable[[int, bytes], None]
    ) -> None:
        super().__init__(node, self._transmit_all)
        self._team = team
        self._place = place
        self._places = places
        self._transmit = transmit
        self._sent: Counter[int] = Counter()
        self._received: Counter[int] = Counter()
        self._early: dict[tuple[int, int], Frame] = {}

    def arrive(self, frame: Frame) -> None:
        source = frame.source
        with self.lock:
            if frame.number >= self._received[source]:
                self._early[source, frame.number] = frame
            while due := self._early.pop((source, self._received[source]), None):
                self._received[source] += 1
                self.deliver(map(from_wire, due.envelopes))

    def _transmit_all(self, envelopes: list[Envelope]) -> None:
        by_place: dict[int, list[list[Any]]] = {}
        for envelope in envelopes:
            place = DRIVER if envelope[0] == DRIVER else self._places[envelope[0]]
            by_place.setdefault(place, []).append(to_wire(envelope))
        for place, batch in by_place.items():
            self._transmit(place, msgpack.packb(Frame(self._team, self._place, self._sent[place], batch)))
            self._sent[place] += 1
