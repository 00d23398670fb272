"""Propagators for z = f(x, y): products, quotients, remainders, extremes and the rest, mostly by bounds.

A `side` of 1 or -1 looks at a variable or at its negation, so that one case stands for its mirror image too.
"""

from __future__ import annotations

from fcp_orpar.machine.cells import NIL, functor_of
from fcp_orpar.machine.constraints import domains as D
from fcp_orpar.machine.constraints.bounds import (
    INF,
    ONE,
    SUP,
    ZERO,
    after,
    before,
    ceiling_quotient,
    compute,
    floor_quotient,
    greatest,
    is_infinite,
    least,
    less,
    minus,
    negated,
    plus,
    residue,
    sign,
    signed,
    times,
)
from fcp_orpar.machine.constraints.comparisons import FOURTH, A, B, C
from fcp_orpar.machine.constraints.domains import is_fixed
from fcp_orpar.machine.constraints.images import (
    join_runs,
    keep_equal,
    keep_related,
    reverse_cells,
    unite_runs,
)
from fcp_orpar.machine.constraints.narrowing import fix, keep_runs, remove, within
from fcp_orpar.machine.constraints.records import HOLES, MAX, MIN, retire
from fcp_orpar.machine.kernel import Memory, inline, kernel
from fcp_orpar.machine.numbers import arithmetic as N
from fcp_orpar.machine.primitives.constraints import RUNS


@kernel
def low(m: Memory, x: int, side: int) -> int:
    return m[x + MIN] if side > 0 else negated(m, m[x + MAX])


@kernel
def high(m: Memory, x: int, side: int) -> int:
    return m[x + MAX] if side > 0 else negated(m, m[x + MIN])


@kernel
def confine(m: Memory, x: int, side: int, first: int, last: int) -> bool:
    return within(m, x, first, last) if side > 0 else within(m, x, negated(m, last), negated(m, first))


@kernel
def farthest(m: Memory, x: int) -> int:
    return greatest(m, high(m, x, 1), high(m, x, -1))


@kernel
def nearest(m: Memory, x: int) -> int:
    """How close to zero its bounds let it come."""
    return greatest(m, ZERO, greatest(m, low(m, x, 1), low(m, x, -1)))


@kernel
def _add_run(m: Memory, end: int, side: int, first: int, last: int) -> int:
    m[end] = first if side > 0 else negated(m, last)
    m[end + 8] = last if side > 0 else negated(m, first)
    return end if less(m, last, first) else end + 16


@kernel
def _keep_hull(m: Memory, x: int, end: int) -> bool:
    start = m[RUNS]
    return end > start and within(
        m, x, least(m, m[start], m[end - 16]), greatest(m, m[start + 8], m[end - 8])
    )


@kernel
def _keep_cofactors(m: Memory, x: int, z: int, y: int) -> bool:
    """x = z / y."""
    if D.contains(m, z, ZERO) and D.contains(m, y, ZERO):
        return True
    end = m[RUNS]
    for side in range(-1, 2, 2):
        most = high(m, y, side)
        if sign(m, most) > 0:
            fewest = greatest(m, ONE, low(m, y, side))
            first = ceiling_quotient(m, m[z + MIN], most if sign(m, m[z + MIN]) >= 0 else fewest)
            last = floor_quotient(m, m[z + MAX], fewest if sign(m, m[z + MAX]) >= 0 else most)
            end = _add_run(m, end, side, first, last)
    return _keep_hull(m, x, end)


@kernel
def product(m: Memory, p: int) -> bool:
    x = m[p + B] if is_fixed(m, m[p + A]) else m[p + A]
    y = m[p + A] + m[p + B] - x
    z = m[p + C]
    if is_fixed(m, y):
        if is_fixed(m, x) or m[y + MIN] == ZERO:
            return retire(m, p) and fix(m, z, times(m, m[x + MIN], m[y + MIN]))
        if m[x + HOLES] != NIL or m[z + HOLES] != NIL:
            return keep_related(m, z, x, m[y + MIN], ZERO)
    a = times(m, m[x + MIN], m[y + MIN])
    b = times(m, m[x + MIN], m[y + MAX])
    c = times(m, m[x + MAX], m[y + MIN])
    d = times(m, m[x + MAX], m[y + MAX])
    first = least(m, least(m, a, b), least(m, c, d))
    if not within(m, z, first, greatest(m, greatest(m, a, b), greatest(m, c, d))):
        return False
    if not D.contains(m, z, ZERO) and not (remove(m, x, ZERO) and remove(m, y, ZERO)):
        return False
    return _keep_cofactors(m, x, z, y) and _keep_cofactors(m, y, z, x)


