"""When a worker was busy, and with what, in bounded space."""

from __future__ import annotations

from collections.abc import Iterable
from typing import NamedTuple

MOST_SPANS = 512
_FINEST = 1e-5


class Span(NamedTuple):
    """The worker was idle for whatever part of it was spent neither exploring nor tracing."""

    start: float
    end: float
    exploring: float
    tracing: float
    segment: int

    def joined(self, later: Span) -> Span:
        segment = self.segment if self.exploring >= later.exploring else later.segment
        exploring, tracing = self.exploring + later.exploring, self.tracing + later.tracing
        return Span(self.start, max(self.end, later.end), exploring, tracing, segment)


class Timeline:
    """Neighbouring spans are joined while they fit in the resolution, which grows with the run."""

    def __init__(self, most: int = MOST_SPANS) -> None:
        self.spans: list[Span] = []
        self._most = most
        self._resolution = 0.0

    def add(self, start: float, seconds: float, explored: int, traced: int, segment: int) -> None:
        """The time is divided as the calls were. With no calls, it went on setting out."""
        exploring = seconds * explored / (explored + traced or 1)
        self.extend([Span(start, start + seconds, exploring, seconds - exploring, segment)])

    def extend(self, spans: Iterable[Span]) -> None:
        for span in spans:
            self._append(self.spans, span)
            if len(self.spans) > self._most:
                self._coarsen()

    def _append(self, spans: list[Span], span: Span) -> None:
        if spans and span.end - spans[-1].start <= self._resolution:
            spans[-1] = spans[-1].joined(span)
        else:
            spans.append(span)

    def _coarsen(self) -> None:
        """Any two spans in a row then exceed the resolution, so about half of them go."""
        self._resolution = max(4 * (self.spans[-1].end - self.spans[0].start) / self._most, _FINEST)
        fewer: list[Span] = []
        for span in self.spans:
            self._append(fewer, span)
        self.spans = fewer
