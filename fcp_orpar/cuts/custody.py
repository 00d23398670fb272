"""Which workers may have a segment that nobody has reported on yet.

It may be with its maker, with any worker that it has been sent to, or on its way between two of them. If one
of those is lost, the segment is given out again. That wastes nothing, as it has hardly been begun.
"""

from __future__ import annotations

from collections.abc import Container, Iterable

from fcp_orpar.cuts.segments import Segment
from fcp_orpar.tracer import messages as M

_RECENT = 256  # segments sent to a worker: these may be unknown yet, where older ones must have ended


class Custody:
    def __init__(self, unended: Container[int]) -> None:
        self.lost: set[int] = set()
        self.is_disturbed = False  # some segment may have turned out to be with a worker that is lost
        self._unended = unended
        self._sent: dict[int, dict[int, None]] = {}
        self._sent_to_lost: set[int] = set()

    def note_sent(self, taker: int, segments: Iterable[int]) -> None:
        if taker in self.lost:
            self._sent_to_lost.update(segments)
            self.is_disturbed = True
            return
        sent = self._sent.setdefault(taker, {})
        sent |= dict.fromkeys(segments)
        if len(sent) > 4 * _RECENT:
            numbers = [*sent]
            old = [each for each in numbers[:-_RECENT] if each in self._unended]
            self._sent[taker] = dict.fromkeys(old + numbers[-_RECENT:])

    def note_loss(self, worker: int) -> None:
        self.lost.add(worker)
        self.note_sent(worker, self._sent.pop(worker, ()))

    def note_gift(self, segment: Segment) -> None:
        self.is_disturbed |= segment.number in self._sent_to_lost

    def is_with_lost(self, segment: Segment) -> bool:
        if segment.worker is not None:
            return segment.worker in self.lost
        return M.owner_of(segment.number) in self.lost or segment.number in self._sent_to_lost

    def may_be_with(self, worker: int, segment: Segment) -> bool:
        """The driver does not hear who takes the tasks that it puts in the queue."""
        if segment.worker is not None or segment.is_parked:
            return segment.worker == worker
        maker = M.owner_of(segment.number)
        is_queued = maker == M.DRIVER and segment.offer is None
        return is_queued or maker == worker or segment.number in self._sent.get(worker, ())
