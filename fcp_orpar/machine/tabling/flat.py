"""Flat terms: the words of a term in prefix order, with its variables numbered. Variants are equal.

A word is an integer, an atom, a functor cell, eight times the number of a variable, or the header of a box
with its content after it. No term's words are the start of another's.
"""

from __future__ import annotations

from fcp_orpar.machine import areas as A
from fcp_orpar.machine import layout as L
from fcp_orpar.machine import registers as R
from fcp_orpar.machine.cells import (
    ATOM,
    BOX,
    CONS_FUNCTOR,
    FUNCTOR,
    HEADER,
    INT,
    LIST,
    REF,
    STRUCT,
    functor_arity,
    functor_name,
    header_bytes,
    tag,
)
from fcp_orpar.machine.heap.copying import copy_words, is_attributed
from fcp_orpar.machine.heap.unification import order
from fcp_orpar.machine.heap.visits import PATIENCE, mixed, scatter
from fcp_orpar.machine.kernel import Memory, inline, kernel, unlikely
from fcp_orpar.machine.numbers.values import sign_of_difference
from fcp_orpar.machine.primitives.cycles import acyclic_term
from fcp_orpar.machine.state import TOIL, bind, deref, undo_to
from fcp_orpar.machine.tabling.records import LARGEST_RECORD

# Why terms cannot be made flat. `library/tabling.pl` knows the first two.
ATTRIBUTED = -1
CYCLIC = -2
TOO_LARGE = -3

# What `flatten` leaves at the start of SCRATCH.
KEY_BYTES = 0
VARIABLES = 8  # how many. They are listed above the top of the trail, until the next binding
WORDS = 16


@inline
def is_immediate(word: int) -> bool:
    return tag(word) == INT or tag(word) == ATOM


@kernel
def _flatten_cells(m: Memory, source: int, count: int, out: int, end: int, mark: int) -> int:
    """Each variable is bound to its number, under the tag of a header. Returns the end of the words."""
    bottom = m[A.WORK]
    top = bottom
    while True:
        if count == 0:
            if top == bottom:
                return out
            top -= 16
            source = m[top]
            count = m[top + 8]
        cell = deref(m, m[source])
        source += 8
        count -= 1
        if is_immediate(cell):
            m[out] = cell
        elif tag(cell) == LIST or tag(cell) == STRUCT:
            m[top] = source
            m[top + 8] = count
            top += 16 if count != 0 else 0
            name = CONS_FUNCTOR if tag(cell) == LIST else m[cell - STRUCT]
            source = cell - LIST if tag(cell) == LIST else cell - STRUCT + 8
            count = functor_arity(name)
            m[out] = name
        elif tag(cell) == HEADER:
            m[out] = cell - HEADER
        elif tag(cell) == REF:
            if is_attributed(m, cell, m[R.H]):
                return ATTRIBUTED
            m[out] = m[R.TR] - mark
            bind(m, cell, m[out] + HEADER)
        else:
            size = header_bytes(m[cell - BOX])
            if out + size > end:
                return TOO_LARGE
            copy_words(m, cell - BOX, size, out)
            out += size - 8
        out += 8
        if unlikely(out > end):
            return TOO_LARGE


@inline
def _flatten_within(m: Memory, term: int, start: int, keys: int, values: int, room: int) -> int:
    words = m[A.SCRATCH] + WORDS
    mark = m[R.TR]
    end = _flatten_cells(m, term - STRUCT + 8, keys, words + start, words + room, mark)
    m[words - WORDS + KEY_BYTES] = end - words
    if end > 0 and values > 0:
        end = _flatten_cells(m, term - STRUCT + 8 + 8 * keys, values, end, words + room, mark)
    m[words - WORDS + VARIABLES] = m[R.TR] - mark >> 3
    undo_to(m, mark)
    return end if end < 0 else end - words


@kernel
def _flatten_large(m: Memory, term: int, start: int, keys: int, values: int) -> int:
    if acyclic_term(m, term) != L.NEXT:
        return CYCLIC
    return _flatten_within(m, term, start, keys, values, min(m[A.MEMORY_LIMIT], LARGEST_RECORD))


@inline
def flatten(m: Memory, term: int, start: int, keys: int, values: int) -> int:
    """The first `keys` arguments of a structure and the `values` after them, from byte `start` of WORDS.

    Returns the bytes of all, or why it could not be done.
    """
    size = _flatten_within(m, term, start, keys, values, PATIENCE)
    if unlikely(size == TOO_LARGE):
        size = _flatten_large(m, term, start, keys, values)
    m[TOIL] += size >> 5
    return size


@kernel
def build(m: Memory, word: int, cell: int, count: int) -> None:
    """Fill `count` cells of the heap. It must have room for twice the words."""
    bottom = m[A.WORK]
    top = bottom
    variables = m[A.SCRATCH]
    known = 0
    free = m[R.H]
    while True:
        if count == 0:
            if top == bottom:
                m[TOIL] += free - m[R.H] >> 5
                m[R.H] = free
                return
            top -= 16
            cell = m[top]
            count = m[top + 8]
        code = m[word]
        word += 8
        count -= 1
        if tag(code) == FUNCTOR:
            m[top] = cell + 8
            m[top + 8] = count
            top += 16 if count != 0 else 0
            m[cell] = free + (LIST if code == CONS_FUNCTOR else STRUCT)
            m[free] = code
            cell = free if code == CONS_FUNCTOR else free + 8
            count = functor_arity(code)
            free = cell + 8 * count
            continue
        if tag(code) == REF:
            if code == known:
                m[variables + code] = cell
                known += 8
            code = m[variables + code]
        elif tag(code) == HEADER:
            size = header_bytes(code)
            copy_words(m, word - 8, size, free)
            code = free + BOX
            word += size - 8
            free += size
        m[cell] = code
        cell += 8


@inline
def hash_of(m: Memory, words: int, size: int) -> int:
    code = 0
    for address in range(words, words + size, 8):
        code = mixed(code, m[address])
    return scatter(code ^ code >> 32)


@inline
def starts_with(m: Memory, record: int, words: int, size: int) -> bool:
    for offset in range(0, size, 8):
        if m[record + 8 + offset] != m[words + offset]:
            return False
    return True


@inline
def _rank(word: int) -> int:
    return 0 if tag(word) == REF else (2 if tag(word) == FUNCTOR else 1)


@kernel
def _order_words(m: Memory, a: int, b: int) -> int:
    """Of the words at two addresses, by the standard order. 0 for boxes that it does not tell apart."""
    one = m[a]
    other = m[b]
    if _rank(one) != _rank(other):
        return sign_of_difference(_rank(one), _rank(other))
    if tag(one) == REF:
        return sign_of_difference(one, other)
    if tag(one) != FUNCTOR:
        return order(m, a + BOX if tag(one) == HEADER else one, b + BOX if tag(other) == HEADER else other)
    if functor_arity(one) != functor_arity(other):
        return sign_of_difference(functor_arity(one), functor_arity(other))
    return order(m, functor_name(one), functor_name(other))


@inline
def precedes(m: Memory, a: int, b: int) -> bool:
    """Of the words of two records that differ."""
    while True:
        one = m[a]
        if tag(one) == INT and tag(m[b]) == INT and one != m[b]:
            return one < m[b]
        size = header_bytes(one) if tag(one) == HEADER else 8
        for offset in range(0, size, 8):
            if m[a + offset] != m[b + offset]:
                result = _order_words(m, a, b)
                return result < 0 or (result == 0 and m[a + offset] < m[b + offset])
        a += size
        b += size
