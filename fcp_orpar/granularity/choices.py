"""Which goals may leave choice points, and which may have to search."""

from __future__ import annotations

from collections.abc import Hashable, Mapping, Sequence
from itertools import combinations, takewhile
from typing import Any

from fcp_orpar.compiler.forms import is_compound, parts
from fcp_orpar.granularity.builtins import ENUMERATING, EXHAUSTING
from fcp_orpar.granularity.goals import ARITHMETIC_TESTS, CUTS, ORDER_TESTS, Clause, Goal, Kind, every_goal
from fcp_orpar.granularity.graph import reachable, reverse
from fcp_orpar.granularity.modes import Facts, Variant
from fcp_orpar.granularity.source import Source
from fcp_orpar.terms import Value, Var

_MOST_COMPARED = 60
_LONGEST_SPELLED = 40
_FLIPPED = str.maketrans("<>", "><")


def functor(term: Value) -> tuple[Any, ...]:
    if type(term) is list:
        return ("[|]", 2) if term else ()
    return (term.name, len(term.args)) if is_compound(term) else (type(term), term)


def positions(
    args: Sequence[Value], pattern: str
) -> tuple[list[tuple[str, Hashable]], list[tuple[str, Var]]]:
    """The functors and variables near the top of a head's ground arguments, named alike in every clause."""
    functors: list[tuple[str, Hashable]] = []
    found = []
    pending = [(f"#{index}", arg) for index, arg in enumerate(args) if pattern[index] == "+"]
    for name, term in pending:
        if type(term) is Var:
            found.append((name, term))
        else:
            functors.append((name, functor(term)))
            if is_compound(term) and len(pending) < _LONGEST_SPELLED:
                pending += [(f"{name}.{index}", arg) for index, arg in enumerate(parts(term)[1])]
    return functors, found


def _spelled(term: Value, names: Mapping[Var, str]) -> tuple[Hashable, ...] | None:
    words: list[Hashable] = []
    pending = [term]
    for each in pending:
        if len(pending) > _LONGEST_SPELLED or (type(each) is Var and each not in names):
            return None
        words.append(names[each] if type(each) is Var else functor(each))
        pending += parts(each)[1] if is_compound(each) else ()
    return tuple(words)


def comparison(goal: Goal, names: Mapping[Var, str]) -> tuple[Hashable, frozenset[str]] | None:
    """What a test on named variables compares, and the orders for which it succeeds."""
    signs = (ARITHMETIC_TESTS | ORDER_TESTS).get(goal.key[0])
    if signs is None or len(goal.args) != 2:
        return None
    left, right = (_spelled(arg, names) for arg in goal.args)
    if left is None or right is None:
        return None
    if repr(left) > repr(right):
        left, right, signs = right, left, signs.translate(_FLIPPED)
    return (goal.key[0] in ARITHMETIC_TESTS, left, right), frozenset(signs)


class _Guard:
    """What a clause asks of the ground arguments before it calls anything."""

    def __init__(self, clause: Clause, pattern: str) -> None:
        functors, found = positions(clause.args, pattern)
        names = {variable: name for name, variable in found}
        self.functors = {} if clause.table else dict(functors)
        self.tests: dict[Hashable, frozenset[str]] = {}
        for goal in clause.body:
            if (test := comparison(goal, names)) is None:
                break
            self.tests[test[0]] = test[1]

    def excludes(self, other: _Guard) -> bool:
        if any(other.functors.get(name, each) != each for name, each in self.functors.items()):
            return True
        if any(not signs & other.tests.get(test, signs) for test, signs in self.tests.items()):
            return True
        return self._refuses(other) or other._refuses(self)

    def _refuses(self, other: _Guard) -> bool:
        """A test such as `N > 1` against a head that has an integer there."""
        for name, value in other.functors.items():
            for test, signs in self.tests.items():
                match value, test:
                    case (_, int(number)), (_, (left,), ((kind, int(limit)),)) if left == name:
                        sign = "<" if number < limit else ">" if number > limit else "="
                        if kind is int and value == (int, number) and sign not in signs:
                            return True
        return False


def _overlap(clauses: Sequence[Clause], pattern: str) -> bool:
    """Two of the clauses may both succeed."""
    if len(clauses) > _MOST_COMPARED:
        heads = {tuple(_Guard(clause, pattern).functors.items()) for clause in dict.fromkeys(clauses)}
        return len(heads) < len(clauses) or len({tuple(name for name, _ in head) for head in heads}) > 1
    guards = [(any(goal.key in CUTS for goal in each.body), _Guard(each, pattern)) for each in clauses]
    return any(
        not cuts and not first.excludes(second) for (cuts, first), (_, second) in combinations(guards, 2)
    )


def _surviving(goals: Sequence[Goal]) -> list[Goal]:
    """The goals whose choice points are still there after all of these."""
    found: list[Goal] = []
    for goal in takewhile(lambda each: each.key not in CUTS, reversed(goals)):
        found.append(goal)
        if goal.key not in EXHAUSTING:
            found += [each for part in goal.parts[goal.kind is Kind.IF :] for each in _surviving(part)]
    return found


class Choices:
    def __init__(self, source: Source, modes: Mapping[Variant, Facts]) -> None:
        self._modes = modes
        overlapping = [
            (key, pattern)
            for key, pattern in modes
            if source.is_dynamic(key) or _overlap(source.clauses[key], pattern)
        ]
        left = {v: [goal for each in source.clauses[v[0]] for goal in _surviving(each.body)] for v in modes}
        self._leaving = self._closure(left, overlapping)
        self.searching = self._closure({v: list(facts.before) for v, facts in modes.items()}, overlapping)

    def _closure(self, goals: Mapping[Variant, list[Goal]], overlapping: list[Variant]) -> set[Variant]:
        edges = {
            variant: [calls[goal] for goal in found if goal in calls]
            for variant, found in goals.items()
            for calls in [self._modes[variant].calls]
        }
        seeds = [v for v, found in goals.items() if any(branches(goal, self._modes[v]) for goal in found)]
        return reachable(reverse(edges), [*overlapping, *seeds])

    def may_leave(self, variant: Variant, goals: Sequence[Goal]) -> bool:
        return self._any(variant, _surviving(goals), self._leaving)

    def may_search(self, variant: Variant, goals: Sequence[Goal]) -> bool:
        return self._any(variant, list(every_goal(goals)), self.searching)

    def _any(self, variant: Variant, goals: list[Goal], among: set[Variant]) -> bool:
        facts = self._modes[variant]
        return any(branches(goal, facts) or facts.calls.get(goal) in among for goal in goals)


def branches(goal: Goal, facts: Facts) -> bool:
    """A construct or built-in that may have several solutions of its own."""
    if goal not in facts.before or goal in facts.calls:
        return False
    if goal.kind in (Kind.OR, Kind.UNKNOWN):
        return True
    is_ground = facts.before[goal].is_ground
    if goal.key == ("length", 2):
        return all(map(facts.before[goal].is_free, goal.args))
    inputs = ENUMERATING.get(goal.key)
    return inputs is not None and not (inputs and all(is_ground(goal.args[index]) for index in inputs))
