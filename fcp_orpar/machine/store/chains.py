"""Choosing the chains that a call of a table walks: the shortest that any index gives, built on demand."""

from __future__ import annotations

from fcp_orpar.machine.cells import INT, LIST, STRUCT, is_compound, small, tag
from fcp_orpar.machine.kernel import Memory, count_ones, inline, kernel, trailing_zeros, unlikely
from fcp_orpar.machine.state import deref
from fcp_orpar.machine.store import indexes as X
from fcp_orpar.machine.store import records as S
from fcp_orpar.machine.store.cursor import CANDIDATE, GOAL, KEYED, LINK, PREDICATE, UNKEYED
from fcp_orpar.machine.store.keys import KEY_NODES, KEY_SKIPS, deep_key, key_of, skips_of_tails

_WORTH_INDEXING = 8
_WORTH_DEEP_INDEXING = 24  # live clauses; a smaller table has long chains only of dead ones


@inline
def _follow(m: Memory, choice: int, keyed: int, unkeyed: int, link: int) -> None:
    m[choice + KEYED] = keyed + INT
    m[choice + UNKEYED] = unkeyed + INT
    m[choice + LINK] = small(link)


@inline
def _consider(m: Memory, choice: int, index: int, slot: int, key: int, shortest: int) -> int:
    """Take the chains of a key if they are the shortest so far. Returns the length of those that are."""
    chain = X.chain_for(m, index, key)
    link = S.link_of(slot)
    S.prefetch_clause(m, S.clause_at(m, chain + S.CHAIN_LAST))
    keyed = S.first_alive(m, chain, link)
    length = S.chain_length(m, chain) + S.chain_length(m, index + X.UNKEYED)
    if length < shortest:
        _follow(m, choice, keyed, S.first_alive(m, index + X.UNKEYED, link), link)
    return min(length, shortest)


@inline
def _deep_slot(m: Memory, predicate: int, bound: int, skips: int) -> int:
    """-1 if there is none. The first shapes that need one keep the slots, until the predicate is purged."""
    first = S.indexed_arguments(m, predicate)
    for slot in range(first, first + S.DEEP_INDEXES if first > 0 else 0, 1):
        index = X.index_in(m, predicate, slot)
        if unlikely(index == 0):
            index = X.build_index(m, predicate, slot, bound, skips)
        if index != 0 and m[index + X.BOUND] == bound and m[index + X.SKIPS] == skips:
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
    return _consider(m, choice, X.index_in(m, predicate, slot), slot, key, shortest)


@kernel
def _consider_shapes(m: Memory, choice: int, bound: int, has_list: bool, shortest: int) -> None:
    """The clauses of a grammar fix only the start of a list, so the start alone is tried first."""
    if m[m[choice + PREDICATE] - INT + S.PREDICATE_LIVE] < _WORTH_DEEP_INDEXING:
        return
    skips = skips_of_tails(m, m[choice + GOAL] - STRUCT + 8, bound) if has_list else 0
    if skips != 0:
        shortest = _consider_shape(m, choice, bound, skips, shortest)
    if shortest >= _WORTH_INDEXING:
        _consider_shape(m, choice, bound, 0, shortest)


@kernel
def find_numbered(m: Memory, predicate: int, number: int) -> int:
    """The live clause whose number is this cell, or 0."""
    chain = predicate + S.PREDICATE_CHAIN
    slot = _deep_slot(m, predicate, X.BY_NUMBER, 0) if S.chain_length(m, chain) >= _WORTH_INDEXING else -1
    if slot >= 0:
        chain = X.chain_for(m, X.index_in(m, predicate, slot), number)
    clause = S.clause_at(m, chain + S.CHAIN_FIRST)
    while clause != 0 and (small(m[clause + S.CLAUSE_NUMBER]) != number or not S.is_alive(m, clause)):
        clause = S.clause_at(m, clause + S.link_of(slot))
    return clause


