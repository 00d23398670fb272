"""The store: its blocks, the records of predicates, and the layout of clauses and their chains.

A table is a dynamic predicate or a large set of facts. Each clause is on the predicate's main chain and, for
each index, on the chain of its key there. There is a slot for an index on each argument, and a few for deep
ones. Chains are in clause order. A clause is visible to calls made from its birth until its death.

Below a clause's address lie its links, one for each chain. Above it lie its fields and then its image: the
head's arguments, the body unless that is `true`, and what those point to, counted from the first argument.
A walk of a large table waits on memory, so whatever points to a clause takes only half a word.
"""

from __future__ import annotations

from fcp_orpar.machine import areas as A
from fcp_orpar.machine import layout as L
from fcp_orpar.machine.cells import functor_arity
from fcp_orpar.machine.heap.visits import clear, scatter
from fcp_orpar.machine.kernel import Memory, inline, kernel, leading_zeros, prefetch, read_half, write_half
from fcp_orpar.machine.paths.speculation import EVERYTHING
from fcp_orpar.machine.words import QUERY

OWN_FLOOR = QUERY.word()  # an explorer's blocks go down from the end of the area, clear of the driver's

TOP = L.STORE
GENERATION = L.STORE + 8
VERSION = L.STORE + 16  # changes whenever a frozen copy of the store is out of date in more than its tables
EDITS = L.STORE + 24  # counts the changes to tables' clauses and indexes
SHAPES = L.STORE + 32  # the registry of `shapes`
SHAPES_SEEN = L.STORE + 40
SHAPES_COMPILED = L.STORE + 48
FREE_LISTS = L.STORE + 64
BUCKETS = FREE_LISTS + 8 * 192
BUCKET_MASK = 4095
FIRST_BLOCK = BUCKETS + 8 * (BUCKET_MASK + 1)

CHAIN_FIRST = 0  # half words
CHAIN_LAST = 4
CHAIN_COUNT = 8
CHAIN_SIZE = 16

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
PREDICATE_LINKS = 104  # the bytes that the links of each clause take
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

MAIN_LINK = -4
CLAUSE_NUMBER = 0  # ascends in clause order, and names the clause in paths
CLAUSE_BIRTH = 8
CLAUSE_DEATH = 16
CLAUSE_FORM = 24  # half a word: the bytes of its image, plus the bits below
GARBAGE_LINK = 28
CLAUSE_IMAGE = 32
NEVER = 1 << 62

# A rule has a preamble below its links, with its constants below that; see `shapes`.
PREAMBLE_LABEL = 0  # half words
PREAMBLE_BYTES = 4  # of the constants
PREAMBLE_SIZE = 8

IS_RULE = 1
HAS_VARIABLES = 2
HAS_BOXES = 4
LARGEST_IMAGE = (1 << 32) - 8

_LARGEST_EXACT = 1024
LINE = 64  # bytes that a cache loads at once


@inline
def _size_class(size: int) -> int:
    return size >> 3 if size <= _LARGEST_EXACT else 182 - leading_zeros(size - 1)


@inline
def new_block(m: Memory, size: int) -> int:
    """The address of `size` bytes, or 0 if the store is full."""
    kind = _size_class(size)
    block = m[FREE_LISTS + 8 * kind]
    if block != 0:
        m[FREE_LISTS + 8 * kind] = m[block]
        return block
    size = size if size <= _LARGEST_EXACT else 1 << (kind - 118)
    if m[TOP] + size > (m[A.STORE_END] if m[OWN_FLOOR] == 0 else m[OWN_FLOOR]):
        return 0
    if m[OWN_FLOOR] != 0:
        m[OWN_FLOOR] -= size
        return m[OWN_FLOOR]
    m[TOP] += size
    return m[TOP] - size


@kernel
def new_cleared_block(m: Memory, size: int) -> int:
    block = new_block(m, size)
    if block != 0:
        clear(m, block, block + size)
    return block


@inline
def free_block(m: Memory, block: int, size: int) -> None:
    free_list = FREE_LISTS + 8 * _size_class(size)
    m[block] = m[free_list]
    m[free_list] = block


