"""The machine that holds a program's true state: its database, streams, clocks and random numbers."""

from __future__ import annotations

import math
import os
import sys
import time
from collections.abc import Callable, Sequence
from itertools import count
from random import Random
from typing import Protocol
from weakref import WeakSet

from fcp_orpar.engine import boot
from fcp_orpar.engine.atoms import SHARED
from fcp_orpar.engine.calls import Calls
from fcp_orpar.engine.cleanups import Cleanups
from fcp_orpar.engine.core import Core
from fcp_orpar.engine.database.database import Database
from fcp_orpar.engine.hosted import Builtin, Effect
from fcp_orpar.engine.memory import Memory
from fcp_orpar.engine.streams import Streams
from fcp_orpar.machine import layout as L
from fcp_orpar.machine.numbers.chance import RANDOM_STATE, STATE_BITS
from fcp_orpar.machine.paths.speculation import CHANGES, EVERYTHING, WRITES
from fcp_orpar.machine.state import BUDGET
from fcp_orpar.machine.store.records import GENERATION
from fcp_orpar.terms import Value
from fcp_orpar.terms.frames import Frame
from fcp_orpar.terms.keys import Key
from fcp_orpar.terms.messages import describe

NO_DEADLINE = (math.inf, math.inf)


class Interruption(BaseException):
    """Ends a search from outside, as Ctrl-C does."""


def out_of_time(seconds: float) -> TimeoutError:
    return TimeoutError(f"the time limit of {seconds:g} seconds was reached")


class OpenQuery(Protocol):
    cleanups: Cleanups
    base: int

    def put_aside(self) -> None: ...


class _Standard:
    """Whatever `sys.stdout` or `sys.stderr` is when text is written, as notebooks replace them."""

    def __init__(self, name: str) -> None:
        self._name = name

    def write(self, text: str) -> None:
        getattr(sys, self._name).write(text)

    def flush(self) -> None:
        getattr(sys, self._name).flush()

    def isatty(self) -> bool:
        return bool(getattr(getattr(sys, self._name), "isatty", bool)())


class _Random(Random):
    """Its seed is also that of the machine's own generator, which serves the common cases."""

    def __init__(self, memory: Memory) -> None:
        self._memory = memory
        super().__init__()
        _generators.add(self)

    def seed(self, a: Value = None, version: int = 2) -> None:
        super().seed(a, version)
        self._memory[RANDOM_STATE] = self.getrandbits(STATE_BITS)


def _seed_afresh() -> None:
    """A forked child draws other numbers than its parent and its siblings, as with Python's own."""
    for generator in _generators:
        generator.seed()


_generators: WeakSet[_Random] = WeakSet()
os.register_at_fork(after_in_child=_seed_afresh)


class World(Core):
    def __init__(
        self, limit: int, builtins: Sequence[Builtin], library: boot.Library, checked: bool = False
    ) -> None:
        super().__init__(limit, builtins, checked)
        boot.boot(self, library)
        self.output = Streams(getattr(sys.stdin, "buffer", None), _Standard("stdout"), _Standard("stderr"))
        self.database = Database(self)
        self.database.library = {(name, arity): labels for name, arity, *labels in library.predicates}
        self.settings_version = 0  # changes with the operators and flags
        self.complaints: set[str] = set()  # the kinds of message that `warn` has given
        self.alarms: dict[int, float] = {}
        self.deadline = NO_DEADLINE  # when the time limit ends, and its length
        self.running = 0  # how many queries are in the middle of a slice
        self.run_directive: Callable[[Value], bool] = lambda goal: self.once(goal) is not None
        self.on_effect: Callable[[str], None] | None = None  # told of each built-in that only it can run
        self._alarm_numbers = count()
        self._queries: list[OpenQuery] = []
        self._random = _Random(self.memory)

    @property
    def random(self) -> Random:
        return self._random

    @property
    def query(self) -> OpenQuery:
        return self._queries[-1]

    @property
    def defers_effects(self) -> bool:
        return self.on_effect is None and not self.is_muted

    @property
    def interrupt_label(self) -> int:
        return self.database.library["$interrupt", 2][self.database.coroutining]

    def adopt_watch(self, guard: int, goal: Value) -> None:
        self.query.cleanups.adopt(guard, goal)

    @property
    def changes(self) -> object:
        """It is another once a goal has changed any state, or used the world outside."""
        return self.memory[GENERATION], self.memory[CHANGES], self.memory[RANDOM_STATE]

    def enter(self, query: OpenQuery) -> None:
        if self._queries and not self.running:
            self._queries.pop().put_aside()
        self._queries.append(query)

    def leave(self, query: OpenQuery) -> None:
        self._queries.remove(query)
        if not self._queries:
            self.atoms.unpin(SHARED)

    def after_effect(self, effect: Effect, builtin: str = "") -> None:
        self.memory[CHANGES] += 1
        if self.on_effect is not None:
            self.on_effect(builtin)
        if effect is Effect.SETTING:
            self.settings_version += 1
            self.memory[WRITES] |= EVERYTHING
            self.database.link()
        if self.alarms:
            self.memory[BUDGET] = 0

    def close(self) -> None:
        """No query may be open, and none may follow."""
        try:
            self.output.close()
        finally:
            self.functions.clear()
            self.memory.release(L.STORE, len(self.memory.bytes))

    def compile_rules(self, key: Key) -> None:
        self.database.compile_new_rules(self.database.predicates[key])

    def set_alarm(self, seconds: float) -> int:
        alarm = next(self._alarm_numbers)
        self.alarms[alarm] = time.monotonic() + seconds
        return alarm

    def alarm_is_due(self) -> bool:
        """Each alarm is due once."""
        due = [alarm for alarm, deadline in self.alarms.items() if deadline <= time.monotonic()]
        return bool(due) and self.alarms.pop(due[0]) is not None

    def check_deadline(self) -> None:
        if self.deadline[0] <= time.monotonic():
            raise out_of_time(self.deadline[1])

    def describe(self, ball: Value) -> str:
        """What went wrong in one line."""
        return describe(ball, self.operators)

    def backtrace(self, calls: Calls) -> tuple[Frame, ...]:
        """It takes a loader to know where clauses were written."""
        return ()

    def warn(self, message: str, kind: str = "warning") -> None:
        self.complaints.add(kind)
        self.output.flush()
        self.output.output("user_error").write(f"{message}\n")
