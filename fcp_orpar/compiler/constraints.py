"""Arithmetic constraints as plain arithmetic, for when their variables turn out to be integers."""

from __future__ import annotations

from collections.abc import Container
from typing import NamedTuple

from fcp_orpar.compiler.forms import Goal, occurrences
from fcp_orpar.terms import Term, Value, Var

COMPARISONS = {"#=": "=:=", "#\\=": "=\\=", "#<": "<", "#=<": "=<", "#>": ">", "#>=": ">="}
UNBOUND_OR_INTEGER = "$unbound_or_integer"

_TOTAL = {(name, 2) for name in ("+", "-", "*", "min", "max", "/\\", "\\/", "xor", "<<", ">>")}
_TOTAL |= {(name, 1) for name in ("-", "abs", "\\")}
# How the second argument of each other function must compare with zero.
_PARTIAL = {"//": "=\\=", "div": "=\\=", "mod": "=\\=", "rem": "=\\=", "^": ">="}
_DEEPEST = 40


class Arithmetic(NamedTuple):
    """If the tests succeed, the goal means the same as the constraint."""

    tests: list[Goal]
    goal: Goal


class _NotArithmetic(Exception):
    pass


def _plain(term: Value, tests: list[Goal], depth: int = 0) -> Value:
    if type(term) in (Var, int):
        return term
    if type(term) is not Term or depth > _DEEPEST:
        raise _NotArithmetic
    if term.name in ("#", "?") and len(term.args) == 1 and type(term.args[0]) in (Var, int):
        return term.args[0]
    args = [_plain(arg, tests, depth + 1) for arg in term.args]
    if term.name in _PARTIAL and len(args) == 2:
        if type(args[1]) is not int or args[1] <= 0:
            tests.append(Goal(_PARTIAL[term.name], (args[1], 0)))
    elif (term.name, len(args)) not in _TOTAL:
        raise _NotArithmetic
    return Term(term.name, *args)


def as_arithmetic(goal: Goal, seen: Container[Var]) -> Arithmetic | None:
    """None if there is no hope: a variable that is not in `seen` is unbound."""
    partial: list[Goal] = []
    try:
        left, right = (_plain(side, partial) for side in goal.args)
    except _NotArithmetic:
        return None
    if goal.name == "#=" and type(right) is Var and (type(left) is not Var or right not in seen):
        left, right = right, left
    assigns = goal.name == "#=" and type(left) is Var and left not in occurrences([right])
    operands = occurrences([right] if assigns else [left, right])
    if not all(each in seen for each in operands):
        return None
    tests = [Goal("integer", (each,)) for each in operands] + partial
    if assigns and left in seen:
        tests.append(Goal(UNBOUND_OR_INTEGER, (left,)))
    return Arithmetic(tests, Goal("is" if assigns else COMPARISONS[goal.name], (left, right)))
