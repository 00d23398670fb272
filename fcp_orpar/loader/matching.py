"""Rules written with `=>`, whose heads match without binding the caller's variables."""

from __future__ import annotations

from fcp_orpar.builtins.arguments import is_compound
from fcp_orpar.engine.database.predicate import Clause
from fcp_orpar.terms import CONS, Term, Value, Var
from fcp_orpar.terms.errors import indicator
from fcp_orpar.terms.keys import Key


def split_guard(left: Value) -> tuple[Value, Value]:
    return (left.args[0], left.args[1]) if is_compound(left, ",", 2) else (left, "true")


def matching_clause(head: Value, guard: Value, body: Value) -> Clause:
    seen: set[Var] = set()
    pending: list[tuple[Var, Value]] = []
    tests: list[Value] = []

    def skeleton(name: str, patterns: tuple[Value, ...]) -> Term:
        args = []
        for pattern in patterns:
            if type(pattern) is Var and pattern not in seen:
                seen.add(pattern)
                args.append(pattern)
            else:
                args.append(Var())
                pending.append((args[-1], pattern))
        return Term(name, *args)

    general = skeleton(head.name, head.args) if type(head) is Term else head
    for variable, pattern in pending:
        if type(pattern) is list and pattern:
            pattern = Term(CONS, pattern[0], pattern[1:])
        if type(pattern) is Term:
            tests += [Term("nonvar", variable), Term("=", variable, skeleton(pattern.name, pattern.args))]
        else:
            tests.append(Term("==", variable, pattern))
    for goal in reversed([*tests, guard, "!"]):
        body = Term(",", goal, body)
    return general, body


def no_match_clause(key: Key) -> Clause:
    head = Term(key[0], *(Var() for _ in range(key[1]))) if key[1] else key[0]
    formal = Term("existence_error", "matching_rule", head)
    return head, Term("throw", Term("error", formal, Term("context", indicator(*key), Var())))
