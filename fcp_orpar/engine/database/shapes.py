"""The code for a shape of rule, as `machine.store.shapes` has them: a hidden predicate of one clause.

It is linked like the program's own, so it follows changes of names and of modes. For `p(7, X) :- !, q(a, X)`:

    '$shape ...'(true(p(A, X), A, B), Level) :- '$cut'(Level), '$settle', q(B, X).
"""

from __future__ import annotations

from fcp_orpar.engine.core import Core
from fcp_orpar.engine.database.goals import OWN_BODY
from fcp_orpar.engine.database.predicate import Clause
from fcp_orpar.machine import registers as R
from fcp_orpar.machine.store import shapes
from fcp_orpar.machine.store.clauses import shape_term
from fcp_orpar.terms import Term, Value, Var, make_list, split_list
from fcp_orpar.terms.errors import PrologError
from fcp_orpar.terms.keys import Key

SHAPE_PREFIX = "$shape "


def shape_key(code: int) -> Key:
    return f"{SHAPE_PREFIX}{code % (1 << 64):x}", 2


def due_clause(core: Core, key: Key) -> Clause | None:
    """None if the rule is cyclic, or the heap is full."""
    memory, level = core.memory, Var()
    top = memory[R.H]
    cell = memory.call(shape_term, memory[shapes.DUE_PREDICATE], memory[shapes.DUE_CLAUSE])
    try:
        term = core.heap.get(cell, {}) if cell else None
    except PrologError:
        return None
    finally:
        memory[R.H] = top
    if term is None:
        return None
    (parameters, head, *rest), tail = split_list(term)
    given = Term("true", head, *reversed(parameters))
    return Term(key[0], given, level), _cutting_to(level, make_list(rest, tail))


def _cutting_to(level: Var, goal: Value) -> Value:
    """With the cuts that `'$run'/2` would take to this level."""
    if goal == "!":
        return Term(":", "user", Term(",", Term("$cut", level), "$settle"))
    if type(goal) is not Term or len(goal.args) != 2:
        return goal
    left, right = goal.args
    if goal.name in (",", ";"):
        return Term(goal.name, _cutting_to(level, left), _cutting_to(level, right))
    if goal.name in ("->", "*->") or (goal.name in (":", OWN_BODY) and type(left) is str):
        return Term(goal.name, left, _cutting_to(level, right))
    return goal
