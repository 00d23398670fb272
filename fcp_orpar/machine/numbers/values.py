"""Numbers as cells: making, reading and comparing them."""

from __future__ import annotations

from fcp_orpar.machine.cells import (
    BOX,
    FLOAT_HEADER,
    INT,
    SMALL_MAX,
    SMALL_MIN,
    WIDE_HEADER,
    header_bytes,
    small,
    tag,
)
from fcp_orpar.machine.kernel import WORD_MIN, Memory, bits_of_float, float_of_bits, inline, kernel
from fcp_orpar.machine.state import allocate

UNORDERED = 2
_TWO_TO_64 = 18446744073709551616.0


@inline
def sign_of_difference(a: int, b: int) -> int:
    return -1 if a < b else (1 if a > b else 0)


@inline
def is_float(m: Memory, cell: int) -> bool:
    return tag(cell) == BOX and m[cell - BOX] == FLOAT_HEADER


@inline
def is_word(m: Memory, cell: int) -> bool:
    """An integer of at most 64 bits."""
    return tag(cell) == INT or (tag(cell) == BOX and m[cell - BOX] == WIDE_HEADER)


@inline
def word_value(m: Memory, cell: int) -> int:
    return cell >> 3 if tag(cell) == INT else m[cell - BOX + 8]


@inline
def _box(m: Memory, head: int, word: int) -> int:
    address = allocate(m, 16)
    m[address] = head
    m[address + 8] = word
    return address + BOX


@inline
def make_integer(m: Memory, value: int) -> int:
    return small(value) if value >= SMALL_MIN and value <= SMALL_MAX else _box(m, WIDE_HEADER, value)


@inline
def make_float(m: Memory, value: float) -> int:
    return _box(m, FLOAT_HEADER, bits_of_float(value))


@inline
def _size(m: Memory, integer: int) -> int:
    return 8 if tag(integer) == INT else header_bytes(m[integer - BOX]) - 8


@kernel
def _big_to_float(m: Memory, big: int) -> float:
    top = big - BOX + _size(m, big)
    value = float(m[top])
    for address in range(top - 8, big - BOX, -8):
        value = value * _TWO_TO_64 + (float(m[address]) + (_TWO_TO_64 if m[address] < 0 else 0.0))
    return value


@inline
def float_value(m: Memory, number: int) -> float:
    if is_float(m, number):
        return float_of_bits(m[number - BOX + 8])
    return float(word_value(m, number)) if is_word(m, number) else _big_to_float(m, number)


@kernel
def _compare_integers(m: Memory, a: int, b: int) -> int:
    size = _size(m, a)
    if size > _size(m, b):
        return -1 if m[a - BOX + size] < 0 else 1
    if size < _size(m, b):
        return 1 if m[b - BOX + _size(m, b)] < 0 else -1
    if size == 8:
        return sign_of_difference(word_value(m, a), word_value(m, b))
    flip = 0  # only the top word is signed
    for offset in range(size, 0, -8):
        if m[a - BOX + offset] != m[b - BOX + offset]:
            return sign_of_difference(m[a - BOX + offset] ^ flip, m[b - BOX + offset] ^ flip)
        flip = WORD_MIN
    return 0


@kernel
def compare_numbers(m: Memory, a: int, b: int) -> int:
    """-1, 0 or 1 by value, or UNORDERED if one is not a number. Mixed pairs compare as floats."""
    if not is_float(m, a) and not is_float(m, b):
        return _compare_integers(m, a, b)
    return compare_floats(float_value(m, a), float_value(m, b))


@inline
def compare_floats(x: float, y: float) -> int:
    return -1 if x < y else (1 if x > y else (0 if x == y else UNORDERED))


@kernel
def order_numbers(m: Memory, a: int, b: int) -> int:
    """The standard order: NaN first, then by value, and a float before the integer that equals it."""
    result = compare_numbers(m, a, b)
    if result == UNORDERED:
        return sign_of_difference(compare_numbers(m, b, b), compare_numbers(m, a, a))
    if result != 0 or not (is_float(m, a) or is_float(m, b)):
        return result
    if is_float(m, a) and is_float(m, b):
        return sign_of_difference(m[a - BOX + 8], m[b - BOX + 8])
    return -1 if is_float(m, a) else 1
