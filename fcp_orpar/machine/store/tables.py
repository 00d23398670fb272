"""Calling a table: walking its chains, as a choice point, and matching the clauses on them."""

from __future__ import annotations

from fcp_orpar.machine import areas as A
from fcp_orpar.machine import layout as L
from fcp_orpar.machine import registers as R
from fcp_orpar.machine.cells import ATOM, INT, REF, STRUCT, TRUE, functor_arity, small, tag
from fcp_orpar.machine.heap.collector import NEXT_COLLECTION
from fcp_orpar.machine.heap.copying import melt_image
from fcp_orpar.machine.heap.unification import unify
from fcp_orpar.machine.kernel import Memory, inline, kernel, trailing_zeros, unlikely
from fcp_orpar.machine.paths.accesses import note_read
from fcp_orpar.machine.paths.fences import PIECE, PIECE_END
from fcp_orpar.machine.state import (
    DETAIL,
    TOIL,
    bind,
    deref,
    holds,
    is_fenced,
    is_weary,
    out_of_memory,
    poll_soon,
    undo_to,
)
from fcp_orpar.machine.store import records as S
from fcp_orpar.machine.store.chains import choose_chains
from fcp_orpar.machine.store.cursor import (
    ANSWERED,
    BODY,
    BOUND,
    CANDIDATE,
    GENERATION,
    GOAL,
    KEYED,
    LINK,
    PREDICATE,
    REFERENCE,
    UNKEYED,
)
from fcp_orpar.machine.store.keys import may_unify
from fcp_orpar.machine.words import QUERY

PINNED = QUERY.word()  # frozen searches that may still point into the store
PINNED_AT = QUERY.word()  # the generation when the last of them was frozen


_NO_ROOM = -1


@inline
def _bound_arguments(m: Memory, goal: int) -> int:
    bound = 0
    for argument in range(0, min(functor_arity(m[goal - STRUCT]), 59) if tag(goal) == STRUCT else 0, 1):
        if tag(deref(m, m[goal - STRUCT + 8 + 8 * argument])) != REF:
            bound |= 1 << argument
    return bound


@inline
def _may_match(m: Memory, goal: int, bound: int, image: int) -> bool:
    while bound != 0:
        offset = 8 * trailing_zeros(bound)
        bound &= bound - 1
        wanted = deref(m, m[goal - STRUCT + 8 + offset])
        cell = m[S.stored_arguments(m, image) + offset]
        if tag(cell) == INT or tag(cell) == ATOM:
            if cell != wanted:
                return False
        elif tag(cell) != REF and not may_unify(m, wanted, cell, image):
            return False
    return True


@inline
def _advance(m: Memory, choice: int, offset: int) -> None:
    generation = m[choice + GENERATION] >> 3
    link = m[choice + LINK] - INT
    keyed = m[choice + KEYED] - INT
    unkeyed = m[choice + UNKEYED] - INT
    passed = 0
    while True:
        clause = keyed
        if unlikely(unkeyed != 0) and (
            keyed == 0 or m[unkeyed + S.CLAUSE_NUMBER] < m[keyed + S.CLAUSE_NUMBER]
        ):
            clause = unkeyed
            unkeyed = m[clause + link]
        elif clause == 0:
            break
        else:
            keyed = m[clause + link]
        visible = m[clause + S.CLAUSE_BIRTH] <= generation and generation < m[clause + S.CLAUSE_DEATH]
        if visible and _may_match(m, m[choice + GOAL], m[choice + BOUND] >> 3, clause + offset):
            break
        passed += 1
    m[TOIL] += passed
    m[choice + KEYED] = keyed + INT
    m[choice + UNKEYED] = unkeyed + INT
    m[choice + CANDIDATE] = clause + INT
    m[choice + L.CHOICE_NEXT] = S.NEVER if clause == 0 else m[clause + S.CLAUSE_NUMBER]


@kernel
def advance(m: Memory, choice: int) -> None:
    """Find the next candidate. The goal must be as it was when it was called."""
    _advance(m, choice, S.image_offset(m, m[choice + PREDICATE] - INT))


@kernel
def open_table(m: Memory, choice: int, predicate: int) -> None:
    if m[predicate + S.PREDICATE_FLAGS] & S.DYNAMIC != 0:
        note_read(m, m[predicate + S.PREDICATE_BIT])
    m[choice + PREDICATE] = predicate + INT
    m[choice + GENERATION] = small(m[S.GENERATION])
    m[choice + ANSWERED] = small(0)
    m[choice + BOUND] = small(_bound_arguments(m, m[choice + GOAL]))
    choose_chains(m, choice, predicate, m[choice + GOAL])
    advance(m, choice)


