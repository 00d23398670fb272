"""Answers as the driver releases them."""

from __future__ import annotations

from typing import NamedTuple

from fcp_orpar.tracer.paths import AnswerPath


class Answer(NamedTuple):
    image: bytes
    path: AnswerPath | None  # None if not asked for, or longer than is kept


class PathLog:
    """A machine logs each answer's path as what it adds to the one before."""

    def __init__(self) -> None:
        self._last: AnswerPath | None = None

    def next(self, logged: bytes) -> AnswerPath | None:
        kept = int.from_bytes(logged[:8], "little", signed=True)
        if kept < 0:
            return None
        self._last = AnswerPath(self._last, kept, logged[8:])
        return self._last
