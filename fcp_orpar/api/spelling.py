"""Answers as Prolog text."""

from __future__ import annotations

from string import ascii_uppercase

from fcp_orpar.api.solution import Solution
from fcp_orpar.compiler.forms import occurrences
from fcp_orpar.terms import Value
from fcp_orpar.terms.operators import Operators
from fcp_orpar.terms.writer import format_term


def name_variables(solution: Solution) -> None:
    name_in_order([*solution.values(), *solution.residuals])


def name_in_order(terms: list[Value]) -> None:
    """Call them `_A`, `_B`... by first occurrence, so that an answer reads the same from every worker."""
    for number, variable in enumerate(occurrences(terms)):
        variable.name = f"_{ascii_uppercase[number % 26]}{number // 26 or ''}"


def spell(term: Value, operators: Operators, priority: int = 999) -> str:
    return format_term(term, operators, quoted=True, numbervars=True, priority=priority)


def as_text(solution: Solution, operators: Operators) -> str:
    name_variables(solution)
    shown = [f"{name} = {spell(value, operators, 699)}" for name, value in solution.items()]
    return ", ".join(shown + [spell(goal, operators) for goal in solution.residuals]) or "true"
