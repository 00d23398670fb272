"""Clauses with `&` to clauses that call `library/conjunction.pl`.

A pure predicate that can reach `&` gets a plain twin, in which every `&` is a comma. Only the top of a
recursion forks; the rest runs in the twins, and so costs nothing. A predicate that ends in `Goal & Itself`
also gets a stepper, which yields one level's goals without running them, so that a whole list of goals
becomes one conjunction.
"""

from __future__ import annotations

from collections.abc import Callable, Container, Iterator, Mapping, Sequence
from functools import reduce

from fcp_orpar.compiler.forms import occurrences
from fcp_orpar.compiler.inlined import GUARDS, NUMBER_TESTS
from fcp_orpar.compiler.purity import AND, EXTRA, Clauses, Purity, spec_of
from fcp_orpar.terms import Term, Value, Var
from fcp_orpar.terms.keys import Key, key_of
from fcp_orpar.terms.walk import Steps, names_in, run_steps

PLAIN = "$plain:"
_STEP = "$step:"
_CONTROL = {(name, 2) for name in (",", ";", "|", "->", "*->", "&")}
# Given too early, these bind, raise an error or decide as they would in their turn.
_STEADY = {("true", 0), ("!", 0), ("=", 2), ("is", 2), *((name, 2) for name in NUMBER_TESTS)}


def _key(goal: Value) -> Key | None:
    return key_of(goal) if type(goal) in (str, Term) else None


def _operands(goal: Value, operators: Container[Key | None]) -> list[Value]:
    found, pending = [], [goal]
    while pending:
        goal = pending.pop()
        if _key(goal) in operators:
            pending += goal.args[::-1]
        else:
            found.append(goal)
    return found


def _in_turn(goals: Sequence[Value]) -> Value:
    return reduce(lambda rest, goal: Term(",", goal, rest), reversed(goals)) if goals else "true"


def _renamed(prefix: str, goal: Value, *extra: Value) -> Value:
    args = (*(goal.args if type(goal) is Term else ()), *extra)
    name = prefix + key_of(goal)[0]
    return Term(name, *args) if args else name


class Plan:
    def __init__(self, static: Mapping[Key, Clauses], purity: Purity, forks: bool, unfolds: bool) -> None:
        self._static = static
        self.purity = purity
        self._forks = forks
        self._twins = purity.forking & purity.pure
        self._linear = {key for key in purity.sites & purity.pure if unfolds and self._is_linear(key)}

    def clauses(self, key: Key, clauses: Clauses) -> Clauses:
        if key not in self.purity.sites:
            return clauses
        cycle = self.purity.reaching([key])
        return [(head, self.body(body, cycle, [head, body])) for head, body in clauses]

    def body(self, body: Value, cycle: Container[Key], clause: Value) -> Value:
        """`cycle` holds the predicates that lead back to this body, which is part of `clause`."""
        return self._rewrite(body, (), lambda goal: self._site(goal, cycle, clause))

    def helpers(self) -> Iterator[tuple[Key, Clauses]]:
        for key in sorted(self._twins):
            clauses = [(_renamed(PLAIN, head), self._plain(body)) for head, body in self._static[key]]
            yield (PLAIN + key[0], key[1]), clauses
        for key in sorted(self._linear):
            yield (_STEP + key[0], key[1] + 2), [self._step(*clause) for clause in self._static[key]]
        none = (Term("$pure_predicate", Var(), Var(), Var(), Var()), "fail")
        yield ("$pure_predicate", 4), list(self._pure_predicates()) if self._forks else [none]

    def _pure_predicates(self) -> Iterator[tuple[Value, Value]]:
        """For goals built at run time: a name and an arity, the plain name, and what it can raise."""
        purity = self.purity
        for key in sorted(purity.pure - purity.meta.keys() - {("!", 0)}):
            plain = PLAIN * (key in self._twins) + key[0]
            yield Term("$pure_predicate", *key, plain, purity.risk_of(key)), "true"

    def _rewrite(self, body: Value, twins: Container[Key], site: Callable[[Term], Value] | None) -> Value:
        """Call the twins of these predicates, and put what `site` makes, or a comma, for each `&`."""
        done: list[Value] = []

        def visit(goal: Value, extra: int) -> Steps:
            name, arity = _key(goal) or ("", -1)
            key = (name, arity + extra)
            if key == AND and site is not None and not extra:
                done.append(site(goal))
            elif arity > 0 and (spec := spec_of(goal, extra, self.purity.meta)):
                for arg, kind in zip(goal.args, spec, strict=False):
                    if kind in EXTRA:
                        yield visit(arg, EXTRA[kind])
                    else:
                        done.append(arg)
                done[-arity:] = [Term("," if key == AND else name, *done[-arity:])]
            else:
                done.append(_renamed(PLAIN, goal) if arity >= 0 and key in twins else goal)

        run_steps(visit(body, 0))
        return done.pop()

    def _plain(self, body: Value) -> Value:
        return self._rewrite(body, self._twins, None)

    def _may_fork(self, goals: Sequence[Value]) -> bool:
        leaves = [leaf for goal in goals for leaf in _operands(goal, _CONTROL)]
        if not self._forks or "!" in leaves or not all(map(self.purity.is_pure, goals)):
            return False
        return any(map(self.purity.is_big, goals)) and not all(_key(goal) in GUARDS for goal in goals[:-1])

    def _site(self, conjunction: Term, cycle: Container[Key], clause: Value) -> Value:
        goals = _operands(conjunction, {AND})
        if any(type(goal) is Var for goal in goals) and "!" not in names_in(conjunction):
            return conjunction
        if not self._may_fork(goals):
            return _in_turn([self.body(goal, cycle, clause) for goal in goals])
        described = [self._describe(goal, cycle, clause) for goal in goals]
        if _key(goals[-1]) in self._linear and _key(goals[-1]) in cycle:
            fork = Term("$fork_along", described[:-1], described[-1], _renamed(_STEP, goals[-1]))
        else:
            fork = Term("$fork", described)
        verdict = Var()
        attempt = Term("$try_inline", [self._plain(goal) for goal in goals], verdict)
        return Term(",", attempt, Term(";", Term("->", Term("==", verdict, "done"), "true"), fork))

    def _describe(self, goal: Value, cycle: Container[Key], clause: Value) -> Term:
        again = self._rewrite(goal, {key for key in self._twins if key in cycle}, lambda inner: inner)
        inputs = list(occurrences([goal]))
        return Term("goal", inputs, self.purity.risk(goal, clause), goal, self._plain(goal), again)

    def _is_linear(self, key: Key) -> bool:
        for _, body in self._static[key]:
            goals = _operands(body, {(",", 2)})
            if _key(goals[-1]) == AND:
                forked = _operands(goals.pop(), {AND})
                if [_key(goal) == key for goal in forked] != [False] * (len(forked) - 1) + [True]:
                    return False
                if not self._may_fork(forked):
                    return False
            if not all(_key(goal) in _STEADY for goal in goals):
                return False
        return True

    def _step(self, head: Value, body: Value) -> tuple[Value, Value]:
        goals = _operands(body, {(",", 2)})
        if _key(goals[-1]) != AND:
            return _renamed(_STEP, head, [], "end"), body
        forked = _operands(goals.pop(), {AND})
        *described, last = (self._describe(goal, {key_of(head)}, [head, body]) for goal in forked)
        following = Term("next", last, _renamed(_STEP, forked[-1]))
        return _renamed(_STEP, head, described, following), _in_turn(goals)
