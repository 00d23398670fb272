"""Arithmetic on small integers and floats, with overflow checks. Anything else goes to `calculate`."""

from __future__ import annotations

from fcp_orpar.machine import layout as L
from fcp_orpar.machine import registers as R
from fcp_orpar.machine.cells import BOX, FLOAT_HEADER, INT, tag
from fcp_orpar.machine.instructions.definition import Choice, Place, Reg, instruction, leave_at
from fcp_orpar.machine.instructions.tests import EQUAL, GREATER, LESS, UNORDERED, accepts
from fcp_orpar.machine.kernel import (
    Memory,
    Registers,
    bits_of_float,
    inline,
    likely,
    unlikely,
)
from fcp_orpar.machine.numbers import arithmetic as A
from fcp_orpar.machine.numbers.arithmetic import are_plain_floats, plain_value
from fcp_orpar.machine.numbers.functions import LARGEST_FLOAT, SQRT
from fcp_orpar.machine.numbers.libm import sqrt

QUICK_OPERATIONS: tuple[int, ...]
QUICK_OPERATIONS = (A.ADD, A.SUBTRACT, A.MULTIPLY, A.MIN, A.MAX, A.AND, A.OR, A.XOR, A.NEGATE, A.ABS)
QUICK_OPERATIONS += (A.DIVIDE, A.QUOTIENT, A.MOD, A.REM, A.RIGHT, A.LEFT, SQRT)
_INFINITY = float("inf")


@inline
def _both_small(a: int, b: int) -> bool:
    return tag(a) == INT and tag(b) == INT


@inline
def _has_float_case(name: int) -> bool:
    return name == A.ADD or name == A.SUBTRACT or name == A.MULTIPLY or name == A.DIVIDE or name == SQRT


@inline
def _on_floats(name: int, x: float, y: float) -> float:
    """It is not finite where there may be an error."""
    if name == A.DIVIDE:
        return x / y if y != 0.0 else _INFINITY
    if name == SQRT:
        return sqrt(x) if x >= 0.0 else _INFINITY
    return x * y if name == A.MULTIPLY else (x + y if name == A.ADD else x - y)


@inline
def _calculate(m: Memory, r: Registers, to: Reg, name: int, a: int, b: int, site: int) -> int:
    m[R.H] = r.h
    m[R.FUEL] = r.fuel
    result = A.calculate(m, name, a, b)
    r.h = m[R.H]
    r.fuel = m[R.FUEL]
    r.x[to] = result
    return leave_at(m, r, site) if unlikely(result == 0) else L.NEXT


@instruction
def operate(m: Memory, r: Registers, name: Choice, to: Reg, left: Reg, right: Reg, site: int) -> int:
    """Apply an evaluable functor. A unary one is given its operand twice."""
    a = r.x[left]
    b = r.x[right]
    if likely(_both_small(a, b)):
        result = A.on_smalls(name, a, b)
        if likely(result != 0):
            r.x[to] = result & -8 | INT  # no change, but it lets LLVM drop the next test of the tag
            return L.NEXT
    elif _has_float_case(name) and are_plain_floats(m, a, b):
        value = _on_floats(name, plain_value(m, a), plain_value(m, b))
        if likely(value >= -LARGEST_FLOAT and value <= LARGEST_FLOAT):
            m[r.h] = FLOAT_HEADER
            m[r.h + 8] = bits_of_float(value)
            r.x[to] = r.h + BOX
            r.h += 16
            return L.NEXT
    return _calculate(m, r, to, name, a, b, site)


@instruction
def evaluate(m: Memory, r: Registers, to: Reg, source: Reg, site: int) -> int:
    cell = r.x[source]
    if likely(tag(cell) == INT):
        r.x[to] = cell
        return L.NEXT
    return _calculate(m, r, to, 0, cell, cell, site)


@inline
def _accepts_floats(outcomes: int, x: float, y: float) -> bool:
    if outcomes & UNORDERED != 0:
        return x != y
    if outcomes & LESS != 0:
        return x <= y if outcomes & EQUAL != 0 else x < y
    if outcomes & GREATER != 0:
        return x >= y if outcomes & EQUAL != 0 else x > y
    return x == y


@instruction
def test_numbers(
    m: Memory, r: Registers, left: Reg, right: Reg, outcomes: Choice, site: int, otherwise: Place
) -> int:
    a = r.x[left]
    b = r.x[right]
    if likely(_both_small(a, b)):
        return L.NEXT if accepts(outcomes, a, b) else otherwise
    if are_plain_floats(m, a, b):
        return L.NEXT if _accepts_floats(outcomes, plain_value(m, a), plain_value(m, b)) else otherwise
    m[R.H] = r.h
    m[R.FUEL] = r.fuel
    outcome = A.compare_expressions(m, a, b)
    r.fuel = m[R.FUEL]
    if unlikely(outcome == A.FAULTED):
        r.h = m[R.H]
        return leave_at(m, r, site)
    return L.NEXT if outcomes >> (outcome + 1) & 1 != 0 else otherwise
