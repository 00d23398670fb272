"""Calls of maplist, foldl, the filters and call/N on a known closure, to procedures of their own.

    p(K, Xs, Ys) :- maplist(times(K), Xs, Ys).

    p(K, Xs, Ys) :- helper(Xs, Ys, K).
    helper([], [], _).
    helper([X|Xs], [Y|Ys], K) :- times(K, X, Y), helper(Xs, Ys, K).

A lambda becomes a clause. `library(yall)` copies a lambda before each call, and a clause's variables are new
at each call, so only those that the lambda has in common with the rest of its clause still need copying.
With `$FCP_ORPAR_PRINT` set, the new clauses go to standard error.
"""

from __future__ import annotations

import os
import sys
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from functools import cached_property, partial, reduce
from typing import NamedTuple, TypeAlias

from fcp_orpar.compiler.forms import Symbols, occurrences
from fcp_orpar.compiler.goals import is_body
from fcp_orpar.terms import CONS, Term, Value, Var
from fcp_orpar.terms.keys import Key, key_of
from fcp_orpar.terms.writer import format_term

HELPER = "$helper"  # a goal whose first argument is the label to call

Clauses: TypeAlias = list[tuple[Sequence[Value], Value]]  # the arguments of the head, and the body
_Caller: TypeAlias = Callable[..., Value]

_MOST_CARRIED = 24
_SYNTAX = {",", ";", "|", "->", "*->", "!", ":", "^", "\\", "/", ">>"}
_GOAL_ARGUMENTS = {
    **{(name, 2): (0, 1) for name in (",", ";", "->", "*->", "forall")},
    **{(name, 1): (0,) for name in ("\\+", "not", "once", "ignore", "call")},
    **dict.fromkeys((("findall", 3), ("findall", 4), ("aggregate_all", 3)), (1,)),
    ("catch", 3): (0, 2),
}


def _variables(count: int) -> list[Value]:
    return [Var() for _ in range(count)]


def _sequence(*goals: Value) -> Value:
    return reduce(lambda rest, goal: Term(",", goal, rest), reversed(goals))


def _call(count: int, apply: _Caller, loop: _Caller) -> Clauses:
    args = _variables(count)
    return [(args, apply(*args))]


def _fold(lists: int, apply: _Caller, loop: _Caller, has_state: bool = True) -> Clauses:
    items, tails = _variables(lists), _variables(lists)
    before, between, after = (_variables(has_state) for _ in range(3))
    cells = map(partial(Term, CONS), items, tails)
    step = _sequence(apply(*items, *before, *between), loop(*tails, *between, *after))
    return [([*([] for _ in items), *after, *after], "true"), ([*cells, *before, *after], step)]


def _filter(wanted: Sequence[bool], apply: _Caller, loop: _Caller) -> Clauses:
    """It has a list of results for each outcome of the test that is wanted."""
    (item, tail), results, rests = _variables(2), _variables(len(wanted)), _variables(len(wanted))

    def branch(outcome: bool) -> Value:
        rows = zip(wanted, results, rests, strict=True)
        return _sequence(
            *(Term("=", out, Term(CONS, item, rest) if way == outcome else rest) for way, out, rest in rows)
        )

    choice = Term(";", Term("->", apply(item), branch(True)), branch(False))
    return [
        ([[], *([] for _ in wanted)], "true"),
        ([Term(CONS, item, tail), *results], _sequence(choice, loop(tail, *rests))),
    ]


# How many arguments each adds to its closure, and its clauses.
_PATTERNS: dict[Key, tuple[int, Callable[[_Caller, _Caller], Clauses]]] = {
    **{("call", n + 1): (n, partial(_call, n)) for n in range(1, 8)},
    **{("maplist", n + 1): (n, partial(_fold, n, has_state=False)) for n in range(1, 7)},
    **{("foldl", n + 3): (n + 2, partial(_fold, n)) for n in range(1, 5)},
    ("include", 3): (1, partial(_filter, [True])),
    ("exclude", 3): (1, partial(_filter, [False])),
    ("partition", 4): (1, partial(_filter, [True, False])),
}


class _Lambda(NamedTuple):
    shared: Value  # `{}`, or a term in braces
    parameters: list[Value]
    body: Value


class _Closure(NamedTuple):
    carried: list[Value]  # what the site passes to the helper
    formals: list[Value]  # the same, in the helper's clauses
    apply: _Caller
    preparation: Value = "true"


