"""From what a checkpoint keeps of the ledger to the ledger. The machine stands where it stood."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Sequence
from typing import Any

from fcp_orpar.cuts.segments import Segment
from fcp_orpar.loader.prolog import Prolog
from fcp_orpar.machine.paths.speculation import DEALT_BITS, NEW_GLOBALS_BIT
from fcp_orpar.search.checkpoint.beyond import Beyond, Entry, Report
from fcp_orpar.search.checkpoint.identity import bits_digest
from fcp_orpar.search.checkpoint.images import renumbering
from fcp_orpar.search.driver.driver import Driver
from fcp_orpar.tracer import messages as M
from fcp_orpar.tracer.answers import Answer, PathLog
from fcp_orpar.tracer.items import split_answers
from fcp_orpar.tracer.paths import Prefix

_ANY_STATE = DEALT_BITS | NEW_GLOBALS_BIT


def _prefix(fields: Sequence[Any] | None) -> Prefix | None:
    return None if fields is None else Prefix(*fields)


class Unpacker:
    def __init__(self, engine: Prolog, driver: Driver, beyond: Beyond) -> None:
        self._driver, self._beyond = driver, beyond
        self._numbers: dict[int, int] = defaultdict(driver.sharing.new_segment)
        self._renumber = renumbering(engine, beyond.atoms)
        self._are_bits_alike = beyond.bits == bits_digest(engine)

    def unpack(self) -> None:
        """The atoms are made first, as freezing the machine is what keeps them."""
        driver, beyond, ledger = self._driver, self._beyond, self._driver.ledger
        entries = [Entry(*each) for each in beyond.entries]
        batches = [[self._batch(entry, Report(*each)) for each in entry.reports] for entry in entries]
        unread = reversed(split_answers(self._renumber(beyond.answers, True)))
        writes = {self._bits(entry.root[2]) for entry in entries if entry.root}
        bases = driver.resume(beyond.fence, beyond.is_paced, writes)
        driver.sharing.pacing.gained(beyond.inferences)  # it would all be lost by taking the work back
        unfinished = []
        for entry, its in zip(entries, batches, strict=True):
            if entry.root is not None:
                gift, along, written = entry.root
                ledger.add([self._gift(gift)], Prefix(*along), bases[self._bits(written)])
            segment = ledger.pending[-1] if entry.root else ledger.unended(self._numbers[entry.name])
            self._fill(segment, entry, its)
            unfinished.append(segment)
        driver.post.recovery.take_over(unfinished)
        driver.answers += [Answer(image, PathLog().next(logged)) for image, logged in unread]

    def _fill(self, segment: Segment, entry: Entry, batches: list[M.Batch]) -> None:
        segment.moved_to, segment.is_guess, segment.kept = _prefix(entry.moved_to), entry.is_guess, entry.kept
        if entry.path is not None:
            segment.paths.next(bytes(8) + entry.path)
        for batch in batches:
            self._driver.ledger.receive(batch)
        segment.worker, segment.caution = M.DRIVER, entry.caution
        segment.rest = M.Rest(*entry.rest) if entry.rest else None
        if entry.offer is not None:
            offer = M.Offer.of(entry.offer)
            stride = offer.piece.stride
            stride = stride and stride._replace(successor=self._numbers[stride.successor])
            segment.offer = offer._replace(piece=offer.piece._replace(stride=stride))
        if entry.is_begun and segment.batches:
            self._driver.releaser.begin(segment)

    def _bits(self, bits: int) -> int:
        return bits | _ANY_STATE if bits & _ANY_STATE and not self._are_bits_alike else bits

    def _gift(self, fields: Sequence[Any]) -> M.Gift:
        return M.Gift(self._numbers[fields[0]], *fields[1:])

    def _batch(self, entry: Entry, report: Report) -> M.Batch:
        events, position = [*map(self._event, report.events)], _prefix(report.position)
        batch = M.Batch(self._numbers[entry.name], M.DRIVER, events, report.ending, position)
        successor = self._numbers[report.successor]
        return batch._replace(
            reads=self._bits(report.reads), inferences=report.inferences, successor=successor
        )

    def _event(self, event: list[Any]) -> list[Any]:
        if event[0] == M.GIFTS:
            return [M.GIFTS, event[1], [*map(self._gift, event[2])]]
        if event[0] in (M.ITEMS, M.ANSWERS):
            return [event[0], self._renumber(event[1], event[0] == M.ANSWERS)]
        return event
