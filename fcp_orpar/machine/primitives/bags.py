"""The results of findall/3 and its kin, kept off the heap.

A bag is named by the depth of its call. An item is its content, then the content's size, then its bag.
An inner bag closes before an outer one grows again, so the items of the innermost are always on top, and
a bag needs no header. Whatever an explorer leaves here belongs to bags that the driver will close; the
query's own answers are bag 0.
"""

from __future__ import annotations

from fcp_orpar.machine import layout as L
from fcp_orpar.machine.arithmetic import ADD, calculate
from fcp_orpar.machine.cells import INT, LIST, small, tag
from fcp_orpar.machine.copying import copy_above_heap, copy_words, melt_image, store_image
from fcp_orpar.machine.kernel import Memory, add_overflows, inline, kernel
from fcp_orpar.machine.primitives.definition import primitive, unifies
from fcp_orpar.machine.state import cons, depth, deref, has_room, leave, out_of_memory, poll_soon

ITEM_SIZE = -16
ITEM_BAG = -8
TRAILER = 16
ANSWERS = 0
_LARGEST_GUESS = 16 << 20


@inline
def _top_bag(m: Memory) -> int:
    return m[m[L.BAG_TOP] + ITEM_BAG] if m[L.BAG_TOP] > m[L.BAG_FLOOR] else -1


@inline
def _pop(m: Memory) -> int:
    """Drop the top item, and return the size of its content, which BAG_TOP now points to."""
    size = m[m[L.BAG_TOP] + ITEM_SIZE]
    m[L.BAG_TOP] -= TRAILER + size
    return size


@inline
def _fits(m: Memory, size: int) -> bool:
    return m[L.BAG_TOP] + size + TRAILER <= m[L.BAGS_END]


@inline
def _end_slice(m: Memory) -> None:
    m[L.ATTENTION] = 1
    poll_soon(m)


@inline
def _push(m: Memory, size: int, bag: int) -> None:
    top = m[L.BAG_TOP] + size + TRAILER
    m[top + ITEM_SIZE] = size
    m[top + ITEM_BAG] = bag
    m[L.BAG_TOP] = top
    if top > m[L.BAG_ALERT]:
        _end_slice(m)


@kernel
def drop_bags_deeper_than(m: Memory, limit: int) -> None:
    while _top_bag(m) > limit:
        _pop(m)


@kernel
def items_above(m: Memory, limit: int) -> int:
    """Where the items of the bags at this depth and deeper begin."""
    top = m[L.BAG_TOP]
    drop_bags_deeper_than(m, limit - 1)
    start = m[L.BAG_TOP]
    m[L.BAG_TOP] = top
    return start


@inline
def rejoin_trace(m: Memory) -> None:
    """A tracer runs a finished findall or catch in full, and takes up the prefix again here."""
    if m[L.RERUN] == depth(m):
        m[L.RERUN] = 0
        poll_soon(m)


@primitive("$bag_add")
def bag_add(m: Memory, bag: int, term: int) -> int:
    size = copy_above_heap(m, term, True)
    if size == 0 or not _fits(m, size):
        return out_of_memory(m)
    store_image(m, size, m[L.BAG_TOP])
    _push(m, size, deref(m, bag) >> 3)
    return L.NEXT


@primitive("$bag_sum")
def bag_sum(m: Memory, bag: int, number: int) -> int:
    """Add a number to a bag of partial sums, merging it with the last if both are small integers."""
    number = deref(m, number)
    last = m[L.BAG_TOP] - TRAILER - 8
    single = _top_bag(m) == deref(m, bag) >> 3 and m[m[L.BAG_TOP] + ITEM_SIZE] == 8
    if single and m[L.INEXACT] == 0 and tag(number) == INT and not add_overflows(m[last], number - INT):
        m[last] += number - INT
        return L.NEXT
    return bag_add(m, bag, number)


@primitive("$bag_in_doubt")
def bag_in_doubt(m: Memory) -> int:
    """For a findall whose goal may turn out to be endless: an explorer leaves a large one to the driver."""
    is_large = m[L.BAG_TOP] - m[L.BAGS] > _LARGEST_GUESS
    return leave(m, L.YIELD) if is_large and m[L.SPECULATIVE] != 0 and m[L.TRACING] == 0 else L.NEXT


@primitive("$keep_terms")
def keep_terms(m: Memory) -> int:
    """Stop merging integers in sums, because a float's rounding depends on what is added to it."""
    if m[L.INEXACT] == 0:
        if m[L.SPECULATIVE] != 0:
            return leave(m, L.YIELD)
        m[L.INEXACT] = 1
        m[L.CHANGES] += 1
        m[L.WRITES] |= L.EVERYTHING
    return L.NEXT


@primitive("$bag_close")
def bag_close(m: Memory, results: int, tail: int) -> int:
    rejoin_trace(m)
    while _top_bag(m) == depth(m):
        size = _pop(m)
        term = melt_image(m, m[L.BAG_TOP], size)
        if term == 0:
            return out_of_memory(m)
        tail = cons(m, term, tail)
    return unifies(m, results, tail)


@primitive("$total")
def total(m: Memory, terms: int, result: int) -> int:
    """It makes no calls, because paths must not depend on how many partial sums there were."""
    terms = deref(m, terms)
    value = small(0)
    while tag(terms) == LIST:
        value = calculate(m, ADD, value, m[terms - LIST])
        if value == 0:
            return L.EXIT
        if not has_room(m, 0):
            return out_of_memory(m)
        terms = m[terms - LIST + 8]
    return unifies(m, result, value)


@primitive("$log_answer")
def answer(m: Memory, bindings: int) -> int:
    """Log an answer as two items: its image, then the path, as what it adds to the last answer's.

    That is the number of records kept and then the new ones. A record that has been logged has its
    depth negated, which spares copying a long path for every answer.
    """
    if m[L.TRACING] != 0:
        return L.FAIL
    if bag_add(m, small(ANSWERS), bindings) != L.NEXT:
        return L.EXIT
    end = m[L.PT] if m[L.WANT_PATHS] != 0 and m[L.PT] <= m[L.PATH] + L.MAX_PATH * L.RECORD else 0
    start = end
    while start > m[L.PATH] and m[start - L.RECORD] > 0:
        start -= L.RECORD
    if not _fits(m, 8 + end - start):
        return out_of_memory(m)
    m[m[L.BAG_TOP]] = (start - m[L.PATH]) >> 4 if end != 0 else -1
    copy_words(m, start, end - start, m[L.BAG_TOP] + 8)
    for record in range(start, end, L.RECORD):
        m[record] = -m[record]
    _push(m, 8 + end - start, ANSWERS)
    if m[L.SPECULATIVE] == 0:
        return leave(m, L.SOLVED)
    if m[L.ANSWERS_AHEAD] != 0:
        m[L.ANSWERS_AHEAD] -= 1
        return leave(m, L.SOLVED) if m[L.ANSWERS_AHEAD] == 0 else L.FAIL
    m[L.ANSWER_LOGGED] = 1
    m[L.ANSWERS_LEFT] -= 1
    if m[L.ANSWERS_LEFT] <= 0:
        _end_slice(m)
    return L.FAIL
