"""The driver's end of its team: carrying their messages, and telling the driver who has come and gone."""

from __future__ import annotations

from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from functools import partial
from typing import Any

from fcp_orpar.backends import open_team, usable_cores
from fcp_orpar.backends.errors import BackendError
from fcp_orpar.builtins.functions import Function
from fcp_orpar.engine.query import Query
from fcp_orpar.queue.roles import Joined, Team
from fcp_orpar.search.driver.driver import Driver
from fcp_orpar.search.driver.front import run_into
from fcp_orpar.search.driver.solo import Solo
from fcp_orpar.search.placement import Placement, joins_first
from fcp_orpar.tracer import budget, spares
from fcp_orpar.tracer import messages as M
from fcp_orpar.tracer.explorer import Explorer
from fcp_orpar.tracer.settings import Settings

_POLL_SECONDS = 0.05
_LAST_REPORTS_SECONDS = 0.15


def _on_a_node(settings: Settings, functions: dict[int, Any], index: int) -> Explorer:
    """Each core of a node has an equal share of its memory. The driver may be running there too."""
    share = budget.for_explorers(settings.memory_limit) // usable_cores()
    return Explorer(replace(settings, worker_memory=share), index, functions=functions)


def _functions(placement: Placement) -> dict[int, Any]:
    functions = placement.engine.functions
    if placement.backend != "ray" or not functions:
        return dict(functions)

    from fcp_orpar.backends.cluster.shipping import Shipped

    return {n: Shipped(each, each.function) for n, each in functions.items() if isinstance(each, Function)}


def _recipe(placement: Placement) -> Callable[[int], Explorer]:
    """Local workers are counted again, as the program may have grown since the query began."""
    if (memory := placement.settings.team_memory) is None:
        return partial(_on_a_node, placement.settings, _functions(placement))
    placement.workers = max(
        min(placement.workers, budget.explorers_that_fit(memory, placement.engine.memory)), 1
    )
    settings = replace(placement.settings, worker_memory=memory // placement.workers)
    return partial(Explorer, settings, functions=_functions(placement))


class Crew:
    def __init__(self, placement: Placement, query: Query, solo: Solo, may_stop: bool) -> None:
        """Its driver takes over from `solo`."""
        self._placement = placement
        self.driver = driver = Driver(
            query, placement.settings, placement.first_wait, True, may_stop, solo.runner
        )
        driver.patience.seconds = placement.patience
        driver.answers += solo.answers
        if solo.finished:
            driver.finish()
        self.team: Team | None = None  # opened when there first is work to give
        if placement.backend != "local":
            driver.post.expect_changes()

    @property
    def should_prepare(self) -> bool:
        """Whether to open the team before there is a task for it."""
        is_near = self._placement.is_near_sharing(self.driver.runner.inferences)
        return is_near and self._placement.backend == "local" and not spares.in_stock()

    def open(self) -> Team:
        placement, options, recipe = self._placement, self._placement.options, _recipe(self._placement)
        team = open_team(
            recipe,
            backend=placement.backend,
            workers=placement.workers if placement.backend == "local" else options.workers,
            scheduler=options.scheduler,
            policy=options.policy,
            address=options.address,
            wait=joins_first(options),
        )
        return self.take(team)

    def take(self, team: Team) -> Team:
        post = self.driver.post
        self.team, team.summarise = team, post.summary
        if self._placement.backend == "local":
            post.meet(team.size, 0)
            team.changes()
        else:
            post.recovery.is_on = True
            self._note_changes(team)
        return team

    def exchange(self, now: float) -> None:
        team, driver = self.team or self.open(), self.driver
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
        team, driver, now = self.team, self.driver, self._placement.now
        awaited = {each.worker for each in driver.ledger.open if each.worker is not None}
        if team is None or not awaited:
            return
        deadline = now() + _LAST_REPORTS_SECONDS
        with suppress(BackendError):
            team.notify(M.pack([M.HEARTBEAT, 0, 0, 0]))  # with no lease left, it stops after one more slice
            while awaited and now() < deadline:
                awaited -= {driver.receive(report) for report in team.poll(deadline - now())}

    def run_into_front(self) -> None:
        """For the message of an interruption: see `search.driver.front`."""
        if self.driver.is_at_fence and (top := self.driver.ledger.top) is not None:
            run_into(self._placement.engine, top)

    def _note_changes(self, team: Team) -> None:
        recovery = self.driver.post.recovery
        for change in team.changes():
            recovery.join(*change) if isinstance(change, Joined) else recovery.lose(*change)
