"""What became of a search's segments, for its statistics."""

from __future__ import annotations

from dataclasses import dataclass

from fcp_orpar.tracer import messages as M

MOST_SEGMENTS = 2000
_MOST_UNUSED = 100_000


@dataclass
class Record:
    number: int
    parent: int | None  # None for a gift of the driver
    depth: int
    alternative: int
    worker: int | None = None
    inferences: int = 0


class History:
    """The first segments are kept, so every record's parent has one too."""

    def __init__(self) -> None:
        self.records: dict[int, Record] = {}
        self.unused: set[int] = set()  # none of their reports has had its turn
        self.count = 0

    def enter(self, gift: M.Gift, parent: int | None) -> None:
        self.count += 1
        if len(self.records) < MOST_SEGMENTS:
            self.records[gift.segment] = Record(gift.segment, parent, gift.depth, gift.first)
        if not gift.for_driver and len(self.unused) < _MOST_UNUSED:
            self.unused.add(gift.segment)

    def hear(self, segment: int, batch: M.Batch) -> None:
        if (record := self.records.get(segment)) is not None and (batch.inferences or record.worker is None):
            record.worker = batch.worker
            record.inferences += batch.inferences
