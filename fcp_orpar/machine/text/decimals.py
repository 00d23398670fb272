"""Exact decimal digits of floats of everyday size, from a product of two words."""

from __future__ import annotations

from fcp_orpar.machine.kernel import (
    WORD_MAX,
    bits_of_float,
    float_of_bits,
    inline,
    light,
    multiply_high,
    wrapping_multiply,
)

_MOST_DIGITS = 18
MOST_SCALE = 10**_MOST_DIGITS
_EXACT_INTEGER = 1 << 53
_EXACT_POWER = 22
_HIDDEN_BIT = 1 << 52


@inline
def _mantissa(bits: int) -> int:
    return bits & _HIDDEN_BIT - 1 | _HIDDEN_BIT


@inline
def _point(bits: int) -> int:
    """How many bits of the mantissa lie after the binary point."""
    return 1075 - (bits >> 52 & 0x7FF)


@inline
def _dropped(bits: int, scale: int) -> int:
    return wrapping_multiply(_mantissa(bits), scale) & (1 << _point(bits)) - 1


@light
def scaled(bits: int, scale: int) -> int:
    """The float's size times `scale`, to the nearest integer with ties to even; -1 if out of range."""
    point = _point(bits)
    if bits & WORD_MAX == 0:
        return 0
    high = multiply_high(_mantissa(bits), scale)
    if point < 3 or point > 61 or high >> point - 2 != 0:
        return -1
    low = wrapping_multiply(_mantissa(bits), scale) >> point & (1 << 64 - point) - 1
    whole = high << 64 - point | low
    return whole + 1 if 2 * _dropped(bits, scale) + (whole & 1) > 1 << point else whole


@inline
def reads_back(bits: int, scale: int) -> bool:
    """Whether what `scaled` gives is nearer to this float than to any other."""
    if bits & WORD_MAX == 0:
        return True
    error = min(_dropped(bits, scale), (1 << _point(bits)) - _dropped(bits, scale))
    return error == 0 or (2 * error < scale and _mantissa(bits) != _HIDDEN_BIT)


@inline
def nearest_float(digits: int, exponent: int) -> float:
    """-1.0 unless that is certain: when both factors are exact, or when a neighbour has these digits."""
    places = max(exponent, -exponent)
    power = 1.0
    for _ in range(0, min(places, _EXACT_POWER), 1):
        power *= 10.0
    guess = float(digits) * power if exponent >= 0 else float(digits) / power
    if digits <= _EXACT_INTEGER and places <= _EXACT_POWER:
        return guess
    if exponent < 0 and places <= _MOST_DIGITS:
        for bits in range(bits_of_float(guess) - 2, bits_of_float(guess) + 3, 1):
            if scaled(bits, int(power)) == digits and reads_back(bits, int(power)):
                return float_of_bits(bits)
    return -1.0
