"""The driver before there is any thought of sharing. Most queries end here, and never import the rest."""

from __future__ import annotations

from collections import deque

from fcp_orpar.engine.query import Query
from fcp_orpar.machine import layout as L
from fcp_orpar.search.driver.runner import Runner
from fcp_orpar.tracer.answers import Answer, Logged


class Solo:
    """What it has, a `Driver` has too. One can take over its runner between any two steps."""

    blocked = False

    def __init__(self, query: Query, in_bulk: bool) -> None:
        self._query = query
        self.runner = Runner(query, in_bulk)
        self.answers: deque[Answer | Logged] = deque()
        self.finished = False

    def finish(self) -> None:
        self.finished = True

    def step(self, now: float, budget: int) -> None:
        runner = self.runner
        runner.found_ahead = None
        if runner.ahead is not None and runner.ahead.is_due:
            if found := runner.find_ahead(budget):
                self.answers.append(found)
        elif (reason := runner.run(budget)) == L.SUSPENDED:
            runner.pause()
        elif reason == L.SOLVED:
            image, logged = self._query.take_answer()
            self.answers.append(Answer(image, runner.paths.next(logged)))
            if runner.ahead is not None:
                runner.ahead.note_answer()
        else:
            self.finish()

    def is_ahead(self, certainly: bool) -> bool:
        return self.runner.found_ahead is not None

    def rewind(self, read: int) -> None:
        self.runner.rewind(read)
