"""What workers and the driver tell each other. All of it is msgpack.

The search to the right of the driver is divided into *segments*: runs of alternatives of one choice
point, less whatever their holders have given away in turn. A task gives a worker some segments. Its
holder reports what happens in a segment as batches of events, in the order of the tree.
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any, NamedTuple

import msgpack

from fcp_orpar.tracer.paths import Prefix


def pack(message: object) -> bytes:
    return bytes(msgpack.packb(message, unicode_errors="surrogatepass"))


def unpack(content: bytes) -> Any:
    return msgpack.unpackb(content, unicode_errors="surrogatepass")


class Stride(NamedTuple):
    """Where a piece ends that goes only some way along a chain. `machine.paths.strides` has the terms."""

    step: int
    clause: int
    last: int  # the depth of its last link
    successor: int  # the segment that begins there


class Piece(NamedTuple):
    """The alternatives from `first` up to `end`, or to the last, of the call at `depth`.

    If its task has a `stop`, it is instead all that follows that call, down to the choice points at `depth`.
    """

    segment: int
    depth: int
    first: int
    end: int | None
    stride: Stride | None = None

    @classmethod
    def of(cls, fields: Sequence[Any]) -> Piece:
        segment, depth, first, end, stride = fields
        return cls(segment, depth, first, end, stride and Stride(*stride))


class Offer(NamedTuple):
    """A parked piece: one that waits with the driver until it is the leftmost that no worker has."""

    piece: Piece
    alternatives: Sequence[int]
    cost: int  # a guess at the inferences of each alternative, or of each step of a chain
    chain: Sequence[int] = ()  # its step and its clause, if it can be dealt in strides
    source: int = 0  # the retry label of its choice point

    def pack(self) -> list[Any]:
        every = self.alternatives
        return [self.piece, len(every) if isinstance(every, range) else every, *self[2:]]

    @classmethod
    def of(cls, fields: Sequence[Any]) -> Offer:
        piece, every = Piece.of(fields[0]), fields[1]
        return cls(
            piece, range(piece.first, piece.first + every) if type(every) is int else every, *fields[2:]
        )


class Task(NamedTuple):
    """A prefix, and the open alternatives along it that go with it, the leftmost last."""

    frozen: int  # the state that the prefix starts from
    shared: int
    prefix: Sequence[int]  # compressed
    pieces: list[Piece]
    copy: list[Any] | None = None  # a state to take up instead, where that is cheaper than tracing
    stop: int = 0  # the depth of the call at which its one piece begins, if not at an alternative
    caution: int = 0  # for work that was taken from another worker: see below

    def pack(self) -> bytes:
        return pack(
            self if self.caution else self[:-1] if self.stop else self[:-2] if self.copy else self[:-3]
        )

    @classmethod
    def of(cls, fields: Sequence[Any]) -> Task:
        frozen, shared, prefix, pieces, *rest = fields
        return cls(frozen, shared, prefix, [*map(Piece.of, pieces)], *rest)


class Gift(NamedTuple):
    """A new segment, as the driver hears of it."""

    segment: int
    depth: int
    first: int
    length: int  # of the path above its choice point
    for_driver: bool
    certain: bool  # no cut to its left can prune it, unless one prunes the segment that it came from
    end: int | None = None


class Rest(NamedTuple):
    """With a position, all that another worker needs to go on with a segment."""

    floor: int  # the choice points at this depth and above are not the segment's,
    first: int | None  # except for these alternatives of its own
    end: int | None
    caution: int


class Batch(NamedTuple):
    segment: int
    worker: int
    events: list[list[Any]]
    ending: int
    position: Prefix | None = None  # how far the segment has got
    reads: int = 0
    inferences: int = 0
    weight: int = 0  # what it uses of the worker's look-ahead
    atoms: Sequence[str] = ()  # those in its terms that the frozen state does not have
    race: int = 0
    successor: int = 0  # of a stride that has ended
    rest: Sequence[Any] | None = None  # if there is more to come after its position
    setting_out: int = 0  # what melting and tracing have cost since the last report, in inferences
    state: int = 0  # of the worker
    takers: Sequence[Sequence[int]] = ()  # each a worker, then the segments that this one has sent it
    speed: int = 0  # of the worker, if it is a real one

    @classmethod
    def of(cls, fields: list[Any]) -> Batch:
        fields[4] = fields[4] and Prefix(*fields[4])
        return cls(*fields)


# Events: the kind, then its content.
OUTPUT = 0  # a stream and text
ITEMS = 1  # findall results, as they lie in the bag area
HANDOVERS = 2  # positions, one after another
GIFTS = 3  # a position, and gifts along it, the rightmost first
CUT = 4  # the depth of the newest choice point that survived
ANSWERS = 5  # as ITEMS
PARKED = 6  # offers of this segment or of its gifts. With none, this segment's last offer stands
READY = 7  # for a task that is watched: the worker waits for GO
WITHDRAWN = 8  # gifts that will never be reported, though other workers may have them

# How a batch ends.
MORE = 0
DONE = 1
RETURNED = 2  # the driver must go on from the last position reported
LINKED = 3  # as RETURNED, unless the next segment is the successor
CRAMPED = 4  # as RETURNED, for want of memory

# The bits of a caution.
WATCHED = (
    1  # it may be what killed its last holder, so ask before beginning, and report after each slice at first
)
HANDED_OVER = 2  # the driver has run a branch of it

# What a worker is doing after a batch.
BUSY = 0
IDLE = 1  # it has turned to its scheduler
ASKING = 2  # it waits for ASSIGN or PASS

# Notices: the kind, then its content.
FROZEN = 0
ABORT = 1  # segments, and frozen states that are needed no more
CREDIT = 2  # the total weight released, and the segment that the driver is waiting for
HEARTBEAT = 3  # how long to go on without another; the longest time between reports; the least between splits
PACE = 4  # the quantum, or 0 for none; how long reports may wait; whether a chain is cause to park
ASSIGN = 5  # the first two of those, whether to report soon, and a task
PASS = 6  # nothing is parked
PARK = 7  # a segment to hand back
ROOM = 8  # how much memory an explorer may use
ADOPT = 9  # a task to do next, whatever else is waiting
SUMMARY = 10  # notices, the segments that are aborted, and the frozen states that are still needed
GO = 11

LEASE_SECONDS = 1.0  # explorers pause if the driver is silent for so long: nobody is asking for answers
DRIVER = -1
_OWNERS = 1 << 24


def segment_number(owner: int, count: int) -> int:
    return count * _OWNERS + owner + 1


def owner_of(segment: int) -> int:
    return segment % _OWNERS - 1
