"""The driver's end of its team: carrying their messages, and telling the driver who has come and gone."""

from __future__ import annotations

from contextlib import suppress

from fcp_orpar.backends.errors import BackendError
from fcp_orpar.queue import Joined, Team
from fcp_orpar.search.driver.driver import Driver
from fcp_orpar.search.placement import Placement
from fcp_orpar.tracer import messages as M

_POLL_SECONDS = 0.05
_LAST_REPORTS_SECONDS = 0.15


class Crew:
    def __init__(self, placement: Placement, driver: Driver) -> None:
        self._placement = placement
        self._driver = driver
        self.team: Team | None = None  # opened when there first is work to give
        if placement.backend != "local":
            driver.post.expect_changes()

    def open(self) -> Team:
        return self.take(self._placement.open_team())

    def take(self, team: Team) -> Team:
        post = self._driver.post
        self.team, team.summarise = team, post.summary
        if self._placement.backend == "local":
            post.meet(team.size, 0)
            team.changes()
        else:
            post.recovery.is_on = True
            self._note_changes(team)
        return team

    def exchange(self, now: float) -> None:
        team, driver = self.team or self.open(), self._driver
        began, post = self._placement.now(), driver.post
        for notice, worker in driver.notices(now):
            team.notify(notice, worker)
        while post.tasks:
            team.submit(post.tasks.pop())
        while post.recovery.tasks:
            team.submit(*post.recovery.tasks.pop())
        reports = team.poll(_POLL_SECONDS if driver.blocked else 0)
        for report in reports:
            driver.receive(report)
        self._note_changes(team)
        driver.sharing.pacing.waited(self._placement.now() - began)

    def gather_progress(self) -> None:
        """Before the team is closed: have each busy explorer say how far it has got."""
        team, driver, now = self.team, self._driver, self._placement.now
        awaited = {each.worker for each in driver.ledger.open if each.worker is not None}
        if team is None or not awaited:
            return
        deadline = now() + _LAST_REPORTS_SECONDS
        with suppress(BackendError):
            team.notify(M.pack([M.HEARTBEAT, 0, 0, 0]))  # with no lease left, it stops after one more slice
            while awaited and now() < deadline:
                awaited -= {driver.receive(report) for report in team.poll(deadline - now())}

    def _note_changes(self, team: Team) -> None:
        recovery = self._driver.post.recovery
        for change in team.changes():
            recovery.join(*change) if isinstance(change, Joined) else recovery.lose(*change)
