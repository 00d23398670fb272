"""Control constructs to plain clauses.

Each disjunction, if-then-else, negation, findall and catch becomes a procedure of its own, whose
arguments are the variables that it shares with the rest of the clause. So every choice is a choice of
clause, and a condition made of simple tests needs no choice point, like any other clause's guard.
A cut that reaches out of such a procedure is given the enclosing clause's level as an argument.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Sequence
from typing import NamedTuple, TypeAlias
from zlib import crc32

from fcp_orpar.compiler.aggregates import expand_aggregate
from fcp_orpar.compiler.closures import HELPER, Clauses, Specialiser
from fcp_orpar.compiler.forms import Clause, Goal, Procedure, Symbols, occurrences, parts
from fcp_orpar.compiler.goals import is_a, is_body, is_plainly_qualified, leaves
from fcp_orpar.compiler.inlined import INLINED
from fcp_orpar.machine import layout as L
from fcp_orpar.machine.primitives.folds import SITES
from fcp_orpar.terms import Term, Value, Var
from fcp_orpar.terms.errors import representation_error, type_error

_CUTS = {"!", "cut_clause", "cut_goal", "commit"}


class _Own(NamedTuple):
    """A goal of a new procedure whose cuts are local to that procedure's clause."""

    goal: Value


_Branch: TypeAlias = Callable[[Clause], Sequence[Value]]


def _cuts(body: Value) -> bool:
    return any(type(goal) is str and goal in _CUTS for goal in leaves(body))


def _opaque(goal: Value) -> Value:
    """As the argument of a meta-predicate: its cuts are local, and its errors wait for run time."""
    if not is_body(goal):
        return Term("call", goal)
    return Term("$local", goal) if _cuts(goal) else goal


def _branches(goal: Value) -> list[_Branch]:
    branches: list[_Branch] = []
    while True:
        last = not (is_a(goal, ";", 2) or is_a(goal, "|", 2))
        branches.append(_branch(goal if last else goal.args[0]))
        if last:
            return branches
        goal = goal.args[1]


def _branch(goal: Value) -> _Branch:
    if is_a(goal, "->", 2):
        return lambda _: [_opaque(goal.args[0]), _Own("!"), goal.args[1]]
    if is_a(goal, "*->", 2):
        return lambda own: [_opaque(goal.args[0]), Term("$soft_cut", own.depth), goal.args[1]]
    return lambda _: [goal]


def _bag(goal: Value, add: Callable[[Var], Value], close: Value) -> list[_Branch]:
    return [lambda own: [Term("$choice", Var()), _opaque(goal), add(own.depth), "fail"], lambda _: [close]]


def _findall(template: Value, goal: Value, results: Value, tail: Value) -> list[_Branch]:
    return _bag(goal, lambda bag: Term("$bag_add", bag, template), Term("$bag_close", results, tail))


def _count(goal: Value, count: Value) -> list[_Branch]:
    return _bag(goal, lambda bag: Term("$fold_one", bag), Term("$fold_close", 0, count))


def _reduce(place: int, goal: Value, row: Value, close: Value) -> list[_Branch]:
    """Its site is named by what it calls, since a label would make the cached code differ between runs."""
    names = [leaf.name for leaf in leaves(goal) if type(leaf) is Term]
    site = (crc32(ascii(names).encode()) + place) % SITES
    return _bag(goal, lambda bag: Term("$add_row", bag, site, row), close)


def _set(template: Value, goal: Value, result: Value) -> list[_Branch]:
    items = Var()
    close = Term(",", Term("$bag_close", items, []), Term("sort", items, result))
    return _bag(goal, lambda bag: Term("$set_add", bag, template), close)


def _catch(exited: Var, goal: Value, catcher: Value, recovery: Value) -> list[_Branch]:
    choice, ball = Var(), Var()
    handle = Term(";", Term("->", Term("=", ball, catcher), _opaque(recovery)), Term("$rethrow", ball))
    return [
        lambda _: [Term("$choice", choice), _opaque(goal), Term("$exit_catch", choice, exited)],
        lambda _: [Term("$caught", ball), handle],
    ]


def _negation(goal: Value) -> Term:
    return Term(";", Term("->", _opaque(goal), "fail"), "true")


