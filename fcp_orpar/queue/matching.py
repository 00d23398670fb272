"""A queue of Shapiro's Program 13: it matches enqueue requests with dequeue requests.

A request that cannot be served here is kept, and is also sent to the parent, so several queues may
match it. What they hold are only copies: the served flag lives with the request's owner.

A match claims the dequeuer's flag first and the enqueuer's second. If the first is gone, the
dequeuer hands the enqueue request back to the queue. If the second is gone, the enqueuer releases
the dequeuer, which asks again. Nobody waits for a flag, so there is no deadlock; and a prefix
moves only to a worker that is reserved for it, so it never has to come back.
"""

from __future__ import annotations

import math
from collections.abc import Sequence

from fcp_orpar.queue.messages import DRIVER, Claim, Dequeue, Enqueue, Envelope, Match, Message
from fcp_orpar.queue.relay import Relay

RIPE_SECONDS = 0.3
_MANY_OFFERS = 32


class Queue(Relay):
    """Holds requests of one type only, the oldest first, and at most one for each owner."""

    def __init__(self, address: int) -> None:
        super().__init__(address)
        self._offered: dict[int, float] = {}
        self._enqueues: dict[int, Enqueue] = {}
        self._dequeues: dict[int, Dequeue] = {}
        self._newest: dict[int, float] = {}

    @property
    def _above(self) -> list[int]:
        return [] if self._wiring.above == DRIVER else [self._wiring.above]

    def _forget(self, workers: Sequence[int]) -> None:
        for worker in workers:
            self._newest[worker] = math.inf
            self._enqueues.pop(worker, None)
            self._dequeues.pop(worker, None)

    def _on_request(self, message: Message, now: float) -> list[Envelope]:
        match message:
            case Enqueue() if self._supersede(message):
                self._offered[message.owner] = now
                return self._enqueue(message)
            case Dequeue() if self._supersede(message):
                return self._dequeue(message, now)
        return []

    def _supersede(self, request: Enqueue | Dequeue) -> bool:
        """Forget the owner's earlier request. False if it is this one that is out of date."""
        if request.serial < self._newest.get(request.owner, 0):
            return False
        self._newest[request.owner] = request.serial
        self._enqueues.pop(request.owner, None)
        self._dequeues.pop(request.owner, None)
        return True

    def _enqueue(self, request: Enqueue) -> list[Envelope]:
        if self._dequeues:
            return [self._match(self._dequeues.pop(next(iter(self._dequeues))), request)]
        self._enqueues[request.owner] = request
        # The driver's requests enter at the root and go down. Otherwise a subtree with endless
        # work of its own would never see them.
        onward = self._wiring.queues if request.owner == DRIVER else self._above
        return [(queue, request) for queue in onward]

    def _dequeue(self, request: Dequeue, now: float) -> list[Envelope]:
        if not self._enqueues:
            self._dequeues[request.owner] = request
            return [(queue, request._replace(copied=True)) for queue in self._above]
        owner = DRIVER if DRIVER in self._enqueues else next(iter(self._enqueues))
        if self._above and owner != DRIVER and not self._is_good(owner, now):
            return [(queue, request) for queue in self._above]
        enqueue = self._enqueues.pop(owner)
        if not request.copied:
            # No other queue holds this request, so its flag is ours without asking.
            return [(owner, Claim(request.owner, request.serial, request.labels))]
        return [self._match(request, enqueue)]

    def _is_good(self, owner: int, now: float) -> bool:
        """An offer that has stood for long, or is the oldest of many, is likely to be a large task.

        If a queue took any offer, its few workers would trade ever smaller tasks before they looked further.
        """
        return now - self._offered[owner] >= RIPE_SECONDS or len(self._enqueues) >= _MANY_OFFERS

    def _match(self, dequeue: Dequeue, enqueue: Enqueue) -> Envelope:
        return dequeue.owner, Match(dequeue.serial, self._address, enqueue.owner, enqueue.serial)
