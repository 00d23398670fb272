"""The ledger: the segments to the right of the driver, in order, with the reports that wait their turn.

A segment is given away from the right end of its parent, and the oldest choice points go first. So the
pending segments form a stack, leftmost on top, whose depths never decrease towards the top, and a cut
prunes a run at the top. The search has ended when the driver has nothing left and the stack is empty.

Aborting a segment is always safe: if it turns out to be needed, the driver searches it itself.
"""

from __future__ import annotations

from collections import Counter, deque
from collections.abc import Container, Iterable

from fcp_orpar.cuts.foresight import overtaken
from fcp_orpar.cuts.history import History
from fcp_orpar.cuts.segments import Basis, OpenSegments, Segment
from fcp_orpar.tracer import messages as M
from fcp_orpar.tracer.paths import Prefix

_FEW_WORKERS = 8  # that are told of aborts one by one


class Ledger:
    def __init__(self) -> None:
        self.pending: list[Segment] = []
        self.open = OpenSegments()
        self.parked = 0  # how many of those are
        self.history = History()
        self.bases: set[Basis] = set()
        self.received: Counter[int] = Counter()  # the weight of each worker's reports
        self.released: Counter[int] = Counter()
        self.credited: set[int] = set()  # workers whose total released has changed
        self.wasted = 0  # the inferences in reports that were dropped
        self.round = 0  # one ends whenever no segment is left open
        self.heard_in_round = self.wasted_in_round = 0  # inferences
        self.arrivals: list[tuple[Segment, M.Batch]] = []  # for whatever does not wait its turn
        self._reporting: dict[int, Segment] = {}
        self._early: dict[int, list[M.Batch]] = {}  # from segments whose parent's report is still to come
        self._aborted: list[Segment] = []
        self._retired: list[int] = []

    @property
    def top(self) -> Segment | None:
        return self.pending[-1] if self.pending else None

    def add(self, gifts: list[M.Gift], along: Prefix, basis: Basis, offers: Iterable[M.Offer] = ()) -> None:
        """The driver's own gifts, which lie to the left of all others."""
        if not any(self.open):
            self.round, self.heard_in_round, self.wasted_in_round = self.round + 1, 0, 0
        self.pending += [self._enter(gift, along, basis, None) for gift in gifts]
        for offer in offers:
            self._park(self._reporting[offer.piece.segment], offer)

    def _enter(self, gift: M.Gift, along: Prefix, basis: Basis, parent: Segment | None) -> Segment:
        self.history.enter(gift, parent.number if parent else None)
        certain = gift.certain and (parent is None or parent.certain)
        segment = Segment(gift, along, basis, certain, parent.round if parent else self.round)
        if parent is not None:
            segment.parent = parent
            parent.unsettled.append(segment)
        if not gift.for_driver:
            self._reporting[segment.number] = segment
            if parent is None or not parent.dead:
                self.open.insert(segment, parent)
        basis.segments += 1
        if basis.segments == 1 and not basis.retired:
            self.bases.add(basis)
        return segment

    def receive(self, batch: M.Batch) -> None:
        self.received[batch.worker] += batch.weight
        batches = deque([batch])
        while batches:
            batch = batches.popleft()
            segment = self._reporting.get(batch.segment)
            if segment is None:
                self._early.setdefault(batch.segment, []).append(batch)
                continue
            for child in self._file(segment, batch):
                batches += self._early.pop(child.number, ())

    def _file(self, segment: Segment, batch: M.Batch) -> list[Segment]:
        """Gifts and cuts are noted ahead of their turn, so that aborts go out early."""
        segment.worker, segment.basis.is_begun = batch.worker, True
        self.history.hear(batch)
        self.heard_in_round += batch.inferences * (segment.round == self.round)
        fresh: list[Segment] = []
        offers: list[M.Offer | None] = []
        for event in batch.events:
            if event[0] == M.GIFTS:
                along = Prefix(*event[1])
                children = [self._enter(M.Gift(*gift), along, segment.basis, segment) for gift in event[2]]
                segment.children += children
                fresh += children
            elif event[0] == M.CUT:
                segment.cut = min(segment.cut, event[1])
                self.abort([child for child in segment.children if child.depth > event[1]])
            elif event[0] == M.PARKED:
                offers += [*map(M.Offer.of, event[1])] or [segment.offer]
        if batch.ending != M.MORE:
            self._end(segment)
        if segment.dead:
            self.abort(fresh[:])
            self._drop(segment, batch)
        else:
            segment.batches.append(batch)
            self.arrivals.append((segment, batch))
            segment.is_done = batch.ending == M.DONE
            self.abort([*overtaken(segment)])
        for offer in filter(None, offers):
            self._park(self._reporting[offer.piece.segment], offer)
        return fresh

    def _end(self, segment: Segment) -> None:
        """Nothing more will be heard of it."""
        del self._reporting[segment.number]
        self.open.discard(segment)
        self.parked -= segment.is_parked
        segment.is_parked = False

    def _park(self, segment: Segment, offer: M.Offer) -> None:
        if segment.dead:
            self._end(segment)
        else:
            segment.offer, segment.is_parked, segment.worker = offer, True, None
            self.parked += 1

    def assign(self, segment: Segment, offer: M.Offer, worker: int) -> None:
        segment.offer, segment.is_parked, segment.worker = offer, False, worker
        self.parked -= 1

    def divide(self, segment: Segment, rest: M.Offer, start: Prefix | None = None) -> Segment:
        """Make a parked segment of the later part of one. A `start` is a guess at where a stride ends."""
        gift = segment.gift._replace(segment=rest.piece.segment, first=rest.piece.first)
        child = self._enter(gift, segment.along, segment.basis, segment)
        child.moved_to, child.is_guess = start, start is not None
        segment.children.append(child)
        segment.batches.append(M.Batch(segment.number, M.DRIVER, [[M.GIFTS, segment.along, [gift]]], M.MORE))
        self._park(child, rest)
        return child

    def leave_to_driver(self, segment: Segment) -> None:
        self._end(segment)
        segment.batches.append(M.Batch(segment.number, M.DRIVER, [], M.RETURNED))

    def _drop(self, segment: Segment, batch: M.Batch) -> None:
        self.wasted += batch.inferences
        self.wasted_in_round += batch.inferences * (segment.round == self.round)
        self.release(batch)

    def release(self, batch: M.Batch) -> None:
        if batch.weight:
            self.released[batch.worker] += batch.weight
            self.credited.add(batch.worker)

    def admit(self, count: int) -> None:
        """The top segment's turn has come to its next gifts."""
        children = self.pending[-1].children
        self.pending[-1:-1] = [children.popleft() for _ in range(count)]

    def abort(self, segments: list[Segment]) -> None:
        """Stop the work on these segments and all that came of them, and drop their reports."""
        while segments:
            segment = segments.pop()
            if not segment.dead:
                segment.dead = True
                segments += segment.children
                segment.parent = None
                for batch in segment.batches:
                    self._drop(segment, batch)
                segment.batches.clear()
                self.open.discard(segment)
                if segment.is_parked:
                    self._end(segment)
                self._aborted.append(segment)
                segment.basis.segments -= 1
                if not segment.basis.segments and not segment.basis.retired:
                    segment.basis.retired = True
                    self.bases.remove(segment.basis)
                    self._retired.append(segment.basis.number)

    def prune(self, depth: int, below: int = 0) -> None:
        """Drop the segments at this depth and deeper, leaving the top `below` where they are."""
        end = len(self.pending) - below
        start = end
        while start and self.pending[start - 1].depth >= depth:
            start -= 1
        self.abort(self.pending[start:end])
        del self.pending[start:end]

    def confirm(self, successor: int) -> bool:
        """The top segment has ended where this one was guessed to begin. False if that is not the next."""
        is_next = len(self.pending) > 1 and self.pending[-2].number == successor
        if is_next:
            self.pending[-2].is_guess = False
        return is_next

    def pop(self) -> None:
        """The top segment is finished."""
        self.abort([self.pending.pop()])

    def last_held(self, workers: Container[int]) -> Segment | None:
        """The latest segment that one of these workers began; else one that nobody is known to have."""
        open_ones = [segment for segment in self._reporting.values() if not segment.dead][::-1]
        held = [segment for segment in open_ones if segment.worker is not None and segment.worker in workers]
        return next(iter(held or [segment for segment in open_ones if segment.worker is None]), None)

    def disband(self) -> None:
        """The team is gone. Its reports stand, and each unfinished segment is returned after its last."""
        for segment in list(self.open):
            self.leave_to_driver(segment)
        remaining = self.pending[:]
        while remaining:  # the next team owes nothing for them
            segment = remaining.pop()
            segment.batches = deque(batch._replace(weight=0) for batch in segment.batches)
            remaining += segment.children
        for account in (self._reporting, self._early, self.received, self.released, self.credited):
            account.clear()
        self._aborted, self._retired = [], []

    def take_aborts(self) -> list[tuple[bytes, int | None]]:
        """Notices, each with the worker that it is for, or None for all."""
        if not self._aborted and not self._retired:
            return []
        holders: dict[int | None, list[int]] = {}
        for segment in self._aborted:
            if segment.number in self._reporting:
                holders.setdefault(segment.worker, []).append(segment.number)
        retired, self._aborted, self._retired = self._retired, [], []
        if retired or None in holders or len(holders) > _FEW_WORKERS:
            return [(M.pack([M.ABORT, [each for its in holders.values() for each in its], retired]), None)]
        return [(M.pack([M.ABORT, numbers, []]), worker) for worker, numbers in holders.items()]
