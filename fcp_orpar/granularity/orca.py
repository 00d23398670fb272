"""ORCA's static costs, in resolutions (Vargas and others, section III).

A fact costs 1, a rule 1 plus its goals, a predicate the sum of its clauses, and a built-in nothing. A
recursive call costs what its predicate would if each recursive call in that cost 1. Predicates that call each
other are one recursion. The branches of a control construct add up as clauses do, a meta-call costs its
goals once, and a goal that is unknown until it runs costs 1.
"""

from __future__ import annotations

from collections import ChainMap
from collections.abc import Mapping, Sequence
from typing import NamedTuple

from fcp_orpar.granularity.goals import Clause, Goal, Kind, called, parse_body
from fcp_orpar.granularity.graph import components
from fcp_orpar.terms import Value
from fcp_orpar.terms.keys import Key


class CallCost(NamedTuple):
    term: Value  # the goal itself
    complexity: int
    pending: int  # of the pending resolvent: what follows it in its clause


class ClauseCost(NamedTuple):
    complexity: int
    calls: list[CallCost]  # in the order of the text, without built-ins


class PredicateCost(NamedTuple):
    complexity: int
    recursive_complexity: int  # 0 if it is not recursive
    clauses: list[ClauseCost]


def static_costs(program: Mapping[Key, Sequence[tuple[Value, Value]]]) -> dict[Key, PredicateCost]:
    """The costs of predicates given as heads and bodies. Any other predicate counts as a built-in."""
    return costs_of(
        {
            key: [Clause(head, parse_body(body, program)) for head, body in clauses]
            for key, clauses in program.items()
        }
    )


def call_graph(program: Mapping[Key, Sequence[Clause]]) -> dict[Key, list[Key]]:
    callees = {
        key: called(goal for each in clauses for goal in each.body) for key, clauses in program.items()
    }
    return {key: [each for each in dict.fromkeys(keys) if each in program] for key, keys in callees.items()}


def costs_of(program: Mapping[Key, Sequence[Clause]]) -> dict[Key, PredicateCost]:
    edges = call_graph(program)
    weights: dict[Key, int] = {}
    costs = {}
    for members in components(edges):
        recursive = {}
        if len(members) > 1 or members[0] in edges[members[0]]:
            ones = ChainMap(dict.fromkeys(members, 1), weights)
            recursive = {key: sum(_clause(each, ones).complexity for each in program[key]) for key in members}
        for key in members:
            clauses = [_clause(each, ChainMap(recursive, weights)) for each in program[key]]
            costs[key] = PredicateCost(
                sum(each.complexity for each in clauses), recursive.get(key, 0), clauses
            )
        # A dynamic predicate with no clauses yet is still a call.
        weights |= {key: costs[key].complexity or 1 for key in members}
    return costs


def _clause(clause: Clause, weights: Mapping[Key, int]) -> ClauseCost:
    calls: list[CallCost] = []
    return ClauseCost(1 + _sequence(clause.body, weights, 0, calls), calls[::-1])


def _sequence(goals: Sequence[Goal], weights: Mapping[Key, int], after: int, calls: list[CallCost]) -> int:
    """The cost of some goals. Their calls are added to `calls` last first."""
    total = 0
    for goal in reversed(goals):
        pending = after + total
        if goal.kind is Kind.UNKNOWN or (goal.kind is Kind.CALL and goal.key in weights):
            calls.append(CallCost(goal.term, 1 if goal.kind is Kind.UNKNOWN else weights[goal.key], pending))
            total += calls[-1].complexity
        elif goal.kind in (Kind.IF, Kind.SOFT_IF):
            total += _sequence(goal.parts[2], weights, pending, calls)
            total += _sequence([*goal.parts[0], *goal.parts[1]], weights, pending, calls)
        elif goal.kind is Kind.OR:
            total += sum(_sequence(part, weights, pending, calls) for part in reversed(goal.parts))
        elif goal.parts:
            total += _sequence([inner for part in goal.parts for inner in part], weights, pending, calls)
    return total