@kernel
def next_clause(m: Memory, choice: int, as_data: bool) -> int:
    """Unify the goal with the next clause that it can, leaving the body in DETAIL.

    With `as_data`, as for clause/2, the body and the clause's address are unified too.
    """
    end = m[PIECE_END] if choice == m[PIECE] and is_fenced(m, choice) else S.NEVER
    offset = S.image_offset(m, m[choice + PREDICATE] - INT)
    while m[choice + L.CHOICE_NEXT] < end:
        clause = m[choice + CANDIDATE] - INT
        _advance(m, choice, offset)
        body = _match_clause(m, choice, clause, clause + offset, as_data)
        if body == _NO_ROOM:
            return out_of_memory(m)
        if body != 0:
            _take(m, choice, clause)
            m[DETAIL] = body
            if m[R.H] > m[NEXT_COLLECTION] or is_weary(m):
                poll_soon(m)
            return L.NEXT
        undo_to(m, m[choice + L.CHOICE_TR])
        m[R.H] = m[choice + L.CHOICE_H]
    if is_weary(m):
        poll_soon(m)
    if end == S.NEVER:
        m[R.B] = m[choice + L.CHOICE_PREVIOUS]
    return L.FAIL


@inline
def _match_clause(m: Memory, choice: int, clause: int, image: int, as_data: bool) -> int:
    """The clause's body if it unifies, else 0 or _NO_ROOM."""
    goal = m[choice + GOAL]
    body = m[image + 16]
    # With nothing in its image but the head's own cells, and no variables, a fact need not be copied.
    is_flat = tag(goal) == STRUCT and m[clause + S.CLAUSE_SIZE] == 32 + 8 * functor_arity(m[goal - STRUCT])
    outcome = _match_flat(m, goal, image) if is_flat and body == TRUE else L.EXIT
    if outcome == L.EXIT:
        pair = melt_image(m, image, m[clause + S.CLAUSE_SIZE]) & -8
        if pair == 0:
            return _NO_ROOM
        body = m[pair + 8]
        outcome = holds(unify(m, goal, m[pair]))
    if outcome == L.FAIL:
        return 0
    if as_data and not (unify(m, m[choice + BODY], body) and unify(m, m[choice + REFERENCE], clause + INT)):
        return 0
    return body


@inline
def _match_flat(m: Memory, goal: int, image: int) -> int:
    """NEXT, FAIL, or EXIT on meeting a variable in the fact."""
    stored = S.stored_arguments(m, image)
    for offset in range(0, 8 * functor_arity(m[goal - STRUCT]), 8):
        constant = m[stored + offset]
        wanted = deref(m, m[goal - STRUCT + 8 + offset])
        if tag(constant) == REF:
            return L.EXIT
        if tag(wanted) == REF:
            bind(m, wanted, constant)
        elif wanted != constant:
            return L.FAIL
    return L.NEXT


@inline
def _take(m: Memory, choice: int, clause: int) -> None:
    if m[choice + ANSWERED] != small(0):
        record = m[R.PT]
        m[record] = m[choice + L.CHOICE_DEPTH]
        m[record + 8] = m[clause + S.CLAUSE_NUMBER]
        m[R.PT] = record + L.RECORD
    m[choice + ANSWERED] = small(1)
    if m[choice + L.CHOICE_NEXT] == S.NEVER:
        m[R.B] = m[choice + L.CHOICE_PREVIOUS]


@kernel
def list_candidates(m: Memory, choice: int, most: int) -> int:
    """List in SCRATCH, in any order, the numbers of up to `most` clauses that a call has yet to look at."""
    generation = m[choice + GENERATION] >> 3
    m[m[A.SCRATCH]] = m[choice + L.CHOICE_NEXT]
    count = 1
    for chain in range(choice + KEYED, choice + UNKEYED + 8, 8):
        clause = m[chain] - INT
        while clause != 0 and count < most:
            if m[clause + S.CLAUSE_BIRTH] <= generation and generation < m[clause + S.CLAUSE_DEATH]:
                m[m[A.SCRATCH] + 8 * count] = m[clause + S.CLAUSE_NUMBER]
                count += 1
            clause = m[clause + m[choice + LINK] - INT]
    return count
