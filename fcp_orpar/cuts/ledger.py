"""The ledger: the segments to the right of the driver, in order, with the reports that wait their turn.

A segment is given away from the right end of its parent, and the oldest choice points go first. So the
pending segments form a stack, leftmost on top, whose depths never decrease towards the top, and a cut
prunes a run at the top. The search has ended when the driver has nothing left and the stack is empty.

Aborting a segment is always safe: if it turns out to be needed, the driver searches it itself.
"""

from __future__ import annotations

from collections import Counter, deque
from collections.abc import Callable, Iterable

from fcp_orpar.cuts.custody import Custody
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
        self.custody = Custody(self._reporting)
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
            self.park(self._reporting[offer.piece.segment], offer)

    def _enter(self, gift: M.Gift, along: Prefix, basis: Basis, parent: Segment | None) -> Segment:
        self.history.enter(gift, parent.number if parent else None)
        certain = gift.certain and (parent is None or parent.certain)
        segment = Segment(gift, along, basis, certain, parent.round if parent else self.round)
        if parent is not None:
            segment.parent = parent
            parent.unsettled.append(segment)
        if not gift.for_driver:
            self._reporting[segment.number] = segment
            self.custody.note_gift(segment)
            if parent is None or not parent.dead:
                self.open.insert(segment, parent)
        basis.segments += 1
        if basis.segments == 1 and not basis.retired:
            self.bases.add(basis)
        return segment

    def receive(self, batch: M.Batch) -> None:
        self.received[batch.worker] += batch.weight
        for taker, *segments in batch.takers:
            self.custody.note_sent(taker, segments)
        self._file_all(deque([batch]))

    def _file_all(self, batches: deque[M.Batch]) -> None:
        while batches:
            batch = batches.popleft()
            segment = self._reporting.get(batch.segment)
            if segment is None and M.owner_of(batch.segment) in self.custody.lost:
                segment = self._disown(batch.segment, batch.worker)  # word of its making will never come
            if segment is None:
                self._early.setdefault(batch.segment, []).append(batch)
                continue
            for child in self._file(segment, batch):
                batches += self._early.pop(child.number, ())

    def _file(self, segment: Segment, batch: M.Batch) -> list[Segment]:
        """Gifts and cuts are noted ahead of their turn, so that aborts go out early."""
        segment.worker, segment.basis.is_begun = batch.worker, True
        if batch.worker != M.DRIVER:  # or it is from a checkpoint
            self.history.hear(segment.name, batch)
        if batch.position is not None:
            segment.rest, segment.caution = M.Rest(*batch.rest) if batch.rest else None, 0
            if segment.strikes and batch.position.position() != segment.reached.position():
                segment.strikes = 0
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
            elif event[0] == M.WITHDRAWN:
                fresh += [self._disown(each, None) for each in event[1] if each not in self._reporting]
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
            self.park(self._reporting[offer.piece.segment], offer)
        return fresh

    def _end(self, segment: Segment) -> None:
        """Nothing more will be heard of it."""
        del self._reporting[segment.number]
        self.open.discard(segment)
        self.parked -= segment.is_parked
        segment.is_parked = False

    def park(self, segment: Segment, offer: M.Offer) -> None:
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
        child = self._split_off(segment, rest.piece)
        child.moved_to, child.is_guess = start, start is not None
        self.park(child, rest)
        return child

    def _split_off(self, segment: Segment, piece: M.Piece) -> Segment:
        gift = segment.gift._replace(segment=piece.segment, first=piece.first, end=piece.end)
        child = self._enter(gift, segment.along, segment.basis, segment)
        segment.children.append(child)
        segment.batches.append(M.Batch(segment.number, M.DRIVER, [[M.GIFTS, segment.along, [gift]]], M.MORE))
        return child

    def set_aside(self, segment: Segment) -> None:
        """Nobody is to have it, so no more of its reports will come."""
        self._end(segment)

    def leave_to_driver(self, segment: Segment) -> None:
        self._end(segment)
        segment.batches.append(M.Batch(segment.number, M.DRIVER, [], M.RETURNED))

    def _drop(self, segment: Segment, batch: M.Batch) -> None:
        if segment.basis.number:  # or a fault is to blame, and no cut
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
        is_next = len(self.pending) > 1 and self.pending[-2].name == successor
        if is_next:
            self.pending[-2].is_guess = False
        return is_next

    def pop(self) -> None:
        """The top segment is finished."""
        self.abort([self.pending.pop()])

    def lose(self, worker: int) -> None:
        """Its reports stand, except for those of segments that are still unknown."""
        self.custody.note_loss(worker)
        early = [batch for batches in self._early.values() for batch in batches if batch.worker != worker]
        self._early = {}
        self._file_all(deque(early))
        for segment in [each for each in self._reporting.values() if each.dead and each.worker == worker]:
            self._end(segment)

    def reclaim(self, segment: Segment, new_number: Callable[[], int]) -> list[Segment]:
        """Take an open segment from whoever has it. Returns what is left of it as segments with offers."""
        number, gift, rest = segment.number, segment.gift, segment.rest
        del self._reporting[number]
        if segment.worker != M.DRIVER and segment.worker not in self.custody.lost:
            self._disown(number, segment.worker)
        segment.gift, segment.worker, segment.rest = gift._replace(segment=new_number()), None, None
        self._reporting[segment.number] = segment
        cost = segment.offer.cost if segment.offer else 1
        if rest is None:
            offer = segment.offer or M.Offer(M.Piece(number, gift.depth, gift.first, gift.end), (), cost)
            segment.offer = offer._replace(piece=offer.piece._replace(segment=segment.number))
            return [segment]
        segment.offer = M.Offer(M.Piece(segment.number, rest.floor, 0, None), (), cost)
        segment.caution = rest.caution
        if rest.first is None:
            return [segment]
        piece = M.Piece(new_number(), gift.depth, rest.first, rest.end)
        later = self._split_off(segment, piece)
        later.offer = M.Offer(piece, (), cost)
        return [segment, later]

    @property
    def unended_count(self) -> int:
        return len(self._reporting)

    def unended(self, number: int) -> Segment:
        return self._reporting[number]

    def _disown(self, number: int, worker: int | None) -> Segment:
        """A stand-in, by which work under this number is aborted and its reports are dropped."""
        gift = M.Gift(number, 0, 0, 0, False, False)
        segment = Segment(gift, Prefix(0, ()), Basis(0, 0, retired=True), False, worker=worker, dead=True)
        self._reporting[number] = segment
        self._aborted.append(segment)
        return segment

    @property
    def aborted(self) -> list[int]:
        """Those that some worker may still have."""
        return [number for number, segment in self._reporting.items() if segment.dead]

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
