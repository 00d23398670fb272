"""Walking terms of any depth without using Python's stack."""

from __future__ import annotations

from collections.abc import Iterator
from typing import TypeAlias

from fcp_orpar.terms.term import Term, Value, Var

# A generator that yields where a function would call itself. None stands for a call that is already done.
Steps: TypeAlias = Iterator["Steps | None"]


def run_steps(steps: Steps | None) -> None:
    """Run `steps`, finishing each generator that it yields before resuming it."""
    stack = [] if steps is None else [steps]
    while stack:
        for inner in stack[-1]:
            if inner is not None:
                stack.append(inner)
                break
        else:
            stack.pop()


def count_variables(term: Value) -> dict[Var, int]:
    """How often each variable occurs, in order of first occurrence."""
    counts: dict[Var, int] = {}
    stack = [term]
    while stack:
        term = stack.pop()
        if type(term) is Var:
            counts[term] = counts.get(term, 0) + 1
        elif type(term) is Term:
            stack.extend(reversed(term.args))
        elif type(term) is list:
            stack.extend(reversed(term))
    return counts


def names_in(term: Value) -> Iterator[str]:
    """Its atoms, and the names of its compounds."""
    pending = [term]
    while pending:
        term = pending.pop()
        if type(term) is Term:
            yield term.name
            pending += term.args
        elif type(term) is list:
            pending += term
        elif type(term) is str:
            yield term
