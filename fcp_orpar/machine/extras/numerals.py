"""Drafting any finite float, and the directives of format/2 for numbers.

A float is a whole number times a power of ten. That *expansion* is a count, then limbs of nine digits.
"""

from __future__ import annotations

from fcp_orpar.machine import areas as A
from fcp_orpar.machine import layout as L
from fcp_orpar.machine.cells import INT, tag
from fcp_orpar.machine.heap.unification import character
from fcp_orpar.machine.kernel import WORD_MAX, Memory, bits_of_float, inline, kernel, quotient, remainder
from fcp_orpar.machine.numbers.values import float_value, is_float
from fcp_orpar.machine.text import texts as T

_START = 8 << 20  # in the work area, beyond what the kernels for text keep there
_LIMB = 10**9
_HIDDEN_BIT = 1 << 52
_INFINITE = 0x7FF << 52
_LEADING = 18  # digits that a word holds
_DECIMAL, _GROUPED, _RADIX, _CAPITAL_RADIX, _FIXED, _SCIENTIFIC, _IGNORE = map(ord, "dDrRfei")
_COMMA, _PLUS, _SMALL_A, _CAPITAL_A = map(ord, ",+aA")


@kernel
def _to_the(base: int, exponent: int) -> int:
    result = 1
    for _ in range(0, exponent, 1):
        result *= base
    return result


@kernel
def _multiply(m: Memory, number: int, factor: int, carry: int) -> None:
    for address in range(number + 8, number + 8 + 8 * m[number], 8):
        carry += m[address] * factor
        m[address] = remainder(carry, _LIMB)
        carry = quotient(carry, _LIMB)
    while carry > 0:
        m[number] += 1
        m[number + 8 * m[number]] = remainder(carry, _LIMB)
        carry = quotient(carry, _LIMB)


@inline
def _twos(bits: int) -> int:
    """Of a quarter of the float's last place."""
    return max(bits >> 52 & 0x7FF, 1) - 1077


@inline
def _point(bits: int) -> int:
    """How many digits of its expansion are after the point."""
    return 2 + max(-_twos(bits), 0)


@kernel
def _expand(m: Memory, bits: int, quarters: int) -> int:
    """The float's size, plus so many quarters of its last place."""
    number = m[A.WORK] + _START
    mantissa = bits & _HIDDEN_BIT - 1 | (0 if bits & _INFINITE == 0 else _HIDDEN_BIT)
    m[number] = 0
    _multiply(m, number, 0, 100 * (4 * mantissa + quarters))
    for left in range(_twos(bits), 0, -30):
        _multiply(m, number, 1 << min(left, 30), 0)
    for left in range(-_twos(bits), 0, -13):
        _multiply(m, number, _to_the(5, min(left, 13)), 0)
    return number


@kernel
def _digits_in(value: int) -> int:
    return 0 if value == 0 else 1 + _digits_in(quotient(value, 10))


@inline
def _length(m: Memory, number: int) -> int:
    return 0 if m[number] == 0 else 9 * (m[number] - 1) + _digits_in(m[number + 8 * m[number]])


@inline
def _limb(m: Memory, number: int, index: int) -> int:
    return m[number + 8 + 8 * index] if index < m[number] else 0


@kernel
def _digit(m: Memory, number: int, place: int) -> int:
    if place < 0:
        return 0
    return remainder(quotient(_limb(m, number, quotient(place, 9)), _to_the(10, remainder(place, 9))), 10)


@kernel
def _has_rest(m: Memory, number: int, place: int) -> bool:
    """Whether a digit below this place is not 0."""
    index = quotient(place, 9)
    rest = remainder(_limb(m, number, index), _to_the(10, remainder(place, 9)))
    for lower in range(0, index, 1):
        rest |= _limb(m, number, lower)
    return rest != 0


@kernel
def _leading(m: Memory, number: int, place: int) -> int:
    """The digits from this place up, which are few enough."""
    index = quotient(place, 9)
    unit = _to_the(10, remainder(place, 9))
    upper = _limb(m, number, index + 2) * _LIMB + _limb(m, number, index + 1)
    return upper * quotient(_LIMB, unit) + quotient(_limb(m, number, index), unit)


@kernel
def _put_exponent(m: Memory, exponent: int, is_padded: bool) -> None:
    T.put(m, _SCIENTIFIC)
    T.put(m, T.MINUS if exponent < 0 else _PLUS)
    if is_padded and exponent > -10 and exponent < 10:
        T.put(m, T.ZERO)
    T.put_integer(m, max(exponent, -exponent))


@inline
def _put_digits(m: Memory, digits: int, tens: int) -> None:
    """`digits` times a power of ten, as `terms.spelling` writes a float."""
    start = m[T.DRAFTED]
    T.put_integer(m, digits)
    exponent = _digits_in(digits) - 1 + tens
    if exponent < -4 or exponent > 15 or (exponent == 15 and tens >= 0):
        T.insert(m, m[T.DRAFTED], T.ZERO, 1 if digits < 10 else 0)
        T.insert(m, start + 1, T.POINT, 1)
        _put_exponent(m, exponent, False)
    else:
        T.insert(m, m[T.DRAFTED], T.ZERO, max(tens + 1, 0))
        T.insert(m, start, T.ZERO, max(-exponent, 0))
        T.insert(m, start + 1 + max(exponent, 0), T.POINT, 1)


