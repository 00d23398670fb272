"""Dividing. A long quotient is found by halves (Burnikel and Ziegler), so that the work is in products.

A divisor is *normal* if its top bit is set. Its top word's reciprocal (Möller and Granlund) gives each digit.
"""

from __future__ import annotations

from fcp_orpar.machine.bignums import runs as N
from fcp_orpar.machine.bignums.products import multiply, multiply_runs
from fcp_orpar.machine.kernel import (
    Memory,
    inline,
    kernel,
    leading_zeros,
    multiply_high,
    trailing_zeros,
    wrapping_add,
    wrapping_multiply,
)
from fcp_orpar.machine.numbers.bigs import carries

WORTH_HALVING = 40  # words of the quotient and of the divisor


@kernel
def reciprocal_of(divisor: int) -> int:
    """(2**128 - 1) // divisor - 2**64, for a normal word."""
    rest = ~divisor
    whole = 0
    for _ in range(0, 64, 1):
        doubled = wrapping_add(rest, rest) | 1
        fits = rest < 0 or not N.is_below(doubled, divisor)
        rest = N.minus(doubled, divisor) if fits else doubled
        whole = wrapping_add(whole, whole) | (1 if fits else 0)
    return whole


@inline
def digit_of(high: int, low: int, divisor: int, reciprocal: int) -> int:
    """Two words divided by a normal one, which is more than `high`."""
    fraction = wrapping_add(wrapping_multiply(high, reciprocal), low)
    digit = wrapping_add(wrapping_add(multiply_high(high, reciprocal), high), carries(fraction, low) + 1)
    rest = N.minus(low, wrapping_multiply(digit, divisor))
    if N.is_below(fraction, rest):
        digit = wrapping_add(digit, -1)
        rest = wrapping_add(rest, divisor)
    return digit if N.is_below(rest, divisor) else wrapping_add(digit, 1)


@inline
def _at_school(m: Memory, whole: int, a: int, places: int, b: int, size: int, reciprocal: int) -> None:
    top = m[b + 8 * size - 8]
    for offset in range(8 * places - 8, -8, -8):
        high = m[a + offset + 8 * size]
        digit = -1 if high == top else digit_of(high, m[a + offset + 8 * size - 8], top, reciprocal)
        high = N.minus(high, N.subtract_multiple(m, a + offset, b, size, digit))
        while high != 0:
            high += N.add(m, a + offset, a + offset, b, size, 0)
            digit = wrapping_add(digit, -1)
        m[whole + offset] = digit


@kernel
def _divide_runs(
    m: Memory, whole: int, a: int, places: int, b: int, size: int, reciprocal: int, free: int
) -> None:
    """`a` has `places` more words than `b`, and its top words are less. The remainder replaces its lowest."""
    if min(places, size) < WORTH_HALVING:
        _at_school(m, whole, a, places, b, size, reciprocal)
    elif places >= size:
        half = places >> 1
        _divide_runs(m, whole + 8 * half, a + 8 * half, places - half, b, size, reciprocal, free)
        _divide_runs(m, whole, a, half, b, size, reciprocal, free)
    else:  # the leading words all but decide a short quotient
        dropped = 8 * (size - places)
        high = 0
        if N.is_less(m, a + 8 * size, b + dropped, places):
            _divide_runs(m, whole, a + dropped, places, b + dropped, places, reciprocal, free)
        else:
            N.fill(m, whole, places, -1)
            high = N.add(m, a + dropped, a + dropped, b + dropped, places, 0)
        multiply_runs(m, free, whole, places, b, size - places, free + 8 * size)
        high += N.add(m, a, a, free, size, -1)
        while high < 0:
            high += N.add(m, a, a, b, size, 0)
            N.propagate(m, whole, places, -1)


@kernel
def prepare(m: Memory, b: int, free: int) -> int:
    """Make a *divisor* at `free`: a shift, a reciprocal and the normal magnitude. Returns its end."""
    m[free] = leading_zeros(m[b + 8 * m[b]])
    m[free + 16] = m[b]
    N.shift_up(m, free + 24, b + 8, m[b], m[free])
    m[free + 8] = reciprocal_of(m[free + 16 + 8 * m[b]])
    return N.after(m, free + 16)


@kernel
def divide(m: Memory, a: int, divisor: int, free: int) -> None:
    """The magnitude `a` becomes the remainder, and the quotient is at `free`."""
    size = m[divisor + 16]
    places = m[a] + 1 - size
    m[free] = 0
    if places > 0:
        m[a + 8 + 8 * m[a]] = N.shift_up(m, a + 8, a + 8, m[a], m[divisor])
        _divide_runs(m, free + 8, a + 8, places, divisor + 24, size, m[divisor + 8], free + 8 + 8 * places)
        N.shift_down(m, a + 8, size, m[divisor])
        N.trim(m, a, size)
        N.trim(m, free, places)


@kernel
def _times_modulo(m: Memory, a: int, b: int, divisor: int, free: int) -> None:
    multiply(m, a, b, free)
    divide(m, free, divisor, N.after(m, free))
    N.move(m, free, a)


@kernel
def power_modulo(m: Memory, base: int, exponent: int, divisor: int, free: int) -> None:
    """The base is less than the modulus, and the exponent is not 0. The result is at `free`."""
    spare = free + 16 + 8 * m[divisor + 16]
    N.move(m, base, free)
    for bit in range(64 * m[exponent] - leading_zeros(m[exponent + 8 * m[exponent]]) - 2, -1, -1):
        _times_modulo(m, free, free, divisor, spare)
        if m[exponent + 8 + 8 * (bit >> 6)] >> (bit & 63) & 1 != 0:
            _times_modulo(m, free, base, divisor, spare)


@kernel
def _make_odd(m: Memory, a: int) -> int:
    """Returns how many times it was halved."""
    words = 0
    while m[a + 8 + 8 * words] == 0:
        words += 1
    places = trailing_zeros(m[a + 8 + 8 * words])
    N.shift_up(m, a + 8, a + 8 + 8 * words, 0 if words == 0 else m[a] - words, 0)
    N.shift_down(m, a + 8, m[a] - words, places)
    N.trim(m, a, m[a] - words)
    return 64 * words + places


@kernel
def odd_gcd(m: Memory, a: int, b: int) -> int:
    """Stein's method, on magnitudes that are not 0. One becomes 0 and the other the gcd's odd part.

    Returns the gcd's power of two.
    """
    twos = min(_make_odd(m, a), _make_odd(m, b))
    while True:
        if m[a] < m[b] or (m[a] == m[b] and N.is_less(m, a + 8, b + 8, m[a])):
            larger = b
            b = a
            a = larger
        N.propagate(m, a + 8 + 8 * m[b], m[a] - m[b], N.add(m, a + 8, a + 8, b + 8, m[b], -1))
        N.trim(m, a, m[a])
        if m[a] == 0:
            return twos
        _make_odd(m, a)
