"""The store: predicate records, and the clauses of tables with their chains and indexes.

A table is a dynamic predicate or a large set of facts. Each clause is the image of `[Head|Body]`. It is
on the predicate's main chain and, for each index, on the chain of its key there. There is a slot for an
index on each argument, and a few for deep ones. Chains are in clause order.
A clause is visible to calls made from its birth until its death.
"""

from __future__ import annotations

from fcp_orpar.machine import areas as A
from fcp_orpar.machine import layout as L
from fcp_orpar.machine.cells import STRUCT, functor_arity, small
from fcp_orpar.machine.heap.copying import copy_words, store_image
from fcp_orpar.machine.heap.visits import clear, scatter
from fcp_orpar.machine.kernel import Memory, inline, kernel
from fcp_orpar.machine.paths.accesses import note_write
from fcp_orpar.machine.paths.speculation import EVERYTHING
from fcp_orpar.machine.store.keys import deep_key, key_of
from fcp_orpar.machine.words import QUERY

OWN_FLOOR = QUERY.word()  # an explorer's blocks go down from the end of the area, clear of the driver's

TOP = L.STORE
GENERATION = L.STORE + 8
VERSION = L.STORE + 16  # changes whenever a frozen copy of the store is out of date in more than its tables
EDITS = L.STORE + 24  # counts the changes to tables' clauses and indexes
FREE_LISTS = L.STORE + 64
BUCKETS = FREE_LISTS + 8 * 128
BUCKET_MASK = 4095
FIRST_BLOCK = BUCKETS + 8 * (BUCKET_MASK + 1)

CHAIN_FIRST = 0
CHAIN_LAST = 8
CHAIN_COUNT = 16

PREDICATE_FUNCTOR = 0
PREDICATE_NEXT = 8
PREDICATE_LABEL = 16
PREDICATE_FLAGS = 24
PREDICATE_BIT = 32  # its bit in READS and WRITES, once it is dynamic
PREDICATE_LIVE = 40
PREDICATE_DEAD = 48
PREDICATE_GARBAGE = 56
PREDICATE_PURGE_AT = 64
PREDICATE_LOWEST = 72
PREDICATE_HIGHEST = 80
PREDICATE_CHAIN = 88
PREDICATE_COMPILED = 112  # the label of code for its clauses, until they next change
PREDICATE_EDITED = 120  # EDITS when it last changed
PREDICATE_ABOUT = 128  # what modules need to know of it, or 0; see `links`
PREDICATE_SPARED = 136  # how many more erased clauses it takes to free some while calls are open
PREDICATE_INDEXES = 144
MAX_INDEXED = 32
DEEP_INDEXES = 4

DYNAMIC = 1
HAS_CLAUSES = 2  # clause/2 can read it
UNSHARED = 4
DEFINED = 8  # by the program
IN_LIBRARY = 16
NEW_RULES = 32  # its next call is to have it compiled
NEVER_COMPILED = 64

CLAUSE_NUMBER = 0  # ascends in clause order, and names the clause in paths
CLAUSE_BIRTH = 8
CLAUSE_DEATH = 16
CLAUSE_PREDICATE = 24
CLAUSE_SIZE = 32
CLAUSE_GARBAGE = 40
CLAUSE_LINKS = 48
NEVER = 1 << 62

INDEX_MASK = 0
INDEX_USED = 8
INDEX_ENTRIES = 16
INDEX_UNKEYED = 24  # the chain of clauses with a variable in that argument
INDEX_BOUND = 48  # the shape of a deep index
INDEX_SKIPS = 56
BY_NUMBER = -1  # in place of a shape: the keys are the numbers of the clauses
INDEX_SIZE = 64
ENTRY_CHAIN = 8  # after the key
ENTRY_SIZE = 32
_RUN_BITS = 5


@inline
def _size_class(size: int) -> int:
    if size <= 1024:
        return (size + 15) >> 4
    power = 11
    while 1 << power < size:
        power += 1
    return 54 + power


