"""Arithmetic on integers of up to a few thousand digits, which is too quick to be worth a call of Python.

Operands are unpacked into magnitudes in the work area: a count of limbs, then the limbs, the least
significant first. Limbs are 30 bits, so that nothing overflows a signed word.
"""

from __future__ import annotations

from fcp_orpar.machine import layout as L
from fcp_orpar.machine.cells import BIG, BOX, INT, header, header_bytes, tag
from fcp_orpar.machine.kernel import Memory, inline, kernel, quotient
from fcp_orpar.machine.numbers import make_integer, sign_of_difference
from fcp_orpar.machine.visits import clear

MOST_WORDS = 256
_BITS = 30
_LIMB = (1 << _BITS) - 1
_ROOM = 1 << 14  # bytes for one magnitude


@inline
def words_in(m: Memory, integer: int) -> int:
    return 1 if tag(integer) == INT else (header_bytes(m[integer - BOX]) >> 3) - 1


@inline
def _word(m: Memory, integer: int, index: int) -> int:
    """Two's complement, extended without end."""
    size = words_in(m, integer)
    word = integer >> 3 if tag(integer) == INT else m[integer - BOX + 8 + 8 * min(index, size - 1)]
    return word if index < size else word >> 63


@inline
def is_negative(m: Memory, integer: int) -> bool:
    return _word(m, integer, words_in(m, integer)) < 0


@inline
def _low(word: int, bits: int) -> int:
    return word & (1 << bits) - 1


@inline
def _signed(word: int, bits: int) -> int:
    """The low `bits` of a word, as a signed number, so that shifting them to the top cannot overflow."""
    return _low(word, bits - 1) - (1 << bits - 1 if word >> bits - 1 & 1 != 0 else 0)


@inline
def _trim(m: Memory, number: int, count: int) -> None:
    while count > 0 and m[number + 8 * count] == 0:
        count -= 1
    m[number] = count


@kernel
def _unpack(m: Memory, integer: int, number: int) -> None:
    flip = _LIMB if is_negative(m, integer) else 0
    carry = flip & 1
    count = quotient(64 * words_in(m, integer), _BITS) + 1
    for index in range(0, count, 1):
        at = index * _BITS & 63
        limb = _word(m, integer, index * _BITS >> 6) >> at
        if at > 64 - _BITS:
            limb = _low(limb, 64 - at) | _low(_word(m, integer, (index * _BITS >> 6) + 1), _BITS) << 64 - at
        limb = (limb & _LIMB ^ flip) + carry
        m[number + 8 + 8 * index] = limb & _LIMB
        carry = limb >> _BITS
    _trim(m, number, count)


@kernel
def _box_words(m: Memory, size: int) -> int:
    """The integer whose words have been written above the heap top, after room for a header."""
    box = m[L.H]
    while size > 1 and m[box + 8 * size] == m[box + 8 * size - 8] >> 63:
        size -= 1
    if size == 1:
        return make_integer(m, m[box + 8])
    m[box] = header(BIG, size)
    m[L.H] = box + 8 + 8 * size
    return box + BOX


@kernel
def _pack(m: Memory, number: int, negative: bool) -> int:
    size = (m[number] * _BITS >> 6) + 1
    first = m[L.H] + 8
    clear(m, first, first + 8 * size + 16)
    flip = _LIMB if negative else 0
    carry = flip & 1
    for index in range(0, quotient(64 * size, _BITS) + 1, 1):
        limb = ((m[number + 8 + 8 * index] if index < m[number] else 0) ^ flip) + carry
        carry = limb >> _BITS
        limb &= _LIMB
        word = first + 8 * (index * _BITS >> 6)
        at = index * _BITS & 63
        if at < 64 - _BITS:
            m[word] |= limb << at
        else:
            m[word] |= _signed(limb, 64 - at) << at
            m[word + 8] = limb >> 64 - at
    return _box_words(m, size)


@inline
def _limb(m: Memory, number: int, index: int) -> int:
    return m[number + 8 + 8 * index] if index < m[number] else 0


@kernel
def _compare(m: Memory, a: int, b: int) -> int:
    for index in range(max(m[a], m[b]) - 1, -1, -1):
        if _limb(m, a, index) != _limb(m, b, index):
            return sign_of_difference(_limb(m, a, index), _limb(m, b, index))
    return 0


@kernel
def _add(m: Memory, a: int, b: int, sign: int, result: int) -> None:
    """a + sign * b, which must not be negative. The result may be either operand."""
    count = max(m[a], m[b]) + 1
    carry = 0
    for index in range(0, count, 1):
        carry += _limb(m, a, index) + sign * _limb(m, b, index)
        m[result + 8 + 8 * index] = carry & _LIMB
        carry >>= _BITS
    _trim(m, result, count)


