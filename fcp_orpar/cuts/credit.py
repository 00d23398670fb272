"""Bounding how far explorers run ahead of the reader.

A worker may have `lookahead` units of reports that the driver has not yet released. One that is over
its limit gets more only for the segment that the driver is waiting for.
"""

from __future__ import annotations

from collections import Counter

from fcp_orpar.cuts.ledger import Ledger
from fcp_orpar.cuts.segments import Segment
from fcp_orpar.tracer import messages as M


class Credit:
    def __init__(self, ledger: Ledger, lookahead: int) -> None:
        self._ledger = ledger
        self._lookahead = lookahead
        self._told: Counter[int] = Counter()
        self._urged: dict[int, tuple[int, int]] = {}  # each worker's last notice: its segment, and when

    def notices(self, awaited: Segment | None) -> list[tuple[bytes, int | None]]:
        ledger = self._ledger
        due = {w: 0 for w in ledger.credited if 4 * (ledger.released[w] - self._told[w]) >= self._lookahead}
        ledger.credited.clear()
        if awaited is not None and (worker := awaited.worker) is not None:
            starved = ledger.received[worker] - self._told[worker] >= self._lookahead
            is_urged = self._urged.get(worker) == (awaited.number, ledger.received[worker])
            if (starved and not is_urged) or worker in due:
                due[worker] = awaited.number
        for worker, segment in due.items():
            self._urged[worker] = (segment, ledger.received[worker])
            self._told[worker] = ledger.released[worker]
        return [(M.pack([M.CREDIT, self._told[worker], segment]), worker) for worker, segment in due.items()]
