"""Propagators that compare two variables, those that say whether a comparison holds, and the connectives.

Each returns False on failure. It need not reach a fixpoint, since its own changes wake it again.
"""

from __future__ import annotations

from fcp_orpar.machine.cells import LIST, tag
from fcp_orpar.machine.constraints import domains as D
from fcp_orpar.machine.constraints.bounds import (
    MINUS_ONE,
    ONE,
    ZERO,
    are_small,
    before,
    equal,
    less,
    minus,
    plus,
    sign,
)
from fcp_orpar.machine.constraints.domains import NEAR, is_fixed
from fcp_orpar.machine.constraints.images import keep_equal, keep_related
from fcp_orpar.machine.constraints.narrowing import (
    at_least,
    at_most,
    exclude,
    fix,
    keep_runs,
    remove,
    remove_between,
)
from fcp_orpar.machine.constraints.records import FIRST, MAX, MIN, VARIABLES, data_of, head, retire, tail
from fcp_orpar.machine.kernel import Memory, inline, kernel, rare, unlikely
from fcp_orpar.machine.primitives.constraints import RUNS, STEPS
from fcp_orpar.machine.state import deref

# The first fields of a propagator's variables and data.
A, B, C, FOURTH, FIFTH = range(VARIABLES, VARIABLES + 40, 8)


@inline
def _differ(m: Memory, x: int, y: int, offset: int) -> bool:
    if is_fixed(m, x):
        return exclude(m, y, minus(m, m[x + MIN], offset))
    if is_fixed(m, y):
        return exclude(m, x, plus(m, m[y + MIN], offset))
    return x != y or offset != ZERO


@inline
def different(m: Memory, p: int) -> bool:
    """x != y + c"""
    return _differ(m, m[p + A], m[p + B], m[p + C])


@inline
def exclude_from_other(m: Memory, p: int, x: int) -> bool:
    """Likewise, when `x` has been fixed."""
    value = m[x + MIN]
    offset = m[p + C]
    first = m[p + A]
    if unlikely(not are_small(value, offset) or max(value, offset) >= NEAR or min(value, offset) <= -NEAR):
        return _differ_slowly(m, p)
    shift = offset - ZERO
    return exclude(m, first + m[p + B] - x, value + (-shift if first == x else shift))


@rare
def _differ_slowly(m: Memory, p: int) -> bool:
    return different(m, p)


@inline
def exclude_from_others(m: Memory, p: int, x: int) -> bool:
    """For all_different, when `x` has been fixed."""
    value = m[x + MIN]
    end = data_of(m, p)
    m[STEPS] += end - p >> 5
    seen = False
    for slot in range(p + VARIABLES, end, 8):
        if m[slot] == x and not seen:
            seen = True
        elif not exclude(m, m[slot], value):
            return False
    return True


@kernel
def all_different(m: Memory, p: int) -> bool:
    for slot in range(p + VARIABLES, data_of(m, p), 8):
        if is_fixed(m, m[slot]) and not exclude_from_others(m, p, m[slot]):
            return False
    return True


@inline
def _order(m: Memory, x: int, y: int, offset: int) -> bool:
    if x == y:
        return sign(m, offset) >= 0
    return at_most(m, x, plus(m, m[y + MAX], offset)) and at_least(m, y, minus(m, m[x + MIN], offset))


@inline
def not_above(m: Memory, p: int) -> bool:
    """x <= y + c"""
    return _order(m, m[p + A], m[p + B], m[p + C])


@kernel
def order(m: Memory, x: int, y: int, offset: int) -> bool:
    return _order(m, x, y, offset)


@inline
def _conclude(m: Memory, p: int, truth: int) -> bool:
    return retire(m, p) and fix(m, m[p + A], truth)


@inline
def _opposite(truth: int) -> int:
    return ZERO + ONE - truth


@inline
def if_value(m: Memory, p: int) -> bool:
    """b is the truth value that follows c just if x = c."""
    b = m[p + A]
    x = m[p + B]
    value = m[p + C]
    truth = m[p + FOURTH]
    if is_fixed(m, b):
        return retire(m, p) and (fix(m, x, value) if m[b + MIN] == truth else remove(m, x, value))
    if not D.has(m, x, value):
        return _conclude(m, p, _opposite(truth))
    return not is_fixed(m, x) or _conclude(m, p, truth)


@kernel
def if_equal(m: Memory, p: int) -> bool:
    """b is the truth value that follows c just if x = y + c."""
    b = m[p + A]
    x = m[p + B]
    y = m[p + C]
    offset = m[p + FOURTH]
    truth = m[p + FIFTH]
    if x == y:
        return _conclude(m, p, truth if offset == ZERO else _opposite(truth))
    if is_fixed(m, b):
        if m[b + MIN] != truth:
            return _differ(m, x, y, offset)
        return keep_equal(m, x, y) if offset == ZERO else keep_related(m, x, y, ONE, offset)
    low = plus(m, m[y + MIN], offset)
    if is_fixed(m, x):
        if is_fixed(m, y) and equal(m, m[x + MIN], low):
            return _conclude(m, p, truth)
        possible = D.contains(m, y, minus(m, m[x + MIN], offset))
    elif is_fixed(m, y):
        possible = D.contains(m, x, low)
    else:
        possible = not less(m, m[x + MAX], low) and not less(m, plus(m, m[y + MAX], offset), m[x + MIN])
    return possible or _conclude(m, p, _opposite(truth))


