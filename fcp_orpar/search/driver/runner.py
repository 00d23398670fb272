"""The driver's own machine: running it a slice at a time, and counting what it does."""

from __future__ import annotations

from fcp_orpar.engine.query import Query
from fcp_orpar.machine import layout as L
from fcp_orpar.machine import registers as R
from fcp_orpar.machine.frames import THROW_LABEL
from fcp_orpar.machine.heap.room import bytes_in_use
from fcp_orpar.machine.paths.speculation import TRACING
from fcp_orpar.machine.paths.steering import PATH_ALERT, RETRACED
from fcp_orpar.machine.run import INFERENCES
from fcp_orpar.search.driver.ahead import Ahead
from fcp_orpar.tracer.answers import Logged, PathLog


class Runner:
    def __init__(self, query: Query, in_bulk: bool) -> None:
        self._query = query
        self._memory = query.memory
        self.paths = PathLog()
        self.ahead = Ahead(query, self.paths) if in_bulk else None
        self.found_ahead: Logged | None = None  # the latest answers, if the machine is beyond the first
        self.is_at_call = False  # it stopped just before one, where it can be frozen
        self.inferences = self.retraced = 0
        self.most_memory = 0

    def run(self, budget: int) -> int:
        """Returns why the machine stopped."""
        memory, self.is_at_call = self._memory, False
        explored, retraced = memory[INFERENCES], memory[RETRACED]
        leeway = 2 * L.MAX_PATH * L.RECORD if memory[TRACING] else 0  # a trace needs its whole path
        memory[PATH_ALERT] += leeway
        try:
            return self._query.advance(budget)
        finally:
            memory[PATH_ALERT] -= leeway
            self.inferences += memory[INFERENCES] - explored
            self.retraced += memory[RETRACED] - retraced

    def find_ahead(self, budget: int) -> Logged | None:
        assert self.ahead is not None
        before, self.is_at_call = self._memory[INFERENCES], False
        found = self.found_ahead = self.ahead.find(budget)
        self.inferences += self._memory[INFERENCES] - before
        return found

    def rewind(self, read: int) -> None:
        found, self.found_ahead = self.found_ahead, None
        if found is not None and self.ahead is not None and read < len(found):
            self.ahead.rewind(found, read)

    def pause(self) -> None:
        """At the end of a slice."""
        memory = self._memory
        self._query.between_slices()
        self.is_at_call = memory[R.TARGET] != memory[THROW_LABEL]
        self.most_memory = max(self.most_memory, bytes_in_use(memory.view))
