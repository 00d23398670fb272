"""Dealing out parked work, the leftmost first, as Muse does (Ali and Karlsson).

A search that may be cut short is *paced*. After each quantum a worker parks its far work with the driver,
and when its near work is done it asks for more. It gets a quantum's worth of the leftmost parked segment.
Only when nothing is parked does it turn to its scheduler, to divide what other workers still hold.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from itertools import chain

from fcp_orpar.cuts.ledger import Ledger
from fcp_orpar.cuts.segments import Lot, Segment
from fcp_orpar.machine import layout as L
from fcp_orpar.queue.window import Window
from fcp_orpar.tracer import messages as M
from fcp_orpar.tracer.paths import Prefix

Notice = tuple[bytes, int | None]

_SILENCE_A_WORKER = 0.004  # seconds between reports, so that the driver can read them all
_QUANTA_FAR_RIGHT = 8  # that a worker may spend on one segment while work to its left is parked


@dataclass
class _Assignment:
    segment: Segment
    lot: Lot
    size: int  # in alternatives or steps
    quantum: int
    inferences: int = 0
    is_heard: bool = False


class Pool:
    def __init__(self, ledger: Ledger, window: Window, new_segment: Callable[[], int]) -> None:
        self._ledger = ledger
        self._window = window
        self._new_segment = new_segment
        self.workers = 1
        self._asking: dict[int, None] = {}
        self._idle: dict[int, None] = {}  # as far as is known: their schedulers may have found them work
        self._assigned: dict[int, _Assignment] = {}
        self._sparseness: dict[int, float] = {}  # by source: the alternatives that it takes to get a real one
        self.heard = 0  # inferences reported by all: a clock
        self._since: dict[int, int] = {}  # when each worker last had nothing, or was told to park
        self._looked = 0  # for a worker that is too far right
        self._evicting: Segment | None = None
        self._evicted: int | None = None
        self.tasks = self.task_bytes = 0

    def join(self, worker: int) -> None:
        self._idle[worker] = None

    def leave(self, worker: int) -> None:
        """It is dealt nothing unless it is heard from again."""
        for account in (self._asking, self._idle, self._assigned, self._since):
            account.pop(worker, None)

    @property
    def free(self) -> list[int]:
        """The one last heard from is last."""
        return [*self._idle, *self._asking]

    def is_free(self, worker: int) -> bool:
        return worker in self._idle or worker in self._asking

    @property
    def pace(self) -> list[float]:
        """The quantum and the silence."""
        return self._pace_for(self._window.quantum(self.workers))

    def _pace_for(self, quantum: int) -> list[float]:
        """While there is too little to go round, tasks are soon divided."""
        is_short = self._ledger.parked < len(self._idle)
        return [self._window.narrowest if is_short else quantum, _SILENCE_A_WORKER * self.workers]

    @property
    def is_anyone_idle(self) -> bool:
        return bool(self._idle or self._asking)

    @property
    def least_in_hand(self) -> float:
        """The inferences of the shortest quantum for each worker."""
        return self.workers * self._window.least(self.workers)

    def hear(self, batch: M.Batch) -> None:
        """After the ledger has."""
        worker = batch.worker
        self.heard += batch.inferences
        self._asking.pop(worker, None)
        self._idle.pop(worker, None)
        if worker == self._evicted and self._evicting is not None and self._evicting.is_parked:
            self._evicting = None
        if batch.state != M.BUSY:
            (self._asking if batch.state == M.ASKING else self._idle)[worker] = None
        self._window.speedometer.note(batch.speed)
        if batch.setting_out:
            self._window.note_setting_out(batch.setting_out)
        if (assignment := self._assigned.get(worker)) and assignment.segment.number == batch.segment:
            self._learn(assignment, batch)

    def _learn(self, assignment: _Assignment, batch: M.Batch) -> None:
        lot, segment = assignment.lot, assignment.segment
        assignment.inferences += batch.inferences
        each = assignment.inferences / assignment.size
        if not assignment.is_heard:
            assignment.is_heard = True
            lot.trust += 1 if self._is_trifle(assignment, batch) else 3
        if batch.ending == M.MORE and not any(event[0] == M.GIFTS for event in batch.events):
            return
        del self._assigned[batch.worker]
        self._window.note_task(assignment.inferences, assignment.quantum)
        if segment.offer is not None and segment.offer.piece.end is not None:
            self._learn_sparseness(assignment, segment.offer.source, batch)
        if batch.ending == M.MORE:
            lot.cost = max(lot.cost, 2 * each)
        elif batch.ending in (M.DONE, M.LINKED):
            lot.cost = max((lot.cost + 3 * each) / 4, 0.01)
        has_ended = segment.offer and segment.offer.chain and batch.ending not in (M.MORE, M.LINKED)
        if has_ended and lot.rest is not None and lot.rest.is_parked:
            self._ledger.leave_to_driver(lot.rest)

    def _is_trifle(self, assignment: _Assignment, batch: M.Batch) -> bool:
        return batch.ending != M.MORE and 4 * assignment.inferences < self._window.narrowest

    def _learn_sparseness(self, assignment: _Assignment, source: int, batch: M.Batch) -> None:
        """Most clauses of some predicates fail at once, and a task should have one that does not."""
        segment, sparseness = assignment.segment, self._sparseness.get(source, 1)
        if self._is_trifle(assignment, batch):
            self._sparseness[source] = min(sparseness * 1.3, L.MAX_CLAUSES)
        elif sum(each.depth == segment.depth for each in segment.children) > 1:
            self._sparseness[source] = max(sparseness / 1.1, 1)

    def deal(self, away: int | None, is_waiting: bool) -> Iterator[tuple[bytes, int]]:
        """The worker that is `away` can take nothing now. `is_waiting` is said of the driver."""
        parked = self._in_turn()
        while self._ledger.parked and (worker := self._free(away)) is not None:
            if (segment := next(parked, None)) is None:
                break
            yield self._assign(segment, worker), worker
        if self._ledger.parked:
            yield from self._evict(is_waiting)
        elif self._asking:
            yield from ((M.pack([M.PASS]), worker) for worker in self._asking)
            self._idle |= self._asking
            self._asking.clear()

    def _in_turn(self) -> Iterator[Segment]:
        """The parked segments that may be dealt. Dealing one may add more."""
        for segment in self._ledger.open:
            if segment.is_parked and not (segment.is_guess and segment.lot and segment.lot.trust <= 0):
                yield segment

    def _free(self, away: int | None) -> int | None:
        for each in chain(self._asking, self._idle):
            if each != away:
                return each
        return None

    def _assign(self, segment: Segment, worker: int) -> bytes:
        offer = segment.offer
        assert offer is not None
        lot = segment.lot = segment.lot or Lot(offer.cost)
        self._asking.pop(worker, None)
        self._idle.pop(worker, None)
        quantum = self._window.quantum(self.workers)
        size = max(int(quantum / lot.cost), 1)
        if offer.chain:
            offer, size = self._take_stride(segment, offer, size)
        elif len(offer.alternatives) > 1:
            offer, size = self._take_alternatives(segment, offer, max(quantum / lot.cost, 1))
        else:
            size = 1
        self._ledger.assign(segment, offer, worker)
        self._assigned[worker], self._since[worker] = _Assignment(segment, lot, size, quantum), self.heard
        lot.trust -= 1
        is_awaited = bool(offer.chain) and lot.trust < len(self._asking) + len(self._idle)
        notice = M.pack([M.ASSIGN, *self._pace_for(quantum), is_awaited, segment.task()])
        self.tasks, self.task_bytes = self.tasks + 1, self.task_bytes + len(notice)
        return notice

    def _leave_rest(self, segment: Segment, rest: M.Offer, start: Prefix | None = None) -> None:
        lot = segment.lot
        assert lot is not None
        lot.rest = self._ledger.divide(segment, rest, start)
        lot.rest.lot = lot

    def _take_alternatives(self, segment: Segment, offer: M.Offer, real: float) -> tuple[M.Offer, int]:
        """Enough for so many that do not fail at once, or for a fair share of those."""
        every, piece, sparseness = offer.alternatives, offer.piece, self._sparseness.get(offer.source, 1)
        share = -(-len(every) // (len(self._asking) + len(self._idle) + 1))
        size = max(min(int(real * sparseness), share), int(sparseness))
        if size + sparseness / 2 > len(every):
            return offer, len(every)
        later = piece._replace(segment=self._new_segment(), first=every[size])
        self._leave_rest(segment, offer._replace(piece=later, alternatives=every[size:]))
        return offer._replace(
            piece=piece._replace(end=every[size], stride=None), alternatives=every[:size]
        ), size

    def _take_stride(self, segment: Segment, offer: M.Offer, size: int) -> tuple[M.Offer, int]:
        (step, clause), piece, start = offer.chain, offer.piece, segment.start
        first = start.stop - 1 + step if start.stop else piece.depth
        if piece.stride is not None and (left := (piece.stride.last - first) // step + 1) <= size:
            return offer, left
        if (size := min(size, L.MAX_PATH - start.length)) <= 0:
            return offer._replace(chain=()), 1
        stride = M.Stride(step, clause, first + (size - 1) * step, self._new_segment())
        later = M.Piece(stride.successor, stride.last, 0, None, piece.stride)
        end = start.then(first, clause, size, step)._replace(stop=stride.last + 1)
        self._leave_rest(segment, offer._replace(piece=later, alternatives=()), end)
        return offer._replace(piece=piece._replace(stride=stride)), size

    def _evict(self, is_waiting: bool) -> Iterator[tuple[bytes, int]]:
        """Move the rightmost worker left, if the front has nobody, or if it has long been too far right."""
        if (
            self._evicting is not None
            and self._evicting.worker == self._evicted
            and self._evicting in self._ledger.open
        ):
            return
        top = self._ledger.top
        is_urgent = is_waiting and top is not None and top.is_parked
        patience = _QUANTA_FAR_RIGHT * self._window.quantum(self.workers) * self.workers
        if not is_urgent and self.heard - self._looked < patience:
            return
        looked, self._looked, self._evicting, has_passed = self._looked, self.heard, None, False
        for segment in self._ledger.open:
            has_passed |= segment.is_parked
            if (
                has_passed
                and segment.worker is not None
                and (is_urgent or self._since.get(segment.worker, 0) < looked)
            ):
                self._evicting = segment
        if self._evicting is not None and self._evicting.worker is not None:
            self._evicted = self._evicting.worker
            yield M.pack([M.PARK, self._evicting.number]), self._evicting.worker