@kernel
def if_at_most(m: Memory, p: int) -> bool:
    """b is 1 just if x <= y + c."""
    b = m[p + A]
    x = m[p + B]
    y = m[p + C]
    offset = m[p + FOURTH]
    if x == y:
        return _conclude(m, p, ONE if sign(m, offset) >= 0 else ZERO)
    if not less(m, plus(m, m[y + MIN], offset), m[x + MAX]):
        return _conclude(m, p, ONE)
    if less(m, plus(m, m[y + MAX], offset), m[x + MIN]):
        return _conclude(m, p, ZERO)
    if not is_fixed(m, b):
        return True
    return _order(m, x, y, offset) if m[b + MIN] == ONE else _order(m, y, x, minus(m, MINUS_ONE, offset))


@kernel
def read_runs(m: Memory, runs: int) -> int:
    """Write out the library's list of `Low-High`, and return the end."""
    address = m[RUNS]
    while tag(runs) == LIST:
        m[address] = deref(m, m[head(m, runs) + FIRST])
        m[address + 8] = deref(m, m[head(m, runs) + FIRST + 8])
        address += 16
        runs = tail(m, runs)
    m[STEPS] += address - m[RUNS] >> 6
    return address


@kernel
def _meets(m: Memory, x: int, runs: int) -> bool:
    for run in range(m[RUNS], read_runs(m, runs), 16):
        if less(m, m[run + 8], m[x + MIN]) or less(m, m[x + MAX], m[run]):
            continue
        if not less(m, m[x + MIN], m[run]) or not less(m, m[run + 8], D.next_member(m, x, m[run])):
            return True
    return False


@kernel
def if_within(m: Memory, p: int) -> bool:
    """b is 1 just if x is in a list of runs. The list of all other integers follows that one."""
    b = m[p + A]
    x = m[p + B]
    if is_fixed(m, b):
        end = read_runs(m, m[p + C] if m[b + MIN] == ONE else m[p + FOURTH])
        return retire(m, p) and keep_runs(m, x, m[RUNS], end)
    if not _meets(m, x, m[p + C]):
        return _conclude(m, p, ZERO)
    return _meets(m, x, m[p + FOURTH]) or _conclude(m, p, ONE)


@inline
def _rows(m: Memory, x: int, when_true: int) -> int:
    return 0xFF if not is_fixed(m, x) else (when_true if m[x + MIN] == ONE else 0xFF - when_true)


@inline
def _follow(m: Memory, x: int, rows: int, when_true: int) -> bool:
    if is_fixed(m, x) or (rows & when_true != 0 and rows & ~when_true != 0):
        return True
    return fix(m, x, ONE if rows & when_true != 0 else ZERO)


@kernel
def connective(m: Memory, p: int) -> bool:
    """b = f(x, y). The data has bit 2x + y set where f is true. Here a row is 4b + 2x + y."""
    b = m[p + A]
    x = m[p + B]
    y = m[p + C]
    table = m[p + FOURTH] >> 3
    rows = (table << 4 | 15 - table) & _rows(m, b, 0xF0) & _rows(m, x, 0xCC) & _rows(m, y, 0xAA)
    if x == y:
        rows &= 0x99
    return rows != 0 and _follow(m, b, rows, 0xF0) and _follow(m, x, rows, 0xCC) and _follow(m, y, rows, 0xAA)


@inline
def _can_precede(m: Memory, x: int, duration: int, y: int) -> bool:
    return not less(m, m[y + MAX], plus(m, m[x + MIN], duration))


@kernel
def apart(m: Memory, p: int) -> bool:
    """x + c <= y, or y + d <= x."""
    x = m[p + A]
    y = m[p + B]
    if not _can_precede(m, x, m[p + C], y):
        return _order(m, y, x, minus(m, ZERO, m[p + FOURTH]))
    return _can_precede(m, y, m[p + FOURTH], x) or _order(m, x, y, minus(m, ZERO, m[p + C]))


@kernel
def distant(m: Memory, p: int) -> bool:
    """abs(x - y) >= c, which is positive."""
    x = m[p + A] if is_fixed(m, m[p + A]) else m[p + B]
    y = m[p + A] + m[p + B] - x
    if not is_fixed(m, x):
        return x != y
    reach = before(m, m[p + C])
    return retire(m, p) and remove_between(m, y, minus(m, m[x + MIN], reach), plus(m, m[x + MIN], reach))


@kernel
def ordering(m: Memory, p: int) -> bool:
    """s is the sign of x - y."""
    s = m[p + A]
    x = m[p + B]
    y = m[p + C]
    if x == y or less(m, m[x + MAX], m[y + MIN]) or less(m, m[y + MAX], m[x + MIN]):
        return _conclude(m, p, ZERO if x == y else (MINUS_ONE if less(m, m[x + MAX], m[y + MIN]) else ONE))
    if not is_fixed(m, s):
        return not (is_fixed(m, x) and is_fixed(m, y)) or _conclude(m, p, ZERO)
    if m[s + MIN] == ZERO:
        return keep_equal(m, x, y)
    return order(m, y, x, MINUS_ONE) if m[s + MIN] == ONE else order(m, x, y, MINUS_ONE)


@kernel
def lexicographic(m: Memory, p: int) -> bool:
    """The first half of the variables is not after the second. Only the first pair still open is pruned."""
    half = data_of(m, p) - p - VARIABLES >> 1
    for slot in range(p + VARIABLES, p + VARIABLES + half, 8):
        x = m[slot]
        y = m[slot + half]
        if not order(m, x, y, ZERO):
            return False
        if less(m, m[x + MAX], m[y + MIN]):
            break
        if x != y and not (is_fixed(m, x) and is_fixed(m, y)):
            return True
    return retire(m, p)
