"""What the driver, the queues and the workers say to each other.

A *place* is a process: a worker's (0, 1, 2...), the driver's, or a host of queues (-2, -3...). A worker's and
the driver's address is its place, and a queue's address tells its place. None is used twice in a query.
A carrier must keep the order of messages from one address to another, and nothing more.
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any, NamedTuple, Protocol

DRIVER = -1
_QUEUES_A_PLACE = 4096


def queue_address(place: int, number: int) -> int:
    return place * _QUEUES_A_PLACE - number


def place_of(address: int) -> int:
    return address if address >= DRIVER else -(-address // _QUEUES_A_PLACE)


class Enqueue(NamedTuple):
    """A request to be relieved of work. The prefix stays with `owner` until it is claimed."""

    owner: int
    serial: int
    load: int = 0


class Dequeue(NamedTuple):
    """A request for work. An owner numbers all its requests, and the newest replaces the others."""

    owner: int
    serial: int
    labels: bytes = b""  # what the owner's machine holds already, for the giver to leave out
    copied: bool = False  # a queue below has kept it


class Quiet(NamedTuple):
    """To the broker: the owner has work, but none to spare."""

    owner: int
    serial: int


class Match(NamedTuple):
    """From `queue` to a dequeuer: claim the flag of your request `serial`, then the enqueuer's."""

    serial: int
    queue: int
    enqueuer: int
    enqueue_serial: int


class Claim(NamedTuple):
    """To an enqueuer: this dequeue request is reserved for you. Answer with a Task or a Release."""

    dequeuer: int
    serial: int
    labels: bytes = b""


class Release(NamedTuple):
    """To a dequeuer: the enqueuer's flag was gone, so ask again."""

    serial: int


class Task(NamedTuple):
    """From an enqueuer straight to the dequeuer whose request `serial` it serves."""

    giver: int
    serial: int
    prefix: bytes


class Notice(NamedTuple):
    """From the driver to one explorer or, if it has a number, to all, down through the queues."""

    body: bytes
    number: int = 0


class Parcel(NamedTuple):
    """What a worker has to tell the driver. `handovers` holds (giver, taker, +given or -taken) triples."""

    worker: int
    number: int  # among that worker's
    reports: list[bytes]
    handovers: Sequence[Sequence[int]] = ()


class Reports(NamedTuple):
    """To the driver, perhaps through relays."""

    parcels: Sequence[Parcel]
    urgent: bool = False  # no relay may hold it


class Receipt(NamedTuple):
    """To a worker: the driver has so many of its parcels, which it need keep no longer."""

    parcels: int


class Wiring(NamedTuple):
    """All that a member knows of its team."""

    above: int  # the queue that has its requests and reports; DRIVER above the root
    workers: Sequence[int] = ()  # those below a queue, or the peers of a thief
    queues: Sequence[int] = ()  # below a queue
    reports_to: int = DRIVER
    following: int = DRIVER  # in the ring


class Branch(NamedTuple):
    """What changes at one address of the tree, and below it."""

    address: int
    wiring: Sequence[Any] | None
    is_behind: bool  # some worker here is new, or may have missed messages
    below: Sequence[Sequence[Any]]


class CatchUp(NamedTuple):
    notices: int  # how many there have been to all
    summary: bytes  # one notice that stands for them
    gone: Sequence[int]  # every worker that has been lost


class Rewire(NamedTuple):
    """Down through the queues, in order with the notices, when members have come or gone."""

    version: int
    gone: Sequence[int] | None  # the workers just lost. Unless it is None, every member is told
    branch: Sequence[Any] | None
    catch_up: Sequence[Any] | None


class Load(NamedTuple):
    """From a worker to a peer that may steal from it. Zero is any load up to the splitting threshold."""

    owner: int
    load: int


class Token(NamedTuple):
    """Round the ring of stealing workers: what those that it has passed have done."""

    black: bool  # one has been given something since the last round
    balance: int  # messages sent, less those received
    parcels: int
    workers: int
    notices: int  # a worker keeps it until it has heard so many to all
    version: int  # and has heard of the latest loss
    lap: int


class Alarm(NamedTuple):
    """From a node to itself. The carrier delivers it after so long."""

    seconds: float


class Failure(NamedTuple):
    """From a carrier to the driver: the search cannot go on."""

    reason: str


Message = (
    Enqueue
    | Dequeue
    | Quiet
    | Match
    | Claim
    | Release
    | Task
    | Notice
    | Reports
    | Receipt
    | Rewire
    | Load
    | Token
    | Alarm
    | Failure
)
Envelope = tuple[int, Message]

_KINDS: tuple[type[Message], ...] = Message.__args__
_CODES = {kind: code for code, kind in enumerate(_KINDS)}


class Node(Protocol):
    """Anything with an address."""

    def receive(self, messages: Sequence[Message], now: float) -> list[Envelope]:
        """Handle the messages that have been waiting, and say what to send to whom."""


def notices_first(messages: Sequence[Message]) -> Sequence[Message]:
    """An abort must not wait behind requests for the work that it aborts."""
    if len(messages) < 2:
        return messages
    return sorted(messages, key=lambda message: not isinstance(message, Notice | Rewire))


def to_wire(envelope: Envelope) -> list[Any]:
    """The envelope as a list that msgpack can pack."""
    address, message = envelope
    return [address, _CODES[type(message)], *message]


def from_wire(fields: Sequence[Any]) -> Envelope:
    address, code, *rest = fields
    return address, _KINDS[code](*rest)
