"""The decimal digits of an integer, by halves."""

from __future__ import annotations

from fcp_orpar.machine import layout as L
from fcp_orpar.machine.bignums import runs as N
from fcp_orpar.machine.bignums.products import multiply
from fcp_orpar.machine.bignums.quotients import digit_of, divide, prepare, reciprocal_of
from fcp_orpar.machine.heap.unification import character
from fcp_orpar.machine.kernel import Memory, kernel, quotient, remainder, wrapping_add, wrapping_multiply
from fcp_orpar.machine.text import texts as T

_DIGITS = 19  # of a word
_BASE = wrapping_add(10**_DIGITS, 0)
_RECIPROCAL = reciprocal_of(_BASE)
WORTH_HALVING = 24
_MOST_LEVELS = 32


@kernel
def _spell_short(m: Memory, a: int, end: int) -> None:
    while m[a] > 0:
        rest = 0
        for address in range(a + 8 * m[a], a, -8):
            digit = digit_of(rest, m[address], _BASE, _RECIPROCAL)
            rest = N.minus(m[address], wrapping_multiply(digit, _BASE))
            m[address] = digit
        N.trim(m, a, m[a])
        tens = quotient(N.down(rest, 1), 5)
        T.set_drafted(m, end - 1, T.ZERO + N.minus(rest, wrapping_multiply(tens, 10)))
        for place in range(end - 2, end - 1 - _DIGITS, -1):
            T.set_drafted(m, place, T.ZERO + remainder(tens, 10))
            tens = quotient(tens, 10)
        end -= _DIGITS


@kernel
def _spell(m: Memory, a: int, end: int, divisors: int, level: int, free: int) -> None:
    """Over zeros, before the place `end`. The divisor of each level is the square of the one before."""
    if m[a] < WORTH_HALVING or level < 0:
        _spell_short(m, a, end)
    elif m[m[divisors + 8 * level] + 16] >= m[a]:
        _spell(m, a, end, divisors, level - 1, free)
    else:
        divide(m, a, m[divisors + 8 * level], free)
        _spell(m, free, end - (_DIGITS << level), divisors, level, N.after(m, free))
        _spell(m, a, end, divisors, level - 1, free)


@kernel
def put_digits(m: Memory, a: int, free: int) -> None:
    """Of a magnitude that is not 0, which is lost."""
    start = m[T.DRAFTED]
    end = start + quotient(m[a] * 19266, 1000) + _DIGITS + 1
    if end >= m[T.ROOM]:
        T.spoil(m)
        return
    divisors = free
    ten = divisors + 8 * _MOST_LEVELS
    m[ten] = 1
    m[ten + 8] = _BASE
    level = -1
    while m[a] >= WORTH_HALVING:
        level += 1
        m[divisors + 8 * level] = N.after(m, ten)
        free = prepare(m, ten, N.after(m, ten))
        if 4 * m[ten] > m[a]:
            break
        multiply(m, ten, ten, free)
        ten = free
    for place in range(start, end, 1):
        T.set_drafted(m, place, T.ZERO)
    _spell(m, a, end, divisors, level, free)
    first = start
    while character(m, L.DRAFT, first) == T.ZERO:
        first += 1
    for place in range(first, end, 1):
        T.set_drafted(m, start + place - first, character(m, L.DRAFT, place))
    m[T.DRAFTED] = start + end - first
