"""The timelines and segments of a search, as the statistics hold them."""

from __future__ import annotations

from collections.abc import Container, Iterable, Sequence
from typing import TYPE_CHECKING, Any

from fcp_orpar.tracer.timeline import Span, Timeline

if TYPE_CHECKING:
    from fcp_orpar.cuts.history import History

_MOST_SPANS_IN_ALL = 20_000
_FEWEST_SPANS = 8
_DIGITS = 7


def timeline_rows(
    spans: Iterable[Sequence[Any]], origin: float, unused: Container[int], workers: int
) -> list[list[float]]:
    """Rows of a start and an end, from `origin`, and the seconds spent exploring, tracing and pruned."""
    timeline = Timeline(max(_MOST_SPANS_IN_ALL // workers, _FEWEST_SPANS))
    timeline.extend(Span(*span) for span in list(spans))
    rows = []
    for start, end, exploring, tracing, segment in timeline.spans:
        pruned = exploring if segment in unused else 0.0
        row = (max(start - origin, 0.0), max(end - origin, 0.0), exploring - pruned, tracing, pruned)
        rows.append([round(each, _DIGITS) for each in row])
    return rows


def segment_rows(history: History | None) -> dict[str, Any]:
    if history is None:
        return {"segments": [], "segments_omitted": 0}
    rows = [vars(each) | {"pruned": number in history.unused} for number, each in history.records.items()]
    return {"segments": rows, "segments_omitted": history.count - len(rows)}
