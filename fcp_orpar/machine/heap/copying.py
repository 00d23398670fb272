"""Copying terms, and images: copies whose pointers count from their first word, the root."""

from __future__ import annotations

from fcp_orpar.machine import areas as A
from fcp_orpar.machine import registers as R
from fcp_orpar.machine.cells import (
    ATTRIBUTE_MARK,
    BOX,
    HEADER,
    LIST,
    REF,
    STRUCT,
    functor_arity,
    header_bytes,
    is_pointer,
    known_atom,
    tag,
)
from fcp_orpar.machine.heap.visits import PATIENCE, forget_visits, visit
from fcp_orpar.machine.kernel import Memory, inline, kernel, unlikely
from fcp_orpar.machine.state import TOIL, allocate, bind, charge, deref, has_room, undo_to
from fcp_orpar.machine.words import SEARCH

HAS_ATTRIBUTES = SEARCH.word()  # there may be an attributed variable on the heap
_CLPFD = known_atom("clpfd")


@inline
def is_attributed(m: Memory, variable: int, heap_top: int) -> bool:
    return variable + 8 < heap_top and m[variable + 8] == ATTRIBUTE_MARK


@inline
def object_size(m: Memory, pointer: int) -> int:
    """The bytes that a list, structure or box cell points to."""
    if tag(pointer) == LIST:
        return 16
    if tag(pointer) == STRUCT:
        return (functor_arity(m[pointer - STRUCT]) + 1) << 3
    return header_bytes(m[pointer - BOX])


@inline
def copy_words(m: Memory, source: int, size: int, destination: int) -> None:
    for offset in range(0, size, 8):
        m[destination + offset] = m[source + offset]


@inline
def _is_constrained(m: Memory, variable: int) -> bool:
    """The record of a constrained variable is nearly always cyclic, so no time is spent finding that out."""
    attributes = deref(m, m[variable + 16])
    return tag(attributes) == STRUCT and m[attributes - STRUCT + 8] == _CLPFD


@inline
def _copy_breadth_first(m: Memory, term: int, end: int, attributes: bool, share: bool) -> int:
    """Cheney's copy to the heap top. Returns the new top, or 0 if that would pass `end`."""
    start = m[R.H]
    scan = start
    top = start + 8
    m[start] = term
    while scan < top:
        cell = m[scan]
        if tag(cell) == HEADER:
            scan += header_bytes(cell)
            continue
        cell = deref(m, cell)
        if not is_pointer(cell) or cell >= start:
            m[scan] = cell
        elif tag(cell) == REF:
            copy = scan
            if attributes and is_attributed(m, cell, start):
                if not share and _is_constrained(m, cell):
                    return 0
                copy = top
                copy_words(m, cell, 24, top)
                top += 24
            m[copy] = copy
            m[scan] = copy
            bind(m, cell, copy)
        else:
            seen = visit(m, cell, 0) if share else 0
            if share and m[seen] != 0:
                m[scan] = m[seen]
            else:
                size = object_size(m, cell)
                if top + size > end:
                    return 0
                m[top] = m[cell - tag(cell)]
                m[top + 8] = m[cell - tag(cell) + 8] if size > 8 else 0
                copy_words(m, cell - tag(cell) + 16, size - 16, top + 16)
                m[scan] = top + tag(cell)
                if share:
                    m[seen] = top + tag(cell)
                top += size
        scan += 8
    return top


@kernel
def _copy_sharing(m: Memory, term: int, attributes: bool) -> int:
    forget_visits(m)
    return _copy_breadth_first(m, term, m[A.HEAP_END], attributes, True)


@kernel
def copy_above_heap(m: Memory, term: int, attributes: bool) -> int:
    """Copy a term to the free heap without claiming it. Returns the size, or 0 if there is no room."""
    mark = m[R.TR]
    top = _copy_breadth_first(m, term, min(m[A.HEAP_END], m[R.H] + 8 * PATIENCE), attributes, False)
    undo_to(m, mark)
    if unlikely(top == 0):
        top = _copy_sharing(m, term, attributes)
        undo_to(m, mark)
    charge(m, (top - m[R.H]) >> 3)
    m[TOIL] += max(top - m[R.H], 0) >> 3
    return 0 if top == 0 else top - m[R.H]


@kernel
def copy_as_tree(m: Memory, term: int) -> int:
    """As `copy_above_heap`, but no part of the copy is shared. 0 if the term is huge or cyclic."""
    mark = m[R.TR]
    top = _copy_breadth_first(m, term, m[R.H] + 8 * PATIENCE, True, False)  # the heap's slack has room
    undo_to(m, mark)
    m[TOIL] += PATIENCE if top == 0 else (top - m[R.H]) >> 3
    return 0 if top == 0 else top - m[R.H]


@inline
def copy_term(m: Memory, term: int, attributes: bool) -> int:
    """A copy on the heap, or 0."""
    size = copy_above_heap(m, term, attributes)
    return 0 if size == 0 else m[allocate(m, size)]


@kernel
def relocate(m: Memory, source: int, size: int, destination: int, shift: int) -> None:
    offset = 0
    while offset < size:
        cell = m[source + offset]
        if tag(cell) == HEADER:
            copy_words(m, source + offset, header_bytes(cell), destination + offset)
            offset += header_bytes(cell)
        else:
            m[destination + offset] = cell + shift if is_pointer(cell) else cell
            if unlikely(cell == ATTRIBUTE_MARK):
                m[HAS_ATTRIBUTES] = 1
            offset += 8


@inline
def store_image(m: Memory, size: int, destination: int) -> None:
    """Keep the copy that `copy_above_heap` has just made."""
    relocate(m, m[R.H], size, destination, -m[R.H])


@inline
def melt_image(m: Memory, image: int, size: int) -> int:
    """The term of an image, on the heap, or 0 if there is no room."""
    if not has_room(m, size):
        return 0
    start = allocate(m, size)
    relocate(m, image, size, start, start)
    return m[start]
