"""From the ledger to what a checkpoint keeps of it."""

from __future__ import annotations

import struct
from collections.abc import Iterable
from typing import Any

from fcp_orpar.cuts.segments import Segment
from fcp_orpar.loader.prolog import Prolog
from fcp_orpar.machine.primitives.bags import ANSWERS
from fcp_orpar.search.checkpoint.beyond import Beyond, Entry, Report, gifts_in
from fcp_orpar.search.checkpoint.identity import bits_digest
from fcp_orpar.search.checkpoint.images import Unsavable, atoms_in, names_of
from fcp_orpar.search.driver.driver import Driver
from fcp_orpar.tracer import messages as M
from fcp_orpar.tracer.answers import Answer
from fcp_orpar.tracer.branch import Branch

MOST_BYTES = 32 << 20  # of answers, findall results, output and handovers


def _logged(answer: Answer) -> bytes:
    path = struct.pack("q", -1) if answer.path is None else bytes(8) + answer.path.records().tobytes()
    return b"".join(each + struct.pack("qq", len(each), ANSWERS) for each in (answer.image, path))


class Packer:
    """A segment is cut short before a report that cannot be kept, and is searched again from there."""

    def __init__(self, engine: Prolog, driver: Driver) -> None:
        self._engine, self._driver = engine, driver
        self._room = MOST_BYTES
        self._inferences = 0
        self._atoms: set[int] = set()

    def pack(self, unread: Iterable[Answer]) -> Beyond | None:
        driver = self._driver
        try:
            answers = self._note_atoms(b"".join(map(_logged, unread)))
            trees = [self._tree(root) for root in reversed(driver.ledger.pending)]
        except Unsavable:
            return None
        fence = None if driver.is_at_fence else Branch(self._engine.memory).fence_depth()
        atoms = names_of(self._engine, self._atoms)
        entries = [entry for tree in reversed(trees) for entry in tree]
        return Beyond(
            fence, driver.post.is_paced, bits_digest(self._engine), self._inferences, atoms, answers, entries
        )

    def _tree(self, root: Segment) -> list[Entry]:
        """From left to right, so that the nearest work is the surest of room."""
        entries, remaining = [], [root]
        while remaining:
            segment = remaining.pop()
            reports = self._reports(segment)
            entries.append(Entry.of(segment, segment is root, reports))
            given = {gift.segment for gift in gifts_in(reports) if not gift.for_driver}
            remaining += [child for child in segment.children if child.name in given]
        return entries

    def _reports(self, segment: Segment) -> list[Report]:
        reports = []
        if segment.batch is not None:
            reports.append(self._report(segment, segment.batch._replace(events=[*segment.events])))
        try:
            for batch in segment.batches:
                reports.append(self._report(segment, batch))
        except Unsavable:
            return [*reports, Report([], M.RETURNED)]
        is_aborted = (
            segment.dead and not segment.gift.for_driver and all(each.ending == M.MORE for each in reports)
        )
        return reports + [Report([], M.RETURNED)] * is_aborted

    def _report(self, segment: Segment, batch: M.Batch) -> Report:
        events = [
            self._event(event, segment, batch)
            for event in batch.events
            if event[0] not in (M.PARKED, M.READY, M.WITHDRAWN)
        ]
        self._inferences += batch.inferences
        return Report(events, batch.ending, batch.position, batch.reads, batch.inferences, batch.successor)

    def _event(self, event: list[Any], segment: Segment, batch: M.Batch) -> list[Any]:
        kind = event[0]
        if kind == M.OUTPUT:
            self._take_room(sum(map(len, event[2])))
        elif kind in (M.HANDOVERS, M.ITEMS, M.ANSWERS):
            self._take_room(len(event[1]))
        if kind not in (M.ITEMS, M.ANSWERS):
            return event
        items = self._driver.releaser.with_own_atoms(event[1], kind == M.ANSWERS, segment, batch)
        return [kind, self._note_atoms(items)]

    def _note_atoms(self, items: bytes) -> bytes:
        self._atoms |= atoms_in(items)
        return items

    def _take_room(self, size: int) -> None:
        if size > self._room:
            raise Unsavable
        self._room -= size
