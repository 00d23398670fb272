"""Changing tables. The primitives for facts check their own arguments, and the library checks the others."""

from __future__ import annotations

from fcp_orpar.machine import layout as L
from fcp_orpar.machine import registers as R
from fcp_orpar.machine.cells import ATOM, INT, NIL, REF, STRUCT, TRUE, functor, known_atom, small, tag
from fcp_orpar.machine.heap.copying import copy_above_heap
from fcp_orpar.machine.heap.unification import unify
from fcp_orpar.machine.kernel import Memory, inline, kernel
from fcp_orpar.machine.paths.accesses import note_read
from fcp_orpar.machine.paths.speculation import READS
from fcp_orpar.machine.primitives.definition import primitive, unifies
from fcp_orpar.machine.state import bind, deref, holds, out_of_memory, undo_to
from fcp_orpar.machine.store import cursor
from fcp_orpar.machine.store import records as S
from fcp_orpar.machine.store.chains import find_numbered
from fcp_orpar.machine.store.clauses import (
    FIRST_ARGUMENT,
    add_fact,
    add_rule,
    clause_term,
    erase_all,
    erase_clause,
)
from fcp_orpar.machine.store.keys import is_constant
from fcp_orpar.machine.store.links import is_qualified, predicate_for, unqualified
from fcp_orpar.machine.store.matching import NO_ROOM, argument_bytes, match_clause, quickly_unify
from fcp_orpar.machine.store.reclaiming import tidy
from fcp_orpar.machine.store.shapes import DUE
from fcp_orpar.machine.store.tables import advance, open_table

_FALSE = known_atom("false")
_NECK = functor(known_atom(":-"), 2)


@primitive("$table")
def table(m: Memory, head: int, flags: int, found: int) -> int:
    """Find the predicate of a goal, if it has one of these flags."""
    head = deref(m, head)
    predicate = 0
    if tag(head) == ATOM or tag(head) == STRUCT:
        predicate = S.find_predicate(m, functor(head, 0) if tag(head) == ATOM else m[head - STRUCT])
    if predicate == 0 or m[predicate + S.PREDICATE_FLAGS] & deref(m, flags) >> 3 == 0:
        return L.FAIL
    return unifies(m, found, predicate + INT)


@inline
def _add(m: Memory, predicate: int, head: int, body: int, first: bool) -> int:
    """Returns the clause, or 0 if there is no room. It is laid out in the heap's slack."""
    tidy(m, predicate)
    top = m[R.H]
    source = top + 8
    size = argument_bytes(m, head)
    is_flat = body == TRUE
    for offset in range(0, size, 8):
        cell = deref(m, m[head - STRUCT + 8 + offset])
        m[source + offset] = cell
        is_flat = is_flat and is_constant(cell)
    if not is_flat:
        m[source + size] = body
        size += 0 if body == TRUE else 8
        m[top] = functor(TRUE, size >> 3)
        m[R.H] = source + size
        source = m[R.H] + FIRST_ARGUMENT
        size = copy_above_heap(m, top + STRUCT, False) - FIRST_ARGUMENT
        m[R.H] = top
    if size < 0:
        return 0
    if body == TRUE:
        return add_fact(m, predicate, source, size, first)
    return add_rule(m, predicate, source, size, first, True)


@kernel
def _add_any(m: Memory, predicate: int, head: int, body: int, first: bool, reference: int) -> int:
    predicate = deref(m, predicate) - INT
    if deref(m, body) != TRUE and m[predicate + S.PREDICATE_FLAGS] & S.NEVER_COMPILED == 0:
        m[predicate + S.PREDICATE_FLAGS] |= S.NEW_RULES
    clause = _add(m, predicate, deref(m, head), deref(m, body), first)
    return out_of_memory(m) if clause == 0 else unifies(m, reference, clause + INT)


@primitive("$add_first")
def add_first(m: Memory, predicate: int, head: int, body: int, clause: int) -> int:
    return _add_any(m, predicate, head, body, True, clause)


@primitive("$add_last")
def add_last(m: Memory, predicate: int, head: int, body: int, clause: int) -> int:
    return _add_any(m, predicate, head, body, False, clause)


@primitive("$shape_due")
def shape_due(m: Memory, due: int) -> int:
    return holds(quickly_unify(m, due, _FALSE if m[DUE] == 0 else TRUE))


@inline
def _is_fact(m: Memory, plain: int) -> bool:
    if tag(plain) == STRUCT:
        return m[plain - STRUCT] != _NECK and not is_qualified(m, plain)
    return tag(plain) == ATOM and plain != NIL


