"""Reading terms as texts, composing texts, and making terms of them.

A text is the address of a box laid out like a string. One is composed in the draft, after any output that
Python has yet to take. A draft that is full is spoiled: nothing more is added and nothing is made of it,
so a kernel that meets something it cannot handle spoils the draft and carries on.
"""

from __future__ import annotations

from fcp_orpar.machine import areas as A
from fcp_orpar.machine import layout as L
from fcp_orpar.machine import registers as R
from fcp_orpar.machine.cells import (
    ATOM,
    BIG,
    BOX,
    FLOAT,
    INT,
    LIST,
    NIL,
    STRING,
    header_bytes,
    kind_of,
    known_atom,
    small,
    tag,
)
from fcp_orpar.machine.heap.unification import atom_text, character
from fcp_orpar.machine.kernel import (
    WORD_MAX,
    Memory,
    float_of_bits,
    inline,
    light,
    quotient,
    remainder,
    write_half,
)
from fcp_orpar.machine.numbers.values import make_float
from fcp_orpar.machine.paths.speculation import SPECULATIVE
from fcp_orpar.machine.standby import BIGNUMS, EXTRAS, SPELL, UNSPELLED, ask
from fcp_orpar.machine.state import TOIL, allocate, cons, deref, has_room
from fcp_orpar.machine.text.decimals import MOST_SCALE, reads_back, scaled
from fcp_orpar.machine.text.interning import CHARACTER_ATOMS, copy_text, intern, text_bytes
from fcp_orpar.machine.words import MACHINE

WRITTEN = MACHINE.word()  # characters of output at the start of the draft
DRAFTED = MACHINE.word()  # likewise, with the text that is being composed after them
ROOM = MACHINE.word()  # for characters in the draft, and in any text that is made

CAPACITY = 1 << 18  # the least room, and all that an explorer has, whose steps must be short
_MOST_ROOM = (L.DRAFT_END - L.DRAFT >> 2) - 8
_MOST_DIGITS = 18
_EXACT_DIGITS = 15
MINUS, POINT = map(ord, "-.")
ZERO = ord("0")

# What a text can be made into.
AS_ATOM = known_atom("atom")
AS_STRING = known_atom("string")
AS_CODES = known_atom("codes")
AS_CHARS = known_atom("chars")
AS_NUMBER = known_atom("integer")

# What is accepted as a text. A list is of codes or of characters.
NAMES = 1 << ATOM | 1 << STRING
INTEGERS = 1 << INT | 1 << BIG
NUMBERS = INTEGERS | 1 << FLOAT
LISTS = 1 << LIST
ATOMIC = NAMES | NUMBERS
SPELLED = LISTS | 1 << STRING


@inline
def begin_draft(m: Memory) -> bool:
    """False if much output is waiting, or unless the heap has room for whatever may be made of the draft."""
    m[DRAFTED] = m[WRITTEN]
    m[ROOM] = min(m[A.HEAP_END] - m[R.H] >> 6, _MOST_ROOM) if m[SPECULATIVE] == 0 else CAPACITY
    return m[WRITTEN] < CAPACITY >> 1 and has_room(m, 64 * CAPACITY)


@inline
def spoil(m: Memory) -> None:
    m[DRAFTED] = m[ROOM]


@inline
def is_spoiled(m: Memory) -> bool:
    return m[DRAFTED] == m[ROOM]


@inline
def length(m: Memory, text: int) -> int:
    return m[text + 8]


@inline
def is_code(cell: int) -> bool:
    return tag(cell) == INT and cell >= 0 and cell >> 3 <= 0x10FFFF and cell >> 14 != 0xD800 >> 11


@inline
def is_char(m: Memory, cell: int) -> bool:
    return tag(cell) == ATOM and length(m, atom_text(m, cell)) == 1


@inline
def is_digit(code: int) -> bool:
    return code >= ZERO and code <= ZERO + 9


@inline
def set_drafted(m: Memory, index: int, code: int) -> None:
    write_half(m, L.DRAFT + 16 + 4 * index, code)


@light
def put(m: Memory, code: int) -> None:
    if not is_spoiled(m):
        set_drafted(m, m[DRAFTED], code)
        m[DRAFTED] += 1


@light
def put_text(m: Memory, text: int) -> None:
    start = m[DRAFTED]
    if start + length(m, text) >= m[ROOM]:
        spoil(m)
        return
    for index in range(0, length(m, text), 1):
        set_drafted(m, start + index, character(m, text, index))
    m[DRAFTED] = start + length(m, text)
    m[TOIL] += length(m, text)


@light
def put_integer(m: Memory, number: int) -> None:
    if number < 0:
        put(m, MINUS)
        number = -number
    if number >= 10:
        put_integer(m, quotient(number, 10))
    put(m, ZERO + remainder(number, 10))


@light
def insert(m: Memory, place: int, code: int, count: int) -> None:
    if m[DRAFTED] + count >= m[ROOM]:
        spoil(m)
        return
    for index in range(m[DRAFTED] - 1, place - 1, -1):
        set_drafted(m, index + count, character(m, L.DRAFT, index))
    for index in range(place, place + count, 1):
        set_drafted(m, index, code)
    m[DRAFTED] += count


@light
def put_by_unit(m: Memory, unit: int, operation: int, a: int, b: int, c: int) -> None:
    if is_spoiled(m) or ask(m, unit, operation, a, b, c) == 0:
        spoil(m)


