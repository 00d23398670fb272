"""Closed forms for sizes and costs, as in CASLOG: callees first, and outputs before what depends on them.

The cost of a call is the number of resolutions in finding all its solutions. A clause counts once its head
and the tests that follow have succeeded.
"""

from __future__ import annotations

import time
from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from functools import partial
from itertools import combinations

import sympy

from fcp_orpar.granularity.algebra import ONE, UNKNOWN, ZERO, Expr, NoBound
from fcp_orpar.granularity.choices import functor
from fcp_orpar.granularity.goals import Clause, Goal, variables
from fcp_orpar.granularity.graph import components
from fcp_orpar.granularity.measures import Measures
from fcp_orpar.granularity.modes import Facts, Variant
from fcp_orpar.granularity.recurrences import System, depths, with_known
from fcp_orpar.granularity.sizes import NO_BOUND, Bound, Summary, Way
from fcp_orpar.granularity.source import Source
from fcp_orpar.granularity.ways import MOST_WAYS, Walker

_COST, _SOLUTIONS = sympy.Function("cost"), sympy.Function("solutions")
_MOST_WALKED_FACTS = 4


@dataclass
class Bounds:
    summaries: dict[Variant, Summary] = field(default_factory=dict)
    call_costs: dict[Goal, list[Expr]] = field(default_factory=dict)
    complete: bool = True  # the time did not run out

    def cheaper_than(self, limit: int) -> set[Goal]:
        return {
            goal
            for goal, costs in self.call_costs.items()
            if all(cost.is_Integer and cost < limit for cost in costs)
        }


def find_bounds(source: Source, modes: Mapping[Variant, Facts], measures: Measures, seconds: float) -> Bounds:
    """Each variant takes a bounded number of steps, so the clock is read only between them."""
    bounds, deadline = Bounds(), time.monotonic() + seconds
    for members in components({variant: list(facts.calls.values()) for variant, facts in modes.items()}):
        key, pattern = variant = members[0]
        if time.monotonic() > deadline:
            bounds.complete = False
        elif len(members) == 1 and not source.is_dynamic(key):
            clauses = source.clauses[key]
            if len(clauses) > _MOST_WALKED_FACTS and not any(clause.body for clause in clauses):
                bounds.summaries[variant] = _table(clauses, pattern)
                continue
            try:
                bounds.summaries[variant] = _summarise(
                    source, variant, modes[variant], measures.of(key), bounds
                )
            except NoBound:
                del bounds.summaries[variant]
    return bounds


def _table(clauses: Sequence[Clause], pattern: str) -> Summary:
    """Facts: the most that agree on the ground arguments."""
    counts: Counter[object] = Counter()
    for clause, count in Counter(clauses).items():
        given = [arg for arg, mode in zip(clause.args, pattern, strict=True) if mode == "+"]
        counts[None if clause.table or variables(given) else tuple(map(functor, given))] += count
    most = counts.pop(None, 0) + max(counts.values(), default=0)
    bound = Bound(sympy.Integer(most), set(pattern) <= {"-"})
    return Summary({}, bound, bound)


def _output(index: int) -> Expr:
    return sympy.Function(f"output{index}")


def _summarise(
    source: Source, variant: Variant, facts: Facts, measures: list[str], bounds: Bounds
) -> Summary:
    key, pattern = variant
    inputs = {i: sympy.Symbol(f"n{i + 1}", integer=True) for i, mode in enumerate(pattern) if mode == "+"}
    outputs = [i for i, mode in enumerate(pattern) if mode == "-" and measures[i] != "void"]
    symbols = list(inputs.values())
    # An application with no arguments would pass for a number.
    args = symbols or [UNKNOWN]
    summary = bounds.summaries[variant] = Summary(
        inputs, Bound(_COST(*args), True), Bound(_SOLUTIONS(*args), True)
    )
    summary.outputs = {index: Bound(_output(index)(*args), True) for index in outputs}
    if len(source.clauses[key]) > MOST_WAYS or (not inputs and variant in facts.calls.values()):
        raise NoBound
    walker = Walker(source, variant, facts, bounds.summaries, measures)
    clauses = [walker.clause(clause) for clause in source.clauses[key]]
    for goal, costs in walker.call_costs.items():
        bounds.call_costs.setdefault(goal, []).extend(costs)
    best = Summary(inputs, lists=frozenset(i for i in outputs if measures[i] == "length"))
    for depth in depths(clauses, symbols):
        found = _Equations(clauses, symbols, walker.ranges, depth).solve(best, outputs)
        if found.cost != NO_BOUND or depth is None:
            return found
    return best


