"""What is known about a clause's variables at one point of its body."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from typing import TypeAlias

from fcp_orpar.granularity.goals import variables
from fcp_orpar.terms import Term, Value, Var
from fcp_orpar.terms.walk import count_variables

Variables: TypeAlias = frozenset[Var]


@dataclass(frozen=True)
class State:
    """A variable that is neither ground nor in a group is unbound, and shares with nothing."""

    ground: Variables = frozenset()
    groups: tuple[Variables, ...] = ()  # variables may share only within a group
    unbound: Variables = frozenset()  # of those in groups
    implied: frozenset[tuple[Variables, Variables]] = frozenset()  # once those are ground, so are these

    def is_ground(self, term: Value) -> bool:
        return self.ground.issuperset(variables(term))

    def is_free(self, term: Value) -> bool:
        if type(term) is not Var or term in self.ground:
            return False
        return term in self.unbound or not any(term in group for group in self.groups)

    def _open(self, terms: Iterable[Value]) -> Variables:
        return frozenset(variables(list(terms))) - self.ground

    def _sharing(self, some: Variables) -> Variables:
        return some.union(*(group for group in self.groups if group & some))

    def grounding(self, terms: Iterable[Value]) -> State:
        if not (new := self._open(terms)):
            return self
        while more := [after for before, after in self.implied if before <= new and not after <= new]:
            new = new.union(*more)
        return State(
            self.ground | new,
            tuple(group - new for group in self.groups if group - new),
            self.unbound - self._sharing(new),
            frozenset((before - new, after - new) for before, after in self.implied if after - new),
        )

    def mixing(self, terms: Iterable[Value]) -> State:
        """After something that may bind these terms' variables to anything, each other included."""
        if not (merged := self._sharing(self._open(terms))):
            return self
        others = (group for group in self.groups if not group & merged)
        return replace(self, groups=(*others, merged), unbound=self.unbound - merged)

    def unifying(self, left: Value, right: Value) -> State:
        pairs = [(left, right)]
        if type(left) is type(right) is Term and len(left.args) == len(right.args):
            pairs = list(zip(left.args, right.args, strict=True))
        state = self
        for pair in pairs:
            state = state.grounding(pair) if any(map(state.is_ground, pair)) else state._aliasing(*pair)
        return state

    def _aliasing(self, left: Value, right: Value) -> State:
        if not self.is_free(left):
            left, right = right, left
        ours, theirs = self._open([left]), self._open([right])
        kept: Variables = frozenset()
        if self.is_free(left):
            # Only the variable is bound, with its aliases; to another variable, not even those are.
            bound = frozenset() if self.is_free(right) else self._sharing(ours)
            kept = frozenset(filter(self.is_free, self._sharing(ours | theirs))) - bound
        state = self.mixing([left, right])
        implied = state.implied | {(ours, theirs), (theirs, ours)}
        return replace(state, unbound=state.unbound | kept, implied=implied)

    def pattern(self, args: Sequence[Value]) -> str:
        counts = count_variables(list(args))

        def is_alone(variable: Var) -> bool:
            return sum(counts.get(each, 0) for each in self._sharing(frozenset([variable]))) == 1

        return "".join(
            "+" if self.is_ground(arg) else "-" if self.is_free(arg) and is_alone(arg) else "?"
            for arg in args
        )


def join(states: Iterable[State | None]) -> State | None:
    """What holds whichever of them does. None is a point that is never reached."""
    reached = [state for state in states if state is not None]
    if len(reached) < 2:
        return reached[0] if reached else None
    result = State(frozenset.intersection(*(state.ground for state in reached)))
    for state in reached:
        for group in (*state.groups, *([variable] for variable in state.ground - result.ground)):
            result = result.mixing(group)
    grouped = (each for group in result.groups for each in group)
    unbound = frozenset(each for each in grouped if all(state.is_free(each) for state in reached))
    implied = frozenset(
        (before, after)
        for before, after in frozenset().union(*(state.implied for state in reached))
        if all(after <= state.grounding(before).ground for state in reached)
    )
    return replace(result, unbound=unbound, implied=implied)
