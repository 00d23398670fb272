"""Adding a clause to a table, erasing it, and copying it back to the heap."""

from __future__ import annotations

from fcp_orpar.machine import registers as R
from fcp_orpar.machine.cells import (
    HEADER,
    LIST,
    NIL,
    REF,
    STRUCT,
    TRUE,
    functor_arity,
    functor_name,
    header_bytes,
    is_pointer,
    tag,
)
from fcp_orpar.machine.heap.copying import copy_words, relocate
from fcp_orpar.machine.kernel import Memory, inline, kernel, prefetch, read_half, unlikely, write_half
from fcp_orpar.machine.paths.accesses import note_write
from fcp_orpar.machine.state import allocate, cons, has_room
from fcp_orpar.machine.store import records as S
from fcp_orpar.machine.store import shapes
from fcp_orpar.machine.store.indexes import add_to_index, index_in

FIRST_ARGUMENT = 16  # in a copy of a compound, after the root and the functor
_MOST_PREFETCHED = 1024  # bytes; after these the processor has seen the pattern


@inline
def _write_image(m: Memory, source: int, size: int, image: int) -> int:
    """Returns what it has seen, as bits of the clause's form."""
    form = 0
    offset = 0
    while offset < size:
        cell = m[source + offset]
        if unlikely(tag(cell) == HEADER):
            form |= S.HAS_BOXES
            copy_words(m, source + offset, header_bytes(cell), image + offset)
            offset += header_bytes(cell)
        else:
            form |= S.HAS_VARIABLES if tag(cell) == REF else 0
            m[image + offset] = cell - source if is_pointer(cell) else cell
            offset += 8
    return form


@inline
def _note_change(m: Memory, predicate: int) -> int:
    """Returns the new generation."""
    S.note_edit(m, predicate)
    note_write(m, m[predicate + S.PREDICATE_BIT])
    m[predicate + S.PREDICATE_COMPILED] = 0
    m[S.GENERATION] += 1
    return m[S.GENERATION]


@kernel
def _add_to_indexes(m: Memory, predicate: int, clause: int, first: bool) -> bool:
    slots = S.index_slots(m[predicate + S.PREDICATE_FUNCTOR])
    for slot in range(0, slots, 1):
        index = index_in(m, predicate, slot)
        if index != 0 and not add_to_index(m, index, clause, slot, first):
            for missed in range(slot, slots, 1):
                S.set_clause(m, clause + S.link_of(missed), 0)
            erase_clause(m, predicate, clause)
            return False
    return True


@inline
def _add(m: Memory, predicate: int, source: int, size: int, preamble: int, first: bool) -> int:
    """The image lies on the heap, and after it the bytes of a rule's preamble. Returns the clause, or 0."""
    below = preamble + m[predicate + S.PREDICATE_LINKS]
    block = S.new_block(m, below + S.CLAUSE_IMAGE + size) if size <= S.LARGEST_IMAGE else 0
    if block == 0:
        return 0
    copy_words(m, source + size, preamble, block)
    clause = block + below
    form = _write_image(m, source, size, clause + S.CLAUSE_IMAGE)
    write_half(m, clause + S.CLAUSE_FORM, size | form | (0 if preamble == 0 else S.IS_RULE))
    counter = predicate + (S.PREDICATE_LOWEST if first else S.PREDICATE_HIGHEST)
    m[clause + S.CLAUSE_NUMBER] = m[counter] - 1 if first else m[counter]
    m[counter] += -1 if first else 1
    m[clause + S.CLAUSE_BIRTH] = _note_change(m, predicate)
    m[clause + S.CLAUSE_DEATH] = S.NEVER
    m[predicate + S.PREDICATE_LIVE] += 1
    S.add_to_chain(m, predicate + S.PREDICATE_CHAIN, clause, S.MAIN_LINK, first)
    return clause if _add_to_indexes(m, predicate, clause, first) else 0


@kernel
def add_fact(m: Memory, predicate: int, source: int, size: int, first: bool) -> int:
    return _add(m, predicate, source, size, 0, first)


