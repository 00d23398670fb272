"""The ledger: the segments to the right of the driver, in order, with the reports that wait their turn.

A segment is given away from the right end of its parent, and the oldest choice points go first. So the
pending segments form a stack, leftmost on top, whose depths never decrease towards the top, and a cut
prunes a run at the top. The search has ended when the driver has nothing left and the stack is empty.

Aborting a segment is always safe: if it turns out to be needed, the driver searches it itself.
"""

from __future__ import annotations

from collections import Counter, deque
from collections.abc import Container
from dataclasses import dataclass, field
from typing import Any

from fcp_orpar.cuts.history import History
from fcp_orpar.tracer import messages as M
from fcp_orpar.tracer.answers import PathLog
from fcp_orpar.tracer.paths import Position


@dataclass(eq=False)
class Basis:
    """A frozen state, for as long as segments rest on it."""

    number: int
    atoms: int
    writes: int = 0  # what the driver has changed since
    segments: int = 0
    retired: bool = False


@dataclass(eq=False)
class Segment:
    number: int
    basis: Basis
    depth: int
    position: bytes  # its events have been released up to here
    for_driver: bool
    certain: bool
    batches: deque[M.Batch] = field(default_factory=deque)
    children: deque[Segment] = field(default_factory=deque)  # given away, and not yet on the stack
    events: deque[list[Any]] = field(default_factory=deque)  # what is left of the batch being released
    paths: PathLog = field(default_factory=PathLog)
    worker: int | None = None
    batch: M.Batch | None = None  # the one being released
    ended: bool = False  # its last report has arrived
    dead: bool = False
    kept: int = 0  # while the driver runs a branch of it: the depth of the choice point that it goes on from

    @property
    def reached(self) -> bytes:
        """How far its holder has reported, whether or not that has been released."""
        return next((batch.position for batch in reversed(self.batches) if batch.position), self.position)


class Ledger:
    def __init__(self) -> None:
        self.pending: list[Segment] = []
        self.history = History()
        self.bases: set[Basis] = set()
        self.received: Counter[int] = Counter()  # the weight of each worker's reports
        self.released: Counter[int] = Counter()
        self.credited: set[int] = set()  # workers whose total released has changed
        self.arrivals: list[tuple[Segment, M.Batch]] = []  # for whatever does not wait its turn
        self._reporting: dict[int, Segment] = {}
        self._early: dict[int, list[M.Batch]] = {}  # from segments whose parent's report is still to come
        self._aborted: list[int] = []
        self._retired: list[int] = []

    def add(self, gifts: list[M.Gift], along: Position, basis: Basis) -> None:
        """The driver's own gifts, which lie to the left of all others."""
        self.pending += [self._enter(gift, along, basis, None) for gift in gifts]

    def _enter(self, gift: M.Gift, along: Position, basis: Basis, parent: Segment | None) -> Segment:
        self.history.enter(gift, parent.number if parent else None)
        certain = parent is None or parent.certain
        position = along.before_alternative(gift.length, gift.depth, gift.first).pack()
        segment = Segment(
            gift.segment, basis, gift.depth, position, gift.for_driver, certain and gift.certain
        )
        segment.ended = gift.for_driver
        if not segment.ended:
            self._reporting[segment.number] = segment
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
        segment.worker, segment.ended = batch.worker, batch.ending != M.MORE
        self.history.hear(batch)
        if segment.ended:
            del self._reporting[segment.number]
        fresh = []
        for event in batch.events:
            if event[0] == M.GIFTS:
                along = Position.unpack(event[1])
                children = [self._enter(M.Gift(*gift), along, segment.basis, segment) for gift in event[2]]
                segment.children += children
                fresh += children
            elif event[0] == M.CUT:
                self.abort([child for child in segment.children if child.depth > event[1]])
        if segment.dead:
            self.abort(fresh)
            self.release(batch)
        else:
            segment.batches.append(batch)
            self.arrivals.append((segment, batch))
        return fresh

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
                for batch in segment.batches:
                    self.release(batch)
                segment.batches.clear()
                if not segment.ended:
                    self._aborted.append(segment.number)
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
        for segment in self._reporting.values():
            segment.ended = True
            if not segment.dead:
                segment.batches.append(M.Batch(segment.number, 0, [], M.RETURNED, None, 0, 0, 0, [], 0))
        remaining = self.pending[:]
        while remaining:  # the next team owes nothing for them
            segment = remaining.pop()
            segment.batches = deque(batch._replace(weight=0) for batch in segment.batches)
            remaining += segment.children
        for account in (self._reporting, self._early, self.received, self.released, self.credited):
            account.clear()
        self._aborted, self._retired = [], []

    def take_aborts(self) -> bytes | None:
        if not self._aborted and not self._retired:
            return None
        notice = M.pack([M.ABORT, self._aborted, self._retired])
        self._aborted, self._retired = [], []
        return notice
