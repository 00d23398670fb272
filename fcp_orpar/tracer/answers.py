"""Answers as the driver releases them."""

from __future__ import annotations

from collections.abc import Sequence
from operator import sub
from typing import NamedTuple

from fcp_orpar.machine import layout as L
from fcp_orpar.tracer.paths import AnswerPath


class Answer(NamedTuple):
    image: bytes
    path: AnswerPath | None  # None if not asked for, or longer than is kept


class Early(Answer):
    """One that an unordered search gives ahead of its turn."""

    __slots__ = ()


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


def _starts(words: memoryview) -> tuple[list[int], list[int]]:
    images, paths, top = [], [], len(words)
    while top:
        path = top - 2 - (words[top - 2] >> 3)
        top = path - 2 - (words[path - 2] >> 3)
        paths.append(path)
        images.append(top)
    return images[::-1], paths[::-1]


def _is_constant(words: memoryview) -> bool:
    content = words.tobytes()
    return content == content[:8] * len(words)


def _even_starts(words: memoryview) -> tuple[range, range] | None:
    """If every answer's image, and every path, is as long as the last one's."""
    if not words:
        return None
    path = 2 + (words[-2] >> 3)
    image = 2 + (words[-2 - path] >> 3)
    step = image + path
    if len(words) % step or not all(_is_constant(words[end - 2 :: step]) for end in (image, step)):
        return None
    return range(0, len(words), step), range(image, len(words), step)


class Logged:
    """Many answers as a machine logged them. Their paths are only worked out on demand."""

    def __init__(self, items: bytes, log: PathLog) -> None:
        self.items = items
        self.words = words = memoryview(items).cast("q")
        self.earlier = log.last
        self._paths: list[AnswerPath | None] = []
        # In words: where each answer's image starts, and its path. Two words of trailer follow each.
        self.image_starts: Sequence[int]
        self.path_starts: Sequence[int]
        self.image_starts, self.path_starts = _even_starts(words) or _starts(words)
        for number in self._lasting():
            end = self.image_starts[number + 1] if number + 1 < len(self) else len(words)
            log.next(items[8 * self.path_starts[number] : 8 * end - 16])

    def _lasting(self) -> list[int]:
        """The answers that the last one's path is made from: each keeps less than all those after it."""
        starts, words = self.path_starts, self.words
        numbers = range(len(starts) - 1, -1, -1)
        if isinstance(starts, range) and _is_constant(words[starts.start :: starts.step]):
            numbers = numbers[:1]
        lasting, least = [], L.MAX_PATH + 1
        for number in numbers:
            if 0 <= words[starts[number]] < least:
                least = words[starts[number]]
                lasting.append(number)
        return lasting[::-1]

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

    def even_images(self) -> bytes | None:
        """The images at equal distances from one another, if they are equally long."""
        if isinstance(self.image_starts, range):
            return self.items
        sizes = set(map(sub, self.path_starts, self.image_starts))
        if len(sizes) > 1:
            return None
        items, size = self.items, sizes.pop()
        return b"".join([items[8 * start : 8 * (start + size)] for start in self.image_starts])

    def path(self, number: int) -> AnswerPath | None:
        if not self._paths:
            log = PathLog(self.earlier)
            spans = zip(self.path_starts, [*self.image_starts[1:], len(self.words)], strict=True)
            self._paths = [log.next(self.items[8 * start : 8 * end - 16]) for start, end in spans]
        return self._paths[number]
