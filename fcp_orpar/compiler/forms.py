"""The compiler's intermediate form, and what it asks of the program that it compiles into."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from itertools import takewhile
from typing import NamedTuple, Protocol

from fcp_orpar.compiler.inlined import GUARDS
from fcp_orpar.terms import CONS, Term, Value, Var

ASSUME = "$assume"  # a guard whose arguments are a test's name and arguments; see `waking`


class Symbols(Protocol):
    @property
    def coroutining(self) -> bool: ...

    @property
    def has_constraints(self) -> bool: ...

    def immediate(self, term: Value) -> int | None:
        """The cell of an atom or a small integer."""

    @property
    def shares_constants(self) -> bool:
        """Nothing will change a term in place, so every call may use the same copy of a ground one."""

    def constant(self, term: Value) -> int:
        """Keep a ground term with the code, and return its cell."""

    def column(self, cells: Sequence[int]) -> int:
        """Keep some words with the code, and return their address."""

    def functor(self, name: str, arity: int) -> int: ...

    def image(self, term: Value) -> tuple[int, int]:
        """Keep a ground term, and return its address and size."""

    def new_label(self) -> int: ...

    def label_of(self, name: str, arity: int) -> int | None:
        """Where calls of a predicate go, or None if that has to be looked up at each call."""

    def is_builtin(self, name: str, arity: int) -> bool:
        """The program has no definition of its own for this."""

    def may_call_directly(self, name: str, arity: int) -> bool:
        """A call that the compiler makes of a closure is to stand for the one that call/N would make."""


class Goal(NamedTuple):
    name: str
    args: Sequence[Value]
    label: int | None = None  # None for a goal that is compiled in line


def _is_guard(goal: Goal) -> bool:
    return goal.label is None and ((goal.name, len(goal.args)) in GUARDS or goal.name == ASSUME)


@dataclass(eq=False, repr=False)
class Clause:
    """A clause whose body is only a sequence of goals. A cut is `'$cut'(Level)`."""

    args: Sequence[Value]
    goals: list[Goal] = field(default_factory=list)
    level: Var = field(default_factory=Var)  # the newest choice point before the call
    depth: Var = field(default_factory=Var)  # the depth of the call
    general: Clause | None = None  # what it becomes if an assumption of its guard is wrong
    number: int = 0  # of the source clause that it is part of, from 0
    procedure: int = 0  # the label of the one that it is in
    origin: Term | None = None  # the goal with a closure that it was made for, if any

    @property
    def guards(self) -> list[Goal]:
        return list(takewhile(_is_guard, self.goals))

    @property
    def commits(self) -> bool:
        """It cuts at its neck, and so needs no choice point."""
        neck = len(self.guards)
        return any(goal.name == "$cut" and goal.args[0] is self.level for goal in self.goals[neck : neck + 1])


class Site(NamedTuple):
    """A goal in the code, as backtraces and profiles name it."""

    goal: Goal
    number: int  # as in its clause
    procedure: int
    continuation: int  # of a call that is not the last; else 0
    has_frame: bool  # its clause has an environment by then
    origin: Term | None


class Meters(Protocol):
    """For code that is compiled for a profile. See `machine.instructions.meters`."""

    def of_procedure(self, label: int) -> tuple[int, int]:
        """The predicate's meter, and how many calls of it one of this procedure counts for."""

    def of_site(self, site: Site) -> int | None:
        """None if the goal's time is the predicate's, or the callee will take it."""


@dataclass(eq=False, repr=False)
class Procedure:
    label: int
    arity: int
    kind: int
    clauses: list[Clause] = field(default_factory=list)
    rest: Procedure | None = None  # if it is full, its last clause calls this one


def is_compound(term: Value) -> bool:
    return type(term) is Term or (type(term) is list and bool(term))


def parts(compound: Value) -> tuple[str, Sequence[Value]]:
    return (compound.name, compound.args) if type(compound) is Term else (CONS, (compound[0], compound[1:]))


def is_list_cell(term: Value) -> bool:
    return (
        bool(term) if type(term) is list else type(term) is Term and term.name == CONS and len(term.args) == 2
    )


def variables_in(terms: Iterable[Value]) -> list[Var]:
    """Every occurrence, from left to right."""
    found = []
    pending = list(terms)
    while pending:
        term = pending.pop()
        if (kind := type(term)) is Var:
            found.append(term)
        elif kind is Term:
            pending += term.args
        elif kind is list:
            pending += term
    found.reverse()
    return found


def occurrences(terms: Iterable[Value]) -> Counter[Var]:
    """How often each variable occurs, in the order in which they first do."""
    return Counter(variables_in(terms))
