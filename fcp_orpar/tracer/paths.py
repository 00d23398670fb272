"""Paths: a node of the search tree, named by the alternatives that lead to it.

A record `(depth, alternative)` says that the call that was number `depth` on the branch took that
alternative after an earlier one had been taken. Calls with no record take their first. So going forward
costs nothing, a tracer skips every failed branch, and the order of paths is the sequential order.
"""

from __future__ import annotations

import re
import struct
from array import array
from collections.abc import Iterator, Sequence
from itertools import groupby
from typing import NamedTuple

from fcp_orpar.machine import layout as L

_HEADER = struct.Struct("qqqq")
_RUN = re.compile(r"(\d+):(-?\d+)(?:x(\d+))?", re.ASCII)
ROOT = "0"
_MOST_RECORDS = 4 * L.MAX_PATH
_MALFORMED = "a prefix is cut short, or is too long"


class Position(NamedTuple):
    """A node, as `layout` describes it. The records are flat: a depth, an alternative, a depth..."""

    shared: int
    records: Sequence[int]
    stop: int

    @classmethod
    def unpack(cls, content: bytes) -> Position:
        size, shared, stop, _ = _HEADER.unpack_from(content)
        return cls(shared, array("q", content[L.POSITION_RECORDS : size]), stop)

    def pack(self) -> bytes:
        size = L.POSITION_RECORDS + 8 * len(self.records)
        return _HEADER.pack(size, self.shared, self.stop, -1) + array("q", self.records).tobytes()

    @property
    def depth(self) -> int:
        return self.stop or self.records[-2]


class Prefix(NamedTuple):
    """A position with its records compressed, as messages carry it. A long chain costs it nothing."""

    shared: int
    words: Sequence[int]
    stop: int = 0

    def position(self) -> Position:
        return Position(self.shared, expand(self.words), self.stop)

    def above(self, length: int) -> Prefix:
        """Its first `length` records, counting those that are left out."""
        words, index, left = self.words, 0, length - self.shared
        while left > 0 and index < len(words):
            count = max(-words[index], 1)
            if count > left:
                return Prefix(self.shared, [*words[:index], -left, *words[index + 1 : index + 3]])
            left -= count
            index += 3 if words[index] < 0 else 2
        return Prefix(min(self.shared, length), words[:index])

    def then(self, depth: int, alternative: int, count: int = 1, step: int = 0) -> Prefix:
        """With more records: this one, and others like it at equal steps, `count` in all."""
        last = _measure(self.words)[1]
        more = (1 - count, step, alternative) if count > 1 else ()
        return Prefix(self.shared, [*self.words, depth - last, alternative, *more])

    @property
    def length(self) -> int:
        """Of the records that are not left out."""
        return _measure(self.words)[0]


def _measure(words: Sequence[int]) -> tuple[int, int]:
    """How many records they spell, and the depth of the last."""
    index = length = depth = 0
    while index < len(words) - 1:
        count, index = (-words[index], index + 1) if words[index] < 0 else (1, index)
        length, depth, index = length + count, depth + count * words[index], index + 2
    return length, depth


def _runs(records: Sequence[int]) -> list[tuple[int, int, int]]:
    depths = records[::2]
    steps = zip((b - a for a, b in zip([0, *depths], depths, strict=False)), records[1::2], strict=True)
    return [(*step, sum(1 for _ in run)) for step, run in groupby(steps)]


def compress(records: Sequence[int]) -> list[int]:
    """Steps in depth, which are small, each followed by its alternative. `-n` repeats a step n times."""
    return [word for step, taken, count in _runs(records) for word in (-count, step, taken)[count == 1 :]]


def _spelled(words: Sequence[int]) -> Iterator[tuple[int, int, int]]:
    """The count, the step and the alternative of each run."""
    remaining = iter(words)
    for word in remaining:
        count, step = (-word, next(remaining, None)) if word < 0 else (1, word)
        alternative = next(remaining, None)
        if step is None or alternative is None:
            raise ValueError(_MALFORMED)
        yield count, step, alternative


def expand(words: Sequence[int]) -> list[int]:
    records: list[int] = []
    depth = 0
    for count, step, alternative in _spelled(words):
        if len(records) // 2 + count > _MOST_RECORDS:
            raise ValueError(_MALFORMED)
        for _ in range(count):
            depth += step
            records += (depth, alternative)
    return records


def path_text(records: Sequence[int]) -> str:
    """As users see it: `4:1x3.7:2` is three steps of 4 calls to alternative 1, then 7 calls to 2."""
    runs = (f"{step}:{taken}" + (f"x{count}" if count > 1 else "") for step, taken, count in _runs(records))
    return ".".join(runs) or ROOT


def parse_path(text: str) -> list[int]:
    words = []
    for run in text.split(".") if text != ROOT else ():
        match = _RUN.fullmatch(run)
        if match is None or int(match[1]) == 0 or not 0 < int(match[3] or 1) <= L.MAX_PATH:
            raise ValueError(f"{text!r} is not a path: take one from an answer")
        words += [-int(match[3] or 1), int(match[1]), int(match[2])]
    return expand(words)


class AnswerPath:
    """The path of an answer, which shares its start with earlier answers' and is only spelled on demand."""

    __slots__ = ("_added", "_earlier", "_kept")
    _kept: int

    def __init__(self, earlier: AnswerPath | None, kept: int, added: bytes) -> None:
        while earlier is not None and earlier._kept >= kept:
            earlier = earlier._earlier
        self._earlier: AnswerPath | None = earlier
        self._kept = kept
        self._added = added

    def records(self) -> array[int]:
        parts = [self._added]
        link = self
        while link._earlier is not None:
            parts.append(link._earlier._added[: (link._kept - link._earlier._kept) * L.RECORD])
            link = link._earlier
        return array("q", b"".join(reversed(parts)))

    def __str__(self) -> str:
        return path_text(self.records())
