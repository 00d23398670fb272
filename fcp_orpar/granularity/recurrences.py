"""Closed forms for a predicate, from the ways through its clauses.

The recursion must be on one size `n`: an input, its negative, or the distance between two. Small values are
worked out one by one. Beyond the last constant that a clause tests for, the same ways apply to every `n`, and
the worst of them is a linear recurrence. An input that grows or shrinks in step with `n`, as an accumulator
does, is traded for a combination of the two that stays the same.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from itertools import permutations
from typing import TypeAlias

import sympy
from sympy.core.function import AppliedUndef

from fcp_orpar.granularity import algebra
from fcp_orpar.granularity.algebra import ONE, UNKNOWN, ZERO, Expr, NoBound, largest, substitute
from fcp_orpar.granularity.sizes import NO_BOUND, Bound, Condition, Way, consistent, sign_of
from fcp_orpar.granularity.ways import MOST_WAYS

# What is being solved for, on one run through all the clauses: the ways that it took.
Quantity: TypeAlias = Callable[[Sequence[Way]], list[Bound]]

N = sympy.Symbol("n", integer=True)
_MOST_CASES = 40
_MOST_CANDIDATES = 4
_LONGEST_STEP = 3


def _unknowns(expression: Expr) -> list[Expr]:
    return sorted(expression.atoms(AppliedUndef), key=str)


class System:
    """The clauses of a variant, with `depth` as `n` in the place of the input `pivot`."""

    def __init__(
        self, clauses: list[list[Way]], inputs: list[Expr], ranges: Mapping[Expr, Expr], depth: Expr | None
    ) -> None:
        self._clauses = clauses
        self._inputs = inputs
        self._ranges = ranges
        self.depth = depth
        pivots = [] if depth is None else [x for x in inputs if depth.has(x)]
        self._pivot = pivots[0] if pivots else None
        self._inward = {x: x + (N - depth) * depth.coeff(x) for x in pivots[:1] if depth is not None}
        self._runs: dict[int | None, list[list[Way]]] = {}
        subjects = {c.subject for ways in clauses for way in ways for c in way.conditions}
        self._tests = {s: line for s in subjects if (line := self._line(s)) is not None}
        limits = [-offset / slope for slope, offset in self._tests.values()]
        limits += [0] if depth in inputs or not limits else []
        self._low, self._high = int(sympy.floor(min(limits))), int(sympy.floor(max(limits))) + 1
        if depth not in inputs and not self.recurs(self._low - 1):
            self._low -= 1

    def recurs(self, at: int | None) -> bool:
        ways = (way for clause in self._clauses for way in clause if _unknowns(way.cost))
        return any(all(self._allows(each, at) for each in way.conditions) for way in ways)

    def _line(self, subject: object) -> tuple[Expr, Expr] | None:
        if not isinstance(subject, sympy.Expr):
            return None
        offset, term = sympy.expand(subject.xreplace(self._inward)).as_coeff_Add()
        slope, rest = term.as_coeff_Mul()
        return (slope, offset) if rest == N else None

    def _allows(self, condition: Condition, at: int | None) -> bool:
        if condition.subject not in self._tests:
            return True
        slope, offset = self._tests[condition.subject]
        return sign_of(slope if at is None else slope * at + offset) in condition.values

    def runs(self, at: int | None) -> list[list[Way]]:
        """The possible choices of a way through each clause that is reached. None is any large `n`."""
        if at not in self._runs:
            runs: list[list[Way]] = [[]]
            for clause in self._clauses:
                ways = [way for way in clause if all(self._allows(each, at) for each in way.conditions)]
                longer = [[*run, way] for run in runs if not (run and run[-1].cut) for way in ways]
                runs = [run for run in runs if run and run[-1].cut]
                runs += [run for run in longer if consistent([c for way in run for c in way.conditions])]
                if len(runs) > MOST_WAYS:
                    raise NoBound
            self._runs[at] = runs
        return self._runs[at]

    @property
    def least(self) -> int:
        """The least `n` for which there may be a solution."""
        cases = range(self._low, min(self._high, self._low + _MOST_CASES))
        return next(
            (at for at in cases if any(w.solutions != 0 for r in self.runs(at) for w in r)), self._high
        )

    def solve(self, quantity: Quantity) -> Bound:
        try:
            bound = _Solver(self, quantity).solve()
        except NoBound:
            return NO_BOUND
        formula = algebra.tidy(bound.formula.xreplace({N: self.depth}))
        known = formula.free_symbols <= set(self._inputs) and not _unknowns(formula)
        return Bound(formula, bound.exact) if known else NO_BOUND

    def cases(self, quantity: Quantity, at: int | None) -> Iterator[tuple[Bound, bool]]:
        """Each value that it may have, and whether a recursive call was moved to the ends of a range."""
        for formula, exact in dict.fromkeys(each for run in self.runs(at) for each in quantity(run)):
            ends, inside = [formula], False
            for symbol, limit in reversed(list(self._ranges.items())):
                if any(each.has(symbol) for each in ends):
                    for each in ends:
                        plain = each.xreplace(dict.fromkeys(_unknowns(each), ONE))
                        inside |= any(call.has(symbol) for call in _unknowns(each))
                        if not algebra.is_convex(plain, symbol):
                            raise NoBound
                        exact &= algebra.is_convex(-plain, symbol)
                    ends = [substitute(each, {symbol: end}) for each in ends for end in (ZERO, limit)]
                    if len(ends := list(dict.fromkeys(ends))) > MOST_WAYS:
                        raise NoBound
            for each in ends:
                yield Bound(substitute(each, self._inward), exact), inside

    def call(self, application: Expr) -> tuple[Expr, dict[Expr, Expr]]:
        """The `n` of a recursive call, and its other inputs."""
        if self.depth is None:
            raise NoBound
        given = dict(zip(self._inputs, application.args, strict=True))
        return sympy.expand(self.depth.xreplace(given)), {x: v for x, v in given.items() if x != self._pivot}

    @property
    def cases_span(self) -> range:
        if self._high - self._low > _MOST_CASES:
            raise NoBound
        return range(self._low, self._high)


class _Solver:
    def __init__(self, system: System, quantity: Quantity) -> None:
        self._system = system
        self._quantity = quantity
        self._values: dict[int, Expr | None] = {}
        self._open: set[int] = set()
        self._exact = True
        self._needs_convexity = False

    def _alternatives(self, at: int | None, shift: Expr) -> list[Expr]:
        """With `n` replaced by `shift`, and calls of a known depth by their values."""
        found = []
        for (formula, exact), inside in self._system.cases(self._quantity, at):
            self._exact &= exact
            self._needs_convexity |= inside
            formula = substitute(formula, {N: shift})
            known = {}
            for each in _unknowns(formula):
                depth, others = self._system.call(each)
                if depth.is_Integer:
                    value = self._value(int(depth))
                    known[each] = None if value is None else substitute(value, others)
            if None not in known.values():
                found.append(substitute(formula, known))
        return list(dict.fromkeys(found))

    def _worst(self, at: int | None, shift: Expr) -> Expr | None:
        found = self._alternatives(at, shift)
        self._exact &= len(found) <= 1
        return largest(found) if found else None

    def _value(self, at: int) -> Expr | None:
        """None where the predicate fails, and so has no outputs."""
        if at not in self._values:
            span = self._system.cases_span
            if at in self._open or not span.start - _LONGEST_STEP <= at <= span.stop + _MOST_CASES:
                raise NoBound
            self._open.add(at)
            self._values[at] = self._worst(at if at < span.stop else None, sympy.Integer(at))
        return self._values[at]

    def solve(self) -> Bound:
        if self._system.depth is None:
            worst = self._worst(None, N)
            return NO_BOUND if worst is None else Bound(worst, self._exact)
        high = self._system.cases_span.stop
        alternatives = self._alternatives(None, N + high)
        if not alternatives or not self._system.recurs(None):
            raise NoBound
        loose = self._closed_form(largest(alternatives), high)
        if len(alternatives) == 1:
            return loose
        # Taking the worst of each term may overshoot. One alternative alone will do if it covers the others.
        for alternative in alternatives[:_MOST_CANDIDATES]:
            with suppress(NoBound):
                formula, exact = self._closed_form(alternative, high)
                margins = [self._margin(formula, each, high) for each in alternatives]
                if all(map(algebra.never_negative, margins)):
                    return Bound(formula, exact and not any(margins))
        return loose._replace(exact=False)

    def _margin(self, formula: Expr, alternative: Expr, high: int) -> Expr:
        """By how much the formula exceeds an alternative whose recursive calls obey it."""
        calls = {each: self._system.call(each) for each in _unknowns(alternative)}
        values = {each: substitute(formula, {N: depth, **others}) for each, (depth, others) in calls.items()}
        if any(each.has(UNKNOWN) for each in (formula, alternative, *values.values())):
            raise NoBound
        return sympy.expand(substitute(formula, {N: N + high}) - alternative.xreplace(values))

    def _closed_form(self, general: Expr, high: int) -> Bound:
        steps, rest, drifts = self._equation(substitute(general, {N: N - high}))
        start = []
        for at in range(high - 1, high - 1 + max(steps, default=0)):
            if (value := self._value(at)) is None:
                raise NoBound
            start.append((at, substitute(value, {x: x - drift.subs(N, at) for x, drift in drifts.items()})))
        rest = substitute(rest, {x: x - drift for x, drift in drifts.items()})
        if rest.has(UNKNOWN) or any(value.has(UNKNOWN) for _, value in start):
            raise NoBound
        if steps == {1: N} and all(each.has(UNKNOWN) or each.coeff(N) >= 0 for each in drifts.values()):
            self._exact &= rest == 0
            formula = algebra.bound_factorial(rest, N, *start[0])
        elif all(factor.is_Rational and factor > 0 for factor in steps.values()):
            formula = algebra.solve_linear(steps, rest, N, start)
        else:
            raise NoBound
        return self._finished(substitute(formula, {x: x + drift for x, drift in drifts.items()}), high)

    def _equation(self, general: Expr) -> tuple[dict[int, Expr], Expr, dict[Expr, Expr]]:
        """The factor of each step back, the rest, and what to add to each input to hold it still."""
        steps: dict[int, Expr] = {}
        rates: dict[Expr, set[Expr]] = {}
        for each in _unknowns(general):
            if (factor := general.coeff(each)) == 0:
                continue
            depth, others = self._system.call(each)
            step = N - depth
            if not (step.is_Integer and 0 < step <= _LONGEST_STEP):
                raise NoBound
            steps[int(step)] = steps.get(int(step), ZERO) + factor
            general = sympy.expand(general - factor * each)
            for symbol, value in others.items():
                rates.setdefault(symbol, set()).add(sympy.expand((value - symbol) / step))
        if any(map(_unknowns, [general, *steps.values()])):
            raise NoBound
        steady = {x: rate for x, (rate, *others) in rates.items() if not others and rate.is_Rational}
        return steps, general, {x: steady[x] * N if x in steady else UNKNOWN for x in rates}

    def _finished(self, formula: Expr, high: int) -> Bound:
        """Raise the formula where a small `n` exceeds it."""
        gaps = [ZERO]
        for at in range(self._system.least, high):
            if (value := self._value(at)) is not None:
                gaps.append(sympy.expand(value - substitute(formula, {N: sympy.Integer(at)})))
        exact = self._exact and set(gaps) == {ZERO}
        if self._needs_convexity:
            if not algebra.is_convex(formula, N):
                raise NoBound
            exact &= algebra.is_convex(-formula, N)
        return Bound(formula + largest(gaps), exact)


def depths(clauses: list[list[Way]], inputs: list[Expr]) -> list[Expr | None]:
    """The sizes that the recursion may be on: those that the clauses test. None if there is no recursion."""
    ways = [way for clause in clauses for way in clause]
    if not any(_unknowns(way.cost) for way in ways):
        return [None]
    tested = [
        c.subject.free_symbols for way in ways for c in way.conditions if isinstance(c.subject, sympy.Expr)
    ]
    single = [x for x in inputs if {x} in tested]
    distances = [x - y for x, y in permutations(inputs, 2) if {x, y} in tested]
    return [*single, *distances, *(-x for x in single)]


def with_known(way: Way, function: Expr, inputs: list[Expr], formula: Expr) -> Way:
    """The way with a function that has been solved replaced by its formula."""

    def apply(*args: Expr) -> Expr:
        return substitute(formula, dict(zip(inputs, args, strict=True)))

    def rewrite(expression: Expr) -> Expr:
        return algebra.tidy(expression.replace(function, apply)) if expression.has(function) else expression

    outputs = {index: rewrite(size) for index, size in way.outputs.items()}
    return replace(way, cost=rewrite(way.cost), solutions=rewrite(way.solutions), outputs=outputs)
