"""What the driver has to tell its team: tasks, frozen states, aborts, credit and parked work."""

from __future__ import annotations

from collections.abc import Callable

from fcp_orpar.cuts.credit import Credit
from fcp_orpar.cuts.ledger import Ledger
from fcp_orpar.queue.pool import Notice, Pool
from fcp_orpar.queue.window import Window
from fcp_orpar.search.driver.nesting import Nesting
from fcp_orpar.tracer import messages as M
from fcp_orpar.tracer.settings import DEFAULT_GRAIN, FIRST_ROOM, LONGEST_SLICE, Settings

_TOLERATED_WASTE = 8  # a search that was taken to be exhaustive may throw away one part in so many
_LARGE_NOTICE = 2 << 20
_WORKERS_A_NODE = 16
_BYTES_A_SECOND = 125e6


class Post:
    def __init__(self, ledger: Ledger, settings: Settings, new_segment: Callable[[], int]) -> None:
        self._ledger, self._settings = ledger, settings
        self.window = Window(settings)
        self.pool = Pool(ledger, self.window, new_segment)
        self.tasks: list[bytes] = []
        self._heartbeat = 0.0
        self._borrowed: int | None = None
        self.has_wasted = False
        self.nesting = Nesting.UNSEEN
        self.start_afresh()

    def start_afresh(self) -> None:
        """For explorers that have heard nothing."""
        self._credit = Credit(self._ledger, self._settings.lookahead)
        self._broadcasts: list[bytes] = []
        self._room = FIRST_ROOM
        self.is_paced, self._may_deal_chains = False, self._settings.may_pace
        self.tasks.clear()

    def meet(self, workers: int, borrowed: int | None) -> None:
        """The `borrowed` worker searches only while the driver waits."""
        self.pool.meet(workers)
        self._borrowed = borrowed

    @property
    def longest_slice(self) -> int:
        """Of the driver's own machine, during which those who ask for work get no answer."""
        is_dealing = self.is_paced and any(self._ledger.open)
        return (
            max(self._settings.grain, self._settings.scaled(DEFAULT_GRAIN)) if is_dealing else LONGEST_SLICE
        )

    def delivery_seconds(self, notice: bytes) -> float:
        """A guess at how long a large one takes to reach a node, and from there each of its workers."""
        is_slow = self._borrowed is None and len(notice) > _LARGE_NOTICE
        return is_slow * len(notice) * (1 + min(self.pool.workers, _WORKERS_A_NODE)) / _BYTES_A_SECOND

    def broadcast(self, notice: bytes) -> None:
        self._broadcasts.append(notice)

    @property
    def may_pace(self) -> bool:
        return self._settings.may_pace and self.nesting is not Nesting.SHARED

    def pace(self, is_paced: bool) -> None:
        if (is_paced, self.may_pace) != (self.is_paced, self._may_deal_chains):
            self.is_paced, self._may_deal_chains = is_paced, self.may_pace
            self.broadcast(M.pack([M.PACE, *(self.pool.pace if is_paced else (0, 0.0)), self.may_pace]))

    def make_room(self, needed: int | None = None) -> None:
        """Let explorers use several times what the search has needed, which is at least what they had."""
        if needed is None or 2 * needed > self._room:
            self._room = min(4 * (needed or self._room), self._settings.memory_limit)
            self.broadcast(M.pack([M.ROOM, self._room]))

    def notices(self, now: float, useful: int, retraced: int, is_waiting: bool) -> list[Notice]:
        """`useful` counts the inferences made in order, and `retraced` those that the driver repeated."""
        ledger = self._ledger
        self.window.account(useful, ledger.wasted)
        # What the driver repeats overlaps with the workers' search only if they are near the front.
        lost = max(ledger.wasted, retraced * (self.pool.workers - 1))
        self.has_wasted |= _TOLERATED_WASTE * lost > useful + 100 * self._settings.grain
        if self.is_paced:
            self.nesting = self.nesting.after_reports(ledger, self.pool.least_in_hand)
        elif ledger.pending and self.may_pace and (ledger.parked or self.has_wasted):
            self.pace(True)
        if ledger.pending and now - self._heartbeat > M.LEASE_SECONDS / 2:
            self._heartbeat = now
            self.broadcast(M.pack([M.HEARTBEAT]))
        notices = ledger.take_aborts() + [(each, None) for each in self._broadcasts]
        self._broadcasts.clear()
        notices += self.pool.deal(None if is_waiting else self._borrowed, is_waiting)
        return notices + self._credit.notices(ledger.top if is_waiting else None)