@light
def _put_scaled(m: Memory, bits: int, scale: int) -> None:
    digits = scaled(bits, scale)
    if bits < 0:
        put(m, MINUS)
    put_integer(m, quotient(digits, scale))
    if scale > 1:
        point = m[DRAFTED]
        put_integer(m, scale + remainder(digits, scale))  # the point replaces its leading 1
        set_drafted(m, point, POINT)


@inline
def put_fixed(m: Memory, bits: int, places: int) -> bool:
    """False, with nothing drafted, unless it is of everyday size."""
    scale = 1
    for _ in range(0, min(places, _MOST_DIGITS), 1):
        scale *= 10
    if places > _MOST_DIGITS or scaled(bits, scale) < 0:
        return False
    _put_scaled(m, bits, scale)
    return True


@inline
def _put_float(m: Memory, number: int) -> None:
    """With the fewest digits that read back."""
    bits = m[number - BOX + 8]
    scale = 10
    while scaled(bits, scale) >= 0 and float_of_bits(bits & WORD_MAX) < 1e15:
        if reads_back(bits, scale):
            _put_scaled(m, bits, scale)
            return
        if scale == MOST_SCALE:
            break
        scale *= 10
    put_by_unit(m, EXTRAS, SPELL, number, 0, 0)


@inline
def _put_list(m: Memory, cell: int) -> None:
    chars = cell != NIL and tag(deref(m, m[cell - LIST])) == ATOM
    while tag(cell) == LIST and not is_spoiled(m):
        item = deref(m, m[cell - LIST])
        if not (is_char(m, item) if chars else is_code(item)):
            break
        set_drafted(m, m[DRAFTED], character(m, atom_text(m, item), 0) if chars else item >> 3)
        m[DRAFTED] += 1
        cell = deref(m, m[cell - LIST + 8])
    if cell != NIL:
        spoil(m)


@inline
def _form(m: Memory, cell: int) -> int:
    return LISTS if cell == NIL else 1 << kind_of(m, cell)


@inline
def own_text(m: Memory, name: int) -> int:
    return atom_text(m, name) if tag(name) == ATOM else name - BOX


@light
def put_term_text(m: Memory, cell: int, accepted: int) -> None:
    form = _form(m, cell) & accepted
    if form == 0:
        spoil(m)
    elif form == 1 << INT:
        put_integer(m, cell >> 3)
    elif form == 1 << BIG:
        m[UNSPELLED] += header_bytes(m[cell - BOX]) >> 3 if m[BIGNUMS] == 0 else 0
        put_by_unit(m, BIGNUMS, SPELL, cell, 0, 0)
    elif form == 1 << FLOAT:
        _put_float(m, cell)
    elif form == LISTS:
        _put_list(m, cell)
    else:
        put_text(m, own_text(m, cell))


@light
def text_of(m: Memory, cell: int, accepted: int) -> int:
    """0 if the term has none. This begins a new draft."""
    if _form(m, cell) & accepted & NAMES != 0:
        return own_text(m, cell)
    m[DRAFTED] = m[WRITTEN]
    put_term_text(m, cell, accepted)
    string = make_of_draft(m, AS_STRING)
    m[DRAFTED] = m[WRITTEN]
    return 0 if string == 0 else string - BOX


@inline
def _number_in(m: Memory, text: int, start: int, count: int) -> int:
    """Digits, with perhaps a minus and a point."""
    end = start + count
    first = start + 1 if count > 1 and character(m, text, start) == MINUS else start
    if count == 0 or count > _MOST_DIGITS:
        return 0
    number = 0
    scale = 0
    for index in range(first, end, 1):
        code = character(m, text, index)
        if is_digit(code):
            number = number * 10 + code - ZERO
            scale *= 10
        elif code == POINT and scale == 0 and index > first and index < end - 1 and count <= _EXACT_DIGITS:
            scale = 1
        else:
            return 0
    if scale == 0:
        return small(number if first == start else -number)
    size = float(number) / float(scale)
    return make_float(m, size if first == start else -size)


@light
def make(m: Memory, kind: int, text: int, start: int, count: int) -> int:
    """A term of part of a text, or 0."""
    if count > m[ROOM]:
        return 0
    m[TOIL] += count
    if kind == AS_ATOM:
        return intern(m, text, start, count)
    if kind == AS_NUMBER:
        return _number_in(m, text, start, count)
    if kind == AS_STRING:
        box = allocate(m, text_bytes(count))
        copy_text(m, text, start, count, box)
        return box + BOX
    if kind != AS_CODES and kind != AS_CHARS:
        return 0
    items = NIL
    for index in range(start + count - 1, start - 1, -1):
        code = character(m, text, index)
        item = code << 3 | (INT if kind == AS_CODES else ATOM)
        if kind == AS_CHARS and code >= CHARACTER_ATOMS:
            item = intern(m, text, index, 1)
        if item == 0:
            return 0
        items = cons(m, item, items)
    return items


@light
def make_of_draft(m: Memory, kind: int) -> int:
    return 0 if is_spoiled(m) else make(m, kind, L.DRAFT, m[WRITTEN], m[DRAFTED] - m[WRITTEN])


@light
def occurs_at(m: Memory, part: int, text: int, place: int) -> bool:
    if place < 0 or place + length(m, part) > length(m, text):
        return False
    for index in range(0, length(m, part), 1):
        if character(m, part, index) != character(m, text, place + index):
            m[TOIL] += index + 1
            return False
    m[TOIL] += length(m, part)
    return True
