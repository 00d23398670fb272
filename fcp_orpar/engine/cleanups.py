"""The clean-up goals of a query's setup_call_cleanup/3 calls that have exited with choice points left."""

from __future__ import annotations

from fcp_orpar.engine.heap import Heap
from fcp_orpar.engine.memory import Memory
from fcp_orpar.machine import layout as L
from fcp_orpar.machine import registers as R
from fcp_orpar.machine.paths.steering import unwind
from fcp_orpar.machine.primitives.choices import newest_guard
from fcp_orpar.machine.state import WATCH, WATCH_TRIPPED, choice_arguments
from fcp_orpar.terms import Value


class Cleanups:
    def __init__(self, memory: Memory) -> None:
        self._memory = memory
        self._goals: list[tuple[int, Value]] = []  # a choice point, and the goal that its cut runs

    def __bool__(self) -> bool:
        return bool(self._goals)

    def watch(self, choice: int, goal: Value) -> None:
        self._goals.append((choice, goal))
        self.arm()

    def adopt(self, choice: int, goal: Value) -> None:
        """The machine is already watching it."""
        self._goals.append((choice, goal))

    def watch_running(self, heap: Heap, base: int) -> None:
        """For a query that ends in the middle of its goals. This undoes their bindings."""
        memory, watched = self._memory, {choice for choice, _ in self._goals}
        guard = memory[R.B]
        while guard := memory.call(newest_guard, guard, base):
            if guard not in watched:
                memory.call(unwind, memory[guard + L.CHOICE_TR])
                self.adopt(guard, heap.get_any(memory[choice_arguments(memory.view, guard) + 8], {}))
            guard = memory[guard + L.CHOICE_PREVIOUS]

    def unwatch(self) -> None:
        self._goals.pop()
        self.arm()

    def take_due(self, survivor: int) -> list[tuple[int, Value]]:
        """The choice points newer than `survivor`, with copies of their goals, the innermost first."""
        due = sorted((each for each in self._goals if each[0] > survivor), key=lambda each: -each[0])
        self._goals = [each for each in self._goals if each[0] <= survivor]
        self.arm()
        return due

    def arm(self) -> None:
        self._memory[WATCH] = max((choice for choice, _ in self._goals), default=0)
        self._memory[WATCH_TRIPPED] = 0
