"""Exact decimal digits of floats of everyday size, from a product of two words."""

from __future__ import annotations

from fcp_orpar.machine.kernel import WORD_MAX, inline, light, multiply_high, wrapping_multiply

MOST_SCALE = 10**18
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