@kernel
def _divided(m: Memory, a: int, divisor: int, floored: bool) -> int:
    """The divisor is positive."""
    return floor_quotient(m, a, divisor) if floored or sign(m, a) >= 0 else ceiling_quotient(m, a, divisor)


@kernel
def _first_dividend(m: Memory, z: int, divisor: int, floored: bool) -> int:
    if floored or sign(m, z) > 0:
        return times(m, z, divisor)
    return after(m, times(m, before(m, z), divisor))


@kernel
def _last_dividend(m: Memory, z: int, divisor: int, floored: bool) -> int:
    return before(m, _first_dividend(m, after(m, z), divisor, floored))


@kernel
def _keep_quotients(m: Memory, z: int, x: int, divisor: int, floored: bool) -> bool:
    """Holes pass both ways."""
    start = m[RUNS]
    end = D.list_runs(m, x, start)
    side = sign(m, divisor)
    for address in range(start, end, 8):
        m[address] = _divided(m, signed(m, m[address], side), signed(m, divisor, side), floored)
    if side < 0:
        reverse_cells(m, start, end)
    if not keep_runs(m, z, start, join_runs(m, start, end)):
        return False
    divisor = signed(m, divisor, side)
    end = D.list_runs(m, z, start)
    for run in range(start, end, 16):
        m[run] = signed(m, _first_dividend(m, m[run], divisor, floored), side)
        m[run + 8] = signed(m, _last_dividend(m, m[run + 8], divisor, floored), side)
    if side < 0:
        reverse_cells(m, start, end)
    return keep_runs(m, x, start, end)


@kernel
def quotient(m: Memory, p: int) -> bool:
    """`//`, or `div` if the data is 1. The library has taken 0 from y."""
    x = m[p + A]
    y = m[p + B]
    z = m[p + C]
    floored = m[p + FOURTH] == ONE
    if x == y:
        return retire(m, p) and fix(m, z, ONE)
    if is_fixed(m, y):
        return _keep_quotients(m, z, x, m[y + MIN], floored)
    for step in range(0, 2, 1):
        end = m[RUNS]
        for side in range(-1, 2, 2):
            most = high(m, y, side)
            if sign(m, most) <= 0:
                continue
            fewest = greatest(m, ONE, low(m, y, side))
            if step == 0:
                first = low(m, x, side)
                last = high(m, x, side)
                first = _divided(m, first, most if sign(m, first) >= 0 else fewest, floored)
                last = _divided(m, last, fewest if sign(m, last) >= 0 else most, floored)
                end = _add_run(m, end, 1, first, last)
            else:
                first = _first_dividend(m, m[z + MIN], fewest if sign(m, m[z + MIN]) > 0 else most, floored)
                last = _last_dividend(m, m[z + MAX], most if sign(m, m[z + MAX]) >= 0 else fewest, floored)
                end = _add_run(m, end, side, first, last)
        if not _keep_hull(m, z if step == 0 else x, end):
            return False
    if sign(m, m[x + MIN]) < 0 or sign(m, m[z + MIN]) < 0:
        return True
    last = SUP if m[z + MIN] == ZERO else floor_quotient(m, m[x + MAX], m[z + MIN])
    if sign(m, m[y + MIN]) < 0 and m[z + MIN] == ZERO:
        return True
    return within(m, y, after(m, floor_quotient(m, m[x + MIN], after(m, m[z + MAX]))), last)


@kernel
def _keep_residues(m: Memory, x: int, modulus: int, z: int, side: int) -> bool:
    """z = x mod modulus, which is positive. The bounds of x move to where z allows."""
    first = low(m, x, side)
    last = high(m, x, side)
    if not is_infinite(first):
        rest = residue(m, first, modulus)
        period = minus(m, first, rest)
        if less(m, minus(m, last, period), modulus):
            return confine(m, z, side, rest, minus(m, last, period)) and confine(
                m, x, side, plus(m, period, low(m, z, side)), plus(m, period, high(m, z, side))
            )
        if less(m, high(m, z, side), rest):
            period = plus(m, period, modulus)
        first = plus(m, period, low(m, z, side))
    if not is_infinite(last):
        rest = residue(m, last, modulus)
        period = minus(m, last, rest)
        if less(m, rest, low(m, z, side)):
            period = minus(m, period, modulus)
        last = plus(m, period, high(m, z, side))
    return confine(m, x, side, first, last)


