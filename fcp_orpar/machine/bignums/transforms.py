"""Multiplying by number-theoretic transforms, in time n log n.

The factors are cut into pieces of 48 bits. Their convolution is found modulo two primes of 62 bits, which
together decide it. Products modulo a prime are Montgomery's: each is divided by 2**64.
"""

from __future__ import annotations

from fcp_orpar.machine.bignums.runs import down, fill, up
from fcp_orpar.machine.kernel import (
    Memory,
    inline,
    kernel,
    leading_zeros,
    multiply_high,
    quotient,
    wrapping_add,
    wrapping_multiply,
)
from fcp_orpar.machine.numbers.bigs import carries

_BITS = 48
_PIECE = (1 << _BITS) - 1
_LEVELS = 32


def _constants(prime: int, non_residue: int) -> tuple[int, int, int, int]:
    """The prime, its inverse modulo 2**64, and times 2**64 both a root of unity and 2**64."""
    root = pow(non_residue, prime - 1 >> _LEVELS, prime)
    assert pow(root, 1 << _LEVELS - 1, prime) == prime - 1
    return prime, wrapping_add(pow(prime, -1, 1 << 64), 0), (root << 64) % prime, (1 << 128) % prime


_P, _P_INVERSE, _P_ROOT, _P_SQUARE = _constants(29 * 2**57 + 1, 3)
_Q, _Q_INVERSE, _Q_ROOT, _Q_SQUARE = _constants(69 * 2**55 + 1, 5)
_OVER_Q = (pow(_Q, -1, _P) << 64) % _P


@inline
def _lifted(value: int, prime: int) -> int:
    return value + (value >> 63 & prime)


@inline
def _times(a: int, b: int, prime: int, inverse: int) -> int:
    """`a` may be up to twice the prime."""
    multiple = wrapping_multiply(wrapping_multiply(a, b), inverse)
    return _lifted(multiply_high(a, b) - multiply_high(multiple, prime), prime)


@kernel
def _make_roots(m: Memory, roots: int, size: int, prime: int, inverse: int) -> None:
    """For each power of two below `size` bytes, that many bytes of powers of a root, at that offset."""
    root = _P_ROOT if prime == _P else _Q_ROOT
    order = 8 << _LEVELS
    while order > size:
        root = _times(root, root, prime, inverse)
        order >>= 1
    power = _times(1, _P_SQUARE if prime == _P else _Q_SQUARE, prime, inverse)
    for offset in range(size >> 1, size, 8):
        m[roots + offset] = power
        power = _times(power, root, prime, inverse)
    for offset in range((size >> 1) - 8, 0, -8):
        m[roots + offset] = m[roots + 2 * offset]


@kernel
def _forward(m: Memory, values: int, size: int, roots: int, prime: int, inverse: int) -> None:
    """Leaves them in bit-reversed order."""
    half = size >> 1
    for offset in range(0, half, 8):
        a = m[values + offset]
        b = m[values + half + offset]
        m[values + offset] = _lifted(a + b - prime, prime)
        m[values + half + offset] = _times(a - b + prime, m[roots + half + offset], prime, inverse)
    if half > 16:
        _forward(m, values, half, roots, prime, inverse)
        _forward(m, values + half, half, roots, prime, inverse)
    else:
        _pair_up(m, values, prime)
        _pair_up(m, values + 16, prime)


@inline
def _pair_up(m: Memory, pair: int, prime: int) -> None:
    a = m[pair]
    b = m[pair + 8]
    m[pair] = _lifted(a + b - prime, prime)
    m[pair + 8] = _lifted(a - b, prime)


@kernel
def _again(m: Memory, values: int, size: int, roots: int, prime: int, inverse: int) -> None:
    """From bit-reversed order. After `_forward` it has negated indexes, and multiplied by the count."""
    half = size >> 1
    if half > 16:
        _again(m, values, half, roots, prime, inverse)
        _again(m, values + half, half, roots, prime, inverse)
    else:
        _pair_up(m, values, prime)
        _pair_up(m, values + 16, prime)
    for offset in range(0, half, 8):
        a = m[values + offset]
        b = _times(m[values + half + offset], m[roots + half + offset], prime, inverse)
        m[values + offset] = _lifted(a + b - prime, prime)
        m[values + half + offset] = _lifted(a - b, prime)


@kernel
def _cut_up(m: Memory, values: int, size: int, run: int, count: int) -> None:
    place = 0
    for offset in range(0, size, 8):
        index = place >> 6
        at = place & 63
        piece = m[run + 8 * index] if index < count else 0
        if at != 0:
            piece = down(piece, at) | up(m[run + 8 * index + 8] if index + 1 < count else 0, 64 - at)
        m[values + offset] = piece & _PIECE
        place += _BITS


@kernel
def _convolve(m: Memory, values: int, size: int, a: int, many: int, b: int, few: int, prime: int) -> None:
    """It uses twice as much memory again after `values`."""
    inverse = _P_INVERSE if prime == _P else _Q_INVERSE
    square = _P_SQUARE if prime == _P else _Q_SQUARE
    roots = values + size
    others = values if a == b and many == few else roots + size
    _make_roots(m, roots, size, prime, inverse)
    _cut_up(m, values, size, a, many)
    _forward(m, values, size, roots, prime, inverse)
    if others != values:
        _cut_up(m, others, size, b, few)
        _forward(m, others, size, roots, prime, inverse)
    scale = _times(
        _times(prime - quotient(prime - 1, size >> 3), square, prime, inverse), square, prime, inverse
    )
    for offset in range(0, size, 8):
        product = _times(m[values + offset], m[others + offset], prime, inverse)
        m[values + offset] = _times(product, scale, prime, inverse)
    _again(m, values, size, roots, prime, inverse)


@kernel
def multiply_by_transforms(m: Memory, result: int, a: int, many: int, b: int, few: int, free: int) -> None:
    count = many + few
    size = 8 << 64 - leading_zeros(quotient(4 * count, 3) + 1)
    _convolve(m, free, size, a, many, b, few, _P)
    _convolve(m, free + size, size, a, many, b, few, _Q)
    fill(m, result, count, 0)
    low = 0
    high = 0
    for piece in range(0, quotient(4 * count + 2, 3), 1):
        offset = -8 * piece & size - 1
        rest = m[free + size + offset]
        times = _times(m[free + offset] - rest + _P, _OVER_Q, _P, _P_INVERSE)
        low = wrapping_add(low, rest)
        high += carries(low, rest) + multiply_high(times, _Q)
        low = wrapping_add(low, wrapping_multiply(times, _Q))
        high += carries(low, wrapping_multiply(times, _Q))
        word = result + (piece * _BITS >> 6 << 3)
        at = piece * _BITS & 63
        m[word] |= up(low & _PIECE, at)
        if word + 8 < result + 8 * count:
            m[word + 8] = down(low & _PIECE, 64 - at)
        low = down(low, _BITS) | up(high, 64 - _BITS)
        high >>= _BITS
