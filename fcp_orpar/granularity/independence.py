"""The goals of a body that `&` could run side by side.

Two goals are independent if they have no unbound variable in common when the first starts, also by way of
the goals between them, and neither has an effect. Where the modes do not settle that, the result names the
checks that remain; `&` makes them itself when it runs.
"""

from __future__ import annotations

from collections.abc import Container, Iterator, Mapping, Sequence
from dataclasses import dataclass, field

from fcp_orpar.granularity.goals import CUTS, Clause, Goal, Kind, called, every_goal
from fcp_orpar.granularity.limits import effect_of
from fcp_orpar.granularity.modes import Facts, Variant
from fcp_orpar.granularity.orca import PredicateCost
from fcp_orpar.granularity.source import Source
from fcp_orpar.granularity.states import State, join
from fcp_orpar.machine.paths.probes import GRAIN
from fcp_orpar.terms import Var
from fcp_orpar.terms.keys import Key

_FARTHEST = 12  # how many goals ahead a partner is looked for


@dataclass
class Group:
    key: Key
    clause: Clause
    goals: list[Goal]
    ground: dict[Var, None] = field(default_factory=dict)  # what must be ground
    apart: dict[tuple[Var, Var], None] = field(default_factory=dict)  # what must share no variable


class _Finder:
    def __init__(self, source: Source, costs: Mapping[Key, PredicateCost], small: Container[Goal]) -> None:
        self._source = source
        self._small = small
        self._big = source.callers_of(
            [key for key, cost in costs.items() if cost.recursive_complexity or cost.complexity >= GRAIN]
        )
        self._impure = source.callers_of([key for key in costs if any(map(self._acts, source.goals(key)))])

    def _acts(self, goal: Goal) -> bool:
        return goal.kind is Kind.UNKNOWN or effect_of(goal, self._source) is not None

    def _is_barrier(self, goal: Goal) -> bool:
        return any(self._acts(g) or g.key in self._impure or g.key in CUTS for g in every_goal([goal]))

    def _is_big(self, goal: Goal) -> bool:
        callees = called([goal])
        return goal not in self._small and bool(self._big.intersection(callees) or (goal.extra and callees))

    def groups(self, key: Key, clause: Clause, before: Mapping[Goal, State]) -> Iterator[Group]:
        for body in [clause.body, *(part for goal in every_goal(clause.body) for part in goal.parts)]:
            goals = [goal for goal in body if goal in before]
            taken: set[Goal] = set()
            for index, first in enumerate(goals):
                if first in taken or not self._is_big(first) or self._is_barrier(first):
                    continue
                group = Group(key, clause, [first])
                window = goals[index : index + _FARTHEST]
                for end, goal in enumerate(window[1:], 2):
                    if self._is_barrier(goal):
                        break
                    if goal not in taken and self._is_big(goal):
                        _admit(group, window[:end], before)
                if len(group.goals) > 1:
                    taken.update(group.goals)
                    yield group


def _admit(group: Group, goals: Sequence[Goal], before: Mapping[Goal, State]) -> None:
    """Add the last of `goals` to the group, unless it needs a result of one of the members."""
    shared: list[Var] = []
    apart: list[tuple[Var, Var]] = []
    for member in group.goals:
        state = before[member]
        needed = dict.fromkeys(goals[-1].variables)
        for between in reversed(goals[goals.index(member) + 1 : -1]):
            # The member's own variables are checked below, and so carry no result from a goal in between.
            carried = set(between.variables) - before[between].ground - set(member.variables)
            if not carried.isdisjoint(needed):
                needed |= dict.fromkeys(between.variables)
        own = [each for each in member.variables if each not in state.ground]
        common = [each for each in own if each in needed]
        if any(map(state.is_free, common)):
            return
        shared += common
        for aliases in state.groups:
            ours, theirs = ([v for v in side if v in aliases and v not in common] for side in (own, needed))
            apart += [(one, other) for one in ours for other in theirs]
    group.goals.append(goals[-1])
    group.ground |= dict.fromkeys(shared)
    group.apart |= dict.fromkeys(apart)


def find_independent(
    source: Source, modes: Mapping[Variant, Facts], costs: Mapping[Key, PredicateCost], small: Container[Goal]
) -> list[Group]:
    """`small` holds the goals that are known to cost less than the grain."""
    states: dict[Goal, list[State]] = {}
    for facts in modes.values():
        for goal, state in facts.before.items():
            states.setdefault(goal, []).append(state)
    before = {goal: join(each) or State() for goal, each in states.items()}
    finder = _Finder(source, costs, small)
    return [
        group
        for key in source.live
        for clause in source.clauses[key]
        if clause.file and clause.body
        for group in finder.groups(key, clause, before)
    ]
