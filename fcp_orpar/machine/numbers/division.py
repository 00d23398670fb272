"""Dividing large integers.

For long division, operands are unpacked into magnitudes in the work area: a count of limbs, then the limbs,
the least significant first. Limbs are 30 bits, so that nothing overflows a signed word.
"""

from __future__ import annotations

from fcp_orpar.machine import areas as A
from fcp_orpar.machine import registers as R
from fcp_orpar.machine.cells import BOX, INT, small, tag
from fcp_orpar.machine.heap.visits import clear
from fcp_orpar.machine.kernel import Memory, inline, kernel, quotient, remainder
from fcp_orpar.machine.numbers.bigs import (
    MOST_WORDS,
    box_words,
    is_negative,
    low_bits,
    signed_bits,
    word_at,
    words_in,
)
from fcp_orpar.machine.state import TOIL

_BITS = 30
_LIMB = (1 << _BITS) - 1
_HALF = (1 << 32) - 1
_ROOM = 1 << 14  # bytes for one magnitude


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
        limb = word_at(m, integer, index * _BITS >> 6) >> at
        if at > 64 - _BITS:
            limb = (
                low_bits(limb, 64 - at)
                | low_bits(word_at(m, integer, (index * _BITS >> 6) + 1), _BITS) << 64 - at
            )
        limb = (limb & _LIMB ^ flip) + carry
        m[number + 8 + 8 * index] = limb & _LIMB
        carry = limb >> _BITS
    _trim(m, number, count)


@kernel
def _pack(m: Memory, number: int, negative: bool) -> int:
    size = (m[number] * _BITS >> 6) + 1
    first = m[R.H] + 8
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
            m[word] |= signed_bits(limb, 64 - at) << at
            m[word + 8] = limb >> 64 - at
    return box_words(m, size)


@inline
def _limb(m: Memory, number: int, index: int) -> int:
    return m[number + 8 + 8 * index] if index < m[number] else 0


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
    _unpack(m, left, m[A.WORK])
    _unpack(m, right, m[A.WORK] + _ROOM)
    m[TOIL] += m[m[A.WORK]] * m[m[A.WORK] + _ROOM]
    return m[A.WORK]


@inline
def _divide_by_half_word(m: Memory, left: int, divisor: int, wants_rest: bool) -> int:
    """Neither is negative."""
    rest = 0
    for offset in range(8 * words_in(m, left), 0, -8):
        word = m[left - BOX + offset]
        upper = rest << 32 | word >> 32 & _HALF
        lower = remainder(upper, divisor) << 32 | word & _HALF
        rest = remainder(lower, divisor)
        m[m[R.H] + offset] = signed_bits(quotient(upper, divisor), 32) << 32 | quotient(lower, divisor)
    return small(rest) if wants_rest else box_words(m, words_in(m, left))


@kernel
def divide_bigs(m: Memory, left: int, right: int, floored: bool, wants_rest: bool) -> int:
    """The divisor is not zero. Returns 0 if they are too large."""
    if tag(left) == BOX and not is_negative(m, left) and tag(right) == INT and right >> 34 == 0:
        return _divide_by_half_word(m, left, right >> 3, wants_rest)
    if max(words_in(m, left), words_in(m, right)) > MOST_WORDS:
        return 0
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
