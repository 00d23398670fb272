"""Who calls whom, and who may do so many times over. It is kept up to date a predicate at a time."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping
from typing import NamedTuple

from fcp_orpar.compiler.purity import EXTRA, Clauses, spec_of
from fcp_orpar.terms import Term, Value
from fcp_orpar.terms.keys import Key, key_of

_SEQUENCES = {(",", 2), ("->", 2), ("*->", 2)}
_LOOPS = {"forall", "foreach"}
_EXHAUSTIVE = {*_LOOPS, "findall", "bagof", "setof", "aggregate", "aggregate_all"}
_GENERATORS = {"between", "repeat", "member", "select", "nth0", "nth1", "permutation", "clause", "retract"}


class Call(NamedTuple):
    key: Key
    goal: Value
    repeated: bool  # one run of the clause may make it many times


def calls_in(body: Value, meta: Mapping[Key, str]) -> Iterator[Call]:
    """The goals and closures that are known. A goal is `driven` if all its answers will be asked for."""
    pending = [(body, 0, False, False)]
    while pending:
        goal, extra, repeated, driven = pending.pop()
        if type(goal) not in (str, Term):
            continue
        name, arity = key_of(goal)
        key = (name, arity + extra)
        yield Call(key, goal, repeated)
        if key in _SEQUENCES and not extra:
            goals = _conjuncts(goal)
            driven = driven or goals[-1] in ("fail", "false")
            for each in goals:
                pending.append((each, 0, repeated, driven))
                repeated = repeated or driven or (type(each) is Term and each.name in _GENERATORS)
        elif arity and key in meta:
            for index, (arg, kind) in enumerate(zip(goal.args, spec_of(goal, extra, meta), strict=False)):
                if kind in EXTRA:
                    loops = (EXTRA[kind] > 0 and name != "call") or (name in _LOOPS and index == 1)
                    pending.append((arg, EXTRA[kind], repeated or loops, driven or name in _EXHAUSTIVE))


def _conjuncts(goal: Value) -> list[Value]:
    found, pending = [], [goal]
    while pending:
        goal = pending.pop()
        if type(goal) is Term and key_of(goal) in _SEQUENCES:
            pending += goal.args[::-1]
        else:
            found.append(goal)
    return found


class CallGraph:
    def __init__(self, meta: Mapping[Key, str]) -> None:
        self._meta = meta
        self._callees: dict[Key, set[Key]] = {}
        self._callers: defaultdict[Key, dict[Key, bool]] = defaultdict(dict)  # and whether they repeat it

    def update(self, key: Key, clauses: Clauses) -> None:
        for callee in self._callees.get(key, ()):
            del self._callers[callee][key]
        callees = self._callees[key] = set()
        for _, body in clauses:
            for call in calls_in(body, self._meta) if body != "true" else ():
                callers = self._callers[call.key]
                callers[key] = call.repeated or callers.get(key, False)
                callees.add(call.key)

    def callers(self, key: Key) -> Iterable[Key]:
        return self._callers.get(key, ())

    def below(self, keys: Iterable[Key]) -> set[Key]:
        """These predicates, and all that they may call."""
        found = set(keys)
        pending = list(found)
        while pending:
            fresh = self._callees.get(pending.pop(), set()) - found
            found |= fresh
            pending += fresh
        return found

    def outside_loops(self, keys: Iterable[Key]) -> set[Key]:
        """Those of them that no recursion and no repeated call leads to."""
        wanted = set(keys)
        above, pending = set(wanted), list(wanted)
        while pending:
            fresh = self._callers[pending.pop()].keys() - above
            above |= fresh
            pending += fresh
        waiting = {key: len(self._callers[key]) for key in above if not any(self._callers[key].values())}
        pending = [key for key, count in waiting.items() if not count]
        while pending:
            for callee in self._callees.get(pending.pop(), set()) & waiting.keys():
                waiting[callee] -= 1
                if not waiting[callee]:
                    pending.append(callee)
        return {key for key in wanted if waiting.get(key) == 0}
