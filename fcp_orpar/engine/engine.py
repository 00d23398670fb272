"""One sequential Prolog: a machine with its database, streams and open queries."""

from __future__ import annotations

import sys
import time
from collections.abc import Callable
from itertools import count
from random import Random

from fcp_orpar.compiler import compile_predicate
from fcp_orpar.engine import boot
from fcp_orpar.engine.builtins.registry import Effect
from fcp_orpar.engine.core import Core
from fcp_orpar.engine.database import Database
from fcp_orpar.engine.loader import Loader
from fcp_orpar.engine.memory import Memory, default_limit
from fcp_orpar.engine.query import NO_DEADLINE, Query, out_of_time
from fcp_orpar.engine.streams import Streams
from fcp_orpar.engine.suggestions import describe_with_advice
from fcp_orpar.machine import layout as L
from fcp_orpar.machine.chance import STATE_BITS
from fcp_orpar.machine.state import label_field
from fcp_orpar.terms import Term, Value
from fcp_orpar.terms.walk import names_in

# A program or goal that names one of these is compiled for coroutining from the start.
_COROUTINING = ("dif", "freeze", "when", "put_attr", "put_attrs")
_ASSIGNMENT = ("setarg", "nb_setarg", "nb_linkarg", "add_nb_set")


class _Standard:
    """Whatever `sys.stdout` or `sys.stderr` is when text is written, as notebooks replace them."""

    def __init__(self, name: str) -> None:
        self._name = name

    def write(self, text: str) -> None:
        getattr(sys, self._name).write(text)

    def flush(self) -> None:
        getattr(sys, self._name).flush()


class _Random(Random):
    """Its seed is also that of the machine's own generator, which serves the common cases."""

    def __init__(self, memory: Memory) -> None:
        self._memory = memory
        super().__init__()

    def seed(self, a: Value = None, version: int = 2) -> None:
        super().seed(a, version)
        self._memory[L.RANDOM_STATE] = self.getrandbits(STATE_BITS)


class Engine(Core):
    def __init__(self, limit: int | None = None, checked: bool = False) -> None:
        super().__init__(limit or default_limit(), checked)
        boot.boot(self)
        self.output = Streams(getattr(sys.stdin, "buffer", None), _Standard("stdout"), _Standard("stderr"))
        self.database = Database(self)
        self.database.library = {(name, arity): labels for name, arity, *labels in boot.library().predicates}
        self.settings_version = 0  # changes with the operators and flags
        self.alarms: dict[int, float] = {}
        self.deadline = NO_DEADLINE  # when the time limit ends, and its length
        self.running = 0  # how many queries are in the middle of a slice
        self.run_directive: Callable[[Value], bool] = lambda goal: self.once(goal) is not None
        self.on_effect: Callable[[str], None] | None = None  # told of each built-in that only it can run
        self._alarm_numbers = count()
        self._queries: list[Query] = []
        self._random = _Random(self.memory)
        self.loader = Loader(self)

    @property
    def random(self) -> Random:
        return self._random

    @property
    def query(self) -> Query:
        return self._queries[-1]

    def enter(self, query: Query) -> None:
        if self._queries and not self.running:
            self._queries.pop().put_aside()
        self._queries.append(query)

    def leave(self, query: Query) -> None:
        self._queries.remove(query)

    def once(self, goal: Value) -> Value | None:
        """Run a copy of `goal` on this machine alone, and return that copy as its first solution left it."""
        self.notice(goal)
        self.database.link()
        memory = self.memory
        live = label_field(memory.view, memory[L.TARGET], L.LABEL_ARITY) if self.running else 0
        return Query(self, self.database.library["$once", 1][self.database.coroutining], goal, live).first()

    def compile_query(self, inputs: Value, goal: Value, answer: Value) -> int:
        """The label of a predicate that takes `inputs`, and reports `answer` for each solution of `goal`."""
        self.notice(goal)
        self.database.link()
        goal = self.database.planned(goal)
        label = self.database.new_label()
        clause = (Term("$query", inputs), Term(",", goal, Term("$answer", answer)))
        self.database.linker.install(compile_predicate(label, 1, [clause], self.database))
        return label

    def notice(self, term: Value) -> None:
        """Prepare for a clause or goal that will need attributed variables or destructive assignment."""
        names = set(names_in(term))
        self.database.has_conjunctions |= "&" in names
        if not names.isdisjoint(_COROUTINING):
            self.database.enable_coroutining()
        if not names.isdisjoint(_ASSIGNMENT):
            self.database.allow_assignment()

    def after_effect(self, effect: Effect, builtin: str = "") -> None:
        self.memory[L.CHANGES] += 1
        if self.on_effect is not None:
            self.on_effect(builtin)
        if effect is Effect.SETTING:
            self.settings_version += 1
            self.memory[L.WRITES] |= L.EVERYTHING
            self.database.link()
        if self.alarms:
            self.memory[L.BUDGET] = 0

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
        """What went wrong in one line, with near names for an unknown procedure."""
        return describe_with_advice(ball, self.operators, self.database)

    def warn(self, message: str) -> None:
        self.output.flush()
        self.output.output("user_error").write(f"{message}\n")
