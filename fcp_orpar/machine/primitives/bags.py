"""The results of findall/3 and its kin, kept off the heap.

A bag is named by the depth of its call. An item is its content, then the content's size, then its bag.
An inner bag closes before an outer one grows again, so the items of the innermost are always on top, and
a bag needs no header. Whatever an explorer leaves here belongs to bags that the driver will close; the
query's own answers are bag 0.

The content is an image. In a bag that is reduced as it fills, a mark comes before the image: a functor
cell, which no image starts with. `folds` and `sets` give marks their meaning.
"""

from __future__ import annotations

from fcp_orpar.machine import areas as A
from fcp_orpar.machine import layout as L
from fcp_orpar.machine import registers as R
from fcp_orpar.machine.cells import FUNCTOR, is_pointer, small, tag
from fcp_orpar.machine.heap.copying import copy_above_heap, copy_words, melt_image, store_image
from fcp_orpar.machine.kernel import Memory, inline, kernel
from fcp_orpar.machine.paths.speculation import SPECULATIVE, TRACING, rejoin_trace
from fcp_orpar.machine.primitives.definition import primitive, unifies
from fcp_orpar.machine.state import ATTENTION, cons, depth, deref, has_room, leave, out_of_memory, poll_soon
from fcp_orpar.machine.words import MACHINE, QUERY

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
def top_bag(m: Memory) -> int:
    return m[m[BAG_TOP] + ITEM_BAG] if m[BAG_TOP] > m[BAG_FLOOR] else -1


@inline
def pop_item(m: Memory) -> int:
    """Drop the top item, and return the size of its content, which BAG_TOP now points to."""
    size = m[m[BAG_TOP] + ITEM_SIZE]
    m[BAG_TOP] -= TRAILER + size
    return size


@inline
def content_below(m: Memory, end: int) -> int:
    """Where the item that ends here begins."""
    return end - TRAILER - m[end + ITEM_SIZE]


@inline
def image_in(m: Memory, content: int) -> int:
    return content + 8 if tag(m[content]) == FUNCTOR else content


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
    while top_bag(m) > limit:
        pop_item(m)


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
    term = deref(m, term)
    if not is_pointer(term) and _fits(m, 8):
        m[m[BAG_TOP]] = term
        _push(m, 8, deref(m, bag) >> 3)
        return L.NEXT
    size = copy_above_heap(m, term, True)
    if size == 0 or not _fits(m, size):
        return out_of_memory(m)
    store_image(m, size, m[BAG_TOP])
    _push(m, size, deref(m, bag) >> 3)
    return L.NEXT


@kernel
def add_marked(m: Memory, bag: int, mark: int, term: int) -> int:
    size = copy_above_heap(m, term, True)
    if size == 0 or not _fits(m, 8 + size):
        return out_of_memory(m)
    m[m[BAG_TOP]] = mark
    store_image(m, size, m[BAG_TOP] + 8)
    _push(m, 8 + size, bag)
    return L.NEXT


@inline
def push_copy(m: Memory, content: int, size: int, bag: int) -> int:
    if not _fits(m, size):
        return out_of_memory(m)
    copy_words(m, content, size, m[BAG_TOP])
    _push(m, size, bag)
    return L.NEXT


@primitive("$bag_in_doubt")
def bag_in_doubt(m: Memory) -> int:
    """For a findall whose goal may turn out to be endless: an explorer leaves a large one to the driver."""
    is_large = m[BAG_TOP] - m[A.BAGS] > _LARGEST_GUESS
    return leave(m, L.YIELD) if is_large and m[SPECULATIVE] != 0 and m[TRACING] == 0 else L.NEXT


@primitive("$bag_close")
def bag_close(m: Memory, results: int, tail: int) -> int:
    rejoin_trace(m)
    while top_bag(m) == depth(m):
        size = pop_item(m)
        image = image_in(m, m[BAG_TOP])
        term = m[image]
        if is_pointer(term):
            term = melt_image(m, image, m[BAG_TOP] + size - image)
        if term == 0 or not has_room(m, 16):
            return out_of_memory(m)
        tail = cons(m, term, tail)
    return unifies(m, results, tail)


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
