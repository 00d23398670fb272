"""Telling when a search is better not paced.

Keeping near the front pays when one cut will throw away all the work. In a game, or in a loop of many first
solutions, cuts keep throwing away the near work and leave the rest, so the far work is the safer. Such a
search is taken back and shared oldest first, until no segment is left open: one *round*.
"""

from __future__ import annotations

from enum import Enum, auto

from fcp_orpar.cuts.ledger import Ledger

_TOLERATED_WASTE = 0.3


class Nesting(Enum):
    UNSEEN = auto()
    SEEN = auto()  # the work that is out must be taken back
    SHARED = auto()

    def after_reports(self, ledger: Ledger, least: float) -> Nesting:
        """Less waste than `least`, in inferences, shows nothing."""
        is_wasteful = ledger.wasted_in_round > max(least, _TOLERATED_WASTE * ledger.heard_in_round)
        return Nesting.SEEN if self is Nesting.UNSEEN and is_wasteful and any(ledger.open) else self

    def at_sharing(self, ledger: Ledger) -> Nesting:
        if any(ledger.open):
            return self
        return Nesting.SHARED if self is Nesting.SEEN else Nesting.UNSEEN
