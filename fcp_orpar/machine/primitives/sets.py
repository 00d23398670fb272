"""Bags that are to be sorted into sets, and so may lose their duplicates as they fill.

A bag is thinned whenever it has doubled. It has no header, so the mark of its top item says how many words
it may still grow by. Only ground items are dropped: two copies of any other are different terms.
"""

from __future__ import annotations

from fcp_orpar.machine import layout as L
from fcp_orpar.machine import registers as R
from fcp_orpar.machine.cells import (
    HEADER,
    MAX_TERM_ARITY,
    REF,
    functor,
    functor_arity,
    header_bytes,
    known_atom,
    tag,
)
from fcp_orpar.machine.heap.copying import copy_words
from fcp_orpar.machine.heap.visits import clear
from fcp_orpar.machine.kernel import Memory, inline, kernel, wrapping_multiply
from fcp_orpar.machine.primitives.bags import (
    BAG_FLOOR,
    BAG_TOP,
    ITEM_BAG,
    TRAILER,
    add_marked,
    content_below,
    image_in,
    top_bag,
)
from fcp_orpar.machine.primitives.definition import primitive
from fcp_orpar.machine.state import charge, deref, has_room

MEMBER = known_atom("s")  # the name in the mark
_LEAST_CREDIT = 1 << 13
_MIXER = 0x2545F4914F6CDD1D


@inline
def _ground_hash(m: Memory, image: int, end: int) -> int:
    """-1 if it has a variable."""
    code = 0
    next_cell = image
    for address in range(image, end, 8):
        word = m[address]
        if address == next_cell:
            if tag(word) == REF:
                return -1
            next_cell += header_bytes(word) if tag(word) == HEADER else 8
        code = wrapping_multiply(code ^ code >> 29 ^ word, _MIXER)
    return code >> 24 & (1 << 40) - 1


@inline
def _holds_image(m: Memory, item_end: int, image: int, size: int) -> bool:
    other = image_in(m, content_below(m, item_end))
    if item_end - TRAILER - other != size:
        return False
    for offset in range(0, size, 8):
        if m[other + offset] != m[image + offset]:
            return False
    return True


@kernel
def _thin(m: Memory) -> int:
    """Drop the top bag's duplicates, if the free heap has room to find them. Returns where it begins."""
    bag = top_bag(m)
    start = m[BAG_TOP]
    count = 0
    while start > m[BAG_FLOOR] and m[start + ITEM_BAG] == bag:
        start = content_below(m, start)
        count += 1
    slots = 2
    while slots < 2 * count:
        slots *= 2
    if not has_room(m, 8 * (count + slots)):
        return start
    charge(m, count)
    ends = m[R.H]
    table = ends + 8 * count
    clear(m, table, table + 8 * slots)
    end = m[BAG_TOP]
    for entry in range(table - 8, ends - 8, -8):
        m[entry] = end
        end = content_below(m, end)
    top = start
    for entry in range(ends, table, 8):
        content = end
        end = m[entry]
        image = image_in(m, content)
        code = _ground_hash(m, image, end - TRAILER)
        if code >= 0:
            slot = table + 8 * (code & slots - 1)
            while m[slot] != 0 and not _holds_image(m, m[slot], image, end - TRAILER - image):
                code += 1
                slot = table + 8 * (code & slots - 1)
            if m[slot] != 0:
                continue
            m[slot] = top + end - content
        copy_words(m, content, end - content, top)
        top += end - content
    m[BAG_TOP] = top
    return start


@inline
def _top_mark(m: Memory) -> int:
    """Its address, or 0 for an item from a checkpoint, which keeps no marks."""
    content = content_below(m, m[BAG_TOP])
    return content if image_in(m, content) != content else 0


@inline
def credit_left(m: Memory, bag: int) -> int:
    return functor_arity(m[_top_mark(m)]) if top_bag(m) == bag and _top_mark(m) != 0 else _LEAST_CREDIT


@kernel
def note_member(m: Memory, credit: int) -> None:
    """After one has been pushed on a bag that had this much credit."""
    credit -= m[BAG_TOP] - content_below(m, m[BAG_TOP]) >> 3
    if credit < 0:
        start = _thin(m)
        credit = min(max(m[BAG_TOP] - start >> 3, _LEAST_CREDIT), MAX_TERM_ARITY)
    if _top_mark(m) != 0:
        m[_top_mark(m)] = functor(MEMBER, credit)


@primitive("$set_add")
def set_add(m: Memory, bag: int, term: int) -> int:
    bag = deref(m, bag) >> 3
    credit = credit_left(m, bag)
    if add_marked(m, bag, functor(MEMBER, 0), term) != L.NEXT:
        return L.EXIT
    note_member(m, credit)
    return L.NEXT
