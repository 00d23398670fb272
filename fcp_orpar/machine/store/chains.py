"""Choosing the chains that a call of a table walks: the shortest that any index gives, built on demand."""

from __future__ import annotations

from fcp_orpar.machine.cells import INT, LIST, STRUCT, small, tag
from fcp_orpar.machine.kernel import Memory, count_ones, inline, kernel, trailing_zeros
from fcp_orpar.machine.state import (
    deref,
)
from fcp_orpar.machine.store import records as S
from fcp_orpar.machine.store.cursor import BOUND, CANDIDATE, GOAL, KEYED, LINK, PREDICATE, UNKEYED
from fcp_orpar.machine.store.keys import KEY_NODES, KEY_SKIPS, deep_key, key_of, skips_of_tails

_WORTH_INDEXING = 8


@inline
def _first_alive(m: Memory, chain: int, link: int) -> int:
    """No later call can see a dead clause, so those at the front are dropped for good."""
    clause = m[chain + S.CHAIN_FIRST]
    while clause != 0 and m[clause + S.CLAUSE_DEATH] != S.NEVER:
        clause = m[clause + link]
        m[chain + S.CHAIN_FIRST] = clause
        m[chain + S.CHAIN_COUNT] -= 1
    return clause


@inline
def _consider(m: Memory, choice: int, index: int, slot: int, key: int, shortest: int) -> int:
    """Take the chains of a key if they are the shortest so far. Returns the length of those that are."""
    chain = S.index_entry(m, index, key) + S.ENTRY_CHAIN
    length = m[chain + S.CHAIN_COUNT] + m[index + S.INDEX_UNKEYED + S.CHAIN_COUNT]
    if length < shortest:
        link = S.CLAUSE_LINKS + 8 + 8 * slot
        m[choice + KEYED] = _first_alive(m, chain, link) + INT
        m[choice + UNKEYED] = _first_alive(m, index + S.INDEX_UNKEYED, link) + INT
        m[choice + LINK] = link + INT
    return min(length, shortest)


@kernel
def _deep_slot(m: Memory, predicate: int, bound: int, skips: int) -> int:
    """-1 if there is none. The first shapes that need one keep the slots, until the predicate is purged."""
    first = S.indexed_arguments(m, predicate)
    for slot in range(first, first + S.DEEP_INDEXES if first > 0 else 0, 1):
        index = m[predicate + S.PREDICATE_INDEXES + 8 * slot]
        if index == 0:
            index = S.build_index(m, predicate, slot, bound, skips)
        if index != 0 and m[index + S.INDEX_BOUND] == bound and m[index + S.INDEX_SKIPS] == skips:
            return slot
    return -1


@kernel
def _consider_shape(m: Memory, choice: int, bound: int, skips: int, shortest: int) -> int:
    predicate = m[choice + PREDICATE] - INT
    key = deep_key(m, m[choice + GOAL] - STRUCT + 8, 0, bound, skips)
    is_deep = key != 0 and m[KEY_NODES] - count_ones(m[KEY_SKIPS]) >= 2
    slot = _deep_slot(m, predicate, bound, m[KEY_SKIPS]) if is_deep else -1
    if slot < 0:
        return shortest
    return _consider(m, choice, m[predicate + S.PREDICATE_INDEXES + 8 * slot], slot, key, shortest)


@inline
def _consider_shapes(m: Memory, choice: int, bound: int, has_list: bool, shortest: int) -> None:
    """The clauses of a grammar fix only the start of a list, so the start alone is tried first."""
    skips = skips_of_tails(m, m[choice + GOAL] - STRUCT + 8, bound) if has_list else 0
    if skips != 0:
        shortest = _consider_shape(m, choice, bound, skips, shortest)
    if shortest >= _WORTH_INDEXING:
        _consider_shape(m, choice, bound, 0, shortest)