@inline
def _add_multiple(m: Memory, limbs: int, b: int, factor: int) -> int:
    """Add b * factor to as many limbs as b has, and return the carry."""
    carry = 0
    for offset in range(0, 8 * m[b], 8):
        carry += m[limbs + offset] + m[b + 8 + offset] * factor
        m[limbs + offset] = carry & _LIMB
        carry >>= _BITS
    return carry


@kernel
def _divide(m: Memory, a: int, b: int, result: int) -> None:
    """Long division, which leaves the remainder in `a`. Each digit is estimated in floating point."""
    size = m[b]
    places = max(m[a] - size + 1, 0)
    m[a + 8 + 8 * m[a]] = 0
    divisor = float(m[b + 8 * size] << _BITS | (m[b + 8 * size - 8] if size > 1 else 0))
    for place in range(places - 1, -1, -1):
        limbs = a + 8 + 8 * place
        top = limbs + 8 * size
        leading = float(m[top] << _BITS | m[top - 8]) * float(_LIMB + 1) + float(
            m[top - 16] if size > 1 else 0
        )
        digit = min(int(leading / divisor) + 1, _LIMB)  # never too small
        m[top] += _add_multiple(m, limbs, b, -digit)
        while m[top] < 0:
            m[top] += _add_multiple(m, limbs, b, 1)
            digit -= 1
        m[result + 8 + 8 * place] = digit
    _trim(m, result, places)
    _trim(m, a, min(m[a], size))


@inline
def _unpack_both(m: Memory, left: int, right: int) -> int:
    _unpack(m, left, m[L.WORK])
    _unpack(m, right, m[L.WORK] + _ROOM)
    m[L.TOIL] += m[m[L.WORK]] * m[m[L.WORK] + _ROOM]
    return m[L.WORK]


@kernel
def add_bigs(m: Memory, left: int, right: int, subtract: bool) -> int:
    a = _unpack_both(m, left, right)
    b = a + _ROOM
    same_sign = is_negative(m, left) == (is_negative(m, right) != subtract)
    if same_sign or _compare(m, a, b) >= 0:
        _add(m, a, b, 1 if same_sign else -1, a)
        return _pack(m, a, is_negative(m, left))
    _add(m, b, a, -1, a)
    return _pack(m, a, not is_negative(m, left))


@kernel
def multiply_bigs(m: Memory, left: int, right: int) -> int:
    a = _unpack_both(m, left, right)
    b = a + _ROOM
    product = b + _ROOM
    clear(m, product, product + 8 * (m[a] + m[b] + 1))
    for offset in range(8, 8 + 8 * m[a], 8):
        m[product + offset + 8 * m[b]] = _add_multiple(m, product + offset, b, m[a + offset])
    _trim(m, product, m[a] + m[b])
    return _pack(m, product, is_negative(m, left) != is_negative(m, right))


@kernel
def divide_bigs(m: Memory, left: int, right: int, floored: bool, wants_rest: bool) -> int:
    """The divisor is not zero."""
    a = _unpack_both(m, left, right)
    b = a + _ROOM
    whole = b + _ROOM
    _divide(m, a, b, whole)
    signs_differ = is_negative(m, left) != is_negative(m, right)
    if not (floored and signs_differ and m[a] != 0):
        return _pack(m, a, is_negative(m, left)) if wants_rest else _pack(m, whole, signs_differ)
    if wants_rest:
        _add(m, b, a, -1, a)
        return _pack(m, a, is_negative(m, right))
    m[a] = 1
    m[a + 8] = 1
    _add(m, whole, a, 1, whole)
    return _pack(m, whole, True)


@kernel
def combine_bits(m: Memory, left: int, right: int, keep_common: int, keep_single: int) -> int:
    """And, or and xor: masks say whether to keep the bits that both have, and those that one has."""
    size = max(words_in(m, left), words_in(m, right))
    for index in range(0, size, 1):
        a = _word(m, left, index)
        b = _word(m, right, index)
        m[m[L.H] + 8 + 8 * index] = a & b & keep_common | (a ^ b) & keep_single
    return _box_words(m, size)


@kernel
def shift_big(m: Memory, integer: int, places: int) -> int:
    """To the right, or with negative `places` to the left."""
    size = max(words_in(m, integer) - (places >> 6), 1)
    at = places & 63
    for index in range(0, size, 1):
        source = index + (places >> 6)
        word = (_word(m, integer, source) if source >= 0 else 0) >> at
        if at != 0:
            above = _word(m, integer, source + 1) if source >= -1 else 0
            word = word & ~(-1 << 64 - at) | _signed(above, at) << 64 - at
        m[m[L.H] + 8 + 8 * index] = word
    return _box_words(m, size)
