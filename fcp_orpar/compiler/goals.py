"""The shapes of goals as they are written."""

from __future__ import annotations

from fcp_orpar.compiler.forms import is_compound
from fcp_orpar.terms import Term, Value, Var

_TRANSPARENT = {",", ";", "|", "->", "*->"}


def is_a(term: Value, name: str, arity: int) -> bool:
    return type(term) is Term and term.name == name and len(term.args) == arity


def is_plainly_qualified(goal: Value) -> bool:
    return is_a(goal, ":", 2) and goal.args[0] in ("user", "system")


def leaves(body: Value) -> list[Value]:
    """The goals of a body, looking through the constructs that are transparent to cut."""
    found = []
    pending = [body]
    while pending:
        goal = pending.pop()
        if type(goal) is Term and goal.name in _TRANSPARENT and len(goal.args) == 2:
            pending += goal.args
        elif is_plainly_qualified(goal):
            pending.append(goal.args[1])
        else:
            found.append(goal)
    return found


def is_body(body: Value) -> bool:
    return all(type(goal) in (Var, str) or is_compound(goal) for goal in leaves(body))
