"""What workers and the driver tell each other. All of it is msgpack.

The search to the right of the driver is divided into *segments*: runs of alternatives of one choice
point, less whatever their holders have given away in turn. A task gives a worker some segments. Its
holder reports what happens in a segment as batches of events, in the order of the tree.
"""

from __future__ import annotations

from typing import Any, NamedTuple

import msgpack


def pack(message: object) -> bytes:
    return bytes(msgpack.packb(message, unicode_errors="surrogatepass"))


def unpack(content: bytes) -> Any:
    return msgpack.unpackb(content, unicode_errors="surrogatepass")


class Piece(NamedTuple):
    """The alternatives from `first` up to `end`, or to the last, of the call at `depth`."""

    segment: int
    depth: int
    first: int
    end: int | None


class Task(NamedTuple):
    """A prefix, and the open alternatives along it that go with it, the leftmost last."""

    frozen: int  # the state that the prefix starts from
    shared: int
    prefix: list[int]  # compressed
    pieces: list[Piece]
    copy: list[Any] | None = None  # a state to take up instead, where that is cheaper than tracing


class Gift(NamedTuple):
    """A new segment, as the driver hears of it."""

    segment: int
    depth: int
    first: int
    length: int  # of the path above its choice point
    for_driver: bool
    certain: bool  # no cut to its left can prune it, unless one prunes the segment that it came from


class Batch(NamedTuple):
    segment: int
    worker: int
    events: list[list[Any]]
    ending: int
    position: bytes | None  # how far the segment has got
    reads: int
    inferences: int
    weight: int  # what it uses of the worker's look-ahead
    atoms: list[str]  # those in its terms that the frozen state does not have
    race: int


# Events: the kind, then its content.
OUTPUT = 0  # a stream and text
ITEMS = 1  # findall results, as they lie in the bag area
HANDOVERS = 2  # positions, one after another
GIFTS = 3  # a position, and gifts along it, the rightmost first
CUT = 4  # the depth of the newest choice point that survived
ANSWERS = 5  # as ITEMS

# How a batch ends.
MORE = 0
DONE = 1
RETURNED = 2  # the driver must go on from the last position reported

# Notices: the kind, then its content.
FROZEN = 0
ABORT = 1  # segments, and frozen states that are needed no more
CREDIT = 2  # the total weight released, and the segment that the driver is waiting for
HEARTBEAT = 3

LEASE_SECONDS = 1.0  # explorers pause if the driver is silent for so long: nobody is asking for answers
DRIVER = -1
_OWNERS = 1 << 14


def segment_number(owner: int, count: int) -> int:
    return count * _OWNERS + owner + 1
