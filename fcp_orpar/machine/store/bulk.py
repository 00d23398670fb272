"""Adding many facts to a table at once."""

from __future__ import annotations

from fcp_orpar.machine import areas as A
from fcp_orpar.machine import registers as R
from fcp_orpar.machine.cells import (
    ATOM,
    FUNCTOR,
    HEADER,
    NIL,
    functor,
    functor_arity,
    functor_name,
    header_bytes,
    is_pointer,
    tag,
)
from fcp_orpar.machine.kernel import Memory, kernel
from fcp_orpar.machine.store import records as S
from fcp_orpar.machine.store.clauses import FIRST_ARGUMENT, add_fact, erase_clause
from fcp_orpar.machine.store.reclaiming import PINNED, purge, tidy

FIRST_LOCAL_ATOM = NIL + 8


@kernel
def _adopt(m: Memory, image: int, size: int, atoms: int) -> None:
    """Turn an image with local atom numbers into a term where it lies."""
    address = image
    while address < image + size:
        cell = m[address]
        if is_pointer(cell):
            m[address] = cell + image
        elif tag(cell) == ATOM and cell != NIL:
            m[address] = m[atoms + cell - FIRST_LOCAL_ATOM]
        elif tag(cell) == FUNCTOR:
            m[address] = functor(m[atoms + functor_name(cell) - FIRST_LOCAL_ATOM], functor_arity(cell))
        address += header_bytes(cell) if tag(cell) == HEADER else 8


@kernel
def add_images(m: Memory, predicate: int, atoms: int, start: int, end: int) -> bool:
    """Add the heads in the free heap from `start` to `end`, each after its size. False if out of room."""
    while start < end:
        image = start + 8
        _adopt(m, image, m[start], atoms)
        if add_fact(m, predicate, image + FIRST_ARGUMENT, m[start] - FIRST_ARGUMENT, False) == 0:
            return False
        start = image + m[start]
    return True


@kernel
def erase_older(m: Memory, predicate: int, generation: int) -> None:
    """Their room is free at once if no query is open."""
    clause = S.clause_at(m, predicate + S.PREDICATE_CHAIN + S.CHAIN_FIRST)
    while clause != 0:
        if m[clause + S.CLAUSE_BIRTH] <= generation:
            erase_clause(m, predicate, clause)
        clause = S.clause_at(m, clause + S.MAIN_LINK)
    if m[R.B] == m[A.CHOICES] and m[PINNED] == 0:
        purge(m, predicate)
    else:
        tidy(m, predicate)


@kernel
def erase_younger(m: Memory, predicate: int, generation: int) -> None:
    clause = S.clause_at(m, predicate + S.PREDICATE_CHAIN + S.CHAIN_FIRST)
    while clause != 0:
        if m[clause + S.CLAUSE_BIRTH] > generation:
            erase_clause(m, predicate, clause)
        clause = S.clause_at(m, clause + S.MAIN_LINK)
