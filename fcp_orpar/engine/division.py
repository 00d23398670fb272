"""Dividing huge integers by halves, so that the work is in multiplications. Python's own way is quadratic."""

from __future__ import annotations

_FEW_BITS = 8000  # in the divisor or the quotient, for which Python's way is as quick
_GUARD_BITS = 32


def floor_divmod(left: int, right: int) -> tuple[int, int]:
    """As `divmod`."""
    size = right.bit_length()
    places = left.bit_length() - size
    if min(size, places) <= _FEW_BITS:
        return divmod(left, right)
    if right < 0:
        whole, rest = floor_divmod(-left, -right)
        return whole, -rest
    if left < 0:
        whole, rest = floor_divmod(~left, right)
        return ~whole, right + ~rest
    if (dropped := size - places - _GUARD_BITS) > 0:  # the leading bits all but decide a short quotient
        estimate = floor_divmod(left >> dropped, right >> dropped)[0]
        correction, rest = divmod(left - estimate * right, right)
        return estimate + correction, rest
    half = places // 2
    upper, rest = floor_divmod(left >> half, right)
    lower, rest = floor_divmod(rest << half | left & (1 << half) - 1, right)
    return (upper << half) + lower, rest
