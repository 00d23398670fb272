"""Bounds: integers of any size as cells, and the atoms `inf` and `sup`. Small integers are the quick case."""

from __future__ import annotations

from fcp_orpar.machine.cells import ATOM, BOX, INT, SMALL_MAX, SMALL_MIN, known_atom, small, tag
from fcp_orpar.machine.heap.unification import same_box
from fcp_orpar.machine.kernel import (
    Memory,
    add_overflows,
    inline,
    kernel,
    likely,
    multiply_overflows,
    quotient,
    rare,
    subtract_overflows,
)
from fcp_orpar.machine.numbers import arithmetic as N
from fcp_orpar.machine.numbers.bigs import is_negative
from fcp_orpar.machine.numbers.values import compare_numbers
from fcp_orpar.machine.primitives.constraints import STEPS, TROUBLE
from fcp_orpar.machine.state import has_room, out_of_memory

INF = known_atom("inf")
SUP = known_atom("sup")
ZERO = small(0)
ONE = small(1)
TWO = small(2)
MINUS_ONE = small(-1)
PAUSE = 1 << 19  # steps, after which propagation lets the machine poll


@rare
def give_up(m: Memory) -> int:
    """After a fault. The propagator goes on with nonsense, and then the primitive throws."""
    m[TROUBLE] = 1
    m[STEPS] += PAUSE
    return ONE


@kernel
def make_sure_of(m: Memory, size: int) -> bool:
    if has_room(m, size):
        return True
    out_of_memory(m)
    give_up(m)
    return False


@kernel
def compute(m: Memory, name: int, a: int, b: int) -> int:
    """Apply an evaluable to integers."""
    if m[TROUBLE] != 0:
        return ONE
    m[STEPS] += 4
    result = N.calculate(m, name, a, b)
    return give_up(m) if result == 0 else result


@inline
def are_small(a: int, b: int) -> bool:
    return ((a ^ INT) | (b ^ INT)) & 7 == 0


@inline
def is_infinite(bound: int) -> bool:
    return tag(bound) == ATOM


@rare
def _is_less(m: Memory, a: int, b: int) -> bool:
    if is_infinite(a) or is_infinite(b):
        return a != b and (a == INF or b == SUP)
    return compare_numbers(m, a, b) < 0


@inline
def less(m: Memory, a: int, b: int) -> bool:
    return a < b if likely(are_small(a, b)) else _is_less(m, a, b)


@inline
def equal(m: Memory, a: int, b: int) -> bool:
    return a == b or (tag(a) == BOX and tag(b) == BOX and same_box(m, a, b))


@kernel
def least(m: Memory, a: int, b: int) -> int:
    return b if less(m, b, a) else a


@kernel
def greatest(m: Memory, a: int, b: int) -> int:
    return b if less(m, a, b) else a


@kernel
def sign(m: Memory, bound: int) -> int:
    if tag(bound) == INT:
        return max(-1, min(bound >> 3, 1))
    return -1 if bound == INF or (bound != SUP and is_negative(m, bound)) else 1


@rare
def _add(m: Memory, a: int, b: int) -> int:
    return a if is_infinite(a) else (b if is_infinite(b) else compute(m, N.ADD, a, b))


@rare
def _subtract(m: Memory, a: int, b: int) -> int:
    if is_infinite(a) or is_infinite(b):
        return a if is_infinite(a) else INF + SUP - b
    return compute(m, N.SUBTRACT, a, b)


@inline
def plus(m: Memory, a: int, b: int) -> int:
    return a + (b - INT) if likely(are_small(a, b) and not add_overflows(a, b - INT)) else _add(m, a, b)


@inline
def minus(m: Memory, a: int, b: int) -> int:
    if likely(are_small(a, b) and not subtract_overflows(a, b - INT)):
        return a - (b - INT)
    return _subtract(m, a, b)


@kernel
def after(m: Memory, bound: int) -> int:
    return plus(m, bound, ONE)


@kernel
def before(m: Memory, bound: int) -> int:
    return minus(m, bound, ONE)


@kernel
def negated(m: Memory, bound: int) -> int:
    return minus(m, ZERO, bound)


@kernel
def signed(m: Memory, bound: int, direction: int) -> int:
    return bound if direction > 0 else negated(m, bound)


@kernel
def magnitude(m: Memory, bound: int) -> int:
    return signed(m, bound, sign(m, bound))


@kernel
def times(m: Memory, a: int, b: int) -> int:
    """Zero times an infinity is zero, which is right for the bounds of a product."""
    if are_small(a, b) and not multiply_overflows(a >> 3, b >> 3):
        product = (a >> 3) * (b >> 3)
        if product >= SMALL_MIN and product <= SMALL_MAX:
            return small(product)
    if is_infinite(a) or is_infinite(b):
        direction = sign(m, a) * sign(m, b)
        return ZERO if direction == 0 else (SUP if direction > 0 else INF)
    return compute(m, N.MULTIPLY, a, b)


@kernel
def floor_quotient(m: Memory, a: int, b: int) -> int:
    """`b` is not zero. An infinite one stands for a number that is large enough."""
    if is_infinite(a):
        return times(m, a, b)
    if is_infinite(b):
        return MINUS_ONE if sign(m, a) * sign(m, b) < 0 else ZERO
    if b == ONE or b == MINUS_ONE:
        return signed(m, a, b >> 3)
    if are_small(a, b):
        return small(quotient((a >> 3) - N.modulo(a >> 3, b >> 3), b >> 3))
    return compute(m, N.DIV, a, b)


@kernel
def ceiling_quotient(m: Memory, a: int, b: int) -> int:
    return negated(m, floor_quotient(m, negated(m, a), b))


@kernel
def residue(m: Memory, a: int, b: int) -> int:
    """`a mod b`, of two integers."""
    return small(N.modulo(a >> 3, b >> 3)) if are_small(a, b) else compute(m, N.MOD, a, b)