@kernel
def new_block(m: Memory, size: int) -> int:
    """The address of `size` bytes, or 0 if the store is full."""
    kind = _size_class(size)
    block = m[FREE_LISTS + 8 * kind]
    if block != 0:
        m[FREE_LISTS + 8 * kind] = m[block]
        return block
    size = kind << 4 if kind <= 64 else 1 << (kind - 54)
    if m[TOP] + size > (m[A.STORE_END] if m[OWN_FLOOR] == 0 else m[OWN_FLOOR]):
        return 0
    if m[OWN_FLOOR] != 0:
        m[OWN_FLOOR] -= size
        return m[OWN_FLOOR]
    m[TOP] += size
    return m[TOP] - size


@inline
def _new_cleared_block(m: Memory, size: int) -> int:
    block = new_block(m, size)
    if block != 0:
        clear(m, block, block + size)
    return block


@kernel
def free_block(m: Memory, block: int, size: int) -> None:
    free_list = FREE_LISTS + 8 * _size_class(size)
    m[block] = m[free_list]
    m[free_list] = block


@inline
def indexed_arguments(m: Memory, predicate: int) -> int:
    return min(functor_arity(m[predicate + PREDICATE_FUNCTOR]), MAX_INDEXED)


@inline
def _slots(name: int) -> int:
    return 0 if functor_arity(name) == 0 else min(functor_arity(name), MAX_INDEXED) + DEEP_INDEXES


@inline
def record_size(name: int) -> int:
    return PREDICATE_INDEXES + 8 * _slots(name)


@inline
def note_edit(m: Memory, predicate: int) -> None:
    m[EDITS] += 1
    m[predicate + PREDICATE_EDITED] = m[EDITS]


@inline
def _bucket(name: int) -> int:
    return BUCKETS + 8 * (scatter(name) & BUCKET_MASK)


@inline
def find_predicate(m: Memory, name: int) -> int:
    predicate = m[_bucket(name)]
    while predicate != 0 and m[predicate + PREDICATE_FUNCTOR] != name:
        predicate = m[predicate + PREDICATE_NEXT]
    return predicate


@kernel
def new_predicate(m: Memory, name: int) -> int:
    predicate = _new_cleared_block(m, record_size(name))
    if predicate != 0:
        m[VERSION] += 1
        m[predicate + PREDICATE_FUNCTOR] = name
        m[predicate + PREDICATE_BIT] = EVERYTHING
        m[predicate + PREDICATE_NEXT] = m[_bucket(name)]
        m[_bucket(name)] = predicate
    return predicate


@inline
def image_offset(m: Memory, predicate: int) -> int:
    return CLAUSE_LINKS + 8 + 8 * _slots(m[predicate + PREDICATE_FUNCTOR])


@inline
def stored_arguments(m: Memory, image: int) -> int:
    """The address of the head's first argument in the image of a clause."""
    return image + m[image + 8] - STRUCT + 8


@inline
def _link(m: Memory, chain: int, clause: int, link: int, first: bool) -> None:
    m[clause + link] = m[chain + CHAIN_FIRST] if first else 0
    if m[chain + CHAIN_FIRST] == 0:
        m[chain + CHAIN_FIRST] = clause
        m[chain + CHAIN_LAST] = clause
    elif first:
        m[chain + CHAIN_FIRST] = clause
    else:
        m[m[chain + CHAIN_LAST] + link] = clause
        m[chain + CHAIN_LAST] = clause
    m[chain + CHAIN_COUNT] += 1


@inline
def index_entry(m: Memory, index: int, key: int) -> int:
    """The entry of a key, or the empty one where it would go.

    Integers and atoms tend to be used in order, so neighbours stay together, even when they are displaced.
    """
    slot = scatter(key >> 3 + _RUN_BITS) + (key >> 3)
    while True:
        entry = m[index + INDEX_ENTRIES] + (slot & m[index + INDEX_MASK]) * ENTRY_SIZE
        if m[entry] == key or m[entry] == 0:
            return entry
        slot += (1 << _RUN_BITS) + 1


