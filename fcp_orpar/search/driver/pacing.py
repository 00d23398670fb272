"""When the driver shares. Sharing that does not pay is tried ever more rarely, which bounds its cost."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable

from fcp_orpar.cuts.segments import Segment
from fcp_orpar.tracer.settings import DEFAULT_GRAIN, REAL_SPEED, Settings
from fcp_orpar.tracer.speedometer import Speedometer

_LONGEST_WAIT = 200_000_000  # inferences: a few seconds
_LONGEST_EARNING = 4 * _LONGEST_WAIT
_HANDOVER_COST = 100  # in inferences, besides the tracing
_TOLERATED_LOSS = 4  # waits
_MOST_GIVEN_UP = 8
_TIMES_FREEZING = 32
_BRIEF_PATIENCE = 0.01  # seconds, for a task that nobody is free to take
_PATIENCE_WITH_PARKING = 0.2
_FORGIVEN_SECONDS = 0.3  # on sharing that does not pay
_TIMES_LOST = 64  # what the driver must work for any more


class Pacing:
    def __init__(self, settings: Settings, first_wait: int | None, speedometer: Speedometer) -> None:
        """With no `first_wait`, it never does."""
        self._settings, self._speedometer = settings, speedometer
        self._grain = max(settings.grain, 1)
        self._scale = min(self._grain / settings.scaled(DEFAULT_GRAIN), 1)  # a small one: share at any cost
        self.is_forced = self._scale < 1
        self._shortest = self._grain if self.is_forced else 4 * self._grain
        self.is_on = first_wait is not None
        self._wait = first_wait or 0
        self._put_off = 0
        self._done = 0  # by the driver, since it last shared
        self._gain = 0.0
        self._lost = self._debt = 0.0  # seconds spent on the team since it last shared, and in vain before
        self._tries: Counter[int] = Counter()  # by the continuation of a choice point
        self._tried = False
        self.give_up = 0

    def worked(self, inferences: int) -> None:
        self._done += inferences

    def waited(self, seconds: float) -> None:
        self._lost += seconds

    @property
    def _has_paid(self) -> bool:
        return self._gain > 2 * self._wait or not self._tried

    @property
    def _net_loss(self) -> float:
        """Of the latest try, in seconds: the driver would have had to do what it gained."""
        speed = self._speedometer.speed or self._settings.scaled(REAL_SPEED)
        return max(self._lost - max(self._gain, 0) / speed, 0)

    def remaining(self) -> int:
        return max(self._wait, self._put_off) - self._done

    @property
    def is_due(self) -> bool:
        return self.is_on and self.remaining() <= 0

    def put_off(self, inferences: int) -> None:
        self._put_off = max(self._put_off, self._done + inferences)

    def is_worth(self, frozen_bytes: int) -> bool:
        """Freezing is put off until the driver has worked for several times as long as it takes."""
        self._wait = max(
            self._wait, _TIMES_FREEZING * self._settings.copying(int(frozen_bytes * self._scale))
        )
        return self._done >= self._wait

    def can_afford(self, sites: Iterable[int]) -> bool:
        """The time spent on tries in vain must first be earned, unless the program is somewhere new."""
        if self._has_paid or self.is_forced or any(self._tries[site] < 2 for site in sites):
            return True
        owed = self._debt + self._net_loss - _FORGIVEN_SECONDS
        return self._done >= self._settings.scaled(
            min(int(_TIMES_LOST * owed * REAL_SPEED), _LONGEST_EARNING)
        )

    def note_try(self, sites: Iterable[int], is_complete: bool) -> None:
        """A try that only sent the state counts for half."""
        self._tries.update(dict.fromkeys(sites, 1 + is_complete))

    def look_again(self) -> None:
        self.put_off(self._wait)

    def begin(self) -> None:
        """The driver shares."""
        paid, earned = self._has_paid, self._done / self._settings.scaled(_TIMES_LOST * REAL_SPEED)
        self._lost, self._debt = 0, 0 if paid else max(self._debt + self._net_loss - earned, 0)
        self._wait = self._shortest if paid else min(2 * self._wait, self._settings.scaled(_LONGEST_WAIT))
        self._done, self._put_off, self._gain, self._tried = 0, 0, 0, True

    def found_nothing(self) -> None:
        self._done = self._put_off = 0
        longest = self._settings.scaled(int(20 * DEFAULT_GRAIN * self._speedometer.tempo))
        self._wait = max(min(2 * self._wait, longest), self._grain)

    def gained(self, inferences: int) -> None:
        self._gain += inferences
        if self._tried and self._has_paid:  # so the next try need not wait as this one did
            self._wait = min(self._wait, self._shortest)

    def spent(self, retraced: int, handovers: int) -> None:
        self._gain -= (3 * retraced + _HANDOVER_COST * handovers) * self._scale

    @property
    def is_losing(self) -> bool:
        return self._gain < -_TOLERATED_LOSS * self._shortest

    def was_cut_short(self) -> None:
        """A branch that was handed over cut some of its explorer's choice points."""
        self.give_up = min(self.give_up + 1, _MOST_GIVEN_UP)


class Patience:
    """How long the driver waits for the leftmost segment to come out of a scheduler's queue.

    The workers may all be in branches that never end. For a parked segment, one is told to park its own, but
    they may all have run out of look-ahead.
    """

    def __init__(self) -> None:
        self.seconds = 1.0
        self._awaited: tuple[Segment, bool] | None = None
        self._since = 0.0

    def has_run_out(self, segment: Segment, now: float, is_anyone_idle: bool) -> bool:
        if self._awaited != (segment, segment.is_parked):
            self._awaited, self._since = (segment, segment.is_parked), now
        if segment.is_parked:
            seconds = min(self.seconds, _PATIENCE_WITH_PARKING)
        else:
            seconds = self.seconds if is_anyone_idle or segment.basis.is_begun else _BRIEF_PATIENCE
        return segment.worker is None and now - self._since > seconds
