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
        self._urged: tuple[int, int] | None = None

    def notices(self, awaited: Segment | None) -> list[tuple[bytes, int | None]]:
        ledger = self._ledger
        due = {w: 0 for w in ledger.credited if 4 * (ledger.released[w] - self._told[w]) >= self._lookahead}
        ledger.credited.clear()
        if awaited is not None and (worker := awaited.worker) is not None:
            starved = ledger.received[worker] - self._told[worker] >= self._lookahead
            if (starved and self._urged != (awaited.number, ledger.received[worker])) or worker in due:
                self._urged = (awaited.number, ledger.received[worker])
                due[worker] = awaited.number
        for worker in due:
            self._told[worker] = ledger.released[worker]
        return [(M.pack([M.CREDIT, self._told[worker], segment]), worker) for worker, segment in due.items()]
