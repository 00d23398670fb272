"""What the sites of a team say to each other, on whichever actors they are.

Ray orders calls only to an actor that runs one at a time, and may repeat a call. Ours wait in
`collect` while they take deliveries, so each link numbers its frames and the receiver sorts them.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable
from enum import IntEnum
from typing import Any, NamedTuple

import msgpack

from fcp_orpar.backends.site import Site
from fcp_orpar.queue.messages import Envelope, from_wire, place_of, to_wire


class Kind(IntEnum):
    """Each message is a msgpack list of its kind, its team's number, and these."""

    FRAME = 0  # the fields of a `Frame`, and the actor that sent it
    OPEN = 1  # place, scheduler, policy, and for a worker the pickled maker of explorers
    READY = 2  # place
    ROUTE = 3  # place, and the actor that holds it
    GATHER = 4  # whether to close the team's sites
    STATISTICS = 5  # a pair of each place and its statistics


def pack(kind: Kind, team: int, *fields: object) -> bytes:
    packed: bytes = msgpack.packb([kind, team, *fields])
    return packed


class Frame(NamedTuple):
    source: int
    target: int
    number: int
    envelopes: list[list[Any]]


class LinkedSite(Site):
    """One of a team's several sites."""

    def __init__(self, node: str, scheduler: str, place: int, transmit: Callable[[Frame], None]) -> None:
        super().__init__(node, self._transmit_all, scheduler=scheduler, place=place)
        self._source = place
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
            by_place.setdefault(place_of(envelope[0]), []).append(to_wire(envelope))
        for place, batch in by_place.items():
            self._transmit(Frame(self._source, place, self._sent[place], batch))
            self._sent[place] += 1
