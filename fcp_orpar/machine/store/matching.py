"""Unifying a goal with a stored clause. It is copied to the heap only if a part of it must be there."""

from __future__ import annotations

from fcp_orpar.machine import layout as L
from fcp_orpar.machine.cells import LIST, REF, STRUCT, TRUE, arguments_of, functor_arity, is_compound, tag
from fcp_orpar.machine.heap.unification import unify
from fcp_orpar.machine.kernel import Memory, inline, kernel, read_half
from fcp_orpar.machine.state import bind, deref
from fcp_orpar.machine.store import records as S
from fcp_orpar.machine.store.clauses import body_at, melt_clause
from fcp_orpar.machine.store.keys import is_constant

NO_ROOM = -1
_LARGEST_IN_PLACE = 1024  # bytes
_DEEPEST_IN_PLACE = 32


@inline
def quickly_unify(m: Memory, a: int, b: int) -> bool:
    a = deref(m, a)
    if a == b:
        return True
    if tag(a) == REF and tag(b) != REF:
        bind(m, a, b)
        return True
    if tag(b) == REF and m[b] == b and (tag(a) != REF or a < b):
        bind(m, b, a)
        return True
    return unify(m, a, b)


@inline
def _match_ground(m: Memory, ours: int, theirs: int, size: int, image: int, levels: int) -> int:
    """Of two rows of arguments: NEXT, FAIL, or EXIT on coming to a part that needs a copy."""
    for offset in range(0, size, 8):
        wanted = deref(m, m[ours + offset])
        stored = m[theirs + offset]
        if not is_constant(stored):
            outcome = L.EXIT if tag(wanted) == REF else _match_inside(m, wanted, stored, image, levels)
            if outcome != L.NEXT:
                return outcome
        elif tag(wanted) == REF:
            bind(m, wanted, stored)
        elif wanted != stored:
            return L.FAIL
    return L.NEXT


@kernel
def _match_inside(m: Memory, wanted: int, stored: int, image: int, levels: int) -> int:
    if tag(wanted) != tag(stored):
        return L.FAIL
    if not is_compound(stored) or levels == 0:
        return L.EXIT
    if tag(stored) == STRUCT and m[wanted - STRUCT] != m[image + stored - STRUCT]:
        return L.FAIL
    size = 16 if tag(stored) == LIST else 8 * functor_arity(m[wanted - STRUCT])
    return _match_ground(m, arguments_of(wanted), image + arguments_of(stored), size, image, levels - 1)


@kernel
def _match_copy(m: Memory, arguments: int, size: int, clause: int) -> int:
    copy = melt_clause(m, clause)
    if copy == 0:
        return NO_ROOM
    for offset in range(0, size, 8):
        if not quickly_unify(m, m[arguments + offset], m[copy + offset]):
            return 0
    return body_at(m, clause, copy + size)


@inline
def argument_bytes(m: Memory, goal: int) -> int:
    return 8 * functor_arity(m[goal - STRUCT]) if tag(goal) == STRUCT else 0


@inline
def match_clause(m: Memory, goal: int, clause: int) -> int:
    """The clause's body if its head unifies, else 0 or NO_ROOM. The goal's name is not looked at."""
    arguments = goal - STRUCT + 8
    size = argument_bytes(m, goal)
    form = read_half(m, clause + S.CLAUSE_FORM)
    if form & (S.IS_RULE | S.HAS_VARIABLES) == 0 and form <= _LARGEST_IN_PLACE:
        image = clause + S.CLAUSE_IMAGE
        outcome = _match_ground(m, arguments, image, size, image, _DEEPEST_IN_PLACE)
        if outcome != L.EXIT:
            return TRUE if outcome == L.NEXT else 0
    return _match_copy(m, arguments, size, clause)