@kernel
def resize_index(m: Memory, index: int, capacity: int) -> bool:
    """Keys that no clause has any more are left out."""
    entries = _new_cleared_block(m, capacity * ENTRY_SIZE)
    if entries == 0:
        return False
    old = m[index + INDEX_ENTRIES]
    old_size = (m[index + INDEX_MASK] + 1) * ENTRY_SIZE
    m[index + INDEX_ENTRIES] = entries
    m[index + INDEX_MASK] = capacity - 1
    m[index + INDEX_USED] = 0
    if old != 0:
        for entry in range(old, old + old_size, ENTRY_SIZE):
            if m[entry + ENTRY_CHAIN + CHAIN_FIRST] != 0:
                m[index + INDEX_USED] += 1
                copy_words(m, entry, ENTRY_SIZE, index_entry(m, index, m[entry]))
        free_block(m, old, old_size)
    return True


@kernel
def _add_to_index(m: Memory, index: int, clause: int, slot: int, first: bool) -> bool:
    image = clause + image_offset(m, m[clause + CLAUSE_PREDICATE])
    arguments = stored_arguments(m, image)
    if m[index + INDEX_BOUND] == 0:
        key = key_of(m, m[arguments + 8 * slot], image)
    elif m[index + INDEX_BOUND] == BY_NUMBER:
        key = small(m[clause + CLAUSE_NUMBER])
    else:
        key = deep_key(m, arguments, image, m[index + INDEX_BOUND], m[index + INDEX_SKIPS])
    chain = index + INDEX_UNKEYED
    if key != 0:
        capacity = m[index + INDEX_MASK] + 1
        if m[index + INDEX_USED] * 2 >= capacity and not resize_index(m, index, 2 * capacity):
            return False
        entry = index_entry(m, index, key)
        if m[entry] == 0:
            m[entry] = key
            m[index + INDEX_USED] += 1
        chain = entry + ENTRY_CHAIN
    _link(m, chain, clause, CLAUSE_LINKS + 8 + 8 * slot, first)
    return True


@kernel
def drop_index(m: Memory, predicate: int, slot: int) -> None:
    index = m[predicate + PREDICATE_INDEXES + 8 * slot]
    if index != 0:
        if m[index + INDEX_ENTRIES] != 0:
            free_block(m, m[index + INDEX_ENTRIES], (m[index + INDEX_MASK] + 1) * ENTRY_SIZE)
        free_block(m, index, INDEX_SIZE)
        m[predicate + PREDICATE_INDEXES + 8 * slot] = 0


@kernel
def build_index(m: Memory, predicate: int, slot: int, bound: int, skips: int) -> int:
    """Index an argument, or with `bound` a shape. Returns the index, or 0 if the store has no room for it."""
    note_edit(m, predicate)
    index = _new_cleared_block(m, INDEX_SIZE)
    m[predicate + PREDICATE_INDEXES + 8 * slot] = index
    fits = index != 0 and resize_index(m, index, 16)
    if fits:
        m[index + INDEX_BOUND] = bound
        m[index + INDEX_SKIPS] = skips
    clause = m[predicate + PREDICATE_GARBAGE]
    while clause != 0:  # they are on none of its chains
        m[clause + CLAUSE_LINKS + 8 + 8 * slot] = 0
        clause = m[clause + CLAUSE_GARBAGE]
    clause = m[predicate + PREDICATE_CHAIN + CHAIN_FIRST]
    while fits and clause != 0:
        if m[clause + CLAUSE_DEATH] == NEVER:
            fits = _add_to_index(m, index, clause, slot, False)
        clause = m[clause + CLAUSE_LINKS]
    if not fits:
        drop_index(m, predicate, slot)
    return m[predicate + PREDICATE_INDEXES + 8 * slot]


