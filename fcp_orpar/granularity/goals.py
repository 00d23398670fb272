"""Clause bodies as trees of goals, with control constructs and meta-calls opened up."""

from __future__ import annotations

from collections.abc import Container, Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from enum import Enum, auto
from functools import cached_property

from fcp_orpar.compiler.dcg import translate_rule
from fcp_orpar.engine.database.meta import META
from fcp_orpar.terms import Term, Value, Var
from fcp_orpar.terms.errors import PrologError
from fcp_orpar.terms.keys import Key
from fcp_orpar.terms.walk import count_variables

# Deeper constructs count as unknown goals, so that passes over a body may recurse.
_DEEPEST = 100
CUTS = frozenset({("!", 0), ("commit", 0)})
NEGATIONS = frozenset({("\\+", 1), ("not", 1)})
# The signs of `Left - Right` for which a test succeeds.
ARITHMETIC_TESTS = {"<": "<", "=<": "<=", ">": ">", ">=": "=>", "=:=": "=", "=\\=": "<>"}
ORDER_TESTS = {"@<": "<", "@=<": "<=", "@>": ">", "@>=": "=>", "==": "=", "\\==": "<>", "\\=": "<>"}


class Kind(Enum):
    CALL = auto()
    OR = auto()  # a part for each branch
    IF = auto()  # the condition, then and else
    SOFT_IF = auto()
    META = auto()  # a built-in, with a part for each goal that it is given
    TRANSPARENT = auto()  # one part, which it only calls
    UNKNOWN = auto()  # not known until it runs


@dataclass(eq=False)
class Goal:
    kind: Kind
    term: Value
    parts: Sequence[list[Goal]] = ()
    extra: Sequence[Var] = ()  # the arguments that a meta-call adds to its closure

    @cached_property
    def key(self) -> Key:
        name = self.term.name if type(self.term) is Term else self.term
        return (name, len(self.args)) if type(name) is str else ("call", 1)

    @property
    def args(self) -> Sequence[Value]:
        return arguments(self.term)

    @cached_property
    def variables(self) -> list[Var]:
        return variables(self.term)


@dataclass(eq=False)
class Clause:
    head: Value
    body: list[Goal] = field(default_factory=list)
    file: str = ""
    line: int = 0
    table: bool = False  # it stands for any of a run of facts that were not decoded

    @property
    def args(self) -> Sequence[Value]:
        return arguments(self.head)


def arguments(term: Value) -> Sequence[Value]:
    return term.args if type(term) is Term else ()


def variables(term: Value) -> list[Var]:
    return list(count_variables(term))


def every_goal(goals: Iterable[Goal]) -> Iterator[Goal]:
    """Each goal, then those inside it, in the order of the text."""
    pending = list(goals)[::-1]
    while pending:
        goal = pending.pop()
        yield goal
        pending += [inner for part in goal.parts for inner in part][::-1]


def called(goals: Iterable[Goal]) -> list[Key]:
    return [goal.key for goal in every_goal(goals) if goal.kind is Kind.CALL]


def _is(term: Value, *names: str) -> bool:
    return type(term) is Term and term.name in names and len(term.args) == 2


def _extended(closure: Value, extra: Sequence[Value]) -> Value:
    while _is(closure, ":", "^"):
        closure = closure.args[1]
    if not extra:
        return closure
    if type(closure) not in (str, Term):
        return Var()
    return Term(closure if type(closure) is str else closure.name, *arguments(closure), *extra)


def parse_body(body: Value, own: Container[Key], depth: int = 0) -> list[Goal]:
    """`own` holds the program's predicates, which hide built-ins of the same name."""
    goals, pending = [], [body]
    while pending:
        term = pending.pop()
        if _is(term, ",") or (_is(term, "&") and ("&", 2) not in own):
            pending += term.args[::-1]
        elif _is(term, ":"):
            pending.append(term.args[1])
        elif type(term) not in (str, Term) or depth > _DEEPEST:
            goals.append(Goal(Kind.UNKNOWN, term))
        elif term != "true":
            goal = Goal(Kind.CALL, term)
            goals.append(goal if goal.key in own else _opened(goal, own, depth + 1))
    return goals


def _opened(goal: Goal, own: Container[Key], depth: int) -> Goal:
    def build(kind: Kind, bodies: Iterable[Value], extra: Sequence[Var] = ()) -> Goal:
        return Goal(kind, term, [parse_body(body, own, depth) for body in bodies], extra)

    term, name, args = goal.term, goal.key[0], goal.args
    if _is(term, "->", "*->") or (_is(term, ";", "|") and _is(args[0], "->", "*->")):
        test, otherwise = (term, "fail") if name in ("->", "*->") else args
        return build(Kind.IF if test.name == "->" else Kind.SOFT_IF, [*test.args, otherwise])
    if _is(term, ";", "|"):
        branches, rest = [], term
        while _is(rest, ";", "|") and not _is(rest.args[0], "->", "*->"):
            branches.append(rest.args[0])
            rest = rest.args[1]
        return build(Kind.OR, [*branches, rest])
    if goal.key in (("once", 1), ("ignore", 1)):
        return build(Kind.IF, [args[0], "true", "fail" if name == "once" else "true"])
    if (inner := _only_call(name, args)) is not None:
        return build(Kind.TRANSPARENT, [inner])
    bodies, extra = [], []
    for arg, kind in zip(args, META.get(goal.key, ""), strict=False):
        if kind.isdigit() or kind in "^/":
            extra = [Var() for _ in range(2 if kind == "/" else 0 if kind == "^" else int(kind))]
            bodies.append(_grammar_body(arg, *extra) if kind == "/" else _extended(arg, extra))
    return build(Kind.META, bodies, extra) if bodies else goal


def _only_call(name: str, args: Sequence[Value]) -> Value | None:
    if name == "call" and args:
        return _extended(args[0], args[1:])
    if name == "phrase" and len(args) in (2, 3):
        return _grammar_body(args[0], args[1], args[2] if len(args) == 3 else [])
    if name == ">>" and len(args) >= 2:
        parameters = args[0].args[1] if _is(args[0], "/") else args[0]
        if type(parameters) is not list:
            return Var()
        body = _extended(args[1], args[2 + len(parameters) :])
        for parameter, value in zip(parameters, args[2:], strict=False):
            body = Term(",", Term("=", parameter, value), Term(",", body, Term("=", parameter, value)))
        return body
    return None


def _grammar_body(body: Value, start: Value, end: Value) -> Value:
    if type(body) is Var:
        return body
    try:
        rule = translate_rule(Term("-->", "phrase", body))
    except PrologError:
        return Var()
    head, goals = rule.args if _is(rule, ":-") else (rule, "true")
    before, after = Term("=", head.args[0], start), Term("=", head.args[1], end)
    return Term(",", before, Term(",", after, Term(",", goals, after)))
