"""Patches: all the blocks of one predicate, each after its address and size.

In any one state of the store, predicates have no block in common. So to go from one state to another, later
or earlier, it is enough to write the patches of the predicates that differ.
"""

from __future__ import annotations

from fcp_orpar.machine import areas as A
from fcp_orpar.machine.heap.copying import copy_words
from fcp_orpar.machine.kernel import Memory, inline, kernel
from fcp_orpar.machine.store import indexes as X
from fcp_orpar.machine.store import records as S

_HEADING = 16


@kernel
def list_edited(m: Memory, edits: int) -> int:
    """List in SCRATCH the predicates that have changed since EDITS was this. Returns the end of the list."""
    end = m[A.SCRATCH]
    for bucket in range(S.BUCKETS, S.FIRST_BLOCK, 8):
        predicate = m[bucket]
        while predicate != 0:
            if m[predicate + S.PREDICATE_EDITED] > edits:
                m[end] = predicate
                end += 8
            predicate = m[predicate + S.PREDICATE_NEXT]
    return end


@inline
def _add_block(m: Memory, patch: int, length: int, block: int, size: int) -> int:
    if patch != 0:
        m[patch + length] = block
        m[patch + length + 8] = size
        copy_words(m, block, size, patch + length + _HEADING)
    return length + _HEADING + size


@inline
def _add_clause(m: Memory, patch: int, length: int, predicate: int, clause: int) -> int:
    block = S.block_of(m, predicate, clause)
    return _add_block(m, patch, length, block, S.end_of(m, clause) - block)


@kernel
def write_patch(m: Memory, predicate: int, patch: int) -> int:
    """Returns its length. With `patch` 0, that is all that it does."""
    size = S.record_size(m[predicate + S.PREDICATE_FUNCTOR])
    length = _add_block(m, patch, 0, predicate, size)
    for slot in range(predicate + S.PREDICATE_INDEXES, predicate + size, 8):
        index = m[slot]
        if index != 0:
            length = _add_block(m, patch, length, index, X.SIZE)
            length = _add_block(m, patch, length, m[index + X.ENTRIES], X.entries_size(m, index))
    clause = S.clause_at(m, predicate + S.PREDICATE_CHAIN + S.CHAIN_FIRST)
    while clause != 0:
        if S.is_alive(m, clause):
            length = _add_clause(m, patch, length, predicate, clause)
        clause = S.clause_at(m, clause + S.MAIN_LINK)
    clause = m[predicate + S.PREDICATE_GARBAGE]
    while clause != 0:
        length = _add_clause(m, patch, length, predicate, clause)
        clause = S.clause_at(m, clause + S.GARBAGE_LINK)
    return length


@kernel
def patch_fits(m: Memory, patch: int, end: int) -> bool:
    """Its blocks are whole and lie among the store's, and the first is the record of a known predicate."""
    entry = patch
    while entry + _HEADING < end:
        block = m[entry]
        size = m[entry + 8]
        if (block | size) & 7 != 0 or size <= 0 or size > end - entry - _HEADING:
            return False
        if block < S.FIRST_BLOCK or block > m[S.TOP] - size:
            return False
        entry += _HEADING + size
    if entry != end or end == patch:
        return False
    name = m[patch + _HEADING + S.PREDICATE_FUNCTOR]
    return S.find_predicate(m, name) == m[patch] and S.record_size(name) == m[patch + 8]


@kernel
def apply_patch(m: Memory, patch: int, end: int) -> None:
    predicate = m[patch]
    for slot in range(0, m[patch + 8] - S.PREDICATE_INDEXES >> 3, 1):
        if m[predicate + S.PREDICATE_INDEXES + 8 * slot] >= m[S.OWN_FLOOR]:
            X.drop_index(m, predicate, slot)
    while patch < end:
        copy_words(m, patch + _HEADING, m[patch + 8], m[patch])
        patch += _HEADING + m[patch + 8]