@kernel
def find_numbered(m: Memory, predicate: int, number: int) -> int:
    """The live clause whose number is this cell, or 0."""
    chain = predicate + S.PREDICATE_CHAIN
    slot = _deep_slot(m, predicate, S.BY_NUMBER, 0) if m[chain + S.CHAIN_COUNT] >= _WORTH_INDEXING else -1
    if slot >= 0:
        chain = S.index_entry(m, m[predicate + S.PREDICATE_INDEXES + 8 * slot], number) + S.ENTRY_CHAIN
    clause = m[chain + S.CHAIN_FIRST]
    while clause != 0 and (
        small(m[clause + S.CLAUSE_NUMBER]) != number or m[clause + S.CLAUSE_DEATH] != S.NEVER
    ):
        clause = m[clause + S.CLAUSE_LINKS + 8 + 8 * slot]
    return clause


@inline
def _is_indexed_whole(m: Memory, predicate: int, bound: int) -> bool:
    first = predicate + S.PREDICATE_INDEXES + 8 * S.indexed_arguments(m, predicate)
    for slot in range(first, first + 8 * S.DEEP_INDEXES, 8):
        if m[slot] != 0 and m[m[slot] + S.INDEX_BOUND] == bound and m[m[slot] + S.INDEX_SKIPS] == 0:
            return True
    return False


@inline
def choose_chains(m: Memory, choice: int, predicate: int, goal: int) -> None:
    m[choice + KEYED] = _first_alive(m, predicate + S.PREDICATE_CHAIN, S.CLAUSE_LINKS) + INT
    m[choice + UNKEYED] = INT
    m[choice + LINK] = S.CLAUSE_LINKS + INT
    shortest = m[predicate + S.PREDICATE_CHAIN + S.CHAIN_COUNT]
    bound = m[choice + BOUND] >> 3 & (1 << S.MAX_INDEXED) - 1
    half = shortest >> 1
    if shortest >= _WORTH_INDEXING and bound & bound - 1 != 0 and _is_indexed_whole(m, predicate, bound):
        shortest = _consider_shape(m, choice, bound, 0, shortest)
    keyed = 0  # the bound arguments in which most clauses have no variable
    tags = 0
    while bound != 0 and shortest >= _WORTH_INDEXING:
        argument = trailing_zeros(bound)
        bound &= bound - 1
        cell = deref(m, m[goal - STRUCT + 8 + 8 * argument])
        index = m[predicate + S.PREDICATE_INDEXES + 8 * argument]
        if index == 0:
            index = S.build_index(m, predicate, argument, 0, 0)
        if index != 0 and m[index + S.INDEX_UNKEYED + S.CHAIN_COUNT] <= half:
            keyed |= 1 << argument
            tags |= 1 << tag(cell)
        if index != 0:
            shortest = _consider(m, choice, index, argument, key_of(m, cell, 0), shortest)
    if shortest >= _WORTH_INDEXING and (keyed & keyed - 1 != 0 or tags & (1 << STRUCT | 1 << LIST) != 0):
        _consider_shapes(m, choice, keyed, tags & 1 << LIST != 0, shortest)


@kernel
def adopt_walk(m: Memory, choice: int) -> None:
    """A walk that was frozen on another explorer may follow an index that only it had built."""
    predicate = m[choice + PREDICATE] - INT
    slot = (m[choice + LINK] - INT - S.CLAUSE_LINKS - 8) >> 3
    if slot >= S.indexed_arguments(m, predicate):  # here, the slot may be for another shape
        candidate = m[choice + CANDIDATE] - INT
        m[choice + KEYED] = (0 if candidate == 0 else m[candidate + S.CLAUSE_LINKS]) + INT
        m[choice + UNKEYED] = INT
        m[choice + LINK] = S.CLAUSE_LINKS + INT
    elif slot >= 0 and m[predicate + S.PREDICATE_INDEXES + 8 * slot] == 0:
        S.build_index(m, predicate, slot, 0, 0)
