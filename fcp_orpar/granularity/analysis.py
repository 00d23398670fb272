"""All the analyses of a program, as plain data that can be written as JSON."""

from __future__ import annotations

from collections.abc import Mapping
from importlib.util import find_spec
from typing import TYPE_CHECKING, Any

from fcp_orpar.granularity.goals import Clause, Kind, variables
from fcp_orpar.granularity.independence import Group, find_independent
from fcp_orpar.granularity.limits import REASONS, Limit, find_limits
from fcp_orpar.granularity.measures import Measures
from fcp_orpar.granularity.modes import Facts, Variant, infer_modes
from fcp_orpar.granularity.orca import PredicateCost, costs_of
from fcp_orpar.granularity.source import DIRECTIVES, ENTRY, Source, source_of
from fcp_orpar.loader.prolog import Prolog
from fcp_orpar.machine.paths.probes import GRAIN
from fcp_orpar.terms import Value
from fcp_orpar.terms.keys import Key
from fcp_orpar.terms.writer import format_term

if TYPE_CHECKING:
    from fcp_orpar.granularity.bounds import Bounds
    from fcp_orpar.granularity.sizes import Bound

_SECONDS = 20.0
_DEEPEST_SHOWN = 12
_NO_GOAL = "Modes and closed forms need an entry goal, as in -g 'queens(8, Qs)'."
_NO_SYMPY = "Closed forms need sympy: pip install 'fcp-orpar[analysis]'."
_NO_TIME = f"The search for closed forms was stopped after {_SECONDS:g} seconds."


def analyze(engine: Prolog, goal: Value | None = None) -> dict[str, Any]:
    source = source_of(engine, goal)
    costs, modes, measures = costs_of(source.clauses), infer_modes(source), Measures(source)
    notes = _undefined(source)
    bounds = None
    if goal is None:
        notes.append(_NO_GOAL)
    elif find_spec("sympy") is None:
        notes.append(_NO_SYMPY)
    else:
        from fcp_orpar.granularity.bounds import find_bounds

        bounds = find_bounds(source, modes, measures, _SECONDS)
        notes += [] if bounds.complete else [_NO_TIME]
    report = _Report(engine, source, modes if goal is not None else {}, bounds)
    groups = find_independent(source, modes, costs, bounds.cheaper_than(GRAIN) if bounds else ())
    return {
        "goal": None if goal is None else {"text": report.text(goal), **report.variant((ENTRY, ""))},
        "predicates": {_name(key): report.predicate(key, costs[key], measures.of(key)) for key in source.own},
        "independent": [report.group(group) for group in groups],
        "sequential": [report.limit(limit) for limit in find_limits(source, modes)],
        "notes": notes,
    }


def _name(key: Key) -> str:
    return f"{key[0]}/{key[1]}"


def _undefined(source: Source) -> list[str]:
    missing = {
        goal.key: None
        for key in source.live
        for goal in source.goals(key)
        if goal.kind is Kind.CALL and goal.key not in source.clauses and goal.key not in source.library
    }
    return [f"Not defined when the program is loaded: {', '.join(map(_name, missing))}."] if missing else []


def _place(key: Key | None, clause: Clause | None) -> dict[str, Any]:
    return {
        "predicate": None if key in (None, ENTRY, DIRECTIVES) or key is None else _name(key),
        "file": clause.file if clause else None,
        "line": clause.line if clause else None,
    }


def _bound(bound: Bound) -> dict[str, Any] | None:
    text = bound.text()
    return None if text is None else {"formula": text, "exact": bool(bound.exact)}


class _Report:
    def __init__(
        self, engine: Prolog, source: Source, modes: Mapping[Variant, Facts], bounds: Bounds | None
    ) -> None:
        self._operators = engine.operators
        self._source = source
        self._bounds = bounds
        self._patterns: dict[Key, list[str]] = {}
        for key, pattern in modes:
            self._patterns.setdefault(key, []).append(pattern)

    def text(self, term: Value) -> str:
        return format_term(
            term,
            self._operators,
            quoted=True,
            priority=999,
            spacing="next_argument",
            max_depth=_DEEPEST_SHOWN,
            variable_names={variable: variable.name for variable in variables(term)},
        )

    def predicate(self, key: Key, cost: PredicateCost, measures: list[str]) -> dict[str, Any]:
        clauses = self._source.clauses[key]
        return {
            "file": clauses[0].file if clauses else None,
            "line": clauses[0].line if clauses else None,
            "dynamic": self._source.is_dynamic(key),
            "complexity": cost.complexity,
            "clause_complexities": [each.complexity for each in cost.clauses],
            "recursive_complexity": cost.recursive_complexity,
            "calls": [
                {"clause": number, "goal": self.text(term), "complexity": complexity, "pending": pending}
                for number, each in enumerate(cost.clauses, 1)
                for term, complexity, pending in each.calls
            ],
            "measures": measures,
            "modes": [{"mode": each, **self.variant((key, each))} for each in self._patterns.get(key, [])],
        }

    def variant(self, variant: Variant) -> dict[str, Any]:
        if self._bounds is None:
            return {}
        if (summary := self._bounds.summaries.get(variant)) is None:
            return {"cost": None, "solutions": None, "sizes": {}, "domain": None}
        sizes = {f"n{index + 1}": _bound(bound) for index, bound in summary.outputs.items()}
        return {
            "cost": _bound(summary.cost),
            "solutions": _bound(summary.solutions),
            "sizes": {name: size for name, size in sizes.items() if size is not None},
            "domain": summary.domain and f"{summary.domain[0]} >= {summary.domain[1]}",
        }

    def group(self, group: Group) -> dict[str, Any]:
        return {
            **_place(group.key, group.clause),
            "goals": [self.text(goal.term) for goal in group.goals],
            "if_ground": [variable.name for variable in group.ground],
            "if_unshared": [[one.name, other.name] for one, other in group.apart],
        }

    def limit(self, limit: Limit) -> dict[str, Any]:
        return {
            **_place(limit.key, limit.clause),
            "goal": None if limit.goal is None else self.text(limit.goal),
            "kind": limit.kind,
            "reason": REASONS[limit.kind],
        }
