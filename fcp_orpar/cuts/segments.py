"""Segments as the driver knows them, and the list of those that are still open, in the order of the tree."""

from __future__ import annotations

import math
from collections import deque
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Any

from fcp_orpar.tracer import messages as M
from fcp_orpar.tracer.answers import PathLog
from fcp_orpar.tracer.paths import Prefix


@dataclass(eq=False)
class Basis:
    """A frozen state, for as long as segments rest on it."""

    number: int
    atoms: int
    writes: int = 0  # what the driver has changed since
    segments: int = 0
    retired: bool = False
    is_begun: bool = False  # some worker has reported on it


@dataclass(eq=False)
class Segment:
    gift: M.Gift
    along: Prefix  # the branch that it was given from
    basis: Basis
    certain: bool
    round: int = 0  # the ledger's, when it was made
    moved_to: Prefix | None = None  # where its released events end, if not where its gift begins
    batches: deque[M.Batch] = field(default_factory=deque)
    children: deque[Segment] = field(default_factory=deque)  # given away, and not yet on the stack
    events: deque[list[Any]] = field(default_factory=deque)  # what is left of the batch being released
    paths: PathLog = field(default_factory=PathLog)
    worker: int | None = None
    batch: M.Batch | None = None  # the one being released
    offer: M.Offer | None = None  # as it was last parked
    lot: Lot | None = None
    is_parked: bool = False
    is_guess: bool = False  # a stride, which counts only if the segment before it ends where it begins
    dead: bool = False
    kept: int = 0  # while the driver runs a branch of it: the depth of the choice point that it goes on from
    parent: Segment | None = None  # while its outcome may matter to that one's other gifts
    unsettled: list[Segment] = field(default_factory=list)  # its gifts of unknown outcome, the nearest last
    cut: float = math.inf  # the least depth that it is known to cut to, if it is reached
    is_done: bool = False
    rest: M.Rest | None = None  # as of its last position, unless it has been parked since
    caution: int = 0
    strikes: int = 0  # the workers that have died with it since it last advanced
    name: int = field(init=False)  # its first number. It gets a new one when it is taken from a worker
    left: Segment | None = None  # its neighbours among the open segments
    right: Segment | None = None

    def __post_init__(self) -> None:
        self.name = self.number

    @property
    def number(self) -> int:
        return self.gift.segment

    @property
    def depth(self) -> int:
        return self.gift.depth

    @property
    def is_settled(self) -> bool:
        return self.is_done and not self.unsettled

    @property
    def position(self) -> Prefix:
        """Its events have been released up to here."""
        gift = self.gift
        return self.moved_to or self.along.above(gift.length).then(gift.depth, gift.first)

    @property
    def _reported(self) -> Prefix | None:
        for batch in (*reversed(self.batches), self.batch):
            if batch and batch.position:
                return batch.position
        return self.moved_to

    @property
    def reached(self) -> Prefix:
        """How far its holder has reported, whether or not that has been released."""
        return self._reported or self.position

    @property
    def start(self) -> Prefix:
        """For its next holder: the call that it has reached, or else the path above its choice point."""
        reported = self._reported
        return reported if reported and reported.stop else self.along.above(self.gift.length)

    def task(self) -> M.Task:
        """For its offer."""
        assert self.offer is not None
        shared, words, stop = self.start
        return M.Task(self.basis.number, shared, words, [self.offer.piece], None, stop, self.caution)


class OpenSegments:
    """Those that are alive and whose last report has yet to come."""

    def __init__(self) -> None:
        self._first: Segment | None = None

    def __iter__(self) -> Iterator[Segment]:
        segment = self._first
        while segment is not None:
            yield segment
            segment = segment.right

    def __contains__(self, segment: Segment) -> bool:
        return segment.left is not None or segment is self._first

    def insert(self, segment: Segment, after: Segment | None) -> None:
        segment.left, segment.right = after, after.right if after else self._first
        self._join(after, segment)
        self._join(segment, segment.right)

    def discard(self, segment: Segment) -> None:
        if segment in self:
            self._join(segment.left, segment.right)
            segment.left = segment.right = None

    def _join(self, left: Segment | None, right: Segment | None) -> None:
        if left is None:
            self._first = right
        else:
            left.right = right
        if right is not None:
            right.left = left


@dataclass
class Lot:
    """The parts into which one offer is dealt. Each that is done corrects the guess at the others."""

    cost: float
    rest: Segment | None = None
    trust: int = 1  # how many more strides may be dealt before one is heard of: the chain may have ended