class Specialiser:
    """For the goals of one clause. `define` compiles the clauses of a label."""

    def __init__(
        self, symbols: Symbols, define: Callable[[int, Clauses], None], args: Sequence[Value], body: Value
    ) -> None:
        self._symbols, self._define, self._args, self._body = symbols, define, args, body

    def rewrite(self, goal: Term) -> tuple[Value, int] | None:
        """What replaces the goal, and the label that it calls."""
        if not self._is_site(goal):
            return None
        extra, pattern = _PATTERNS[key_of(goal)]
        written = self._lambda_of(goal)
        closure = self._of_lambda(written, extra) if written else self._of_goal(goal.args[0], extra)
        if closure is None:
            return None
        label = self._symbols.new_label()
        clauses = pattern(closure.apply, lambda *args: Term(HELPER, label, *args, *closure.formals))
        self._add(label, [([*args, *closure.formals], body) for args, body in clauses])
        return _sequence(closure.preparation, Term(HELPER, label, *goal.args[1:], *closure.carried)), label

    def _add(self, label: int, clauses: Clauses) -> None:
        for args, body in clauses if os.environ.get("FCP_ORPAR_PRINT") else ():
            print(format_term(Term(":-", Term(HELPER, label, *args), body)), file=sys.stderr)
        self._define(label, clauses)

    def _is_site(self, goal: Term) -> bool:
        key = key_of(goal)
        return key in _PATTERNS and self._symbols.is_builtin(*key) and self._symbols.may_call_directly(*key)

    def _lambda_of(self, site: Term) -> _Lambda | None:
        """None if it would raise an error, or its form depends on what is bound later."""
        extra = _PATTERNS[key_of(site)][0]
        match site.args[0]:
            case Term(">>", (Term("/", ("{}" | Term("{}", (_,)) as shared, list(parameters))), body)):
                found = _Lambda(shared, parameters, body)
            case Term(">>", (list(parameters), body)):
                found = _Lambda("{}", parameters, body)
            case _:
                return None
        is_plain = len(found.parameters) <= extra and is_body(found.body)
        return found if is_plain and self._symbols.is_builtin(">>", 2 + extra) else None

    def _of_goal(self, closure: Value, extra: int) -> _Closure | None:
        if type(closure) not in (str, Term):
            return None
        name, arity = key_of(closure)
        if name in _SYNTAX or name.startswith("$") or arity > _MOST_CARRIED:
            return None
        if not self._symbols.may_call_directly(name, arity + extra):
            return None
        given = closure.args if arity else ()
        inner = [arg if type(arg) in (str, int) else Var() for arg in given]
        pairs = [(arg, formal) for arg, formal in zip(given, inner, strict=True) if type(formal) is Var]
        return _Closure([arg for arg, _ in pairs], [each for _, each in pairs], partial(Term, name, *inner))

    def _of_lambda(self, written: _Lambda, extra: int) -> _Closure:
        shared, parameters, body = written
        more = _variables(extra - len(parameters))
        body = Term("call", body, *more) if more else body
        kept = occurrences([shared])
        used = occurrences([parameters, written.body])
        copied = [each for each in used if each not in kept and each not in self._private]
        carried: list[Value] = [shared] if kept else []
        own = carried.copy()
        preparation: Value = "true"
        if copied:
            outer, given, is_ground = Term("v", *copied), Var(), Var()
            carried, own = [*carried, outer, is_ground], [*own, given, is_ground]
            preparation = Term("$yall_ground", outer, is_ground)
            body = _sequence(Term("$yall_own", is_ground, shared, given, outer), body)
        label, formals = self._symbols.new_label(), _variables(len(carried))
        self._add(label, [([*parameters, *more, *own], body)])
        return _Closure(carried, formals, lambda *args: Term(HELPER, label, *args, *formals), preparation)

    @cached_property
    def _private(self) -> set[Var]:
        """The variables that occur only in lambdas, where only their copies are ever bound."""
        inside: Counter[Var] = occurrences(
            part for each in self._lambdas() for part in (each.parameters, each.body)
        )
        everywhere = occurrences([*self._args, self._body])
        return {each for each, count in inside.items() if count == everywhere[each]}

    def _lambdas(self) -> Iterator[_Lambda]:
        pending = [self._body]
        while pending:
            goal = pending.pop()
            if type(goal) is not Term:
                continue
            if key_of(goal) in _GOAL_ARGUMENTS and self._symbols.is_builtin(*key_of(goal)):
                pending += [goal.args[position] for position in _GOAL_ARGUMENTS[key_of(goal)]]
            elif self._is_site(goal) and (found := self._lambda_of(goal)):
                yield found
