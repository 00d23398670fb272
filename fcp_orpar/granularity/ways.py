"""Finding the ways through a clause, goal by goal."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import replace

import sympy

from fcp_orpar.granularity.algebra import ONE, UNKNOWN, ZERO, Expr, NoBound, largest, substitute
from fcp_orpar.granularity.builtins import FAILURES, keys
from fcp_orpar.granularity.choices import branches, comparison, positions
from fcp_orpar.granularity.goals import ARITHMETIC_TESTS, CUTS, NEGATIONS, Clause, Goal, Kind
from fcp_orpar.granularity.limits import effect_of
from fcp_orpar.granularity.modes import Facts, Variant
from fcp_orpar.granularity.sizes import Condition, Summary, Way
from fcp_orpar.granularity.source import ENTRY, Source
from fcp_orpar.terms import Value, Var
from fcp_orpar.terms.term import split_list
from fcp_orpar.terms.walk import count_variables

MOST_WAYS = 64
_ONE_PASS = keys("time/1 findall/3 findall/4 aggregate_all/3 bagof/3 setof/3 forall/2") | NEGATIONS
_SURE = keys("findall/3 findall/4 aggregate_all/3")


class Walker:
    """For one variant. Its own entry in `summaries` holds the unknown functions."""

    def __init__(
        self,
        source: Source,
        variant: Variant,
        facts: Facts,
        summaries: Mapping[Variant, Summary],
        measures: Sequence[str],
    ) -> None:
        self._source = source
        self._variant = variant
        self._facts = facts
        self._summaries = summaries
        self._integers = {f"#{i}": x for i, x in summaries[variant].inputs.items() if measures[i] == "int"}
        self._names: dict[Var, str] = {}
        self.ranges: dict[Expr, Expr] = {}  # sizes known only to lie between 0 and a limit, oldest first
        self.call_costs: dict[Goal, list[Expr]] = {}

    def clause(self, clause: Clause) -> list[Way]:
        """Exactly one of the ways is taken. Those that fail have no solutions."""
        failed: list[Way] = []
        ways = self._sequence(clause.body, self._head(clause, failed), failed)
        done = [
            replace(
                way, entered=True, outputs={index: way.size(arg) for index, arg in enumerate(clause.args)}
            )
            for way in ways
        ]
        done += [replace(way, solutions=ZERO) for way in failed]
        if self._variant[0] == ENTRY:
            return done
        return [replace(way, cost=way.cost + int(way.entered)) for way in done]

    def _head(self, clause: Clause, failed: list[Way]) -> list[Way]:
        pattern, inputs = self._variant[1], self._summaries[self._variant].inputs
        functors, found = positions(clause.args, pattern)
        self._names = {variable: name for name, variable in found}
        way = Way()
        conditions: list[Condition | None] = []
        for index, symbol in inputs.items():
            arg = clause.args[index]
            items, tail = split_list(arg)
            if type(arg) in (int, list) or items:
                signs = "=>" if type(tail) is Var else "="
                conditions.append(
                    Condition(symbol - (len(items) if items else way.size(arg)), frozenset(signs))
                )
                spine = {f"#{index}" + ".1" * depth for depth in range(len(items) + 1)}
                functors = [each for each in functors if each[0] not in spine]
            way = way.binding(arg, symbol)
        conditions += [Condition(name, frozenset([each])) for name, each in functors]
        conditions += [
            self._same(name, self._names[each]) for name, each in found if name != self._names[each]
        ]
        counts = count_variables(clause.head)
        for mode, arg in zip(pattern, clause.args, strict=True):
            if mode == "?" and (type(arg) is not Var or counts[arg] > 1):
                conditions.append(None)
                break
        ways = [way]
        for condition in conditions:
            ways = [each for way in ways for each in _test(way, condition, failed)]
        return ways

    def _same(self, one: str, other: str) -> Condition:
        if one in self._integers and other in self._integers:
            return Condition(self._integers[one] - self._integers[other], frozenset("="))
        return Condition((False, (one,), (other,)), frozenset("="))

    def _sequence(self, goals: Sequence[Goal], ways: list[Way], failed: list[Way]) -> list[Way]:
        for goal in goals:
            if goal not in self._facts.before:
                failed += ways
                return []
            ways = [each for way in ways for each in self._goal(goal, way, failed)]
            if len(ways) + len(failed) > MOST_WAYS:
                raise NoBound
        return ways

    def _goal(self, goal: Goal, way: Way, failed: list[Way]) -> list[Way]:
        if goal in self._facts.calls:
            return [self._call(goal, way)]
        if goal.key in CUTS:
            return [replace(_first(way, Way(), failed), cut=True, entered=True)]
        if goal.kind is Kind.IF:
            return self._if(goal, way, failed)
        if goal.kind is Kind.TRANSPARENT:
            inner: list[Way] = []
            ways = self._sequence(goal.parts[0], [way], inner)
            failed += [replace(each, cut=way.cut) for each in inner]
            opaque = any(each.cut for each in ways) and way.solutions != 1
            return [_lost(way)] if opaque else [replace(each, cut=way.cut) for each in ways]
        if goal.kind is Kind.CALL:
            return self._builtin(goal, way, failed)
        if goal.kind in (Kind.OR, Kind.SOFT_IF) or goal.key == ("catch", 3):
            soft = goal.kind is Kind.SOFT_IF
            parts = [[*goal.parts[0], *goal.parts[1]], goal.parts[2]] if soft else goal.parts
            costs, counts, _ = zip(*(self._apart(part, way) for part in parts), strict=True)
            return [replace(way.paying(sum(costs), sum(counts), exact=False), doubtful=True)]
        return [self._meta_call(goal, way)]

    def _if(self, goal: Goal, way: Way, failed: list[Way]) -> list[Way]:
        refused: list[Way] = []
        passed = self._sequence(goal.parts[0], [replace(way, doubtful=False, entered=True)], refused)
        passed = [_first(each, way, refused) for each in passed]
        return [
            end
            for part, starts in zip(goal.parts[1:], (passed, refused), strict=True)
            for each in starts
            for start in [replace(each, solutions=way.solutions, doubtful=way.doubtful, cut=way.cut)]
            for end in self._sequence(part, [start], failed)
        ]

    def _apart(self, goals: Sequence[Goal], way: Way) -> tuple[Expr, Expr, bool]:
        """The cost and the number of all the solutions of some goals, and whether those are exact."""
        failed: list[Way] = []
        ways = self._sequence(goals, [Way(way.sizes, way.conditions, way.links)], failed)
        exact = len(ways) == 1 and not failed and ways[0].exact
        return largest(w.cost for w in ways + failed), largest(w.solutions for w in ways), exact

    def _meta_call(self, goal: Goal, way: Way) -> Way:
        if goal.key[0] == "maplist":
            length = next((size for size in map(way.size, goal.args[1:]) if not size.has(UNKNOWN)), UNKNOWN)
            cost, count, exact = self._apart(goal.parts[0], way)
            if count != 1:
                return _lost(way)
            for arg in goal.args[1:]:
                way = way.binding(arg, length)
            return replace(
                way.paying(length * (cost + 1) + 1, ONE, exact), doubtful=way.doubtful or not exact
            )
        if goal.kind is Kind.UNKNOWN or goal.key not in _ONE_PASS:
            return _lost(way)
        cost, count, exact = self._apart([each for part in goal.parts for each in part], way)
        if goal.key == ("findall", 3):
            way = way.binding(goal.args[2], count if exact else self._up_to(count))
        sure = goal.key in _SURE
        solutions = count if goal.key[0] in ("time", "bagof", "setof") else ONE
        return replace(way.paying(cost, solutions, exact and sure), doubtful=way.doubtful or not sure)

    def _up_to(self, limit: Expr) -> Expr:
        if limit.has(UNKNOWN):
            return UNKNOWN
        symbol = sympy.Dummy(integer=True)
        self.ranges[symbol] = limit
        return symbol

    def _call(self, goal: Goal, way: Way) -> Way:
        callee = self._facts.calls[goal]
        if (summary := self._summaries.get(callee)) is None:
            return _lost(way)
        given = {symbol: way.size(goal.args[index]) for index, symbol in summary.inputs.items()}
        given = {symbol: UNKNOWN if size.has(UNKNOWN) else size for symbol, size in given.items()}
        if summary.domain is not None:
            depth = summary.domain[0].xreplace(given)
            if depth.is_Integer and depth < summary.domain[1]:
                return _lost(way)
        cost, count = (substitute(each.formula, given) for each in (summary.cost, summary.solutions))
        self.call_costs.setdefault(goal, []).append(cost)
        if summary.shared is not None:
            first, second, total = summary.shared
            part = self._up_to(total := substitute(total, given))
            way = way.binding(goal.args[first], part).binding(goal.args[second], total - part)
        for index, (formula, exact) in summary.outputs.items():
            if exact or index in summary.lists:
                size = substitute(formula, given)
                way = way.binding(goal.args[index], size if exact else self._up_to(size))
        sure = summary.solutions.exact and count == 1
        way = way.paying(cost, count, summary.cost.exact and summary.solutions.exact)
        return replace(way, doubtful=way.doubtful or not sure)

    def _builtin(self, goal: Goal, way: Way, failed: list[Way]) -> list[Way]:
        name, args, state = goal.key[0], goal.args, self._facts.before[goal]
        if goal.key in FAILURES:
            failed.append(way)
            return []
        if name in ARITHMETIC_TESTS and len(args) == 2:
            left, right = map(way.value, args)
            if not left.has(UNKNOWN) and not right.has(UNKNOWN):
                return _test(way, Condition(left - right, frozenset(ARITHMETIC_TESTS[name])), failed)
        if goal.key in (("=", 2), ("==", 2), ("\\==", 2), ("\\=", 2)) and all(map(state.is_ground, args)):
            left, right = map(way.size, args)
            if any(type(arg) is int or arg == [] for arg in args) and not (left + right).has(UNKNOWN):
                return _test(way, Condition(left - right, frozenset("<>" if "\\" in name else "=")), failed)
        if (test := comparison(goal, self._names)) is not None:
            return _test(way, Condition(*test), failed)
        if goal.key == ("between", 3) and branches(goal, self._facts):
            low, count = way.size(args[0]), _span(way, *args[:2])
            way = way.binding(args[2], low + self._up_to(count - 1))
            return [replace(way.paying(ZERO, count), doubtful=True)]
        if goal.key not in self._source.library:
            return [_lost(way)]
        if branches(goal, self._facts):
            return [replace(way.paying(ZERO, UNKNOWN, exact=False), doubtful=True)]
        results = self._results(goal, way)
        for term, size in results:
            way = way.binding(term, size)
        if goal.key == ("=", 2) and any(map(state.is_free, args)):
            way = way.linking(*(args if state.is_free(args[0]) else args[::-1]))
        sure = any(state.is_free(term) for term, _ in results) or effect_of(goal, self._source) == "output"
        return [way] if sure else _test(way, None, failed)

    def _results(self, goal: Goal, way: Way) -> list[tuple[Value, Expr]]:
        """The arguments that a built-in computes, with their sizes."""
        match goal.key[0], goal.args:
            case "is", (result, expression):
                return [(result, way.value(expression))]
            case "=" | "length", (left, right):
                return [(left, way.size(right)), (right, way.size(left))]
            case "succ", (left, right):
                return [(left, way.size(right) - 1), (right, way.size(left) + 1)]
            case "msort" | "keysort", (items, result):
                return [(result, way.size(items))]
            case "sort", (items, result):
                return [(result, self._up_to(way.size(items)))]
            case "numlist", (low, high, result):
                return [(result, _span(way, low, high))]
        return []


def _span(way: Way, low: Value, high: Value) -> Expr:
    """How many integers lie between two, both included."""
    count = UNKNOWN if way.size(low).has(UNKNOWN) else way.size(high) - way.size(low) + 1
    return max(count, ZERO) if count.is_number else count


def _test(way: Way, condition: Condition | None, failed: list[Way]) -> list[Way]:
    failed += way.assuming(None if condition is None else condition.negated())
    return way.assuming(condition)


def _first(way: Way, start: Way, failed: list[Way]) -> Way:
    """Commit to the first solution since `start`, which may be the last that is tried, or may not exist."""
    if way.doubtful:
        failed.append(way)
    exact = way.exact and (way.cost, way.solutions) == (start.cost, start.solutions)
    return replace(way, solutions=start.solutions, exact=exact, doubtful=False)


def _lost(way: Way) -> Way:
    return replace(way.paying(UNKNOWN, UNKNOWN, exact=False), doubtful=True)
