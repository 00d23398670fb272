"""Changing tables. The library has checked the arguments."""

from __future__ import annotations

from fcp_orpar.machine import layout as L
from fcp_orpar.machine.cells import ATOM, INT, LIST, STRUCT, TRUE, functor, small, tag
from fcp_orpar.machine.heap.copying import copy_above_heap, melt_image
from fcp_orpar.machine.heap.unification import unify
from fcp_orpar.machine.kernel import Memory, inline
from fcp_orpar.machine.paths.speculation import READS
from fcp_orpar.machine.primitives.definition import primitive, unifies
from fcp_orpar.machine.state import cons, deref, holds, out_of_memory
from fcp_orpar.machine.store import records as S
from fcp_orpar.machine.store.chains import find_numbered
from fcp_orpar.machine.store.reclaiming import tidy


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


@primitive("$add_first")
def add_first(m: Memory, predicate: int, head: int, body: int, clause: int) -> int:
    return add(m, deref(m, predicate) - INT, cons(m, head, body), True, clause)


@primitive("$add_last")
def add_last(m: Memory, predicate: int, head: int, body: int, clause: int) -> int:
    return add(m, deref(m, predicate) - INT, cons(m, head, body), False, clause)


@inline
def add(m: Memory, predicate: int, pair: int, first: bool, reference: int) -> int:
    tidy(m, predicate)
    if deref(m, m[pair - LIST + 8]) != TRUE and m[predicate + S.PREDICATE_FLAGS] & S.NEVER_COMPILED == 0:
        m[predicate + S.PREDICATE_FLAGS] |= S.NEW_RULES
    size = copy_above_heap(m, pair, False)
    clause = 0 if size == 0 else S.add_clause(m, predicate, size, first)
    return out_of_memory(m) if clause == 0 else unifies(m, reference, clause + INT)


@primitive("$erase_clause")
def erase_clause(m: Memory, clause: int) -> int:
    clause = deref(m, clause) - INT
    S.erase_clause(m, clause)
    tidy(m, m[clause + S.CLAUSE_PREDICATE])
    return L.NEXT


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
    term = melt_image(m, clause + S.image_offset(m, predicate), m[clause + S.CLAUSE_SIZE])
    return out_of_memory(m) if term == 0 else holds(unify(m, found, clause + INT) and unify(m, pair, term))


@primitive("$live_clauses")
def live_clauses(m: Memory, predicate: int, count: int) -> int:
    predicate = deref(m, predicate) - INT
    m[READS] |= m[predicate + S.PREDICATE_BIT]
    return unifies(m, count, small(m[predicate + S.PREDICATE_LIVE]))
