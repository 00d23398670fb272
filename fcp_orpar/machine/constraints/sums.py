"""Linear constraints. The data is a coefficient for each variable, none of them zero, and then the total.

Domains only shrink, so once a sum cannot overflow a word it never will, and it changes to a kind that does
not check.
"""

from __future__ import annotations

from fcp_orpar.machine.cells import NIL, small
from fcp_orpar.machine.constraints import kinds as K
from fcp_orpar.machine.constraints.bounds import (
    INF,
    MINUS_ONE,
    ONE,
    ZERO,
    ceiling_quotient,
    floor_quotient,
    greatest,
    less,
    magnitude,
    minus,
    negated,
    plus,
    residue,
    sign,
    signed,
    times,
)
from fcp_orpar.machine.constraints.domains import is_fixed
from fcp_orpar.machine.constraints.images import keep_related
from fcp_orpar.machine.constraints.narrowing import at_least, at_most, fix, lower_max, raise_min, remove
from fcp_orpar.machine.constraints.records import HOLES, KIND, MAX, MIN, VARIABLES, WIDTH, retire
from fcp_orpar.machine.kernel import Memory, inline, kernel, quotient
from fcp_orpar.machine.primitives.constraints import STEPS
from fcp_orpar.machine.state import assign

_LARGEST_WORD_SUM = small(1 << 58)


@kernel
def _fits_words(m: Memory, p: int) -> bool:
    width = m[p + WIDTH] >> 3
    total = magnitude(m, m[p + VARIABLES + 2 * width])
    for slot in range(p + VARIABLES, p + VARIABLES + width, 8):
        largest = greatest(m, ONE, greatest(m, negated(m, m[m[slot] + MIN]), m[m[slot] + MAX]))
        total = plus(m, total, times(m, magnitude(m, m[slot + width]), largest))
        if not less(m, total, _LARGEST_WORD_SUM):
            return False
    return True


@inline
def _least_term(m: Memory, x: int, factor: int) -> int:
    return times(m, factor, m[x + MIN] if sign(m, factor) > 0 else m[x + MAX])


@kernel
def _bound_sum(m: Memory, p: int, direction: int) -> bool:
    """The sum is at most the total, or with a negative direction at least."""
    width = m[p + WIDTH] >> 3
    m[STEPS] += width >> 2
    slack = signed(m, m[p + VARIABLES + 2 * width], direction)
    unbounded = 0
    for slot in range(p + VARIABLES, p + VARIABLES + width, 8):
        term = _least_term(m, m[slot], signed(m, m[slot + width], direction))
        if term != INF:
            slack = minus(m, slack, term)
        elif unbounded != 0:
            return True
        else:
            unbounded = slot
    for slot in range(p + VARIABLES, p + VARIABLES + width, 8):
        if unbounded == 0 or slot == unbounded:
            x = m[slot]
            factor = signed(m, m[slot + width], direction)
            room = slack if unbounded != 0 else plus(m, slack, _least_term(m, x, factor))
            if sign(m, factor) > 0:
                if not at_most(m, x, floor_quotient(m, room, factor)):
                    return False
            elif not at_least(m, x, ceiling_quotient(m, room, factor)):
                return False
    return True


@inline
def _is_unit(factor: int) -> bool:
    return factor == ONE or factor == MINUS_ONE


@kernel
def _relate_last_two(m: Memory, p: int) -> bool:
    """Once two variables are left, holes pass between them where they do in SWI-Prolog."""
    width = m[p + WIDTH] >> 3
    total = m[p + VARIABLES + 2 * width]
    first = 0
    second = 0
    for slot in range(p + VARIABLES, p + VARIABLES + width, 8):
        if is_fixed(m, m[slot]):
            total = minus(m, total, times(m, m[slot + width], m[m[slot] + MIN]))
        elif second != 0:
            return True
        else:
            second = first
            first = slot
    if second == 0:
        return True
    if _is_unit(m[second + width]):
        swapped = first
        first = second
        second = swapped
    a = m[first + width]
    b = m[second + width]
    if m[first] == m[second]:
        b = plus(m, a, b)
        if b == ZERO:
            return total == ZERO
        return residue(m, total, b) == ZERO and fix(m, m[first], floor_quotient(m, total, b))
    if not _is_unit(a):
        while b != ZERO:
            rest = residue(m, a, b)
            a = b
            b = rest
        return residue(m, total, a) == ZERO
    if not (_is_unit(b) or (total == ZERO and width == 16)):
        return True
    if m[m[first] + HOLES] == NIL and m[m[second] + HOLES] == NIL:
        return True
    return keep_related(m, m[first], m[second], signed(m, b, -(a >> 3)), signed(m, total, a >> 3))


