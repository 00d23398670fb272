"""The work to the right of the driver's machine, as a checkpoint keeps it: the ledger, with its reports.

A resumed run traces to where the machine stood, fences its choice points and freezes it. The saved reports
are filed as if workers had just made them, and each unfinished segment is given out as a lost worker's is.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

from fcp_orpar.cuts.segments import Segment
from fcp_orpar.machine import layout as L
from fcp_orpar.search.checkpoint import shapes as S
from fcp_orpar.search.checkpoint.images import Names, are_sound
from fcp_orpar.tracer import messages as M
from fcp_orpar.tracer.paths import expand


class Report(NamedTuple):
    """What is kept of a batch. Its atoms have the driver's numbers."""

    events: list[list[Any]]
    ending: int
    position: Sequence[Any] | None = None
    reads: int = 0
    inferences: int = 0
    successor: int = 0


class Entry(NamedTuple):
    """A segment. It comes after the one whose report gives it."""

    name: int
    root: Sequence[Any] | None  # for one on the stack: its gift, its branch, and what has been written since
    moved_to: Sequence[Any] | None
    is_guess: bool
    kept: int
    is_begun: bool  # its first report has been released in part, and has only the other events
    reports: Sequence[Sequence[Any]]
    offer: Sequence[Any] | None
    rest: Sequence[Any] | None
    caution: int
    path: bytes | None  # of the last answer released, to which the next one's is added

    @classmethod
    def of(cls, segment: Segment, is_root: bool, reports: list[Report]) -> Entry:
        gift = segment.gift._replace(segment=segment.name, certain=segment.certain)
        root = (gift, segment.along, segment.basis.writes) if is_root else None
        state = (segment.moved_to, segment.is_guess, segment.kept, segment.batch is not None)
        is_open = not reports or reports[-1].ending == M.MORE
        offer = segment.offer.pack() if segment.offer and is_open else None
        path = segment.paths.last.records().tobytes() if segment.paths.last else None
        return cls(segment.name, root, *state, reports, offer, segment.rest, segment.caution, path)


class Beyond(NamedTuple):
    fence: int | None  # the depth of the newest; None if the machine stands at it
    is_paced: bool
    bits: str  # a hash of which piece of state has which bit of the reads and writes
    inferences: int
    atoms: Names
    answers: bytes  # that were released and not read
    entries: Sequence[Sequence[Any]]


def _is_path(value: Any) -> bool:
    return S.many(S.INTEGER)(value) and all(depth > 0 for depth in expand(value)[::2])


def _is_records(value: Any) -> bool:
    return type(value) is bytes and len(value) % L.RECORD == 0


def _is_alternatives(value: Any) -> bool:
    return S.COUNT(value) or S.many(S.INTEGER)(value)


def _is_chain(value: Any) -> bool:
    return bool(value == [] or S.row(S.number(1), S.COUNT)(value))


def _is_event(event: Any) -> bool:
    return S.row(S.COUNT, *_EVENTS[event[0]])(event)


_END = S.optional(S.INTEGER)
_PREFIX = S.row(S.COUNT, _is_path, S.COUNT)
_GIFT = S.row(S.COUNT, S.COUNT, S.INTEGER, S.COUNT, S.FLAG, S.FLAG, _END)
_BYTES = S.exactly(bytes)
_EVENTS = {
    M.OUTPUT: (S.optional(S.exactly(str)), S.many(S.exactly(str))),
    M.ITEMS: (_BYTES,),
    M.HANDOVERS: (_BYTES,),
    M.GIFTS: (_PREFIX, S.many(_GIFT)),
    M.CUT: (S.COUNT,),
    M.ANSWERS: (_BYTES,),
}
_REPORT = S.row(S.many(_is_event), S.number(0, M.CRAMPED + 1), S.optional(_PREFIX), S.WORD, S.COUNT, S.COUNT)
_PIECE = S.row(S.COUNT, S.COUNT, S.INTEGER, _END, S.optional(S.row(S.number(1), S.COUNT, S.COUNT, S.COUNT)))
_ENTRY = S.row(
    S.COUNT,
    S.optional(S.row(_GIFT, _PREFIX, S.WORD)),
    S.optional(_PREFIX),
    S.FLAG,
    S.COUNT,
    S.FLAG,
    S.many(_REPORT),
    S.optional(S.row(_PIECE, _is_alternatives, S.number(1), _is_chain, S.COUNT)),
    S.optional(S.row(S.COUNT, _END, _END, S.COUNT)),
    S.COUNT,
    S.optional(_is_records),
)
_BEYOND = S.row(S.optional(S.COUNT), S.FLAG, S.exactly(str), S.COUNT, S.NAMES, _BYTES, S.many(_ENTRY))


def gifts_in(reports: Sequence[Sequence[Any]]) -> Iterator[M.Gift]:
    events = (event for report in reports for event in report[0] if event[0] == M.GIFTS)
    return (M.Gift(*gift) for event in events for gift in event[2])


def is_sound(fields: Any) -> bool:
    if not _BEYOND(fields):
        return False
    beyond = Beyond(*fields)
    atoms, entries = {number for number, _ in beyond.atoms}, [Entry(*each) for each in beyond.entries]
    events = [event for entry in entries for report in entry.reports for event in report[0]]
    logs: list[Any] = [
        [M.ANSWERS, beyond.answers],
        *(event for event in events if event[0] in (M.ITEMS, M.ANSWERS)),
    ]
    return _is_tree(entries) and all(are_sound(items, kind == M.ANSWERS, atoms) for kind, items in logs)


def _is_tree(entries: list[Entry]) -> bool:
    """Each segment that is not the driver's has one entry, in its place, and no report follows a last one."""
    awaited: set[int] = set()
    names: list[int] = []
    for entry in entries:
        gifts = [*gifts_in(entry.reports)]
        if entry.root is None and entry.name not in awaited:
            return False
        if entry.root is not None and (
            entry.root[0][0] != entry.name or (entry.root[0][4] and entry.reports)
        ):
            return False
        if any(report[1] != M.MORE for report in entry.reports[:-1]) or (
            entry.is_begun and not entry.reports
        ):
            return False
        names += [entry.name] * (entry.root is not None) + [gift.segment for gift in gifts]
        awaited.discard(entry.name)
        awaited.update(gift.segment for gift in gifts if not gift.for_driver)
    return not awaited and len(set(names)) == len(names)
