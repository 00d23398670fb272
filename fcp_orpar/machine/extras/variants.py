"""variant_sha1/2 and variant_hash/2: SHA-1 (FIPS 180-4) of the tokens that `builtins.hashing` defines."""

from __future__ import annotations

from fcp_orpar.machine import areas as A
from fcp_orpar.machine import cells as C
from fcp_orpar.machine import layout as L
from fcp_orpar.machine import registers as R
from fcp_orpar.machine.cells import ATOM, BOX, FUNCTOR, INT, LIST, NIL, REF, STRUCT, known_atom, small, tag
from fcp_orpar.machine.extras.numerals import put_in_radix
from fcp_orpar.machine.heap.unification import atom_text, character
from fcp_orpar.machine.kernel import Memory, inline, kernel
from fcp_orpar.machine.numbers.values import float_value, is_float
from fcp_orpar.machine.primitives.shortcut import DECLINED, gives
from fcp_orpar.machine.state import TOIL, bind, deref, undo_to
from fcp_orpar.machine.text import texts as T
from fcp_orpar.machine.text.characters import SPACE, UNDERSCORE

_QUOTE, _BACKSLASH, _SLASH, _OPEN_LIST, _OPEN, _CLOSE = map(ord, "'\\/[()")
_LETTER_A, _LETTER_X, _CAPITAL_S = map(ord, "axS")
_STRING = known_atom("string")
_MASK = 0xFFFFFFFF
_STATE = 640  # after the schedule's eighty words, in the work area


@kernel
def _put_quoted(m: Memory, text: int) -> None:
    """As Python's `repr`, if that needs no escape."""
    T.put(m, _QUOTE)
    for index in range(0, T.length(m, text), 1):
        code = character(m, text, index)
        if code < SPACE or code > 126 or code == _QUOTE or code == _BACKSLASH:
            T.spoil(m)
        T.put(m, code)
    T.put(m, _QUOTE)


@inline
def _put_constant(m: Memory, cell: int) -> None:
    size = float_value(m, cell) if is_float(m, cell) else 0.0
    if tag(cell) == ATOM:
        _put_quoted(m, atom_text(m, cell))
    elif tag(cell) == INT:
        if cell < 0:
            T.put(m, T.MINUS)
        T.put(m, T.ZERO)
        T.put(m, _LETTER_X)
        put_in_radix(m, max(cell >> 3, -(cell >> 3)), 16, _LETTER_A)
    elif C.kind_of(m, cell) == C.STRING:
        start = m[T.DRAFTED]
        T.put_text(m, atom_text(m, _STRING))
        T.set_drafted(m, start, _CAPITAL_S)
        T.put(m, _OPEN)
        _put_quoted(m, cell - BOX)
        T.put(m, _CLOSE)
    elif is_float(m, cell) and (
        size == 0.0 or (size * size > 1e-7 and size * size < 1e29)
    ):  # with no exponent
        T.put_term_text(m, cell, T.NUMBERS)
    else:
        T.spoil(m)


@inline
def _put_tokens(m: Memory, term: int) -> None:
    """Each variable is bound to its number, with a tag that no term has."""
    variables = 0
    bottom = m[A.SCRATCH]
    top = bottom + 8
    m[top] = term
    while top > bottom and not T.is_spoiled(m):
        cell = deref(m, m[top])
        top -= 8
        start = top
        if tag(cell) == REF:
            bind(m, cell, variables << 3 | FUNCTOR)
            variables += 1
            cell = m[cell]
        if tag(cell) == FUNCTOR:
            T.put(m, UNDERSCORE)
            T.put_integer(m, cell >> 3)
        elif tag(cell) == STRUCT:
            _put_quoted(m, atom_text(m, C.functor_name(m[cell - STRUCT])))
            for offset in range(8, 8 + 8 * C.functor_arity(m[cell - STRUCT]), 8):
                top += 8
                m[top] = m[cell - STRUCT + offset]
            T.put(m, _SLASH)
            T.put_integer(m, top - start >> 3)
        elif tag(cell) == LIST or cell == NIL:
            while tag(cell) == LIST and top - bottom < 8 * m[T.ROOM]:
                top += 8
                m[top] = m[cell - LIST]
                cell = deref(m, m[cell - LIST + 8])
            T.put(m, _OPEN_LIST)
            T.put_integer(m, top - start >> 3)
            if cell != NIL:
                T.spoil(m)
        else:
            _put_constant(m, cell)
        if top - bottom >= 8 * m[T.ROOM]:
            T.spoil(m)
        if top > bottom:
            T.put(m, SPACE)


@inline
def _rotated(word: int, places: int) -> int:
    return (word << places | word >> 32 - places) & _MASK


@inline
def _fill_block(m: Memory, words: int, start: int, length: int) -> None:
    for word in range(0, 16, 1):
        value = 0
        for index in range(start + 4 * word, start + 4 * word + 4, 1):
            code = character(m, L.DRAFT, m[T.WRITTEN] + index) if index < length else 0
            value = value << 8 | (128 if index == length else code)
        m[words + 8 * word] = value
    if start + 56 > length:
        m[words + 8 * 15] = 8 * length
    for address in range(words + 128, words + 640, 8):
        m[address] = _rotated(m[address - 24] ^ m[address - 64] ^ m[address - 112] ^ m[address - 128], 1)


@inline
def _digest_block(m: Memory, words: int, state: int) -> None:
    a = m[state]
    b = m[state + 8]
    c = m[state + 16]
    d = m[state + 24]
    e = m[state + 32]
    for step in range(0, 80, 1):
        if step < 20:
            mixed = (b & c | ~b & d) + 0x5A827999
        elif step >= 40 and step < 60:
            mixed = (b & c | b & d | c & d) + 0x8F1BBCDC
        else:
            mixed = (b ^ c ^ d) + (0x6ED9EBA1 if step < 40 else 0xCA62C1D6)
        total = _rotated(a, 5) + mixed + e + m[words + 8 * step] & _MASK
        e = d
        d = c
        c = _rotated(b, 30)
        b = a
        a = total
    m[state] = m[state] + a & _MASK
    m[state + 8] = m[state + 8] + b & _MASK
    m[state + 16] = m[state + 16] + c & _MASK
    m[state + 24] = m[state + 24] + d & _MASK
    m[state + 32] = m[state + 32] + e & _MASK


@kernel
def digest(m: Memory, term: int, result: int, is_short: bool) -> int:
    mark = m[R.TR]
    _put_tokens(m, term)
    undo_to(m, mark)
    if T.is_spoiled(m):
        return DECLINED
    length = m[T.DRAFTED] - m[T.WRITTEN]
    state = m[A.WORK] + _STATE
    m[state] = 0x67452301
    m[state + 8] = 0xEFCDAB89
    m[state + 16] = 0x98BADCFE
    m[state + 24] = 0x10325476
    m[state + 32] = 0xC3D2E1F0
    for start in range(0, length + 9, 64):
        _fill_block(m, m[A.WORK], start, length)
        _digest_block(m, m[A.WORK], state)
    m[TOIL] += 8 * length
    if is_short:
        return gives(m, result, small(m[state] >> 8))
    m[T.DRAFTED] = m[T.WRITTEN]
    for place in range(0, 40, 1):
        put_in_radix(m, m[state + (place & -8)] >> 28 - 4 * (place & 7) & 15, 16, _LETTER_A)
    return gives(m, result, T.make_of_draft(m, T.AS_ATOM))
