"""The statistics of a search: the driver's own account, and those that its team gives."""

from __future__ import annotations

import os
import time
from typing import TYPE_CHECKING, Any

from fcp_orpar.search.driver.runner import Runner
from fcp_orpar.search.placement import Placement
from fcp_orpar.search.recording import segment_rows, timeline_rows
from fcp_orpar.tracer.timeline import Timeline

if TYPE_CHECKING:
    from fcp_orpar.search.crew import Crew

STATISTICS_FORMAT = 1
_NO_CHORES = {"slices": 0, "freezes": 0, "copied_bytes": 0}
_SPAN_SECONDS = 0.002  # the driver's steps can be far too short to note each one


def write_statistics(file: str | os.PathLike[str], statistics: dict[str, Any]) -> None:
    import json

    with open(file, "w", encoding="utf-8") as stream:
        stream.write(json.dumps(statistics, indent=2) + "\n")


class Account:
    def __init__(self, placement: Placement, runner: Runner) -> None:
        self._placement, self._runner = placement, runner
        self.crew: Crew | None = None  # once the search has one
        self.started = placement.now()
        self.ended: float | None = None
        self.busy = self._joining = 0.0
        self.solutions = 0
        self.origin = time.time()  # of the explorers' timelines
        self._timeline, self._deliveries = Timeline(), Timeline()
        self._answered: float | None = None  # when the reader was last given answers
        self._delivering = 0.0  # seconds that are not yet in a span
        self._noted = (0.0, 0.0, 0, 0)  # the team's time, the busy seconds, the inferences and the retraced

    @property
    def elapsed(self) -> float:
        return (self.ended or self._placement.now()) - self.started

    def note_joining(self) -> None:
        """The time so far went on joining a cluster, and is not the search's."""
        self._joining = self.elapsed
        self.leave_out(self._joining)

    def leave_out(self, seconds: float) -> None:
        self.started += seconds
        self.origin += seconds

    def note_step(self, team_time: float) -> None:
        if team_time - self._noted[0] > _SPAN_SECONDS or (self.crew and self.crew.driver.blocked):
            self._note_span(team_time)

    def note_answers(self, count: int) -> None:
        self.solutions += count
        self._answered = self._placement.now()

    def note_request(self) -> None:
        """The time since the last answers went on converting them, and on the reader's own code."""
        if self._answered is not None:
            self._delivering += self._placement.now() - self._answered
            self._answered = None
            if self._delivering > _SPAN_SECONDS:
                self._deliveries.add(self.elapsed - self._delivering, self._delivering, 1, 0, 0)
                self._delivering = 0.0

    def _note_span(self, team_time: float) -> None:
        runner, (_, busy, explored, traced) = self._runner, self._noted
        self._noted = (team_time, self.busy, runner.inferences, runner.retraced)
        if seconds := self.busy - busy:
            explored, traced = runner.inferences - explored, runner.retraced - traced
            self._timeline.add(self.elapsed - seconds, seconds, explored or not traced, traced, 0)

    def statistics(self) -> dict[str, Any]:
        self._note_span(self._noted[0])
        counters, options = self.counters(), self._placement.options
        history = self.crew.driver.ledger.history if self.crew else None
        workers = counters["workers"]
        for each in workers:
            spans = each.get("timeline", ())
            each["timeline"] = timeline_rows(
                spans, self.origin, history.unused if history else (), len(workers)
            )
        counters["driver"]["timeline"] = timeline_rows(self._timeline.spans, 0, (), 1)
        counters["driver"]["deliveries"] = [
            row[:3] for row in timeline_rows(self._deliveries.spans, 0, (), 1)
        ]
        return counters | {"scheduler": options.scheduler, "split": options.split} | segment_rows(history)

    def counters(self) -> dict[str, Any]:
        crew, runner = self.crew, self._runner
        driver = crew.driver if crew else None
        own = {
            "inferences": runner.inferences,
            "retraced": runner.retraced,
            "busy_seconds": self.busy,
        }
        team: dict[str, Any] = {"messages": 0, "tasks": 0, "task_bytes": 0, "refused": 0}
        if crew and crew.team is not None:
            team = dict(crew.team.statistics() if self.ended is None else crew.team.close())
        for name in ("tasks", "task_bytes"):
            team[name] += getattr(driver.post.pool, name) if driver else 0
        place = {"pid": os.getpid(), "node": os.uname().nodename}
        workers = [dict(each) for each in team.get("workers", ())]
        workers = workers or [{**dict.fromkeys(own, 0), **place} for _ in range(self._placement.workers)]
        ever = [*workers, *team.pop("departed", ())]
        totals = {
            name: own[name] + sum(each.get(name, 0) for each in ever) for name in ("inferences", "retraced")
        }
        if self._placement.backend == "local":  # the driver and the first explorer take turns on one thread
            workers[0] |= {name: workers[0].get(name, 0) + value for name, value in own.items()}
        return {
            "format": STATISTICS_FORMAT,
            "backend": self._placement.backend,
            "solutions": self.solutions,
            "seconds": self.elapsed,
            "joining_seconds": self._joining,
            **totals,
            "useful_inferences": driver.useful if driver else runner.inferences,
            "conflicts": driver.sharing.speculation.conflicts if driver else 0,
            **team,
            "workers": workers,
            "driver": own | (driver.chores if driver else _NO_CHORES) | place,
            "losses": driver.post.recovery.losses if driver else 0,
        }
