"""Answers as the driver releases them."""

from __future__ import annotations

from typing import NamedTuple

from fcp_orpar.machine import layout as L
from fcp_orpar.tracer.paths import AnswerPath


class Answer(NamedTuple):
    image: bytes
    path: AnswerPath | None  # None if not asked for, or longer than is kept


class PathLog:
    """A machine logs each answer's path as what it adds to the one before."""

    def __init__(self, last: AnswerPath | None = None) -> None:
        self.last = last

    def next(self, logged: bytes) -> AnswerPath | None:
        kept = int.from_bytes(logged[:8], "little", signed=True)
        if kept < 0:
            return None
        self.last = AnswerPath(self.last, kept, logged[8:])
        return self.last


class Logged:
    """Many answers as a machine logged them. Their paths are only worked out on demand."""

    def __init__(self, items: bytes, log: PathLog) -> None:
        self.items = items
        self.words = words = memoryview(items).cast("q")
        self.earlier = log.last
        self._paths: list[AnswerPath | None] = []
        # In words: where each answer's image starts, and its path. Two words of trailer follow each.
        self.image_starts: list[int] = []
        self.path_starts: list[int] = []
        lasting = []  # the answers that the last one's path is made from
        top, least_kept = len(words), L.MAX_PATH + 1
        while top:
            path = top - 2 - (words[top - 2] >> 3)
            if 0 <= words[path] < least_kept:
                least_kept = words[path]
                lasting.append(items[8 * path : 8 * top - 16])
            top = path - 2 - (words[path - 2] >> 3)
            self.path_starts.append(path)
            self.image_starts.append(top)
        self.image_starts.reverse()
        self.path_starts.reverse()
        for logged in reversed(lasting):
            log.next(logged)

    def __len__(self) -> int:
        return len(self.image_starts)

    def after(self, count: int) -> Logged:
        """All but the first `count`."""
        return (
            Logged(self.items[8 * self.image_starts[count] :], PathLog(self.path(count - 1)))
            if count
            else self
        )

    def image(self, number: int) -> bytes:
        return self.items[8 * self.image_starts[number] : 8 * self.path_starts[number] - 16]

    def path(self, number: int) -> AnswerPath | None:
        if not self._paths:
            log = PathLog(self.earlier)
            spans = zip(self.path_starts, [*self.image_starts[1:], len(self.words)], strict=True)
            self._paths = [log.next(self.items[8 * start : 8 * end - 16]) for start, end in spans]
        return self._paths[number]
