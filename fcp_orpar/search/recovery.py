"""What a search does when it loses workers: it gets a new team, unless the loss is the program's doing."""

from __future__ import annotations

import time
from collections.abc import Callable
from typing import Any

from fcp_orpar.backends.errors import BackendError, WorkersLost
from fcp_orpar.backends.site import COUNTERS
from fcp_orpar.queue import Team

WAIT_SECONDS = 60.0  # for a cluster that can hold a team again
MOST_STRIKES = 6
_SHORT_LIFE = 30.0  # seconds; a team that lasts longer did not die of the work that killed the last
_RETRY_SECONDS = 1.0


class Recovery:
    def __init__(self) -> None:
        self.losses = 0
        self.refused_room = 0  # a size of team that could not be opened
        self._strikes = 0
        self._opened = 0.0
        self._former = dict.fromkeys((*COUNTERS, "inferences", "retraced"), 0)

    def note_loss(self, loss: WorkersLost, path: str | None, now: float) -> None:
        """`path` is where the lost explorers were last known to be, if they had work."""
        self.losses += 1
        self._strikes = self._strikes if now - self._opened < _SHORT_LIFE else 0
        self._strikes += path is not None
        if self._strikes >= MOST_STRIKES:
            raise BackendError(
                f"workers died {self._strikes} times in a row, the last at or after path {path} ({loss}). "
                "If they ran out of memory, lower --memory-limit or -j"
            ) from loss

    def note_opening(self, now: float) -> None:
        self._opened = now

    def retire(self, team: Team) -> None:
        final: dict[str, Any] = team.close()
        for name in self._former:
            self._former[name] += final.get(name, 0) + sum(each.get(name, 0) for each in final["workers"])

    def add_former(self, statistics: dict[str, Any]) -> dict[str, Any]:
        totals = {name: statistics[name] + count for name, count in self._former.items()}
        return statistics | totals | {"losses": self.losses}


def reopen(open_team: Callable[[], Team], is_wanted: Callable[[], bool]) -> None:
    """A dead node is listed as alive for a while, so the first attempts may fail."""
    deadline = time.monotonic() + WAIT_SECONDS
    while is_wanted():
        try:
            open_team()
            return
        except BackendError as error:
            if time.monotonic() >= deadline:
                raise BackendError(
                    f"workers were lost, and no new ones could be had in {WAIT_SECONDS:g} seconds: {error}"
                ) from error
        retry = time.monotonic() + _RETRY_SECONDS
        while time.monotonic() < retry and is_wanted():
            time.sleep(0.02)
