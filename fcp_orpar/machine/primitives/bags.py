"""The results of findall/3 and its kin, kept off the heap.

A bag is named by the depth of its call. An item is its content, then the content's size, then its bag.
An inner bag closes before an outer one grows again, so the items of the innermost are always on top, and
a bag needs no header. Whatever an explorer leaves here belongs to bags that the driver will close; the
query's own answers are bag 0.
"""

from __future__ import annotations

from fcp_orpar.machine import areas as A
from fcp_orpar.machine import layout as L
from fcp_orpar.machine import registers as R
from fcp_orpar.machine.cells import INT, LIST, small, tag
from fcp_orpar.machine.heap.copying import copy_above_heap, copy_words, melt_image, store_image
from fcp_orpar.machine.kernel import Memory, add_overflows, inline, kernel
from fcp_orpar.machine.numbers.arithmetic import ADD, calculate
from fcp_orpar.machine.paths.speculation import (
    CHANGES,
    EVERYTHING,
    SPECULATIVE,
    TRACING,
    WRITES,
    rejoin_trace,
)
from fcp_orpar.machine.primitives.definition import primitive, unifies
from fcp_orpar.machine.state import ATTENTION, cons, depth, deref, has_room, leave, out_of_memory, poll_soon
from fcp_orpar.machine.words import MACHINE, QUERY, SEARCH

INEXACT = SEARCH.word()  # some sum has had a term that is not an integer
BAG_TOP = QUERY.word()
BAG_FLOOR = QUERY.word()  # what lies below is out of reach of the running goal
BAG_ALERT = QUERY.word()  # the top at which the slice ends
ANSWERS_LEFT = QUERY.word()  # before the slice ends
ANSWERS_AHEAD = QUERY.word()  # that the driver has yet to find ahead of its reader
WANT_PATHS = QUERY.word()
ANSWER_LOGGED = MACHINE.word()  # since Python last took an explorer's answers


ITEM_SIZE = -16
ITEM_BAG = -8
TRAILER = 16
ANSWERS = 0
_LARGEST_GUESS = 16 << 20


@inline
def _top_bag(m: Memory) -> int:
    return m[m[BAG_TOP] + ITEM_BAG] if m[BAG_TOP] > m[BAG_FLOOR] else -1


@inline
def _pop(m: Memory) -> int:
    """Drop the top item, and return the size of its content, which BAG_TOP now points to."""
    size = m[m[BAG_TOP] + ITEM_SIZE]
    m[BAG_TOP] -= TRAILER + size
    return size


@inline
def _fits(m: Memory, size: int) -> bool:
    return m[BAG_TOP] + size + TRAILER <= m[A.BAGS_END]


@inline
def _end_slice(m: Memory) -> None:
    m[ATTENTION] = 1
    poll_soon(m)


@inline
def _push(m: Memory, size: int, bag: int) -> None:
    top = m[BAG_TOP] + size + TRAILER
    m[top + ITEM_SIZE] = size
    m[top + ITEM_BAG] = bag
    m[BAG_TOP] = top
    if top > m[BAG_ALERT]:
        _end_slice(m)


@kernel
def drop_bags_deeper_than(m: Memory, limit: int) -> None:
    while _top_bag(m) > limit:
        _pop(m)


@kernel
def items_above(m: Memory, limit: int) -> int:
    """Where the items of the bags at this depth and deeper begin."""
    top = m[BAG_TOP]
    drop_bags_deeper_than(m, limit - 1)
    start = m[BAG_TOP]
    m[BAG_TOP] = top
    return start


@primitive("$bag_add")
def bag_add(m: Memory, bag: int, term: int) -> int:
    size = copy_above_heap(m, term, True)
    if size == 0 or not _fits(m, size):
        return out_of_memory(m)
    store_image(m, size, m[BAG_TOP])
    _push(m, size, deref(m, bag) >> 3)
    return L.NEXT


@primitive("$bag_sum")
def bag_sum(m: Memory, bag: int, number: int) -> int:
    """Add a number to a bag of partial sums, merging it with the last if both are small integers."""
    number = deref(m, number)
    last = m[BAG_TOP] - TRAILER - 8
    single = _top_bag(m) == deref(m, bag) >> 3 and m[m[BAG_TOP] + ITEM_SIZE] == 8
    if single and m[INEXACT] == 0 and tag(number) == INT and not add_overflows(m[last], number - INT):
        m[last] += number - INT
        return L.NEXT
    return bag_add(m, bag, number)


@primitive("$bag_in_doubt")
def bag_in_doubt(m: Memory) -> int:
    """For a findall whose goal may turn out to be endless: an explorer leaves a large one to the driver."""
    is_large = m[BAG_TOP] - m[A.BAGS] > _LARGEST_GUESS
    return leave(m, L.YIELD) if is_large and m[SPECULATIVE] != 0 and m[TRACING] == 0 else L.NEXT


@primitive("$keep_terms")
def keep_terms(m: Memory) -> int:
    """Stop merging integers in sums, because a float's rounding depends on what is added to it."""
    if m[INEXACT] == 0:
        if m[SPECULATIVE] != 0:
            return leave(m, L.YIELD)
        m[INEXACT] = 1
        m[CHANGES] += 1
        m[WRITES] |= EVERYTHING
    return L.NEXT


@primitive("$bag_close")
def bag_close(m: Memory, results: int, tail: int) -> int:
    rejoin_trace(m)
    while _top_bag(m) == depth(m):
        size = _pop(m)
        term = melt_image(m, m[BAG_TOP], size)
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
    if m[TRACING] != 0:
        return L.FAIL
    if bag_add(m, small(ANSWERS), bindings) != L.NEXT:
        return L.EXIT
    end = m[R.PT] if m[WANT_PATHS] != 0 and m[R.PT] <= m[A.PATH] + L.MAX_PATH * L.RECORD else 0
    start = end
    while start > m[A.PATH] and m[start - L.RECORD] > 0:
        start -= L.RECORD
    if not _fits(m, 8 + end - start):
        return out_of_memory(m)
    m[m[BAG_TOP]] = (start - m[A.PATH]) >> 4 if end != 0 else -1
    copy_words(m, start, end - start, m[BAG_TOP] + 8)
    for record in range(start, end, L.RECORD):
        m[record] = -m[record]
    _push(m, 8 + end - start, ANSWERS)
    if m[SPECULATIVE] == 0:
        return leave(m, L.SOLVED)
    if m[ANSWERS_AHEAD] != 0:
        m[ANSWERS_AHEAD] -= 1
        return leave(m, L.SOLVED) if m[ANSWERS_AHEAD] == 0 else L.FAIL
    m[ANSWER_LOGGED] = 1
    m[ANSWERS_LEFT] -= 1
    if m[ANSWERS_LEFT] <= 0:
        _end_slice(m)
    return L.FAIL
