"""Linear steps on *runs*: unsigned integers as an address and a count of words, the least significant first.

A *magnitude* is a count and then such a run, with no leading zero. `free` is where unused memory starts.
"""

from __future__ import annotations

from fcp_orpar.machine import registers as R
from fcp_orpar.machine.kernel import (
    WORD_MIN,
    Memory,
    inline,
    kernel,
    multiply_high,
    wrapping_add,
    wrapping_multiply,
)
from fcp_orpar.machine.numbers.bigs import box_words, carries, is_negative, word_at, words_in


@inline
def is_below(a: int, b: int) -> bool:
    return a ^ WORD_MIN < b ^ WORD_MIN


@inline
def minus(a: int, b: int) -> int:
    return ~wrapping_add(~a, b)


@inline
def up(word: int, places: int) -> int:
    """Shift left by 0 to 63 places."""
    return wrapping_multiply(word, WORD_MIN if places == 63 else 1 << places)


@inline
def down(word: int, places: int) -> int:
    """Shift right by 1 to 64 places, without the sign."""
    return (word >> 1 & ~WORD_MIN) >> places - 1


@kernel
def fill(m: Memory, run: int, count: int, word: int) -> None:
    for offset in range(0, 8 * count, 8):
        m[run + offset] = word


@kernel
def add(m: Memory, result: int, a: int, b: int, count: int, flip: int) -> int:
    """Returns the carry. A `flip` of -1 subtracts, and then a borrow is -1."""
    carry = flip & 1
    for offset in range(0, 8 * count, 8):
        word = m[a + offset]
        partial = wrapping_add(word, m[b + offset] ^ flip)
        total = wrapping_add(partial, carry)
        carry = carries(partial, word) | carries(total, carry)
        m[result + offset] = total
    return carry + flip


@kernel
def propagate(m: Memory, run: int, count: int, carry: int) -> int:
    """Add a small signed number, and return what is carried out."""
    end = run + 8 * count
    while carry != 0 and run < end:
        m[run] = wrapping_add(m[run], carry)
        carry = carries(m[run], carry) + (carry >> 63)
        run += 8
    return carry


@kernel
def subtract_multiple(m: Memory, result: int, run: int, count: int, factor: int) -> int:
    """Returns the word that is borrowed."""
    borrow = 0
    for offset in range(0, 8 * count, 8):
        word = m[run + offset]
        low = wrapping_multiply(word, factor)
        partial = wrapping_add(~m[result + offset], low)
        high = wrapping_add(multiply_high(word, factor), carries(partial, low))
        total = wrapping_add(partial, borrow)
        borrow = wrapping_add(high, carries(total, borrow))
        m[result + offset] = ~total
    return borrow


@kernel
def shift_up(m: Memory, result: int, run: int, count: int, places: int) -> int:
    """By fewer than 64 places. Returns the bits that leave the top."""
    below = 0
    for offset in range(0, 8 * count, 8):
        word = m[run + offset]
        m[result + offset] = up(word, places) | below
        below = down(word, 64 - places)
    return below


@kernel
def shift_down(m: Memory, run: int, count: int, places: int) -> None:
    """By fewer than 64 places."""
    for offset in range(0, 0 if places == 0 else 8 * count, 8):
        above = m[run + offset + 8] if offset + 8 < 8 * count else 0
        m[run + offset] = down(m[run + offset], places) | up(above, 64 - places)


@kernel
def is_less(m: Memory, a: int, b: int, count: int) -> bool:
    for offset in range(8 * count - 8, -8, -8):
        if m[a + offset] != m[b + offset]:
            return is_below(m[a + offset], m[b + offset])
    return False


@inline
def after(m: Memory, magnitude: int) -> int:
    """With a word to spare."""
    return magnitude + 16 + 8 * m[magnitude]


@kernel
def trim(m: Memory, magnitude: int, count: int) -> None:
    while count > 0 and m[magnitude + 8 * count] == 0:
        count -= 1
    m[magnitude] = count


@kernel
def move(m: Memory, magnitude: int, destination: int) -> None:
    """Not to a higher place that overlaps it."""
    for offset in range(0, 8 + 8 * m[magnitude], 8):
        m[destination + offset] = m[magnitude + offset]


@kernel
def unpack(m: Memory, integer: int, magnitude: int) -> int:
    """Returns the free address after it."""
    count = words_in(m, integer)
    flip = -1 if is_negative(m, integer) else 0
    for index in range(0, count, 1):
        m[magnitude + 8 + 8 * index] = word_at(m, integer, index) ^ flip
    propagate(m, magnitude + 8, count, -flip)
    trim(m, magnitude, count)
    return after(m, magnitude)


@kernel
def pack(m: Memory, magnitude: int, negative: bool) -> int:
    """The integer, on the heap."""
    flip = -1 if negative else 0
    count = m[magnitude]
    for offset in range(8, 8 * count + 8, 8):
        m[m[R.H] + offset] = m[magnitude + offset] ^ flip
    m[m[R.H] + 8 + 8 * count] = flip
    propagate(m, m[R.H] + 8, count + 1, -flip)
    return box_words(m, count + 1)