@inline
def _dynamic_table(m: Memory, term: int) -> int:
    predicate = predicate_for(m, term, True)
    return predicate if predicate != 0 and m[predicate + S.PREDICATE_FLAGS] & S.DYNAMIC != 0 else 0


@primitive("$add_fact")
def assert_fact(m: Memory, term: int, first: int, added: int) -> int:
    """`added` is true, or false if the predicate is not dynamic, or [] if the term is no fact."""
    term = deref(m, term)
    head = unqualified(m, term)
    outcome = NIL
    if _is_fact(m, head):
        predicate = _dynamic_table(m, term)
        if predicate != 0 and _add(m, predicate, head, TRUE, deref(m, first) == TRUE) == 0:
            return out_of_memory(m)
        outcome = _FALSE if predicate == 0 else TRUE
    return holds(quickly_unify(m, added, outcome))


@primitive("$fact_table")
def fact_table(m: Memory, term: int, plain: int, found: int) -> int:
    """`found` is [] unless the term is a fact of a dynamic predicate."""
    term = deref(m, term)
    head = unqualified(m, term)
    predicate = _dynamic_table(m, term) if _is_fact(m, head) else 0
    return holds(
        quickly_unify(m, plain, head) and quickly_unify(m, found, NIL if predicate == 0 else predicate + INT)
    )


@primitive("$erase_clause")
def erase(m: Memory, predicate: int, clause: int) -> int:
    predicate = deref(m, predicate) - INT
    erase_clause(m, predicate, deref(m, clause) - INT)
    tidy(m, predicate)
    return L.NEXT


@inline
def _is_most_general(m: Memory, head: int) -> bool:
    mark = m[R.TR]
    for offset in range(0, argument_bytes(m, head), 8):
        cell = deref(m, m[head - STRUCT + 8 + offset])
        if tag(cell) == REF:
            bind(m, cell, NIL)
    variables = m[R.TR] - mark
    undo_to(m, mark)
    return variables == argument_bytes(m, head)


@inline
def _erase_each(m: Memory, predicate: int, head: int) -> bool:
    """False if there is no room. The cursor lies where the next choice point would."""
    choice = m[R.B] + cursor.CHOICE_SIZE
    mark = m[R.TR]
    top = m[R.H]
    m[choice + cursor.GOAL] = head
    m[choice + cursor.PREDICATE] = predicate + INT
    open_table(m, choice)
    while m[choice + cursor.CANDIDATE] != INT:
        clause = m[choice + cursor.CANDIDATE] - INT
        body = match_clause(m, head, clause)
        undo_to(m, mark)
        m[R.H] = top
        if body == NO_ROOM:
            return False
        if body != 0:
            erase_clause(m, predicate, clause)
        advance(m, choice)
    return True


@primitive("$erase_matching")
def erase_matching(m: Memory, term: int, done: int) -> int:
    """`done` is false if the head is not that of a dynamic predicate. As in SWI-Prolog, it wakes no goals."""
    term = deref(m, term)
    predicate = _dynamic_table(m, term)
    if predicate != 0:
        if _is_most_general(m, unqualified(m, term)):
            note_read(m, m[predicate + S.PREDICATE_BIT])
            erase_all(m, predicate)
        elif not _erase_each(m, predicate, unqualified(m, term)):
            return out_of_memory(m)
        tidy(m, predicate)
    return holds(quickly_unify(m, done, _FALSE if predicate == 0 else TRUE))


@primitive("$clause_number")
def clause_number(m: Memory, clause: int, number: int) -> int:
    return holds(unify(m, number, small(m[deref(m, clause) - INT + S.CLAUSE_NUMBER])))


@primitive("$numbered_clause")
def numbered_clause(m: Memory, predicate: int, number: int, found: int, pair: int) -> int:
    predicate = deref(m, predicate) - INT
    m[READS] |= m[predicate + S.PREDICATE_BIT]
    clause = find_numbered(m, predicate, deref(m, number))
    if clause == 0:
        return L.FAIL
    term = clause_term(m, predicate, clause)
    return out_of_memory(m) if term == 0 else holds(unify(m, found, clause + INT) and unify(m, pair, term))


@primitive("$live_clauses")
def live_clauses(m: Memory, predicate: int, count: int) -> int:
    predicate = deref(m, predicate) - INT
    m[READS] |= m[predicate + S.PREDICATE_BIT]
    return unifies(m, count, small(m[predicate + S.PREDICATE_LIVE]))
