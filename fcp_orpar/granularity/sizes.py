"""The ways through a clause, run on the sizes of its inputs instead of their values.

The size of an integer is its value, and that of a list its length. A test splits a way in two, and each
keeps the condition under which it is taken. A recursive call stays in the result as an application of an
unknown function, which `recurrences` solves for.
"""

from __future__ import annotations

from collections.abc import Hashable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import NamedTuple

import sympy

from fcp_orpar.granularity.algebra import ONE, UNKNOWN, ZERO, Expr, collected, tidy
from fcp_orpar.terms import Term, Value, Var
from fcp_orpar.terms.term import split_list

SIGNS = frozenset("<=>")
_DEEPEST = 20


class Condition(NamedTuple):
    """`subject` has one of `values`, or with `holds` false none of them. A difference of sizes has signs."""

    subject: Hashable
    values: frozenset[Hashable]
    holds: bool = True

    def negated(self) -> Condition:
        if self.values <= SIGNS:
            return Condition(self.subject, frozenset(SIGNS - self.values))
        return self._replace(holds=not self.holds)


def consistent(conditions: Sequence[Condition]) -> bool:
    allowed: dict[Hashable, frozenset[Hashable]] = {}
    for subject, values, holds in sorted(conditions, key=lambda each: not each.holds):
        if holds or subject in allowed:
            allowed[subject] = allowed.get(subject, values) & values if holds else allowed[subject] - values
    return all(allowed.values())


class Bound(NamedTuple):
    formula: Expr
    exact: bool = False

    def text(self) -> str | None:
        return None if self.formula.has(UNKNOWN) else str(collected(self.formula))


NO_BOUND = Bound(UNKNOWN)


@dataclass
class Summary:
    """A variant's cost, solutions and outputs, in the symbols of its inputs."""

    inputs: dict[int, Expr]
    cost: Bound = NO_BOUND
    solutions: Bound = NO_BOUND
    outputs: dict[int, Bound] = field(default_factory=dict)
    lists: frozenset[int] = frozenset()  # the outputs that are measured by length
    shared: tuple[int, int, Expr] | None = None  # two outputs of which only the sum is known, and that sum
    domain: tuple[Expr, int] | None = None  # what its recursion is on, and the least value with a clause


@dataclass(frozen=True)
class Way:
    sizes: Mapping[Var, Expr] = field(default_factory=dict)
    conditions: tuple[Condition, ...] = ()
    links: Mapping[Var, Value] = field(default_factory=dict)  # bound to terms whose sizes are still to come
    cost: Expr = ZERO  # of the goals, without the clause's own resolution
    solutions: Expr = ONE
    exact: bool = True  # as to cost and solutions
    entered: bool = False  # past the head and the tests that follow it
    doubtful: bool = False  # a call since the last cut may have failed
    cut: bool = False
    outputs: Mapping[int, Expr] = field(default_factory=dict)

    def size(self, term: Value) -> Expr:
        if type(term) is int:
            return tidy(sympy.Integer(term))
        length, tail = self._spine(term)
        if type(tail) is list:
            return sympy.Integer(length)
        return length + self.sizes.get(tail, UNKNOWN) if type(tail) is Var else UNKNOWN

    def _spine(self, term: Value) -> tuple[int, Value]:
        """How many list cells are known, and what follows them."""
        length = 0
        for _ in range(len(self.links) + 1):
            items, term = split_list(term)
            length += len(items)
            if type(term) is not Var or term in self.sizes or term not in self.links:
                break
            term = self.links[term]
        return length, term

    def value(self, term: Value, depth: int = 0) -> Expr:
        """The size of the result of an arithmetic expression."""
        if type(term) in (int, Var):
            return self.size(term)
        if type(term) is not Term or len(term.args) != 2 or depth > _DEEPEST:
            return UNKNOWN
        left, right = (self.value(arg, depth + 1) for arg in term.args)
        if left.has(UNKNOWN) or right.has(UNKNOWN):
            return UNKNOWN
        return tidy({"+": left + right, "-": left - right, "*": left * right}.get(term.name, UNKNOWN))

    def binding(self, term: Value, size: Expr) -> Way:
        length, tail = self._spine(term)
        if type(tail) is not Var or tail in self.sizes or size.has(UNKNOWN):
            return self
        return replace(self, sizes={**self.sizes, tail: size - length})

    def linking(self, variable: Var, term: Value) -> Way:
        return self if variable in self.links else replace(self, links={**self.links, variable: term})

    def assuming(self, condition: Condition | None) -> list[Way]:
        """This way, unless the condition contradicts it. None is a condition that cannot be stated."""
        if condition is None:
            return [self]
        if isinstance(condition.subject, sympy.Integer):
            return [self] if sign_of(condition.subject) in condition.values else []
        conditions = (*self.conditions, condition)
        return [replace(self, conditions=conditions)] if consistent(conditions) else []

    def paying(self, cost: Expr, solutions: Expr = ONE, exact: bool = True) -> Way:
        """After a goal, which runs once for each solution so far."""
        return replace(
            self,
            cost=tidy(self.cost + self.solutions * cost),
            solutions=tidy(self.solutions * solutions),
            exact=self.exact and exact,
            entered=True,
        )


def sign_of(number: Expr) -> str:
    return "<" if number < 0 else ">" if number > 0 else "="
