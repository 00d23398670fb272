"""Hash indexes: a chain of clauses for each key, and one of the clauses that have none.

An entry keeps only half a word of its key. Keys that agree in that share a chain, which does no harm, as a
walk looks at each clause that it finds.
"""

from __future__ import annotations

from fcp_orpar.machine.cells import small
from fcp_orpar.machine.heap.visits import scatter
from fcp_orpar.machine.kernel import Memory, inline, kernel, read_half, unlikely, write_half
from fcp_orpar.machine.store import records as S
from fcp_orpar.machine.store.keys import deep_key, key_of

MASK = 0
USED = 8
ENTRIES = 16
UNKEYED = 24  # the chain of clauses with a variable in that argument
BOUND = 40  # the shape of a deep index
SKIPS = 48
SIZE = 56
BY_NUMBER = -1  # in place of a shape: the keys are the numbers of the clauses

ENTRY_SIZE = S.CHAIN_SIZE  # an entry is a chain, with the key in its spare half word
_ENTRY_KEY = 12
_RUN_BITS = 5
_LEAST_CAPACITY = 32
_SAMPLE_BITS = 4


@inline
def index_in(m: Memory, predicate: int, slot: int) -> int:
    return m[predicate + S.PREDICATE_INDEXES + 8 * slot]


@inline
def entries_size(m: Memory, index: int) -> int:
    return (m[index + MASK] + 1) * ENTRY_SIZE


@inline
def _shortened(key: int) -> int:
    """The tag stays, so it is not 0."""
    return (key ^ scatter(key >> 32) << 3) & 0xFFFFFFFF


@inline
def _probe(m: Memory, index: int, short: int) -> int:
    """Integers and atoms tend to be used in order, so neighbours stay together, even when displaced."""
    slot = scatter(short >> 3 + _RUN_BITS) + (short >> 3)
    while True:
        entry = m[index + ENTRIES] + (slot & m[index + MASK]) * ENTRY_SIZE
        if read_half(m, entry + _ENTRY_KEY) == short or read_half(m, entry + _ENTRY_KEY) == 0:
            return entry
        slot += (1 << _RUN_BITS) + 1


@inline
def chain_for(m: Memory, index: int, key: int) -> int:
    return _probe(m, index, _shortened(key))


@kernel
def resize_index(m: Memory, index: int, capacity: int) -> bool:
    """Keys that no clause has any more are left out."""
    entries = S.new_cleared_block(m, capacity * ENTRY_SIZE)
    if entries == 0:
        return False
    old = m[index + ENTRIES]
    old_size = entries_size(m, index)
    m[index + ENTRIES] = entries
    m[index + MASK] = capacity - 1
    used = 0
    if old != 0:
        for entry in range(old, old + old_size, ENTRY_SIZE):
            if S.clause_at(m, entry + S.CHAIN_FIRST) != 0:
                used += 1
                moved = _probe(m, index, read_half(m, entry + _ENTRY_KEY))
                m[moved] = m[entry]
                m[moved + 8] = m[entry + 8]
        S.free_block(m, old, old_size)
    m[index + USED] = used
    return True


@inline
def add_to_index(m: Memory, index: int, clause: int, slot: int, first: bool) -> bool:
    image = clause + S.CLAUSE_IMAGE
    if m[index + BOUND] == 0:
        key = key_of(m, m[image + 8 * slot], image)
    elif m[index + BOUND] == BY_NUMBER:
        key = small(m[clause + S.CLAUSE_NUMBER])
    else:
        key = deep_key(m, image, image, m[index + BOUND], m[index + SKIPS])
    chain = index + UNKEYED
    if key != 0:
        capacity = m[index + MASK] + 1
        if unlikely(m[index + USED] * 2 >= capacity) and not resize_index(m, index, 2 * capacity):
            return False
        chain = chain_for(m, index, key)
        m[index + USED] += 1 if read_half(m, chain + _ENTRY_KEY) == 0 else 0
        write_half(m, chain + _ENTRY_KEY, _shortened(key))
    S.add_to_chain(m, chain, clause, S.link_of(slot), first)
    return True


@kernel
def drop_index(m: Memory, predicate: int, slot: int) -> None:
    index = index_in(m, predicate, slot)
    if index != 0:
        if m[index + ENTRIES] != 0:
            S.free_block(m, m[index + ENTRIES], entries_size(m, index))
        S.free_block(m, index, SIZE)
        m[predicate + S.PREDICATE_INDEXES + 8 * slot] = 0


@inline
def _fill(m: Memory, predicate: int, index: int, slot: int) -> bool:
    """If the first clauses have many keys, the rest will too, and the index grows to its size in one step."""
    sample = m[predicate + S.PREDICATE_LIVE] >> _SAMPLE_BITS
    seen = 0
    clause = S.clause_at(m, predicate + S.PREDICATE_CHAIN + S.CHAIN_FIRST)
    while clause != 0:
        if S.is_alive(m, clause):
            if not add_to_index(m, index, clause, slot, False):
                return False
            seen += 1
            if seen == sample and seen >= _LEAST_CAPACITY and 8 * m[index + USED] >= seen:
                resize_index(m, index, m[index + MASK] + 1 << _SAMPLE_BITS)
        clause = S.clause_at(m, clause + S.MAIN_LINK)
    return True


@kernel
def build_index(m: Memory, predicate: int, slot: int, bound: int, skips: int) -> int:
    """Index an argument, or with `bound` a shape. Returns the index, or 0 if the store has no room for it."""
    S.note_edit(m, predicate)
    index = S.new_cleared_block(m, SIZE)
    m[predicate + S.PREDICATE_INDEXES + 8 * slot] = index
    fits = index != 0 and resize_index(m, index, _LEAST_CAPACITY)
    if fits:
        m[index + BOUND] = bound
        m[index + SKIPS] = skips
    clause = m[predicate + S.PREDICATE_GARBAGE]
    while clause != 0:  # they are on none of its chains
        S.set_clause(m, clause + S.link_of(slot), 0)
        clause = S.clause_at(m, clause + S.GARBAGE_LINK)
    if not (fits and _fill(m, predicate, index, slot)):
        drop_index(m, predicate, slot)
    return index_in(m, predicate, slot)
