"""Running a clean-up goal directly after the cut that starts it.

The machine can break off for one only at a call. So in a program whose clean-up goals may bind or throw, a
cut that may start one is followed by a call of '$settle'/0, which does nothing. Other cuts stay as they are.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable

from fcp_orpar.compiler.purity import subgoals
from fcp_orpar.engine.database.meta import META
from fcp_orpar.engine.database.predicate import Predicate
from fcp_orpar.terms import Term, Value
from fcp_orpar.terms.keys import Key, key_of
from fcp_orpar.terms.walk import Steps, run_steps

_CLEANING = {
    ("call_cleanup", 2),
    ("call_cleanup", 3),
    ("setup_call_cleanup", 3),
    ("setup_call_catcher_cleanup", 4),
}
CLEANING_NAMES = frozenset(name for name, _ in _CLEANING)
_OPAQUE = {("$unknown", 0), (":", 2), ("$call_in", 2)}
_CAN_WAIT = {"close", "seen", "told", "true", "set_input", "set_output", "erase", "retractall", "delete_file"}
_SETTLE = "$settle"


def has_urgent_cleanup(term: Value) -> bool:
    """Anywhere in it, as data may be called too."""
    pending = [term]
    while pending:
        term = pending.pop()
        if type(term) is Term and key_of(term) in _CLEANING:
            cleanup = term.args[-1]
            if type(cleanup) not in (str, Term) or key_of(cleanup)[0] not in _CAN_WAIT:
                return True
        pending += term.args if type(term) is Term else term if type(term) is list else ()
    return False


class Settling:
    def __init__(self) -> None:
        self.is_wanted = False
        self._reaching = _CLEANING | _OPAQUE  # what may leave a clean-up goal waiting
        self._callers: defaultdict[Key, set[Key]] = defaultdict(set)

    def learn(self, predicates: Iterable[Predicate]) -> set[Key]:
        """Returns the predicates that call one which is now known to reach a clean-up."""
        pending = []
        for predicate in predicates:
            callees = {key for _, body in predicate.clauses for key, _ in subgoals(body, META)}
            for callee in callees:
                self._callers[callee].add(predicate.key)
            if (predicate.in_store and predicate.has_rules) or not callees.isdisjoint(self._reaching):
                pending.append(predicate.key)
        outdated: set[Key] = set()
        while pending:
            if (key := pending.pop()) not in self._reaching:
                self._reaching.add(key)
                outdated |= self._callers[key]
                pending += self._callers[key]
        return outdated

    def body(self, body: Value) -> Value:
        if not self.is_wanted or not self._reaches(body):
            return body
        rewriter = _Rewriter(self._reaching)
        run_steps(rewriter.goal(body))
        return rewriter.done.pop()

    def _reaches(self, goal: Value) -> bool:
        return any(key in self._reaching for key, _ in subgoals(goal, META))


class _Rewriter:
    """Each step pushes the new form of one goal on `done`."""

    def __init__(self, reaching: set[Key]) -> None:
        self._reaching = reaching
        self._met = 0  # how many goals so far may have left a clean-up waiting
        self.done: list[Value] = []

    def goal(self, goal: Value) -> Steps:
        before = self._met
        if type(goal) is not Term or "0" not in (spec := META.get(key_of(goal), "")):
            self._met += any(key in self._reaching for key, _ in subgoals(goal, META))
            self.done.append(Term(",", goal, _SETTLE) if goal == "!" and self._met else goal)
            return
        in_first = False
        for number, (arg, kind) in enumerate(zip(goal.args, spec, strict=True)):
            if kind == "0":
                yield self.goal(arg)
            else:
                self.done.append(arg)
            in_first |= not number and self._met > before
        first = len(self.done) - len(spec)
        args = self.done[first:]
        self._met += key_of(goal) in self._reaching
        self.done[first:] = [_settled(goal.name, args) if in_first else Term(goal.name, *args)]


def _settled(name: str, args: list[Value]) -> Value:
    """For the constructs that cut their first goal."""
    if name == "->":
        return Term(name, args[0], Term(",", _SETTLE, args[1]))
    if name in ("once", "ignore"):
        return Term(",", Term(name, *args), _SETTLE)
    if name in ("\\+", "not"):
        return Term(name, Term("->", args[0], _SETTLE))
    return Term(name, *args)