@kernel
def add_rule(m: Memory, predicate: int, source: int, size: int, first: bool, is_to_run: bool) -> int:
    label = shapes.count_shape(m, predicate, source, size) if is_to_run else 0
    constants = 0 if label == 0 else shapes.list_parameters(m, source, size, source + size)
    write_half(m, source + size + constants + S.PREAMBLE_LABEL, label)
    write_half(m, source + size + constants + S.PREAMBLE_BYTES, constants)
    clause = _add(m, predicate, source, size, constants + S.PREAMBLE_SIZE, first)
    m[shapes.DUE_PREDICATE] = predicate
    m[shapes.DUE_CLAUSE] = clause
    m[shapes.DUE] = 0 if clause == 0 else m[shapes.DUE]
    return clause


@inline
def erase_clause(m: Memory, predicate: int, clause: int) -> None:
    if S.is_alive(m, clause):
        m[clause + S.CLAUSE_DEATH] = _note_change(m, predicate)
        S.set_clause(m, clause + S.GARBAGE_LINK, m[predicate + S.PREDICATE_GARBAGE])
        m[predicate + S.PREDICATE_GARBAGE] = clause
        m[predicate + S.PREDICATE_LIVE] -= 1
        m[predicate + S.PREDICATE_DEAD] += 1


@kernel
def erase_all(m: Memory, predicate: int) -> None:
    clause = S.first_alive(m, predicate + S.PREDICATE_CHAIN, S.MAIN_LINK)
    while clause != 0:
        erase_clause(m, predicate, clause)
        clause = S.clause_at(m, clause + S.MAIN_LINK)


@inline
def melt_clause(m: Memory, clause: int) -> int:
    """Copy its image to the heap. Returns the address of the first argument, or 0 if there is no room."""
    form = read_half(m, clause + S.CLAUSE_FORM)
    if not has_room(m, form & -8):
        return 0
    start = allocate(m, form & -8)
    for offset in range(S.LINE, min(form, _MOST_PREFETCHED), S.LINE):
        prefetch(m, clause + S.CLAUSE_IMAGE + offset)
    if form & S.HAS_BOXES != 0:
        relocate(m, clause + S.CLAUSE_IMAGE, form & -8, start, start)
    else:
        for offset in range(0, form & -8, 8):  # with no branch, as tags come in no order
            cell = m[clause + S.CLAUSE_IMAGE + offset]
            m[start + offset] = cell + (start & tag(cell) - (LIST + 1) >> 63)
    return start


@inline
def body_at(m: Memory, clause: int, end: int) -> int:
    """`end` is that of the arguments of its copy."""
    return m[end] if S.is_rule(m, clause) else TRUE


@kernel
def clause_term(m: Memory, predicate: int, clause: int) -> int:
    """`[Head|Body]` on the heap, or 0 if there is no room."""
    name = m[predicate + S.PREDICATE_FUNCTOR]
    head = allocate(m, 8)
    m[head] = name
    start = melt_clause(m, clause)
    if start == 0:
        return 0
    body = body_at(m, clause, start + 8 * functor_arity(name))
    return cons(m, head + STRUCT if functor_arity(name) > 0 else functor_name(name), body)


@kernel
def shape_term(m: Memory, predicate: int, clause: int) -> int:
    """`[Parameters, Head|Body]`, with variables for the rule's own constants. The list is in reverse."""
    start = m[R.H] + 8
    pair = clause_term(m, predicate, clause)
    if pair == 0:
        return 0
    parameters = NIL
    address = start
    while address < start + S.image_size(m, clause):
        if shapes.is_parameter(m, address, start):
            m[address] = address
            parameters = cons(m, address, parameters)
        address = shapes.next_cell(m, address)
    # The body may be one of the constants.
    m[pair - LIST + 8] = start + 8 * functor_arity(m[predicate + S.PREDICATE_FUNCTOR])
    return cons(m, parameters, pair)
