"""The PLoSys scheduler (Vargas and others, section II): one matchmaker, which work never passes through.

A worker is idle, quiet or overloaded, and tells the broker when that changes. The broker names the most
loaded worker to the longest idle one, which imports from it directly. The exporter then counts as quiet
until it says otherwise. It may have become so already, and then it cancels the export.
"""

from __future__ import annotations

import math
from collections.abc import Sequence

from fcp_orpar.queue.messages import DRIVER, Dequeue, Enqueue, Envelope, Match, Message, Quiet, Rewire
from fcp_orpar.queue.worker import Worker


class Broker:
    def __init__(self, address: int) -> None:
        self._address = address
        self._idle: dict[int, Dequeue] = {}
        self._overloaded: dict[int, Enqueue] = {}
        self._newest: dict[int, float] = {}

    def receive(self, messages: Sequence[Message], now: float) -> list[Envelope]:
        for message in messages:
            if isinstance(message, Enqueue | Dequeue | Quiet):
                self._note(message)
            elif isinstance(message, Rewire):
                for worker in message.gone or ():
                    self._forget(worker, math.inf)
        out: list[Envelope] = []
        while self._idle and self._overloaded:
            importer = self._idle.pop(next(iter(self._idle)))
            exporter = max(self._overloaded.values(), key=lambda each: (each.owner == DRIVER, each.load))
            del self._overloaded[exporter.owner]
            match = Match(importer.serial, self._address, exporter.owner, exporter.serial)
            out.append((importer.owner, match))
        return out

    def _note(self, state: Enqueue | Dequeue | Quiet) -> None:
        """An importer that cannot act on a match hands the exporter back, perhaps too late."""
        if state.serial >= self._newest.get(state.owner, 0):
            self._forget(state.owner, state.serial)
            if isinstance(state, Dequeue):
                self._idle[state.owner] = state
            elif isinstance(state, Enqueue):
                self._overloaded[state.owner] = state

    def _forget(self, owner: int, before: float) -> None:
        self._newest[owner] = before
        self._idle.pop(owner, None)
        self._overloaded.pop(owner, None)


class BrokerWorker(Worker):
    def _renew(self) -> None:
        if self._empty:
            super()._renew()
        elif load := self._surplus():
            self._offer(load)
        elif isinstance(self._request, Enqueue):
            self._request = None
            self._serial += 1
            self._out.append((self._wiring.above, Quiet(self._address, self._serial)))