def _sizes(indices: Sequence[int], run: Sequence[Way]) -> list[Bound]:
    return [Bound(sum(way.outputs[index] for index in indices), True) for way in run if way.outputs]


def _cost(run: Sequence[Way]) -> list[Bound]:
    return [Bound(sum((way.cost for way in run), ZERO), all(way.exact for way in run))]


def _solutions(run: Sequence[Way]) -> list[Bound]:
    return [Bound(sum((way.solutions for way in run), ZERO), all(way.exact for way in run))]


class _Equations:
    def __init__(
        self, clauses: list[list[Way]], inputs: list[Expr], ranges: Mapping[Expr, Expr], depth: Expr | None
    ) -> None:
        self._clauses = clauses
        self._inputs = inputs
        self._ranges = ranges
        self._depth = depth

    def _system(self, known: Mapping[Expr, Expr]) -> System:
        clauses = self._clauses
        for function, formula in known.items():
            clauses = [[with_known(way, function, self._inputs, formula) for way in ways] for ways in clauses]
        return System(clauses, self._inputs, self._ranges, self._depth)

    def solve(self, blank: Summary, outputs: list[int]) -> Summary:
        summary = Summary(blank.inputs, lists=blank.lists)
        known: dict[Expr, Expr] = {}
        for index in outputs:
            own = self._system(known | {_output(each): UNKNOWN for each in outputs if each > index})
            summary.outputs[index] = bound = own.solve(partial(_sizes, [index]))
            known[_output(index)] = bound.formula if bound.exact or index in blank.lists else UNKNOWN
        summary.shared = self._shared([i for i in sorted(blank.lists) if not summary.outputs[i].exact])
        summary.solutions = self._count(known)
        system = self._system(known | {_SOLUTIONS: summary.solutions.formula})
        summary.cost = system.solve(_cost)
        ways = [way for clause in self._clauses for way in clause]
        loose = [_output(index) for index, bound in summary.outputs.items() if not bound.exact]
        loose += [] if summary.solutions.exact else [_SOLUTIONS]
        if any(way.cost.has(*loose) for way in ways):
            summary.cost = summary.cost._replace(exact=False)
        if any(way.solutions.has(*loose) for way in ways):
            summary.solutions = summary.solutions._replace(exact=False)
        if self._depth is not None and summary.cost != NO_BOUND:
            summary.domain = (self._depth, system.least)
        return summary

    def _shared(self, loose: list[int]) -> tuple[int, int, Expr] | None:
        """Two lists that divide their elements between them, as in a partition."""
        for first, second in combinations(loose, 2):
            rest = _output(first)(*self._inputs)
            system = self._system({_output(second): _output(-1)(*self._inputs) - rest})
            total = system.solve(partial(_sizes, [first, second]))
            if total.exact:
                return first, second, total.formula
        return None

    def _count(self, known: dict[Expr, Expr]) -> Bound:
        """At most one solution follows by induction, also where the recurrence is not linear."""
        system = self._system(known | {_SOLUTIONS: ONE})
        assumed = system.solve(_solutions)
        if assumed.formula == 1 or self._depth is None:
            return assumed
        return self._system(known).solve(_solutions)
