"""The driver's end of its team: carrying their messages, and replacing the team when it changes."""

from __future__ import annotations

import sys
from collections.abc import Callable

from fcp_orpar.backends.errors import BackendError, WorkersLost
from fcp_orpar.queue import Team
from fcp_orpar.search.driver.driver import Driver
from fcp_orpar.search.placement import Placement
from fcp_orpar.search.recovery import Recovery, reopen

_POLL_SECONDS = 0.05


class Crew:
    def __init__(self, placement: Placement, driver: Driver) -> None:
        self._placement = placement
        self._driver = driver
        self.recovery = Recovery()
        self.team: Team | None = None  # opened when there first is work to give

    def open(self) -> Team:
        return self.take(self._placement.open_team())

    def take(self, team: Team) -> Team:
        self.team = team
        self._driver.post.meet(team.size, 0 if self._placement.backend == "local" else None)
        return team

    def exchange(self, now: float, is_wanted: Callable[[], bool]) -> None:
        """Waiting for a new team ends when the search is no longer wanted."""
        team = self.team or self.open()
        try:
            began = self._placement.now()
            self._carry(team, now)
            self._driver.sharing.pacing.waited(self._placement.now() - began)
        except WorkersLost as loss:
            self._replace(team, loss, is_wanted)

    def _carry(self, team: Team, now: float) -> None:
        driver = self._driver
        for notice, worker in driver.notices(now):
            team.notify(notice, worker)
        while driver.post.tasks:
            team.submit(driver.post.tasks.pop())
        for report in team.poll(_POLL_SECONDS if driver.blocked else 0):
            driver.receive(report)
        if (room := team.room()) > team.size and room != self.recovery.refused_room:
            self._enlarge(team, room)

    def _replace(self, team: Team, loss: WorkersLost, is_wanted: Callable[[], bool]) -> None:
        self.recovery.note_loss(loss, self._driver.path_of(loss.explorers), self._placement.now())
        self._retire(team)
        self.team = None
        reopen(self.open, is_wanted)
        self.recovery.note_opening(self._placement.now())

    def _enlarge(self, team: Team, room: int) -> None:
        """The old team is kept until the new one is ready, as the new nodes may be unfit."""
        try:
            self.open()
        except BackendError as error:
            self.recovery.refused_room = room
            print(f"fcp-orpar: going on without the nodes that joined: {error}", file=sys.stderr)
        else:
            self._retire(team)

    def _retire(self, team: Team) -> None:
        self.recovery.retire(team)
        self._driver.change_team()