@inline
def _is_indexed_whole(m: Memory, predicate: int, bound: int) -> bool:
    first = predicate + S.PREDICATE_INDEXES + 8 * S.indexed_arguments(m, predicate)
    for slot in range(first, first + 8 * S.DEEP_INDEXES, 8):
        if m[slot] != 0 and m[m[slot] + X.BOUND] == bound and m[m[slot] + X.SKIPS] == 0:
            return True
    return False


@kernel
def _consider_all(m: Memory, choice: int, predicate: int, bound: int, shortest: int) -> None:
    half = shortest >> 1
    if bound & bound - 1 != 0 and _is_indexed_whole(m, predicate, bound):
        shortest = _consider_shape(m, choice, bound, 0, shortest)
    keyed = 0  # the bound arguments in which most clauses have no variable
    tags = 0
    while bound != 0 and shortest >= _WORTH_INDEXING:
        argument = trailing_zeros(bound)
        bound &= bound - 1
        cell = deref(m, m[m[choice + GOAL] - STRUCT + 8 + 8 * argument])
        index = X.index_in(m, predicate, argument)
        if index == 0:
            index = X.build_index(m, predicate, argument, 0, 0)
        if index != 0 and S.chain_length(m, index + X.UNKEYED) <= half:
            keyed |= 1 << argument
            tags |= 1 << tag(cell)
        if index != 0:
            shortest = _consider(m, choice, index, argument, key_of(m, cell, 0), shortest)
    if shortest >= _WORTH_INDEXING and (keyed & keyed - 1 != 0 or tags & (1 << STRUCT | 1 << LIST) != 0):
        _consider_shapes(m, choice, keyed, tags & 1 << LIST != 0, shortest)


@inline
def _is_settled_by_first(m: Memory, choice: int, predicate: int, goal: int, bound: int) -> bool:
    """Most calls find an index on their first bound argument, and need no other."""
    argument = trailing_zeros(bound)
    index = X.index_in(m, predicate, argument)
    is_alone = bound & bound - 1 == 0
    if index == 0 or not (is_alone or X.index_in(m, predicate, S.indexed_arguments(m, predicate)) == 0):
        return False
    cell = deref(m, m[goal - STRUCT + 8 + 8 * argument])
    length = _consider(m, choice, index, argument, key_of(m, cell, 0), S.NEVER)
    if length < _WORTH_INDEXING or not is_alone:
        return length < _WORTH_INDEXING
    if is_compound(cell) and 2 * S.chain_length(m, index + X.UNKEYED) <= m[predicate + S.PREDICATE_LIVE]:
        _consider_shapes(m, choice, bound, tag(cell) == LIST, length)
    return True


@inline
def choose_chains(m: Memory, choice: int, predicate: int, goal: int, bound: int) -> None:
    bound &= (1 << S.MAX_INDEXED) - 1
    if bound == 0 or not _is_settled_by_first(m, choice, predicate, goal, bound):
        main = predicate + S.PREDICATE_CHAIN
        _follow(m, choice, S.first_alive(m, main, S.MAIN_LINK), 0, S.MAIN_LINK)
        if bound != 0 and S.chain_length(m, main) >= _WORTH_INDEXING:
            _consider_all(m, choice, predicate, bound, S.chain_length(m, main))


@kernel
def adopt_walk(m: Memory, choice: int) -> None:
    """A walk that was frozen on another explorer may follow an index that only it had built."""
    predicate = m[choice + PREDICATE] - INT
    slot = S.link_of(0) - (m[choice + LINK] >> 3) >> 2
    if slot >= S.indexed_arguments(m, predicate):  # here, the slot may be for another shape
        candidate = m[choice + CANDIDATE] - INT
        _follow(m, choice, 0 if candidate == 0 else S.clause_at(m, candidate + S.MAIN_LINK), 0, S.MAIN_LINK)
    elif slot >= 0 and X.index_in(m, predicate, slot) == 0:
        X.build_index(m, predicate, slot, 0, 0)
