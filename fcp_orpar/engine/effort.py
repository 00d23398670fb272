"""What Python's arithmetic on large integers will take, in the unit of `machine.heap.weighing`."""

from __future__ import annotations

from collections.abc import Sequence

from fcp_orpar.machine.heap.weighing import WORD

_PRODUCT = 4  # of two words
_QUOTIENT = 8
_DIVISIONS = {"/", "//", "div", "mod", "rem"}
_ENDLESS = 1 << 40  # as an exponent; a larger one would only make the estimate itself slow


def effort(name: str, arguments: Sequence[int | float]) -> int:
    """Of an evaluable function, by the schoolbook methods."""
    integers = [each for each in arguments if type(each) is int]
    words = [1 + each.bit_length() // 64 for each in integers]
    linear = WORD * sum(words)
    if len(integers) < max(len(arguments), 2):
        return linear
    if name == "*":
        return linear + _PRODUCT * words[0] * words[1]
    if name in _DIVISIONS:
        return linear + _QUOTIENT * words[1] * max(words[0] - words[1], 0)
    if name in ("gcd", "lcm"):
        return linear + _QUOTIENT * words[0] * words[1]
    if name in ("<<", ">>") and integers[0]:
        return linear + WORD * max(integers[1] if name == "<<" else -integers[1], 0) // 64
    if name in ("**", "^") and abs(integers[0]) > 1:
        return linear + (integers[0].bit_length() * min(max(integers[1], 0), _ENDLESS) // 64) ** 2
    if name == "powm" and len(words) == 3:
        return linear + _QUOTIENT * words[2] * (words[0] + 2 * words[2] * integers[1].bit_length())
    return linear