@inline
def _whole_steps(room: int, factor: int) -> int:
    return room if factor == 1 else quotient(room, factor)


@kernel
def words_equal(m: Memory, p: int) -> bool:
    width = m[p + WIDTH] >> 3
    start = p + VARIABLES
    m[STEPS] += width >> 5
    rise = m[start + 2 * width] >> 3  # how far the sum is to be above its least value
    spread = 0
    widest = 0
    unfixed = 0
    for slot in range(start, start + width, 8):
        low = (m[slot + width] >> 3) * (m[m[slot] + MIN] >> 3)
        high = (m[slot + width] >> 3) * (m[m[slot] + MAX] >> 3)
        rise -= min(low, high)
        spread += max(low, high) - min(low, high)
        widest = max(widest, max(low, high) - min(low, high))
        unfixed += 1 if low != high else 0
    fall = spread - rise
    if widest <= min(rise, fall):
        return unfixed != 2 or _relate_last_two(m, p)
    if rise < 0 or fall < 0:
        return False
    for slot in range(start, start + width, 8):
        x = m[slot]
        low = m[x + MIN]
        high = m[x + MAX]
        factor = m[slot + width] >> 3
        up = rise if factor > 0 else fall
        factor = max(factor, -factor)
        reach = factor * (high - low >> 3)
        if reach > up and not lower_max(m, x, low + 8 * _whole_steps(up, factor)):
            return False
        if reach > spread - up and not raise_min(m, x, high - 8 * _whole_steps(spread - up, factor)):
            return False
    return unfixed != 2 or widest < 1 << 10 or _relate_last_two(m, p)


@kernel
def words_at_most(m: Memory, p: int) -> bool:
    width = m[p + WIDTH] >> 3
    start = p + VARIABLES
    m[STEPS] += width >> 5
    slack = m[start + 2 * width] >> 3
    spread = 0
    widest = 0
    for slot in range(start, start + width, 8):
        low = (m[slot + width] >> 3) * (m[m[slot] + MIN] >> 3)
        high = (m[slot + width] >> 3) * (m[m[slot] + MAX] >> 3)
        slack -= min(low, high)
        spread += max(low, high) - min(low, high)
        widest = max(widest, max(low, high) - min(low, high))
    if widest <= slack:
        return spread > slack or retire(m, p)
    if slack < 0:
        return False
    for slot in range(start, start + width, 8):
        x = m[slot]
        factor = m[slot + width] >> 3
        if max(factor, -factor) * (m[x + MAX] - m[x + MIN] >> 3) > slack:
            if factor > 0:
                lower_max(m, x, m[x + MIN] + 8 * _whole_steps(slack, factor))
            else:
                raise_min(m, x, m[x + MAX] - 8 * _whole_steps(slack, -factor))
    return True


@kernel
def sum_equal(m: Memory, p: int) -> bool:
    if _fits_words(m, p):
        assign(m, p + KIND, small(K.WORDS_EQUAL))
        return words_equal(m, p)
    return _bound_sum(m, p, 1) and _bound_sum(m, p, -1) and _relate_last_two(m, p)


@kernel
def sum_at_most(m: Memory, p: int) -> bool:
    if _fits_words(m, p):
        assign(m, p + KIND, small(K.WORDS_AT_MOST))
        return words_at_most(m, p)
    return _bound_sum(m, p, 1)


@kernel
def sum_different(m: Memory, p: int) -> bool:
    width = m[p + WIDTH] >> 3
    total = m[p + VARIABLES + 2 * width]
    last = 0
    for slot in range(p + VARIABLES, p + VARIABLES + width, 8):
        if is_fixed(m, m[slot]):
            total = minus(m, total, times(m, m[slot + width], m[m[slot] + MIN]))
        elif last != 0:
            return True
        else:
            last = slot
    if last == 0:
        return total != ZERO
    factor = m[last + width]
    retire(m, p)
    return residue(m, total, factor) != ZERO or remove(m, m[last], floor_quotient(m, total, factor))
