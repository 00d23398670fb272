"""Calling a table: walking its chains, as a choice point, and matching the clauses on them.

A walk always looks one candidate ahead, so that the last leaves no choice point. The kernels here change only
the cursor and CHOICE_NEXT: the instructions push and pop, so the native tier knows where the frames are.
"""

from __future__ import annotations

from fcp_orpar.machine import areas as A
from fcp_orpar.machine import layout as L
from fcp_orpar.machine import registers as R
from fcp_orpar.machine.cells import INT, REF, STRUCT, TRUE, functor, small, tag
from fcp_orpar.machine.heap.copying import copy_words
from fcp_orpar.machine.kernel import Memory, inline, kernel, read_half, trailing_zeros, unlikely
from fcp_orpar.machine.paths.accesses import note_read
from fcp_orpar.machine.paths.fences import PIECE, PIECE_END
from fcp_orpar.machine.state import DETAIL, TOIL, allocate, deref, is_fenced, out_of_memory, undo_to
from fcp_orpar.machine.store import records as S
from fcp_orpar.machine.store.chains import choose_chains
from fcp_orpar.machine.store.cursor import (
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
from fcp_orpar.machine.store.matching import NO_ROOM, argument_bytes, match_clause, quickly_unify
from fcp_orpar.machine.store.reclaiming import bypass_dead
from fcp_orpar.machine.words import PROGRAM, QUERY

RULE_LABEL = QUERY.word()
BODY_LABEL = PROGRAM.word()  # of the library's interpreter

# A step of a walk comes to the clause that has matched, or to 0, plus these.
IS_LAST = 1  # the choice point is to go
HAS_BODY = 2  # the code at RULE_LABEL is to be run on DETAIL
FAULTED = 4

_MOST_COMPARED = 59  # arguments
_MANY_DEAD = 12


@inline
def _bound_arguments(m: Memory, goal: int) -> int:
    bound = 0
    for argument in range(0, min(argument_bytes(m, goal) >> 3, _MOST_COMPARED), 1):
        if tag(deref(m, m[goal - STRUCT + 8 + 8 * argument])) != REF:
            bound |= 1 << argument
    return bound


@inline
def _is_visible(m: Memory, clause: int, generation: int) -> bool:
    return m[clause + S.CLAUSE_BIRTH] <= generation and generation < m[clause + S.CLAUSE_DEATH]


@inline
def _is_candidate(m: Memory, clause: int, goal: int, bound: int, generation: int) -> bool:
    if not _is_visible(m, clause, generation):
        return False
    image = clause + S.CLAUSE_IMAGE
    while bound != 0:
        offset = 8 * trailing_zeros(bound)
        bound &= bound - 1
        if not may_unify(m, deref(m, m[goal - STRUCT + 8 + offset]), m[image + offset], image):
            return False
    return True


@inline
def _set_candidate(m: Memory, choice: int, clause: int) -> None:
    m[choice + CANDIDATE] = clause + INT
    m[choice + L.CHOICE_NEXT] = S.NEVER if clause == 0 else m[clause + S.CLAUSE_NUMBER]


@kernel
def advance(m: Memory, choice: int) -> None:
    """Find the next candidate on either chain. The goal must be as it was when it was called."""
    link = m[choice + LINK] >> 3
    start = m[choice + KEYED] - INT
    clause = 0
    dead = 0
    while m[choice + KEYED] != INT or m[choice + UNKEYED] != INT:
        keyed = m[choice + KEYED] - INT
        unkeyed = m[choice + UNKEYED] - INT
        is_keyed = unkeyed == 0 or (keyed != 0 and m[keyed + S.CLAUSE_NUMBER] < m[unkeyed + S.CLAUSE_NUMBER])
        clause = keyed if is_keyed else unkeyed
        m[choice + (KEYED if is_keyed else UNKEYED)] = S.clause_at(m, clause + link) + INT
        if _is_candidate(m, clause, m[choice + GOAL], m[choice + BOUND] >> 3, m[choice + GENERATION] >> 3):
            break
        m[TOIL] += 1
        dead += 1 if is_keyed and not S.is_alive(m, clause) else 0
        clause = 0
    if unlikely(dead >= _MANY_DEAD):
        bypass_dead(m, choice, start, m[choice + KEYED] - INT, dead)
    _set_candidate(m, choice, clause)


@inline
def _advance(m: Memory, choice: int, goal: int, bound: int, generation: int) -> int:
    """As `advance`, but quick on a single chain. Returns the candidate, or 0."""
    if unlikely(m[choice + UNKEYED] != INT):
        advance(m, choice)
        return m[choice + CANDIDATE] - INT
    link = m[choice + LINK] >> 3
    clause = m[choice + KEYED] - INT
    dead = 0
    while clause != 0 and not _is_candidate(m, clause, goal, bound, generation):
        dead += 0 if S.is_alive(m, clause) else 1
        clause = S.clause_at(m, clause + link)
        m[TOIL] += 1
    if unlikely(dead >= _MANY_DEAD):
        bypass_dead(m, choice, m[choice + KEYED] - INT, clause, dead)
    following = 0 if clause == 0 else S.clause_at(m, clause + link)
    S.prefetch_clause(m, following)
    m[choice + KEYED] = following + INT
    _set_candidate(m, choice, clause)
    return clause


@inline
def _open(m: Memory, choice: int, goal: int, bound: int) -> int:
    predicate = m[choice + PREDICATE] - INT
    if m[predicate + S.PREDICATE_FLAGS] & S.DYNAMIC != 0:
        note_read(m, m[predicate + S.PREDICATE_BIT])
    generation = m[S.GENERATION]
    m[choice + GENERATION] = small(generation)
    m[choice + BOUND] = small(bound)
    choose_chains(m, choice, predicate, goal, bound)
    return _advance(m, choice, goal, bound, generation)


@kernel
def open_table(m: Memory, choice: int) -> None:
    """Find the first candidate, and do not try it."""
    _open(m, choice, m[choice + GOAL], _bound_arguments(m, m[choice + GOAL]))


@kernel
def _enter_shape(m: Memory, goal: int, preamble: int) -> None:
    """The code is given a term of the goal and the rule's constants, and unifies the head itself."""
    size = read_half(m, preamble + S.PREAMBLE_BYTES)
    term = allocate(m, 16 + size)
    m[term] = functor(TRUE, 1 + (size >> 3))
    m[term + 8] = goal
    copy_words(m, preamble - size, size, term + 16)
    m[DETAIL] = term + STRUCT
    m[RULE_LABEL] = read_half(m, preamble + S.PREAMBLE_LABEL)


@inline
def _try_clause(m: Memory, choice: int, goal: int, clause: int, as_data: bool) -> int:
    """The outcome of the step, or 0 if the clause does not match."""
    if not as_data and S.is_rule(m, clause):
        preamble = S.preamble_of(m, m[choice + PREDICATE] - INT, clause)
        if read_half(m, preamble + S.PREAMBLE_LABEL) != 0:
            _enter_shape(m, goal, preamble)
            return clause + HAS_BODY
    body = match_clause(m, goal, clause)
    if unlikely(body == NO_ROOM):
        out_of_memory(m)
        return FAULTED
    if body == 0:
        return 0
    if as_data:
        matches = quickly_unify(m, m[choice + BODY], body)
        return clause if matches and quickly_unify(m, m[choice + REFERENCE], clause + INT) else 0
    if body == TRUE:
        return clause
    m[DETAIL] = body
    m[RULE_LABEL] = m[BODY_LABEL]
    return clause + HAS_BODY


@kernel
def _try_the_rest(m: Memory, choice: int, as_data: bool) -> int:
    end = m[PIECE_END] if choice == m[PIECE] and is_fenced(m, choice) else S.NEVER
    while True:
        undo_to(m, m[choice + L.CHOICE_TR])
        m[R.H] = m[choice + L.CHOICE_H]
        if m[choice + L.CHOICE_NEXT] >= end:
            return IS_LAST if end == S.NEVER else 0
        clause = m[choice + CANDIDATE] - INT
        advance(m, choice)
        outcome = _try_clause(m, choice, m[choice + GOAL], clause, as_data)
        if outcome != 0:
            return outcome + (IS_LAST if m[choice + CANDIDATE] == INT else 0)


@inline
def _step(m: Memory, choice: int, clause: int, goal: int, bound: int, as_data: bool) -> int:
    following = _advance(m, choice, goal, bound, m[choice + GENERATION] >> 3)
    outcome = _try_clause(m, choice, goal, clause, as_data)
    if unlikely(outcome == 0):
        return _try_the_rest(m, choice, as_data)
    return outcome + (IS_LAST if following == 0 else 0)


@kernel
def first_clause(m: Memory, choice: int, as_data: bool) -> int:
    """Unify the goal with the first clause that it can.

    With `as_data`, as for clause/2, the body and the clause's address are unified too.
    """
    goal = m[choice + GOAL]
    bound = _bound_arguments(m, goal)
    clause = _open(m, choice, goal, bound)
    return IS_LAST if clause == 0 else _step(m, choice, clause, goal, bound, as_data)


@kernel
def next_clause(m: Memory, choice: int, as_data: bool) -> int:
    clause = m[choice + CANDIDATE] - INT
    if unlikely(clause == 0 or is_fenced(m, choice)):
        return _try_the_rest(m, choice, as_data)
    return _step(m, choice, clause, m[choice + GOAL], m[choice + BOUND] >> 3, as_data)


@kernel
def list_candidates(m: Memory, choice: int, most: int) -> int:
    """List in SCRATCH, in any order, the numbers of up to `most` clauses that a call has yet to look at."""
    m[m[A.SCRATCH]] = m[choice + L.CHOICE_NEXT]
    count = 1
    for chain in range(choice + KEYED, choice + UNKEYED + 8, 8):
        clause = m[chain] - INT
        while clause != 0 and count < most:
            if _is_visible(m, clause, m[choice + GENERATION] >> 3):
                m[m[A.SCRATCH] + 8 * count] = m[clause + S.CLAUSE_NUMBER]
                count += 1
            clause = S.clause_at(m, clause + (m[choice + LINK] >> 3))
    return count
