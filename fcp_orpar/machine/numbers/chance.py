"""Random numbers: a counter whose bits are mixed, after Steele, Lea and Flood's SplitMix."""

from __future__ import annotations

from fcp_orpar.machine.kernel import Memory, inline, light, remainder, wrapping_multiply
from fcp_orpar.machine.words import QUERY

RANDOM_STATE = QUERY.word()


STATE_BITS = 62
_RANGE = 1 << STATE_BITS
_STEP = 0x278DDE6E5FD29F05  # odd, and the range divided by the golden ratio
_FIRST_MIXER = 0x3F58476D1CE4E5B9
_SECOND_MIXER = 0x14D049BB133111EB
_FRACTIONS = 1 << 53


@light
def random_below(m: Memory, limit: int) -> int:
    while True:
        bits = (m[RANDOM_STATE] + _STEP) & _RANGE - 1
        m[RANDOM_STATE] = bits
        bits = wrapping_multiply(bits ^ bits >> 30, _FIRST_MIXER) & _RANGE - 1
        bits = wrapping_multiply(bits ^ bits >> 27, _SECOND_MIXER) & _RANGE - 1
        bits ^= bits >> 31
        number = remainder(bits, limit)
        if bits - number <= _RANGE - limit:  # the last, incomplete lap would favour small numbers
            return number


@inline
def random_fraction(m: Memory) -> float:
    """Between 0 and 1, and neither."""
    return float(1 + random_below(m, _FRACTIONS - 1)) / float(_FRACTIONS)
