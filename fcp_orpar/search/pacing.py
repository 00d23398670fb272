"""When the driver shares. Sharing that does not pay is tried ever more rarely, which bounds its cost."""

from __future__ import annotations

from fcp_orpar.tracer.settings import DEFAULT_GRAIN

_LONGEST_WAIT = 200_000_000  # inferences: a few seconds
_HANDOVER_COST = 100  # in inferences, besides the tracing
_TOLERATED_LOSS = 4  # waits
_MOST_GIVEN_UP = 8


class Pacing:
    def __init__(self, grain: int, first_wait: int) -> None:
        self._grain = max(grain, 1)
        self._scale = min(self._grain / DEFAULT_GRAIN, 1)  # a small grain asks for sharing at any cost
        self._shortest = self._grain if grain < DEFAULT_GRAIN else 4 * self._grain
        self._wait = first_wait
        self._done = 0  # by the driver, since it last shared
        self._gain = 0.0
        self._tried = False
        self.give_up = 0

    def worked(self, inferences: int) -> None:
        self._done += inferences

    def remaining(self) -> int:
        return self._wait - self._done

    def is_worth(self, frozen_bytes: int) -> bool:
        """Freezing is put off until the driver has worked for several times as long as it takes."""
        self._wait = max(self._wait, int(frozen_bytes * self._scale))
        return self._done >= self._wait

    def begin(self) -> None:
        """The driver shares, or finds nothing to share."""
        paid = self._gain > 2 * self._wait or not self._tried
        self._wait = self._shortest if paid else min(2 * self._wait, _LONGEST_WAIT)
        self._done, self._gain, self._tried = 0, 0, True

    def found_nothing(self) -> None:
        self._done = 0
        self._wait = max(min(2 * self._wait, 20 * DEFAULT_GRAIN), self._grain)

    def gained(self, inferences: int) -> None:
        self._gain += inferences

    def spent(self, retraced: int, handovers: int) -> None:
        self._gain -= (3 * retraced + _HANDOVER_COST * handovers) * self._scale

    @property
    def is_losing(self) -> bool:
        return self._gain < -_TOLERATED_LOSS * self._shortest

    def was_cut_short(self) -> None:
        """A branch that was handed over cut some of its explorer's choice points."""
        self.give_up = min(self.give_up + 1, _MOST_GIVEN_UP)
