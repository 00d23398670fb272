"""Modes, by abstract interpretation from the entry goal.

A pattern has a character for each argument: `+` is ground, `-` an unbound variable that shares with no other
argument, and `?` anything else. A predicate is analysed once for each pattern that it is called with. What
it grounds starts as "it never succeeds" and only weakens, so the iteration ends.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import TypeAlias

from fcp_orpar.granularity.builtins import FAILURES, FLOWS, GROUNDING, OBSERVING, keys
from fcp_orpar.granularity.goals import Clause, Goal, Kind, every_goal
from fcp_orpar.granularity.source import ENTRY, Source
from fcp_orpar.granularity.states import State, join
from fcp_orpar.terms.keys import Key

Variant: TypeAlias = tuple[Key, str]

_MOST_PATTERNS = 12
_COLLECTING = keys("findall/3 bagof/3 setof/3 aggregate_all/3")
_ONE_GOAL = keys("time/1 call_with_time_limit/2 limit/2 offset/2 distinct/1 distinct/2")


@dataclass
class Facts:
    """What is known about one variant."""

    exit: tuple[bool, ...] | None = None  # which arguments are ground on success
    before: dict[Goal, State] = field(default_factory=dict)
    calls: dict[Goal, Variant] = field(default_factory=dict)


def infer_modes(source: Source) -> dict[Variant, Facts]:
    """Without an entry goal, any predicate may be called in any way."""
    roots = [ENTRY] if ENTRY in source.clauses else list(source.clauses)
    interpreter = _Interpreter(source)
    found = interpreter.solve([(key, "?" * key[1]) for key in roots])
    unseen = set(source.live) - {key for key, _ in found}
    unknown = any(goal.kind is Kind.UNKNOWN for facts in found.values() for goal in facts.before)
    if unknown and unseen:
        roots += [key for key in source.own if key in unseen]
        return interpreter.solve([(key, "?" * key[1]) for key in roots])
    return found


class _Interpreter:
    def __init__(self, source: Source) -> None:
        self._source = source
        self._table: dict[Variant, Facts] = {}
        self._callers: dict[Variant, dict[Variant, None]] = {}
        self._pending: dict[Variant, None] = {}
        self._patterns: Counter[Key] = Counter()
        self._current: Variant = (ENTRY, "")

    def solve(self, roots: list[Variant]) -> dict[Variant, Facts]:
        roots = [self._variant(*root) for root in roots]
        while self._pending:
            self._analyse(self._pending.popitem()[0])
        # Patterns that were met only on the way to the fixed point are left behind.
        found = {root: self._table[root] for root in roots}
        for variant in roots:
            for callee in self._table[variant].calls.values():
                if callee not in found:
                    found[callee] = self._table[callee]
                    roots.append(callee)
        return found

    def _variant(self, key: Key, pattern: str) -> Variant:
        if (key, pattern) not in self._table and self._patterns[key] >= _MOST_PATTERNS:
            pattern = "?" * key[1]
        if (key, pattern) not in self._table:
            self._patterns[key] += 1
            self._table[key, pattern] = Facts()
            self._pending[key, pattern] = None
        return key, pattern

    def _analyse(self, variant: Variant) -> None:
        key, pattern = self._current = variant
        facts = self._table[variant]
        facts.before, facts.calls = {}, {}
        exits = {self._clause(clause, pattern) for clause in dict.fromkeys(self._source.clauses[key])}
        if self._source.is_dynamic(key):
            exits.add(tuple(mode == "+" for mode in pattern))
        reached = [each for each in (*exits, facts.exit) if each is not None]
        new = tuple(map(all, zip(*reached, strict=True))) if reached else None
        if new != facts.exit:
            facts.exit = new
            self._pending |= self._callers.get(variant, {})

    def _clause(self, clause: Clause, pattern: str) -> tuple[bool, ...] | None:
        given = list(zip(clause.args, pattern, strict=True))
        state = State().grounding(arg for arg, mode in given if mode == "+")
        end = self._sequence(clause.body, state.mixing(arg for arg, mode in given if mode == "?"))
        return None if end is None else tuple(map(end.is_ground, clause.args))

    def _sequence(self, goals: Sequence[Goal], state: State | None) -> State | None:
        for goal in goals:
            if state is None:
                break
            self._table[self._current].before[goal] = state
            state = self._goal(goal, state)
        return state

    def _goal(self, goal: Goal, state: State) -> State | None:
        if goal.kind in (Kind.IF, Kind.SOFT_IF):
            condition, then, otherwise = goal.parts
            return join([self._sequence([*condition, *then], state), self._sequence(otherwise, state)])
        if goal.kind in (Kind.OR, Kind.TRANSPARENT) or (goal.kind is Kind.META and goal.key in _ONE_GOAL):
            return join([self._sequence(part, state) for part in goal.parts])
        if goal.kind is Kind.META:
            return self._meta_call(goal, state)
        if goal.kind is Kind.UNKNOWN:
            return state.mixing([goal.term])
        if goal.key not in self._source.clauses:
            return _builtin(goal, state)
        callee = self._variant(goal.key, state.pattern(goal.args))
        self._table[self._current].calls[goal] = callee
        self._callers.setdefault(callee, {})[self._current] = None
        if (grounded := self._table[callee].exit) is None:
            return None
        return state.grounding(a for a, done in zip(goal.args, grounded, strict=True) if done).mixing(
            goal.args
        )

    def _meta_call(self, goal: Goal, state: State) -> State | None:
        name, args = goal.key[0], goal.args
        if goal.key == ("catch", 3):
            return join(
                [self._sequence(goal.parts[0], state), self._sequence(goal.parts[1], state.mixing(args[1:2]))]
            )
        lists = list(zip(goal.extra, args[1:], strict=False))
        lists = lists[:-2] if name == "foldl" else lists if name in ("maplist", "include", "exclude") else []
        inner = state.grounding(element for element, items in lists if state.is_ground(items))
        fresh = [element for element, items in lists if state.is_free(items)]
        if goal.extra:
            # A closure is called again and again, and so may meet its own bindings; a lambda is copied.
            closure = [] if next(every_goal(goal.parts[0]), goal).key[0] == ">>" else args[:1]
            inner = inner.mixing([*closure, *(each for each in goal.extra if each not in fresh)])
        end = self._sequence([each for part in goal.parts for each in part], inner)
        if goal.key in _COLLECTING:
            ground = end is None or end.is_ground(args[0])
            state = state.grounding(args[2:]) if ground else state.mixing(args[2:])
            return state.mixing(args[1:2]) if name in ("bagof", "setof") else state
        if name == "maplist":
            state = state.grounding(
                items for element, items in lists if end is None or end.is_ground(element)
            )
        return _builtin(goal, state)


def _builtin(goal: Goal, state: State) -> State | None:
    if goal.key in FAILURES:
        return None
    if goal.key in OBSERVING:
        return state
    if goal.key in GROUNDING:
        return state.grounding(goal.args)
    if goal.key == ("=", 2):
        return state.unifying(*goal.args)
    for given, results in FLOWS.get(goal.key, []):
        if all(state.is_ground(goal.args[index]) for index in given):
            state = state.grounding(goal.args[index] for index in results)
    return state.mixing(goal.args)
