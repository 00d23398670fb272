"""The propagator for z = x ^ y. As in SWI-Prolog, a negative exponent is allowed if x is -1, 0 or 1."""

from __future__ import annotations

from fcp_orpar.machine.cells import INT, small, tag
from fcp_orpar.machine.constraints import domains as D
from fcp_orpar.machine.constraints.bounds import (
    MINUS_ONE,
    ONE,
    SUP,
    TWO,
    ZERO,
    after,
    before,
    compute,
    floor_quotient,
    greatest,
    is_infinite,
    least,
    less,
    negated,
    plus,
    residue,
    sign,
    times,
)
from fcp_orpar.machine.constraints.comparisons import A, B, C
from fcp_orpar.machine.constraints.domains import is_fixed
from fcp_orpar.machine.constraints.functions import farthest, nearest
from fcp_orpar.machine.constraints.images import keep_equal
from fcp_orpar.machine.constraints.narrowing import fix, remove_between, within
from fcp_orpar.machine.constraints.records import MAX, MIN, retire
from fcp_orpar.machine.kernel import Memory, inline, kernel, leading_zeros, quotient
from fcp_orpar.machine.numbers import arithmetic as N
from fcp_orpar.machine.numbers.bigs import word_at, words_in
from fcp_orpar.machine.primitives.constraints import TROUBLE

_MOST_BITS = 1 << 14  # of a power that is worked out only to be a bound


@kernel
def _bits(m: Memory, natural: int) -> int:
    words = words_in(m, natural)
    return 64 * words - leading_zeros(word_at(m, natural, words - 1))


@kernel
def _raised(m: Memory, base: int, exponent: int, otherwise: int) -> int:
    """A power of two bounds that are not negative, or `otherwise` if that is vast."""
    if exponent == ZERO or base == ZERO or base == ONE:
        return ONE if exponent == ZERO else base
    if exponent == TWO and tag(base) == INT:
        return times(m, base, base)
    if is_infinite(base) or tag(exponent) != INT or exponent >> 3 > quotient(_MOST_BITS, _bits(m, base)):
        return otherwise
    return compute(m, N.RAISE, base, exponent)


@kernel
def _root(m: Memory, natural: int, degree: int) -> int:
    """Rounded down, by Newton's method from above. The degree is positive."""
    if natural == ZERO or natural == SUP:
        return natural
    if not less(m, degree, small(_bits(m, natural))):
        return ONE
    root = compute(m, N.LEFT, ONE, small(quotient(_bits(m, natural) - 1, degree >> 3) + 1))
    while True:
        share = floor_quotient(m, natural, compute(m, N.RAISE, root, before(m, degree)))
        closer = floor_quotient(m, plus(m, times(m, before(m, degree), root), share), degree)
        if not less(m, closer, root) or closer == ZERO:
            return root
        root = closer


@kernel
def _root_above(m: Memory, natural: int, degree: int) -> int:
    return ZERO if natural == ZERO else after(m, _root(m, before(m, natural), degree))


@kernel
def _logarithm(m: Memory, natural: int, base: int) -> int:
    """Rounded down, and -1 for 0. The base is 2 or more."""
    if natural == SUP:
        return SUP
    count = -1
    while natural != ZERO and m[TROUBLE] == 0:
        natural = floor_quotient(m, natural, base)
        count += 1
    return small(count)


@kernel
def _odd_power(m: Memory, base: int, degree: int, upward: bool) -> int:
    if sign(m, base) < 0:
        return negated(m, _odd_power(m, negated(m, base), degree, not upward))
    return _raised(m, base, degree, SUP if upward else base)


@kernel
def _odd_root(m: Memory, bound: int, degree: int, upward: bool) -> int:
    if sign(m, bound) < 0:
        return negated(m, _odd_root(m, negated(m, bound), degree, not upward))
    return _root_above(m, bound, degree) if upward else _root(m, bound, degree)


@inline
def _with_exponent(m: Memory, x: int, degree: int, z: int) -> bool:
    if degree == ONE:
        return keep_equal(m, x, z)
    if residue(m, degree, TWO) == ONE:
        if not within(
            m, z, _odd_power(m, m[x + MIN], degree, False), _odd_power(m, m[x + MAX], degree, True)
        ):
            return False
        return within(m, x, _odd_root(m, m[z + MIN], degree, True), _odd_root(m, m[z + MAX], degree, False))
    near = nearest(m, x)
    if not within(m, z, _raised(m, near, degree, near), _raised(m, farthest(m, x), degree, SUP)):
        return False
    far = _root(m, m[z + MAX], degree)
    gap = before(m, _root_above(m, m[z + MIN], degree))
    return within(m, x, negated(m, far), far) and remove_between(m, x, negated(m, gap), gap)


@inline
def _by_magnitudes(m: Memory, x: int, y: int, z: int) -> bool:
    """Whatever the signs, abs(z) = abs(x) ^ y."""
    far = _raised(m, greatest(m, ONE, farthest(m, x)), greatest(m, ZERO, m[y + MAX]), SUP)
    first = negated(m, far)
    if sign(m, m[x + MIN]) >= 0:
        first = least(m, m[x + MIN], ONE)
        if sign(m, m[x + MIN]) > 0:
            first = _raised(m, m[x + MIN], greatest(m, ZERO, m[y + MIN]), ONE)
    if not within(m, z, first, far):
        return False
    if less(m, ONE, nearest(m, x)) and not within(m, y, ZERO, _logarithm(m, farthest(m, z), nearest(m, x))):
        return False
    if less(m, ONE, nearest(m, z)):
        fewest = ONE
        if less(m, ONE, farthest(m, x)):
            fewest = after(m, _logarithm(m, before(m, nearest(m, z)), farthest(m, x)))
        if not (within(m, y, fewest, SUP) and remove_between(m, x, MINUS_ONE, ONE)):
            return False
    if sign(m, m[y + MIN]) <= 0:
        return True
    far = _root(m, farthest(m, z), m[y + MIN])
    return within(m, x, negated(m, far), far)


@kernel
def power(m: Memory, p: int) -> bool:
    x = m[p + A]
    y = m[p + B]
    z = m[p + C]
    if sign(m, m[y + MAX]) < 0 and not within(m, x, MINUS_ONE, ONE):
        return False
    may_be_small = D.contains(m, x, ONE) or D.contains(m, x, ZERO) or D.contains(m, x, MINUS_ONE)
    if not (may_be_small or within(m, y, ZERO, SUP)):
        return False
    if (is_fixed(m, y) and m[y + MIN] == ZERO) or (is_fixed(m, x) and m[x + MIN] == ONE):
        return retire(m, p) and fix(m, z, ONE)
    if is_fixed(m, y):
        degree = m[y + MIN]
        if sign(m, degree) < 0 or (is_fixed(m, x) and less(m, farthest(m, x), TWO)):
            degree = plus(m, TWO, residue(m, degree, TWO))
            if sign(m, m[y + MIN]) < 0 and not within(m, x, MINUS_ONE, ONE):
                return False
        if is_fixed(m, x):
            return fix(m, z, compute(m, N.RAISE, m[x + MIN], degree))
        return _with_exponent(m, x, degree, z)
    return _by_magnitudes(m, x, y, z)
