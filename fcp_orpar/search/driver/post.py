"""What the driver has to tell its team: tasks, frozen states, aborts, credit and parked work."""

from __future__ import annotations

import math
from collections.abc import Callable

from fcp_orpar.cuts.credit import Credit
from fcp_orpar.cuts.ledger import Ledger
from fcp_orpar.queue.layout import SMALL_TEAM
from fcp_orpar.queue.pool import Notice, Pool
from fcp_orpar.queue.window import Window
from fcp_orpar.search.driver.archive import Archive
from fcp_orpar.search.driver.nesting import Nesting
from fcp_orpar.search.recovery import Recovery
from fcp_orpar.tracer import messages as M
from fcp_orpar.tracer.settings import DEFAULT_GRAIN, FIRST_ROOM, LONGEST_SLICE, Settings

_TOLERATED_WASTE = 8  # a search that was taken to be exhaustive may throw away one part in so many
_FORGIVEN_GRAINS = 100
_UNREPORTED_GRAINS = 250  # of a busy worker
_MANY_WORKERS = 32
_SECONDS_A_TASK = 0.000175  # of the driver's time
_SPREADING_SECONDS = 1.0
_LARGE_NOTICE = 2 << 20
_WORKERS_A_NODE = 16
_BYTES_A_SECOND = 125e6
_RELAYED_LEASE = 30.0  # seconds: a relay that dies passes on no heartbeats until it is found dead


class Post:
    def __init__(self, ledger: Ledger, settings: Settings, new_segment: Callable[[], int]) -> None:
        self._ledger, self._settings = ledger, settings
        self.window = Window(settings)
        self.pool = Pool(ledger, self.window, new_segment)
        self.tasks: list[bytes] = []
        self._heartbeat = -math.inf
        self._shared_at: float | None = None  # when the last state was sent
        self._least = 0.0
        self._borrowed: int | None = None
        self.has_wasted = False
        self.nesting = Nesting.UNSEEN
        self.recovery = Recovery(ledger, self.pool, new_segment, settings.lookahead)
        self.archive: Archive | None = None
        self._standing: dict[int, bytes] = {}  # by kind, the last of the notices that replace one another
        self._credit = Credit(self._ledger, self._settings.lookahead)
        self._broadcasts: list[bytes] = []
        self._room = FIRST_ROOM
        self.is_paced, self._may_deal_chains = False, self._settings.may_pace

    def meet(self, workers: int, borrowed: int | None) -> None:
        """A team that stays as it is. The `borrowed` worker searches only while the driver waits."""
        for worker in range(workers):
            self.recovery.join(worker)
        self._borrowed, self.window.has_threads = borrowed, borrowed is not None

    def expect_changes(self) -> None:
        self.archive = Archive()

    @property
    def _needed(self) -> set[int]:
        return {basis.number for basis in self._ledger.bases}

    def summary(self) -> bytes:
        """For a worker that has missed notices to all."""
        needed = self._needed
        states = self.archive.notices(needed) if self.archive else []
        return M.pack([M.SUMMARY, [*states, *self._standing.values()], self._ledger.aborted, sorted(needed)])

    @property
    def longest_slice(self) -> int:
        """Of the driver's own machine, during which those who ask for work get no answer."""
        is_dealing = self.is_paced and any(self._ledger.open)
        brief = max(self._settings.grain, self._settings.scaled(DEFAULT_GRAIN))
        return int(brief * self.window.speedometer.tempo) if is_dealing else LONGEST_SLICE

    def delivery_seconds(self, notice: bytes) -> float:
        """A guess at how long a large one takes to reach a node, and from there each of its workers."""
        is_slow = self._borrowed is None and len(notice) > _LARGE_NOTICE
        return is_slow * len(notice) * (1 + min(self.pool.workers, _WORKERS_A_NODE)) / _BYTES_A_SECOND

    def send_state(self, number: int, notice: bytes, copied: int) -> None:
        self._broadcasts.append(notice)
        self._shared_at = None
        if self.archive is not None:
            self.archive.keep(number, notice, copied, self._needed)

    def _broadcast(self, kind: int, *content: object) -> None:
        self._standing[kind] = M.pack([kind, *content])
        self._broadcasts.append(self._standing[kind])

    @property
    def may_pace(self) -> bool:
        return self._settings.may_pace and self.nesting is not Nesting.SHARED

    def pace(self, is_paced: bool) -> None:
        if (is_paced, self.may_pace) != (self.is_paced, self._may_deal_chains):
            self.is_paced, self._may_deal_chains = is_paced, self.may_pace
            self._broadcast(M.PACE, *(self.pool.pace if is_paced else (0, 0.0)), self.may_pace)

    def make_room(self, needed: int | None = None) -> None:
        """Let explorers use several times what the search has needed, which is at least what they had."""
        if needed is None or 2 * needed > self._room:
            self._room = min(4 * (needed or self._room), self._settings.memory_limit)
            self._broadcast(M.ROOM, self._room)

    def _kept(self, useful: int) -> int:
        """The work that has not been thrown away. In a large team most of it is far from being released."""
        workers, grain = self.pool.workers, self._settings.grain
        if workers <= SMALL_TEAM:
            return useful + _FORGIVEN_GRAINS * grain
        return max(useful, self.pool.heard - self._ledger.wasted) + _UNREPORTED_GRAINS * grain * workers

    def _least_task(self, now: float) -> float:
        """In seconds. Each task costs the driver a report, so a large team makes no small ones.

        It splits sooner when few of its workers still have anything to split.
        """
        self._shared_at = now if self._shared_at is None else self._shared_at
        if self.is_paced or not self.recovery.is_on or self.pool.workers <= _MANY_WORKERS:
            return 0.0
        is_spreading = now - self._shared_at < _SPREADING_SECONDS
        busy = self.pool.workers if is_spreading else min(self.pool.workers, 2 * self._ledger.unended_count)
        return _SECONDS_A_TASK * busy

    def _beat(self, now: float) -> None:
        least = self._least_task(now)
        if now - self._heartbeat > M.LEASE_SECONDS / 2 or least < 0.7 * self._least:
            self._heartbeat, self._least = now, least
            is_relayed = self.recovery.is_on and self.pool.workers > SMALL_TEAM
            lease = _RELAYED_LEASE if is_relayed else M.LEASE_SECONDS
            self._broadcast(M.HEARTBEAT, lease, self.recovery.longest_silence, least)

    def notices(self, now: float, useful: int, retraced: int, is_waiting: bool) -> list[Notice]:
        """`useful` counts the inferences made in order, and `retraced` those that the driver repeated."""
        ledger = self._ledger
        self.window.account(useful, ledger.wasted)
        # What the driver repeats overlaps with the workers' search only if they are near the front.
        lost = max(ledger.wasted, retraced * (self.pool.workers - 1))
        self.has_wasted |= _TOLERATED_WASTE * lost > self._kept(useful)
        if self.is_paced:
            self.nesting = self.nesting.after_reports(ledger, self.pool.least_in_hand)
        elif ledger.pending and self.may_pace and (ledger.parked or self.has_wasted):
            self.pace(True)
        if ledger.pending:
            self._beat(now)
        notices = self.recovery.notices(now, ledger.top if is_waiting else None, self.is_paced)
        notices += ledger.take_aborts() + [(each, None) for each in self._broadcasts]
        self._broadcasts.clear()
        for notice, worker in self.pool.deal(None if is_waiting else self._borrowed, is_waiting):
            notices.append((notice, worker))
            self.recovery.expect(worker)
        return notices + self._credit.notices(ledger.top if is_waiting else None)