@kernel
def add_clause(m: Memory, predicate: int, size: int, first: bool) -> int:
    """Add the clause that has been copied above the heap. Returns it, or 0 if the store is full."""
    clause = new_block(m, image_offset(m, predicate) + size)
    if clause == 0:
        return 0
    note_edit(m, predicate)
    store_image(m, size, clause + image_offset(m, predicate))
    counter = predicate + (PREDICATE_LOWEST if first else PREDICATE_HIGHEST)
    m[clause + CLAUSE_NUMBER] = m[counter] - 1 if first else m[counter]
    m[counter] += -1 if first else 1
    m[GENERATION] += 1
    m[clause + CLAUSE_BIRTH] = m[GENERATION]
    m[clause + CLAUSE_DEATH] = NEVER
    m[clause + CLAUSE_PREDICATE] = predicate
    m[clause + CLAUSE_SIZE] = size
    m[predicate + PREDICATE_LIVE] += 1
    m[predicate + PREDICATE_COMPILED] = 0
    note_write(m, m[predicate + PREDICATE_BIT])
    _link(m, predicate + PREDICATE_CHAIN, clause, CLAUSE_LINKS, first)
    for slot in range(0, _slots(m[predicate + PREDICATE_FUNCTOR]), 1):
        index = m[predicate + PREDICATE_INDEXES + 8 * slot]
        if index != 0 and not _add_to_index(m, index, clause, slot, first):
            clear(m, clause + CLAUSE_LINKS + 8 + 8 * slot, clause + image_offset(m, predicate))
            erase_clause(m, clause)
            return 0
    return clause


@kernel
def erase_clause(m: Memory, clause: int) -> None:
    if m[clause + CLAUSE_DEATH] == NEVER:
        predicate = m[clause + CLAUSE_PREDICATE]
        m[GENERATION] += 1
        note_edit(m, predicate)
        m[clause + CLAUSE_DEATH] = m[GENERATION]
        m[clause + CLAUSE_GARBAGE] = m[predicate + PREDICATE_GARBAGE]
        m[predicate + PREDICATE_GARBAGE] = clause
        m[predicate + PREDICATE_LIVE] -= 1
        m[predicate + PREDICATE_DEAD] += 1
        m[predicate + PREDICATE_COMPILED] = 0
        note_write(m, m[predicate + PREDICATE_BIT])


@kernel
def erase_all(m: Memory, predicate: int) -> None:
    clause = m[predicate + PREDICATE_CHAIN + CHAIN_FIRST]
    while clause != 0:
        erase_clause(m, clause)
        clause = m[clause + CLAUSE_LINKS]


@kernel
def purge(m: Memory, predicate: int) -> None:
    """Free the dead clauses. No choice point may be walking this predicate's chains."""
    note_edit(m, predicate)
    chain = predicate + PREDICATE_CHAIN
    clause = m[chain + CHAIN_FIRST]
    clear(m, chain, chain + 24)
    while clause != 0:
        following = m[clause + CLAUSE_LINKS]
        if m[clause + CLAUSE_DEATH] == NEVER:
            _link(m, chain, clause, CLAUSE_LINKS, False)
        clause = following
    clause = m[predicate + PREDICATE_GARBAGE]
    while clause != 0:
        free_block(m, clause, image_offset(m, predicate) + m[clause + CLAUSE_SIZE])
        clause = m[clause + CLAUSE_GARBAGE]
    m[predicate + PREDICATE_GARBAGE] = 0
    m[predicate + PREDICATE_DEAD] = 0
    m[predicate + PREDICATE_PURGE_AT] = 0
    m[predicate + PREDICATE_SPARED] = 0
    for slot in range(0, _slots(m[predicate + PREDICATE_FUNCTOR]), 1):
        drop_index(m, predicate, slot)
