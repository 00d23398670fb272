"""Giving out again the work of a worker that is lost or has gone silent, and touching no other's.

A segment goes on from its last report, under a new number, so nothing that its former holder still says can
count twice. That makes it safe to act on a mere suspicion, long before a cluster declares a node dead.

A segment gets a *strike* when a worker dies with it, and loses all when it advances. The first few may be
unfair, as the worker may have been dead already. For the others it must have said that it was about to begin.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator
from typing import NamedTuple

from fcp_orpar.cuts.ledger import Ledger
from fcp_orpar.cuts.segments import Segment
from fcp_orpar.queue.pool import Notice, Pool
from fcp_orpar.tracer import messages as M

MOST_STRIKES = 6
_UNPROVEN_STRIKES = 2
STRIKE_SECONDS = (
    10.0  # for each strike: how long the driver waits for a worker before it risks the work itself
)
_SILENCE_A_WORKER = 0.004  # seconds between reports, so that the driver can read them all
_SILENCES = (0.25, 1.0)
_MISSED_REPORTS = 3
_BRIEF_SECONDS = 0.3  # that the front waits in a busy worker's local queue
_UNCLAIMED_SECONDS = 1.5


class Suspicion(NamedTuple):
    segments: list[Segment]  # that were taken from it
    tolerance: int


class Recovery:
    def __init__(self, ledger: Ledger, pool: Pool, new_segment: Callable[[], int], lookahead: int) -> None:
        self._ledger, self._pool, self._new_segment, self._lookahead = ledger, pool, new_segment, lookahead
        self.is_on = False  # workers come and go
        self.tasks: list[tuple[bytes, int]] = []  # each for one worker
        self.losses = 0
        self.reason = ""  # of the last
        self._heard: dict[int, float] = {}  # when; the latest is last
        self._suspects: dict[int, Suspicion] = {}
        self._beginning: dict[int, Segment] = {}  # by worker
        self._urged: Segment | None = None  # until it is heard of
        self._notices: list[Notice] = []
        self._adrift: dict[Segment, None] = {}
        self._tolerance = 1  # doubles whenever a suspect turns out to be alive
        self._now = self._awake = 0.0  # workers stop reporting while the driver is away
        self._awaited: tuple[Segment | None, float] = (None, 0.0)

    @property
    def is_deserted(self) -> bool:
        return self.is_on and not self._heard

    @property
    def longest_silence(self) -> float:
        """Of a busy worker."""
        return min(max(_SILENCE_A_WORKER * len(self._heard), _SILENCES[0]), _SILENCES[1])

    def join(self, worker: int) -> None:
        self._heard[worker] = self._now
        self._pool.join(worker)
        self._pool.workers = len(self._heard)

    def expect(self, worker: int) -> None:
        """Its silence counts from now."""
        if self._heard.pop(worker, None) is not None:
            self._heard[worker] = self._now

    def hear(self, batch: M.Batch) -> None:
        """After the ledger has."""
        self.expect(worker := batch.worker)
        if batch.ending != M.MORE:
            self._beginning.pop(worker, None)
        if batch.events == [[M.READY]]:
            self._beginning[worker] = self._ledger.unended(batch.segment)
            self._notices.append((M.pack([M.GO]), worker))
        if (urged := self._urged) is not None and urged.worker == worker:
            if batch.segment == urged.number or urged.dead:
                self._urged = None
            else:  # it may have found other work just before it was told
                self._clear_way(urged, worker)
        if suspicion := self._suspects.pop(worker, None):
            self._tolerance = max(self._tolerance, 2 * suspicion.tolerance)

    def lose(self, place: int, reason: str) -> None:
        self.losses, self.reason = self.losses + 1, reason
        if self._heard.pop(place, None) is None:  # a host of queues, whose workers could not be heard
            self._awake = self._now
            return
        self._pool.leave(place)
        self._pool.workers = max(len(self._heard), 1)
        held = self._held_by([place])
        self._ledger.lose(place)
        begun = self._beginning.pop(place, None)
        taken = self._suspects.pop(place).segments if place in self._suspects else []
        for segment in taken + [each for each in held if each.offer or each.worker == place]:
            segment.strikes += segment.strikes < _UNPROVEN_STRIKES and segment is not begun
        if begun is not None:
            begun.strikes += 1
        self._reclaim(held)

    def take_over(self, segments: list[Segment]) -> None:
        """Those of an earlier run."""
        self._reclaim(segments)

    def looks_after(self, segment: Segment) -> bool:
        """It sees to it that some worker takes this one."""
        return bool(segment.strikes) or (segment.offer is not None and not segment.is_parked)

    def is_stranded(self, segment: Segment) -> bool:
        """The driver, which waits for this segment, had better search it itself."""
        return self.is_deserted and self._waited(segment) >= segment.strikes * STRIKE_SECONDS

    def notices(self, now: float, awaited: Segment | None, is_paced: bool) -> list[Notice]:
        """They must be sent ahead of the aborts."""
        if now - self._now > M.LEASE_SECONDS / 2:
            self._awake = now
        self._now, custody = now, self._ledger.custody
        if custody.is_disturbed:
            custody.is_disturbed = False
            self._reclaim([each for each in self._out() if custody.is_with_lost(each)])
        is_urgent = awaited is not None and awaited in self._ledger.open and self._watch(awaited)
        if self._adrift and self._heard:
            if awaited is not None and is_urgent and not is_paced:
                self._urge(awaited)
            self._hand_out(is_paced)
        notices, self._notices = self._notices, []
        return notices

    def _out(self) -> Iterator[Segment]:
        return (each for each in self._ledger.open if not each.is_parked and each not in self._adrift)

    def _held_by(self, workers: list[int]) -> list[Segment]:
        custody = self._ledger.custody
        return [each for each in self._out() if any(custody.may_be_with(worker, each) for worker in workers)]

    def _reclaim(self, segments: Iterable[Segment]) -> None:
        for segment in segments:
            if segment in self._ledger.open:
                self._adrift |= dict.fromkeys(self._ledger.reclaim(segment, self._new_segment))

    def _waited(self, segment: Segment) -> float:
        if self._awaited[0] is not segment:
            self._awaited = (segment, self._now)
        return self._now - max(self._awaited[1], self._awake)

    @property
    def _patience(self) -> float:
        return _MISSED_REPORTS * self.longest_silence * self._tolerance

    def _is_silent(self, worker: int) -> bool:
        return self._now - max(self._heard[worker], self._awake) > self._patience

    def _is_held_back(self, worker: int) -> bool:
        """It may be out of credit."""
        return 2 * (self._ledger.received[worker] - self._ledger.released[worker]) >= self._lookahead

    def _watch(self, front: Segment) -> bool:
        """Take the segment that the driver waits for from a holder that neglects it. True if it is adrift."""
        waited, holder = self._waited(front), front.worker
        if front in self._adrift or front.is_parked:
            return not front.is_parked
        if holder is None:
            if front.offer is not None:
                is_neglected = waited > _BRIEF_SECONDS
            else:
                bearers = (each for each in self._heard if self._ledger.custody.may_be_with(each, front))
                is_late = waited > min(self._patience, _UNCLAIMED_SECONDS)
                is_neglected = (
                    self.is_on and is_late and front.basis.is_begun and any(map(self._is_silent, bearers))
                )
            self._reclaim([front] if is_neglected else [])
        elif (
            self.is_on
            and self._is_silent(holder)
            and waited > min(self._patience, self.longest_silence * self._tolerance)
        ):
            self._suspect(holder)
        return front in self._adrift

    def _suspect(self, holder: int) -> None:
        """When most workers have nothing to do, others that are silent are not waited for in turn."""
        if not any(self._is_fit(each) for each in self._heard if each != holder):
            return
        silent = {holder: None}
        if 2 * len(self._pool.free) >= len(self._heard):
            busy = dict.fromkeys(each.worker for each in self._out() if each.worker is not None)
            silent |= {each: None for each in busy if self._is_silent(each) and not self._is_held_back(each)}
        held = self._held_by([*silent])
        for worker in silent:
            self._suspects[worker] = Suspicion(
                [each for each in held if each.worker == worker], self._tolerance
            )
            self._pool.leave(worker)
        self._reclaim(held)

    def _is_fit(self, worker: int) -> bool:
        is_excused = self._pool.is_free(worker) or self._is_held_back(worker)
        return worker not in self._suspects and (is_excused or not self._is_silent(worker))

    def _candidates(self) -> list[int]:
        """Idle workers, then the others; of each, those that were last heard from first."""
        workers = [*dict.fromkeys([*reversed(self._pool.free), *reversed(self._heard)])]
        return [*filter(self._is_fit, workers)] or workers

    def _release(self, segment: Segment) -> bool:
        """False if it is not to be given out. One that keeps killing ends the query, if its turn comes."""
        del self._adrift[segment]
        segment.caution |= M.WATCHED if segment.strikes >= _UNPROVEN_STRIKES else 0
        if segment.strikes >= MOST_STRIKES or segment.dead:
            self._ledger.set_aside(segment)
        return segment in self._ledger.open

    def _urge(self, front: Segment) -> None:
        """A worker drops what it has for the front. The rest of that is handed out like any lost work."""
        if self._release(front):
            worker = self._candidates()[0]
            self._clear_way(front, worker)
            self._pool.leave(worker)
            self.expect(worker)
            front.worker, self._urged = worker, front
            self._notices.append((M.pack([M.ADOPT, front.task()]), worker))

    def _clear_way(self, front: Segment, worker: int) -> None:
        self._reclaim([each for each in self._held_by([worker]) if each is not front])

    def _hand_out(self, is_paced: bool) -> None:
        """Into local queues, from which any idle worker can take them. Neighbours go to the same one."""
        in_order = [each for each in self._ledger.open if each in self._adrift]
        kept = {*filter(self._release, [*self._adrift])}
        segments, workers = [each for each in in_order if each in kept], self._candidates()[: len(kept)]
        for index, segment in enumerate(segments):
            assert segment.offer is not None
            if is_paced:
                self._ledger.park(segment, segment.offer)
            else:
                worker = workers[index * len(workers) // len(segments)]
                self._ledger.custody.note_sent(worker, [segment.number])
                self.tasks.append((segment.task().pack(), worker))
