"""What the pool and the fleet say to each other, and the pipes for it. Each list begins with its kind."""

from __future__ import annotations

import os
from collections.abc import Callable, Iterator
from contextlib import suppress
from enum import IntEnum
from queue import SimpleQueue
from typing import Any, BinaryIO

import msgpack

Post = Callable[[list[Any]], None]


class Order(IntEnum):
    JOIN = 0  # address
    WANT = 1  # ticket, at least so many actors, and whether also one on each free CPU
    SEND = 2  # actor, bytes


class News(IntEnum):
    EXPECT = 0  # ticket, how many of the actors that it wants have room now
    STARTED = 1  # actor, node
    HEARD = 2  # actor, a list of bytes
    LOST = 3  # actor, reason
    TROUBLE = 4  # reason, whether it ends the queries that are running
    ENDED = 5  # reason


def read_all(pipe: int) -> Iterator[list[Any]]:
    """Until the pipe closes."""
    unpacker = msgpack.Unpacker(max_buffer_size=0)
    while data := os.read(pipe, 1 << 16):
        unpacker.feed(data)
        yield from unpacker


def write_all(outbox: SimpleQueue[list[Any] | None], pipe: BinaryIO) -> None:
    """Until None comes or the pipe breaks. On a thread of its own, no Ctrl-C can cut a message short."""
    with suppress(OSError), pipe:
        for message in iter(outbox.get, None):
            pipe.write(msgpack.packb(message))
            if outbox.empty():
                pipe.flush()
