"""The private state of limit/2, distinct/2, findnsols/4 and their kin.

It lies on the heap, in terms that only the library sees:

    count(N)
    buffer(Length, Items)              the newest first
    seen(Size, Buckets, Buffer)        each bucket a list of boxes: a hash, then the image of a term

An explorer's copy is out of date, so it hands over rather than read it, and a change of it spoils no work.
Like `'$effect'`, each of these primitives must therefore come first in a predicate of one clause. But some
things stay true once they are: that enough answers have been skipped, or that a term has been seen.
"""

from __future__ import annotations

from fcp_orpar.machine import layout as L
from fcp_orpar.machine import registers as R
from fcp_orpar.machine.cells import (
    BIG,
    BOX,
    LIST,
    NIL,
    STRUCT,
    arguments_of,
    functor,
    functor_arity,
    header,
    header_bytes,
    small,
)
from fcp_orpar.machine.heap.copying import copy_as_tree, copy_term, store_image
from fcp_orpar.machine.heap.keeping import keep_heap
from fcp_orpar.machine.heap.unification import same_box
from fcp_orpar.machine.heap.visits import mixed, scatter
from fcp_orpar.machine.kernel import Memory, inline, kernel
from fcp_orpar.machine.paths.speculation import CHANGES, SPECULATIVE
from fcp_orpar.machine.primitives.definition import primitive, unifies
from fcp_orpar.machine.state import allocate, cons, deref, has_room, leave, out_of_memory

_ONE = small(1) - small(0)
_ITEMS = 8
_BUCKETS = 8
_BUFFER = 16
_HASH = 8 - BOX


@inline
def _fields(m: Memory, term: int) -> int:
    return arguments_of(deref(m, term))


@primitive("$count_answer")
def count_answer(m: Memory, counter: int, number: int) -> int:
    if m[SPECULATIVE] != 0:
        return leave(m, L.EFFECT)
    m[CHANGES] += 1
    m[_fields(m, counter)] += _ONE
    return unifies(m, number, m[_fields(m, counter)])


@primitive("$skip_answer")
def skip_answer(m: Memory, counter: int, count: int) -> int:
    """Fails the first `count` times."""
    if m[_fields(m, counter)] >= deref(m, count):
        return L.NEXT
    if m[SPECULATIVE] != 0:
        return leave(m, L.EFFECT)
    m[CHANGES] += 1
    m[_fields(m, counter)] += _ONE
    return L.FAIL


@primitive("$push_item")
def push_item(m: Memory, buffer: int, item: int, length: int) -> int:
    if m[SPECULATIVE] != 0:
        return leave(m, L.EFFECT)
    item = copy_term(m, item, True)
    if item == 0:
        return out_of_memory(m)
    items = _fields(m, buffer) + _ITEMS
    m[items] = cons(m, item, m[items])
    keep_heap(m)
    return count_answer(m, buffer, length)


@inline
def _empty_buffer(m: Memory, buffer: int) -> None:
    m[CHANGES] += 1
    m[_fields(m, buffer)] = small(0)
    m[_fields(m, buffer) + _ITEMS] = NIL


@primitive("$take_items")
def take_items(m: Memory, buffer: int, items: int, tail: int) -> int:
    """Empty a buffer. The items come oldest first."""
    if m[SPECULATIVE] != 0:
        return leave(m, L.EFFECT)
    if not has_room(m, 16 * (m[_fields(m, buffer)] >> 3)):
        return out_of_memory(m)
    rest = m[_fields(m, buffer) + _ITEMS]
    while rest != NIL:
        tail = cons(m, m[rest - LIST], tail)
        rest = m[rest - LIST + 8]
    _empty_buffer(m, buffer)
    return unifies(m, items, tail)


@inline
def _bucket(m: Memory, buckets: int, box: int) -> int:
    return arguments_of(buckets) + 8 * (m[box + _HASH] & functor_arity(m[buckets - STRUCT]) - 1)


@inline
def _link(m: Memory, buckets: int, pair: int) -> None:
    bucket = _bucket(m, buckets, m[pair - LIST])
    m[pair - LIST + 8] = m[bucket]
    m[bucket] = pair


@kernel
def _new_buckets(m: Memory, count: int) -> int:
    start = allocate(m, 8 + 8 * count)
    m[start] = functor(NIL, count)
    for bucket in range(start + 8, m[R.H], 8):
        m[bucket] = NIL
    return start + STRUCT


@inline
def _grow(m: Memory, seen: int) -> None:
    old = m[seen + _BUCKETS]
    count = functor_arity(m[old - STRUCT])
    if m[seen] <= small(count) or count >= 1 << 27 or not has_room(m, 16 * count):
        return
    m[seen + _BUCKETS] = _new_buckets(m, 2 * count)
    for bucket in range(arguments_of(old), arguments_of(old) + 8 * count, 8):
        while m[bucket] != NIL:
            pair = m[bucket]
            m[bucket] = m[pair - LIST + 8]
            _link(m, m[seen + _BUCKETS], pair)


@inline
def _boxed_image(m: Memory, term: int) -> int:
    """Variants have the same image, if it is a tree. The heap is not claimed. 0 if the term is too large."""
    start = allocate(m, 16)
    size = copy_as_tree(m, term)
    store_image(m, size, m[R.H])
    m[R.H] = start
    code = 1
    for address in range(start + 16, start + 16 + size, 8):
        code = mixed(code, m[address])
    m[start] = header(BIG, 1 + (size >> 3))
    m[start + 8] = scatter(code ^ code >> 32)
    return 0 if size == 0 else start + BOX


@primitive("$add_variant")
def add_variant(m: Memory, seen: int, term: int, others: int) -> int:
    """Fails if the term has been seen. If it is huge or cyclic, `others` gets those to compare it with."""
    seen = _fields(m, seen)
    box = _boxed_image(m, term)
    rest = NIL if box == 0 else m[_bucket(m, m[seen + _BUCKETS], box)]
    while rest != NIL:
        if same_box(m, box, m[rest - LIST]):
            return L.FAIL
        rest = m[rest - LIST + 8]
    if m[SPECULATIVE] != 0:
        return leave(m, L.EFFECT)
    if box == 0:
        return unifies(m, others, m[_fields(m, m[seen + _BUFFER]) + _ITEMS])
    if not has_room(m, header_bytes(m[box - BOX])):
        return out_of_memory(m)
    allocate(m, header_bytes(m[box - BOX]))
    _link(m, m[seen + _BUCKETS], cons(m, box, NIL))
    m[CHANGES] += 1
    m[seen] += _ONE
    _grow(m, seen)
    keep_heap(m)
    return L.NEXT


@primitive("$forget_variants")
def forget_variants(m: Memory, seen: int) -> int:
    """A set that may be emptied must be read behind `'$effect'`."""
    if m[SPECULATIVE] != 0:
        return leave(m, L.EFFECT)
    seen = _fields(m, seen)
    m[seen] = small(0)
    m[seen + _BUCKETS] = _new_buckets(m, 1)
    keep_heap(m)
    _empty_buffer(m, m[seen + _BUFFER])
    return L.NEXT
