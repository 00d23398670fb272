"""Indexing on a comparison: clauses that begin by comparing the same two integers exclude each other.

When both are small integers at the call, the outcome is known before any clause is tried, and no
choice point is left for a clause whose test would fail. In any other case nothing is excluded.
"""

from __future__ import annotations

from collections import Counter
from dataclasses import dataclass
from itertools import islice
from typing import NamedTuple

from fcp_orpar.compiler.forms import ASSUME, Clause, Procedure, is_compound, parts
from fcp_orpar.compiler.inlined import NUMBER_TESTS, ORDER_TESTS
from fcp_orpar.machine.cells import SMALL_MAX
from fcp_orpar.machine.instructions.tests import EQUAL, GREATER, LESS
from fcp_orpar.terms import Value, Var

_TESTS = NUMBER_TESTS | ORDER_TESTS | {"==": EQUAL, "\\==": LESS | GREATER, "\\=": LESS | GREATER}
_ANY = LESS | EQUAL | GREATER


class Site(NamedTuple):
    """An argument of the call, or one argument of that argument."""

    argument: int
    functor: tuple[str, int] | None = None
    inner: int = 0


@dataclass(eq=False, repr=False)
class Ordering:
    left: Site
    right: Site | int
    keep: dict[int, int]  # an outcome -> the clauses that it leaves


def _site_of(clause: Clause, term: Value) -> Site | int | None:
    if type(term) is int and abs(term) <= SMALL_MAX:
        return term
    for argument, pattern in enumerate(clause.args if type(term) is Var else ()):
        if pattern is term:
            return Site(argument)
        if is_compound(pattern):
            name, args = parts(pattern)
            for inner, each in enumerate(args):
                if each is term:
                    return Site(argument, (name, len(args)), inner)
    return None


def _mirrored(outcomes: int) -> int:
    return outcomes & EQUAL | (outcomes & LESS and GREATER) | (outcomes & GREATER and LESS)


def _first_test(clause: Clause) -> tuple[Site, Site | int, int] | None:
    """Only the first, because a goal before it might raise an error."""
    for name, args, label in islice((goal for goal in clause.goals if goal.name != ASSUME), 1):
        if label is None and name in _TESTS:
            left, right = (_site_of(clause, arg) for arg in args)
            if (
                isinstance(right, Site)
                and left is not None
                and (type(left) is int or repr(right) < repr(left))
            ):
                return right, left, _mirrored(_TESTS[name])
            if isinstance(left, Site) and right is not None:
                return left, right, _TESTS[name] & _ANY
    return None


def _outcomes(clause: Clause, left: Site, right: Site | int) -> int:
    test = _first_test(clause)
    if test is not None and test[:2] == (left, right):
        return test[2]
    pattern = clause.args[left.argument]
    if left.functor is None and type(pattern) is int and type(right) is int:
        return LESS if pattern < right else GREATER if pattern > right else EQUAL
    return _ANY


def choose_ordering(procedure: Procedure) -> Ordering | None:
    """Only a clause that follows one without a cut at its neck is worth excluding."""
    clauses = procedure.clauses
    first_open = next((number for number, clause in enumerate(clauses) if not clause.commits), len(clauses))
    tests = Counter(test[:2] for clause in clauses[first_open + 1 :] if (test := _first_test(clause)))
    if not tests:
        return None
    (left, right), _ = tests.most_common(1)[0]
    accepted = [_outcomes(clause, left, right) for clause in clauses]
    keep = {
        outcome: sum(1 << number for number, each in enumerate(accepted) if each & outcome)
        for outcome in (LESS, EQUAL, GREATER)
    }
    return Ordering(left, right, keep)