@inline
def put_shortest(m: Memory, bits: int) -> bool:
    """The nearest of the shortest decimals between the midpoints to its neighbours."""
    if bits & _INFINITE == _INFINITE or bits & WORD_MAX == 0:
        return False
    is_odd = bits & 1 != 0  # a midpoint reads back as the even one
    number = _expand(m, bits, 2)
    place = _length(m, number) - _LEADING
    high = _leading(m, number, place) - (1 if is_odd and not _has_rest(m, number, place) else 0)
    _expand(m, bits, -1 if bits & _HIDDEN_BIT - 1 == 0 and bits & _INFINITE > _HIDDEN_BIT else -2)
    low = _leading(m, number, place) + (1 if is_odd or _has_rest(m, number, place) else 0)
    _expand(m, bits, 0)
    doubled = 2 * _leading(m, number, place) + (1 if _has_rest(m, number, place) else 0)
    tens = place - _point(bits)
    unit = 1
    while quotient(low + 9, 10) <= quotient(high, 10):
        low = quotient(low + 9, 10)
        high = quotient(high, 10)
        unit *= 10
        tens += 1
    digits = quotient(doubled, 2 * unit)
    digits += 1 if remainder(doubled, 2 * unit) + (digits & 1) > unit else 0
    if bits < 0:
        T.put(m, T.MINUS)
    _put_digits(m, max(low, min(high, digits)), tens)
    return True


@inline
def _round(m: Memory, number: int, place: int) -> None:
    """So that the digits from this place up are the nearest, with ties to even."""
    first = _digit(m, number, place - 1)
    if first > 5 or (first == 5 and (_has_rest(m, number, place - 1) or _digit(m, number, place) & 1 != 0)):
        carry = _to_the(10, remainder(place, 9))
        index = quotient(place, 9)
        while carry > 0:
            carry += _limb(m, number, index)
            m[number + 8 + 8 * index] = remainder(carry, _LIMB)
            carry = quotient(carry, _LIMB)
            index += 1
            m[number] = max(m[number], index)


@inline
def _put_rounded(m: Memory, bits: int, places: int, is_scientific: bool) -> bool:
    if bits & _INFINITE == _INFINITE or (is_scientific and bits & WORD_MAX == 0):
        return False
    number = _expand(m, bits, 0)
    _round(m, number, (_length(m, number) - 1 if is_scientific else _point(bits)) - places)
    units = _length(m, number) - 1 if is_scientific else _point(bits)
    if bits < 0:
        T.put(m, T.MINUS)
    for place in range(max(_length(m, number) - 1, units), units - places - 1, -1):
        if place == units - 1:
            T.put(m, T.POINT)
        T.put(m, T.ZERO + _digit(m, number, place))
    if is_scientific:
        _put_exponent(m, units - _point(bits), True)
    return True


@inline
def _put_decimal(m: Memory, integer: int, places: int, is_grouped: bool) -> None:
    start = m[T.DRAFTED]
    T.put_term_text(m, integer, T.INTEGERS)
    if T.is_spoiled(m):
        return
    start += 1 if character(m, L.DRAFT, start) == T.MINUS else 0
    T.insert(m, start, T.ZERO, max(places + 1 - (m[T.DRAFTED] - start), 0))
    point = m[T.DRAFTED] - places
    T.insert(m, point, T.POINT, min(places, 1))
    for place in range(point - 3 if is_grouped else 0, start, -3):
        T.insert(m, place, _COMMA, 1)


@kernel
def put_in_radix(m: Memory, value: int, radix: int, letter_a: int) -> None:
    if value >= radix:
        put_in_radix(m, quotient(value, radix), radix, letter_a)
    digit = remainder(value, radix)
    T.put(m, T.ZERO + digit if digit < 10 else letter_a + digit - 10)


@inline
def put_directive(m: Memory, letter: int, count: int, term: int) -> bool:
    """A count that is not given is negative."""
    if letter == _DECIMAL or letter == _GROUPED:
        _put_decimal(m, term, max(count, 0), letter == _GROUPED)
        return True
    if (letter == _RADIX or letter == _CAPITAL_RADIX) and tag(term) == INT and count >= 2 and count <= 36:
        if term < 0:
            T.put(m, T.MINUS)
        put_in_radix(m, max(term >> 3, -(term >> 3)), count, _SMALL_A if letter == _RADIX else _CAPITAL_A)
        return True
    if (letter == _FIXED or letter == _SCIENTIFIC) and (is_float(m, term) or tag(term) == INT):
        bits = bits_of_float(float_value(m, term))
        return _put_rounded(m, bits, 6 if count < 0 else count, letter == _SCIENTIFIC)
    return letter == _IGNORE
