"""Sorting by the standard order: a stable bottom-up merge of (key, element) pairs in the free heap."""

from __future__ import annotations

from fcp_orpar.machine import layout as L
from fcp_orpar.machine import registers as R
from fcp_orpar.machine.cells import (
    LIST,
    NIL,
    STRUCT,
    arguments_of,
    functor,
    functor_arity,
    functor_of,
    is_compound,
    known_atom,
    small,
    tag,
)
from fcp_orpar.machine.heap.unification import order_values
from fcp_orpar.machine.heap.weighing import LONGEST_STEP, begin_step, is_overlong
from fcp_orpar.machine.kernel import Memory, inline, kernel
from fcp_orpar.machine.primitives.definition import primitive, unifies
from fcp_orpar.machine.primitives.inspection import COMPOUND_TYPE, not_a_list, skip_list
from fcp_orpar.machine.state import (
    DETAIL,
    EXISTENCE,
    OVERLONG,
    TOIL,
    charge,
    deref,
    fault,
    has_room,
    out_of_memory,
    wrong_type,
)

_PAIR = functor(known_atom("-"), 2)
_PAIR_TYPE = known_atom("pair")
_PAIRS = -1  # as a key: the elements must be Key-Value
_UNIQUE = 1
_DESCENDING = 2
_LONGEST_SORT = 4 * LONGEST_STEP  # a million numbers, since large sorts are work worth sharing


@kernel
def _merge(m: Memory, left: int, middle: int, end: int, out: int, direction: int) -> None:
    right = middle
    while left < middle or right < end:
        taken = left
        if left == middle or (right < end and order_values(m, m[left], m[right]) == direction):
            taken = right
            right += 16
        else:
            left += 16
        m[out] = m[taken]
        m[out + 8] = m[taken + 8]
        out += 16


@kernel
def _gather(m: Memory, elements: int, key: int, out: int) -> int:
    end = out + 16 * m[DETAIL]
    while out < end:
        element = deref(m, m[elements - LIST])
        m[out] = element
        m[out + 8] = element
        if key == _PAIRS and (tag(element) != STRUCT or m[element - STRUCT] != _PAIR):
            return wrong_type(m, _PAIR_TYPE, element)
        if key > 0 and not is_compound(element):
            return wrong_type(m, COMPOUND_TYPE, element)
        if key > 0 and key > functor_arity(functor_of(m, element)):
            return fault(m, EXISTENCE, small(key), element)
        if key != 0:
            m[out] = deref(m, m[arguments_of(element) + 8 * max(key - 1, 0)])
        out += 16
        elements = deref(m, m[elements - LIST + 8])
    return L.NEXT


@kernel
def _sort(m: Memory, elements: int, key: int, options: int, result: int) -> int:
    tail = skip_list(m, elements)
    size = 16 * m[DETAIL]
    if tail != NIL and (tag(tail) != LIST or options & _UNIQUE == 0):  # a cyclic list is a finite set
        return not_a_list(m, elements, tail)
    if not has_room(m, 2 * size):
        return out_of_memory(m)
    charge(m, size >> 1)
    source = m[R.H]
    spare = source + size
    if _gather(m, deref(m, elements), key, source) != L.NEXT:
        return L.EXIT
    begin_step(m)
    width = 16
    while width < size:
        start = 0
        while start < size:
            middle = source + min(start + width, size)
            end = source + min(start + 2 * width, size)
            _merge(m, source + start, middle, end, spare + start, -1 if options & _DESCENDING != 0 else 1)
            m[TOIL] += end - source - start >> 4
            if is_overlong(m, _LONGEST_SORT):
                return fault(m, OVERLONG, 0, 0)
            start += 2 * width
        merged = spare
        spare = source
        source = merged
        width *= 2
    return unifies(m, result, _as_list(m, source, size, options & _UNIQUE != 0))


@inline
def _as_list(m: Memory, pairs: int, size: int, unique: bool) -> int:
    """The list's cells overwrite the pairs that have been read."""
    first = m[R.H]
    top = first
    previous = 0
    for pair in range(pairs, pairs + size, 16):
        key = m[pair]
        if not (unique and previous != 0 and order_values(m, previous, key) == 0):
            m[top] = m[pair + 8]
            m[top + 8] = top + 16 + LIST
            top += 16
        previous = key
    if top == first:
        return NIL
    m[top - 8] = NIL
    m[R.H] = top
    return first + LIST


@primitive("sort")
def sort(m: Memory, elements: int, result: int) -> int:
    return _sort(m, elements, 0, _UNIQUE, result)


@primitive("msort")
def msort(m: Memory, elements: int, result: int) -> int:
    return _sort(m, elements, 0, 0, result)


@primitive("keysort")
def keysort(m: Memory, elements: int, result: int) -> int:
    return _sort(m, elements, _PAIRS, 0, result)


@primitive("$sort")
def sort_4(m: Memory, key: int, options: int, elements: int, result: int) -> int:
    return _sort(m, elements, deref(m, key) >> 3, deref(m, options) >> 3, result)