def _aggregate(template: Value, goal: Value, result: Value) -> Value | None:
    while is_a(goal, "^", 2):
        goal = goal.args[1]
    return expand_aggregate(template, _opaque(goal), result)


# Goals that stand for other goals. None leaves the goal as it is.
_REWRITES: dict[tuple[str, int], Callable[..., Value | None]] = {
    ("false", 0): lambda: "fail",
    ("\\+", 1): _negation,
    ("not", 1): _negation,
    ("once", 1): lambda goal: Term("->", _opaque(goal), "true"),
    ("ignore", 1): lambda goal: Term(";", Term("->", _opaque(goal), "true"), "true"),
    ("forall", 2): lambda test, action: _negation(Term(",", _opaque(test), _negation(action))),
    ("call", 1): lambda goal: _opaque(goal) if type(goal) is not Var and is_body(goal) else None,
    ("aggregate_all", 3): _aggregate,
    ("findall", 3): lambda *args: Term("$findall", *args, []),
    ("findall", 4): lambda *args: Term("$findall", *args),
}
EXPANDED = {*_REWRITES, ("catch", 3), ("$count", 2)} - {("call", 1), ("aggregate_all", 3)}


class Normaliser:
    def __init__(self, symbols: Symbols, sequential: int) -> None:
        self.symbols = symbols
        self.sequential = sequential
        self.procedures: list[Procedure] = []
        self.specialised: dict[int | None, Value] = {}  # the goals that have helpers, by the label called
        self._specialisers: list[Specialiser] = []  # for the clauses that are being taken apart
        self._number = 0  # of the source clause
        self._origin: Term | None = None  # the goal whose helpers are being made

    def procedure(self, label: int, arity: int, kind: int = 0) -> Procedure:
        self.procedures.append(Procedure(label, arity, kind | self.sequential))
        return self.procedures[-1]

    def predicate(
        self, label: int, arity: int, clauses: Sequence[tuple[Value, Value]], kind: int
    ) -> list[Clause]:
        """Returns the clause that each source clause has become."""
        procedure, made = self.procedure(label, arity, kind), []
        for self._number, (head, body) in enumerate(clauses):
            if not is_body(body):
                raise type_error("callable", body)
            made.append(clause := Clause(parts(head)[1] if arity else ()))
            procedure = self.add_clause(procedure, clause)
            self._whole_body(clause, body)
        return made

    def _whole_body(self, clause: Clause, body: Value) -> None:
        self._specialisers.append(Specialiser(self.symbols, self._helper, clause.args, body))
        self.body(clause, [body], clause)
        self._specialisers.pop()

    def _specialise(self, goal: Term) -> tuple[Value, int] | None:
        outer, self._origin = self._origin, goal
        replaced = self._specialisers[-1].rewrite(goal)
        self._origin = outer
        return replaced

    def _helper(self, label: int, clauses: Clauses) -> None:
        procedure = self.procedure(label, len(clauses[0][0]))
        for args, body in clauses:
            self.add_clause(procedure, clause := Clause(args))
            self._whole_body(clause, body)

    def add_clause(self, procedure: Procedure, clause: Clause) -> Procedure:
        """Returns the procedure for the next clause: a full one calls another as its last clause."""
        if len(procedure.clauses) == L.MAX_CLAUSES - 1:
            rest = procedure.rest = self.procedure(self.symbols.new_label(), procedure.arity)
            args = [Var() for _ in range(procedure.arity)]
            procedure.clauses.append(
                Clause(args, [Goal("$more", args, rest.label)], procedure=procedure.label)
            )
            procedure = rest
        clause.number, clause.procedure, clause.origin = self._number, procedure.label, self._origin
        procedure.clauses.append(clause)
        return procedure

    def body(self, clause: Clause, goals: Sequence[Value], scope: Clause) -> None:
        """Fill in a clause. `scope` is the source clause that its cuts belong to."""
        flat: list[tuple[Value, Clause]] = []
        pending = [(goal.goal, clause) if type(goal) is _Own else (goal, scope) for goal in reversed(goals)]
        while pending:
            goal, owner = pending.pop()
            if is_a(goal, ",", 2):
                pending += [(goal.args[1], owner), (goal.args[0], owner)]
            elif (rewritten := self.rewrite(goal, clause, owner)) is not None:
                pending.append((rewritten, owner))
            elif type(goal) is not str or goal != "true":
                flat.append((goal, owner))
        counts = occurrences([*clause.args, *(goal for goal, _ in flat)])
        clause.goals = [self.goal(goal, counts, owner) for goal, owner in flat]

    def rewrite(self, goal: Value, clause: Clause, scope: Clause) -> Value | None:
        if type(goal) is Var:
            return Term("call", goal)
        name, args = (goal, ()) if type(goal) is str else parts(goal)
        if is_plainly_qualified(goal):
            return args[1]
        if name in ("$level", "$depth"):
            return Term("=", args[0], clause.level if name == "$level" else clause.depth)
        if name == "\\=" and len(args) == 2 and self.symbols.coroutining:
            return _negation(Term("=", *args))
        if type(goal) is Term and (replaced := self._specialise(goal)) is not None:
            self.specialised[replaced[1]] = goal
            return replaced[0]
        is_cut = name in _CUTS and not args
        if not (is_cut or (name, len(args)) in _REWRITES) or not self.symbols.is_builtin(name, len(args)):
            return None
        if not is_cut:
            return _REWRITES[name, len(args)](*args)
        if name == "!":
            return Term("$cut", scope.level)
        return (
            Term(f"${name}", scope.depth, scope.level) if name == "commit" else Term(f"${name}", scope.depth)
        )

    def goal(self, goal: Value, counts: Counter[Var], scope: Clause) -> Goal:
        name, args = (goal, ()) if type(goal) is str else parts(goal)
        if len(args) > L.MAX_ARITY:
            raise representation_error("max_arity")
        if name == HELPER:
            return Goal("$control", args[1:], args[0])
        match name, len(args):
            case ((";" | "|" | "->" | "*->"), 2):
                return self.lift(goal, _branches(goal), counts, scope)
            case "$local", 1:
                return self.lift(goal, [lambda _: [_Own(args[0])]], counts, scope)
            case "$findall", 4:
                return self.lift(goal, _findall(*args), counts, scope, L.BAG)
            case "$count", 2:
                return self.lift(goal, _count(*args), counts, scope, L.BAG)
            case "$reduce", 3:
                return self.lift(goal, _reduce(len(self.procedures), *args), counts, scope, L.BAG)
            case "$set", 3:
                return self.lift(goal, _set(*args), counts, scope, L.BAG)
            case "catch", 3:
                exited = Var()
                return self.lift(goal, _catch(exited, *args), counts, scope, L.CATCH, [exited])
        if (name, len(args)) in INLINED and self.symbols.is_builtin(name, len(args)):
            return Goal(name, args)
        label = self.symbols.label_of(name, len(args))
        return Goal(name, args, label) if label else Goal("call", [goal], self.symbols.label_of("call", 1))

    def lift(
        self,
        goal: Value,
        branches: list[_Branch],
        counts: Counter[Var],
        scope: Clause,
        kind: int = 0,
        leading: Sequence[Var] = (),
    ) -> Goal:
        inside = occurrences([goal])
        args = [*leading, *(variable for variable, count in inside.items() if counts[variable] > count)]
        cuts = {leaf for leaf in leaves(goal) if type(leaf) is str} & _CUTS
        args += [scope.level] * bool(cuts & {"!", "commit"}) + [scope.depth] * bool(cuts - {"!"})
        # A wide interface travels as one term.
        passed = args if len(args) <= L.MAX_ARITY else [*leading, Term("$shared", *args[len(leading) :])]
        first = procedure = self.procedure(self.symbols.new_label(), len(passed), kind)
        for branch in branches:
            clause = Clause(passed)
            procedure = self.add_clause(procedure, clause)
            self.body(clause, branch(clause), scope)
        return Goal("$control", passed, first.label)


def normalise(
    label: int, arity: int, clauses: Sequence[tuple[Value, Value]], symbols: Symbols, kind: int
) -> list[Procedure]:
    normaliser = Normaliser(symbols, kind & L.SEQUENTIAL)
    normaliser.predicate(label, arity, clauses, kind)
    return normaliser.procedures
