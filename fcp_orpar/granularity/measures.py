"""The measure of each argument: `int` for its value, `length` for a list's, and `void` for neither.

Argument positions that pass a variable to each other form a class, which takes the measure of its uses.
"""

from __future__ import annotations

from collections.abc import Hashable

from fcp_orpar.granularity.goals import ARITHMETIC_TESTS, Clause, Goal, Kind, every_goal
from fcp_orpar.granularity.source import Source
from fcp_orpar.terms import Value, Var
from fcp_orpar.terms.keys import Key
from fcp_orpar.terms.term import split_list

_SIGNATURES = {
    ("length", 2): ("length", "int"),
    ("between", 3): ("int", "int", "int"),
    ("numlist", 3): ("int", "int", "length"),
    ("findall", 3): (None, None, "length"),
    **dict.fromkeys([("sort", 2), ("msort", 2), ("keysort", 2)], ("length", "length")),
    **{(name, 2): ("int", "int") for name in ("is", "succ", *ARITHMETIC_TESTS)},
}


class Measures:
    def __init__(self, source: Source) -> None:
        self._source = source
        self._parents: dict[Hashable, Hashable] = {}
        self._uses: list[tuple[Hashable, str]] = []
        for key, clauses in source.clauses.items():
            for clause in dict.fromkeys(clauses):
                self._clause(key, clause)
        self._found: dict[Hashable, set[str]] = {}
        for slot, measure in self._uses:
            self._found.setdefault(self._root(slot), set()).add(measure)

    def of(self, key: Key) -> list[str]:
        found = [self._found.get(self._root((key, index)), set()) for index in range(key[1])]
        return [next(iter(each)) if len(each) == 1 else "void" for each in found]

    def _root(self, slot: Hashable) -> Hashable:
        while (parent := self._parents.get(slot, slot)) != slot:
            self._parents[slot] = self._parents.get(parent, parent)
            slot = parent
        return slot

    def _clause(self, key: Key, clause: Clause) -> None:
        for index, arg in enumerate(clause.args):
            self._place((key, index), arg)
        for goal in every_goal(clause.body):
            if goal.kind is Kind.CALL and goal.key in self._source.clauses:
                for index, arg in enumerate(goal.args):
                    self._place((goal.key, index), arg)
            else:
                self._builtin(goal)

    def _builtin(self, goal: Goal) -> None:
        if goal.key == ("=", 2):
            for arg in goal.args:
                self._place(goal, arg)
        for arg, measure in zip(goal.args, _SIGNATURES.get(goal.key, ()), strict=False):
            if measure is not None:
                operands = goal.variables if goal.key[0] in ("is", *ARITHMETIC_TESTS) else [arg]
                self._uses += [(each, measure) for each in operands if type(each) is Var]

    def _place(self, slot: Hashable, term: Value) -> None:
        items, tail = split_list(term)
        if items or type(term) in (list, int):
            self._uses.append((slot, "int" if type(term) is int else "length"))
        if type(tail) is Var:
            self._parents[self._root(tail)] = self._root(slot)