@inline
def _modulo(m: Memory, x: int, y: int, z: int) -> bool:
    first = least(m, ZERO, after(m, m[y + MIN]))
    if not within(m, z, first, greatest(m, ZERO, before(m, m[y + MAX]))):
        return False
    for side in range(-1, 2, 2):
        if sign(m, low(m, z, side)) > 0 and not confine(m, y, side, after(m, low(m, z, side)), SUP):
            return False
        if sign(m, low(m, y, side)) > 0:
            if sign(m, low(m, x, side)) >= 0:
                if less(m, high(m, x, side), low(m, y, side)):
                    return keep_equal(m, x, z)
                if not (
                    confine(m, z, side, INF, high(m, x, side)) and confine(m, x, side, low(m, z, side), SUP)
                ):
                    return False
                is_reduced = less(m, high(m, z, side), low(m, x, side))
                if is_reduced and not confine(m, y, side, INF, minus(m, high(m, x, side), low(m, z, side))):
                    return False
            if is_fixed(m, y):
                return _keep_residues(m, x, low(m, y, side), z, side)
    return True


@inline
def _truncated_remainder(m: Memory, x: int, y: int, z: int) -> bool:
    modulus = farthest(m, y)
    for side in range(-1, 2, 2):
        if not confine(m, z, side, INF, least(m, before(m, modulus), greatest(m, ZERO, high(m, x, side)))):
            return False
        if sign(m, low(m, z, side)) > 0 and not confine(m, x, side, low(m, z, side), SUP):
            return False
    side = 1 if sign(m, m[x + MIN]) >= 0 else -1
    if is_fixed(m, y) and sign(m, low(m, x, side)) >= 0:
        return confine(m, z, side, ZERO, SUP) and _keep_residues(m, x, farthest(m, y), z, side)
    return True


@kernel
def remainder(m: Memory, p: int) -> bool:
    """`rem`, or `mod` if the data is 1. The library has taken 0 from y."""
    x = m[p + A]
    y = m[p + B]
    z = m[p + C]
    floored = m[p + FOURTH] == ONE
    if is_fixed(m, x) and is_fixed(m, y):
        return fix(m, z, compute(m, N.MOD if floored else N.REM, m[x + MIN], m[y + MIN]))
    if x == y:
        return retire(m, p) and fix(m, z, ZERO)
    return y != z and (_modulo(m, x, y, z) if floored else _truncated_remainder(m, x, y, z))


@kernel
def extreme(m: Memory, p: int) -> bool:
    """The maximum, or the minimum if the data is -1."""
    x = m[p + A]
    y = m[p + B]
    z = m[p + C]
    side = m[p + FOURTH] >> 3
    first = greatest(m, low(m, x, side), low(m, y, side))
    if not confine(m, z, side, first, greatest(m, high(m, x, side), high(m, y, side))):
        return False
    if x == y or less(m, high(m, x, side), low(m, z, side)):
        return keep_equal(m, y, z) and confine(m, x, side, INF, high(m, z, side))
    if less(m, high(m, y, side), low(m, z, side)):
        return keep_equal(m, x, z)
    return confine(m, x, side, INF, high(m, z, side)) and confine(m, y, side, INF, high(m, z, side))


@kernel
def absolute(m: Memory, p: int) -> bool:
    """z = abs(x), with their holes."""
    x = m[p + A]
    z = m[p + B]
    start = m[RUNS]
    end = D.list_runs(m, x, start)
    for run in range(start, end, 16):
        first = m[run]
        m[run] = greatest(m, ZERO, greatest(m, first, negated(m, m[run + 8])))
        m[run + 8] = greatest(m, negated(m, first), m[run + 8])
    if not keep_runs(m, z, start, unite_runs(m, start, end)):
        return False
    middle = D.list_runs(m, z, start)
    for address in range(start, middle, 8):
        m[address] = negated(m, m[address])
    reverse_cells(m, start, middle)
    return keep_runs(m, x, start, join_runs(m, start, D.list_runs(m, z, middle)))


@kernel
def function(m: Memory, p: int) -> bool:
    """Any other, once x and y are known. The data is a term with the evaluable's name."""
    x = m[p + A]
    y = m[p + B]
    if not (is_fixed(m, x) and is_fixed(m, y)):
        return True
    return fix(m, m[p + C], compute(m, functor_of(m, m[p + FOURTH]), m[x + MIN], m[y + MIN]))
