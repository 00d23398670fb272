"""Arithmetic on large integers, word by word in two's complement, as they lie on the heap.

A result is written above the heap top, for which the caller has made sure of room.
"""

from __future__ import annotations

from fcp_orpar.machine import areas as A
from fcp_orpar.machine import registers as R
from fcp_orpar.machine.cells import BIG, BOX, INT, header, header_bytes, tag
from fcp_orpar.machine.heap.visits import clear
from fcp_orpar.machine.kernel import (
    WORD_MIN,
    Memory,
    inline,
    kernel,
    multiply_high,
    wrapping_add,
    wrapping_multiply,
)
from fcp_orpar.machine.numbers.values import make_integer
from fcp_orpar.machine.state import TOIL

MOST_WORDS = 256  # of a power or a long division; `machine.bignums` or Python does larger ones
_MOST_FACTOR = 128  # likewise, of the smaller factor
_MOST_PRODUCTS = 1 << 22  # of words; one product must not put off a poll for long


@inline
def words_in(m: Memory, integer: int) -> int:
    return 1 if tag(integer) == INT else (header_bytes(m[integer - BOX]) >> 3) - 1


@inline
def word_at(m: Memory, integer: int, index: int) -> int:
    """Two's complement, extended without end."""
    size = words_in(m, integer)
    word = integer >> 3 if tag(integer) == INT else m[integer - BOX + 8 + 8 * min(index, size - 1)]
    return word if index < size else word >> 63


@inline
def is_negative(m: Memory, integer: int) -> bool:
    return word_at(m, integer, words_in(m, integer)) < 0


@inline
def low_bits(word: int, bits: int) -> int:
    return word & (1 << bits) - 1


@inline
def signed_bits(word: int, bits: int) -> int:
    """The low `bits` of a word, as a signed number, so that shifting them to the top cannot overflow."""
    return low_bits(word, bits - 1) - (1 << bits - 1 if word >> bits - 1 & 1 != 0 else 0)


@kernel
def box_words(m: Memory, size: int) -> int:
    """The integer whose words have been written above the heap top, after room for a header."""
    box = m[R.H]
    while size > 1 and m[box + 8 * size] == m[box + 8 * size - 8] >> 63:
        size -= 1
    if size == 1:
        return make_integer(m, m[box + 8])
    m[box] = header(BIG, size)
    m[R.H] = box + 8 + 8 * size
    return box + BOX


@inline
def carries(total: int, part: int) -> int:
    """1 if adding `part` to a word wrapped round to `total`."""
    return 1 if total ^ WORD_MIN < part ^ WORD_MIN else 0


@inline
def _words_of(m: Memory, integer: int, spare: int) -> int:
    """The address of its words. That of a small one is put at `spare`."""
    m[spare] = integer >> 3
    return spare if tag(integer) == INT else integer - BOX + 8


@kernel
def _add_into(m: Memory, start: int, end: int, words: int, count: int, flip: int) -> None:
    """Add an integer of `count` words to those from `start` to `end`. A `flip` of -1 subtracts it."""
    carry = flip & 1
    extension = m[words + 8 * count - 8] >> 63
    for offset in range(0, end - start, 8):
        word = (m[words + offset] if offset < 8 * count else extension) ^ flip
        partial = wrapping_add(m[start + offset], word)
        total = wrapping_add(partial, carry)
        carry = carries(partial, word) | carries(total, carry)
        m[start + offset] = total


@kernel
def add_bigs(m: Memory, left: int, right: int, subtract: bool) -> int:
    count = words_in(m, left)
    size = max(count, words_in(m, right)) + 1
    result = m[R.H] + 8
    words = _words_of(m, left, m[A.WORK])
    for offset in range(0, 8 * count, 8):
        m[result + offset] = m[words + offset]
    for offset in range(8 * count, 8 * size, 8):
        m[result + offset] = m[result + offset - 8] >> 63
    _add_into(
        m,
        result,
        result + 8 * size,
        _words_of(m, right, m[A.WORK]),
        words_in(m, right),
        -1 if subtract else 0,
    )
    return box_words(m, size)


@inline
def _add_multiple(m: Memory, result: int, words: int, count: int, factor: int) -> None:
    """All are taken as unsigned. The carry is stored after the `count` words of the result."""
    carry = 0
    for offset in range(0, 8 * count, 8):
        word = m[words + offset]
        partial = wrapping_add(wrapping_multiply(word, factor), m[result + offset])
        high = wrapping_add(multiply_high(word, factor), carries(partial, m[result + offset]))
        total = wrapping_add(partial, carry)
        carry = wrapping_add(high, carries(total, carry))
        m[result + offset] = total
    m[result + 8 * count] = carry


@kernel
def multiply_bigs(m: Memory, left: int, right: int) -> int:
    """Taken as unsigned, a negative factor is too large by a power of two, which is then made up for."""
    few = words_in(m, left)
    many = words_in(m, right)
    if few > many:
        return multiply_bigs(m, right, left)
    if few > _MOST_FACTOR or few * many > _MOST_PRODUCTS:
        return 0
    m[TOIL] += few * many
    a = _words_of(m, left, m[A.WORK])
    b = _words_of(m, right, m[A.WORK] + 8)
    result = m[R.H] + 8
    end = result + 8 * (few + many)
    clear(m, result, result + 8 * many)
    for offset in range(0, 8 * few, 8):
        _add_multiple(m, result + offset, b, many, m[a + offset])
    if is_negative(m, left):
        _add_into(m, result + 8 * few, end, b, many, -1)
    if is_negative(m, right):
        _add_into(m, result + 8 * many, end, a, few, -1)
    return box_words(m, few + many)


@kernel
def combine_bits(m: Memory, left: int, right: int, keep_common: int, keep_single: int) -> int:
    """And, or and xor: masks say whether to keep the bits that both have, and those that one has."""
    size = max(words_in(m, left), words_in(m, right))
    for index in range(0, size, 1):
        a = word_at(m, left, index)
        b = word_at(m, right, index)
        m[m[R.H] + 8 + 8 * index] = a & b & keep_common | (a ^ b) & keep_single
    return box_words(m, size)


@kernel
def shift_big(m: Memory, integer: int, places: int) -> int:
    """To the right, or with negative `places` to the left."""
    size = max(words_in(m, integer) - (places >> 6), 1)
    at = places & 63
    for index in range(0, size, 1):
        source = index + (places >> 6)
        word = (word_at(m, integer, source) if source >= 0 else 0) >> at
        if at != 0:
            above = word_at(m, integer, source + 1) if source >= -1 else 0
            word = word & ~(-1 << 64 - at) | signed_bits(above, at) << 64 - at
        m[m[R.H] + 8 + 8 * index] = word
    return box_words(m, size)