@inline
def indexed_arguments(m: Memory, predicate: int) -> int:
    return min(functor_arity(m[predicate + PREDICATE_FUNCTOR]), MAX_INDEXED)


@inline
def index_slots(name: int) -> int:
    return 0 if functor_arity(name) == 0 else min(functor_arity(name), MAX_INDEXED) + DEEP_INDEXES


@inline
def record_size(name: int) -> int:
    return PREDICATE_INDEXES + 8 * index_slots(name)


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
    predicate = new_cleared_block(m, record_size(name))
    if predicate != 0:
        m[VERSION] += 1
        m[predicate + PREDICATE_FUNCTOR] = name
        m[predicate + PREDICATE_LINKS] = 4 * index_slots(name) + 8 & -8
        m[predicate + PREDICATE_BIT] = EVERYTHING
        m[predicate + PREDICATE_NEXT] = m[_bucket(name)]
        m[_bucket(name)] = predicate
    return predicate


@inline
def clause_at(m: Memory, place: int) -> int:
    return read_half(m, place) << 3


@inline
def set_clause(m: Memory, place: int, clause: int) -> None:
    write_half(m, place, clause >> 3)


@inline
def link_of(slot: int) -> int:
    """Where a clause has its link for an index. Slot -1 stands for the main chain."""
    return MAIN_LINK - 4 - 4 * slot


@inline
def prefetch_clause(m: Memory, clause: int) -> None:
    prefetch(m, clause + CLAUSE_IMAGE - LINE)
    prefetch(m, clause + CLAUSE_IMAGE)


@inline
def is_alive(m: Memory, clause: int) -> bool:
    return m[clause + CLAUSE_DEATH] == NEVER


@inline
def image_size(m: Memory, clause: int) -> int:
    return read_half(m, clause + CLAUSE_FORM) & -8


@inline
def is_rule(m: Memory, clause: int) -> bool:
    return read_half(m, clause + CLAUSE_FORM) & IS_RULE != 0


@inline
def preamble_of(m: Memory, predicate: int, clause: int) -> int:
    return clause - m[predicate + PREDICATE_LINKS] - PREAMBLE_SIZE


@inline
def block_of(m: Memory, predicate: int, clause: int) -> int:
    preamble = preamble_of(m, predicate, clause)
    return (
        preamble - read_half(m, preamble + PREAMBLE_BYTES) if is_rule(m, clause) else preamble + PREAMBLE_SIZE
    )


@inline
def end_of(m: Memory, clause: int) -> int:
    return clause + CLAUSE_IMAGE + image_size(m, clause)


@inline
def free_clause(m: Memory, predicate: int, clause: int) -> None:
    block = block_of(m, predicate, clause)
    free_block(m, block, end_of(m, clause) - block)


@inline
def chain_length(m: Memory, chain: int) -> int:
    return read_half(m, chain + CHAIN_COUNT)


@inline
def add_to_chain(m: Memory, chain: int, clause: int, link: int, first: bool) -> None:
    front = first_alive(m, chain, link) if first else clause_at(m, chain + CHAIN_FIRST)
    set_clause(m, clause + link, front if first else 0)
    if front == 0:
        set_clause(m, chain + CHAIN_FIRST, clause)
        set_clause(m, chain + CHAIN_LAST, clause)
    elif first:
        set_clause(m, chain + CHAIN_FIRST, clause)
    else:
        set_clause(m, clause_at(m, chain + CHAIN_LAST) + link, clause)
        set_clause(m, chain + CHAIN_LAST, clause)
    write_half(m, chain + CHAIN_COUNT, chain_length(m, chain) + 1)


@inline
def first_alive(m: Memory, chain: int, link: int) -> int:
    """No later call can see a dead clause, so those at the front are dropped for good."""
    clause = clause_at(m, chain + CHAIN_FIRST)
    while clause != 0 and not is_alive(m, clause):
        clause = clause_at(m, clause + link)
        set_clause(m, chain + CHAIN_FIRST, clause)
        write_half(m, chain + CHAIN_COUNT, chain_length(m, chain) - 1)
    return clause
