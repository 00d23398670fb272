"""Multiplying: as at school, by Karatsuba's halves, or by transforms, as the factors grow."""

from __future__ import annotations

from fcp_orpar.machine.bignums.runs import add, after, fill, is_less, move, propagate, shift_up, trim
from fcp_orpar.machine.bignums.transforms import multiply_by_transforms
from fcp_orpar.machine.kernel import (
    Memory,
    inline,
    kernel,
    leading_zeros,
    multiply_high,
    wrapping_add,
    wrapping_multiply,
)
from fcp_orpar.machine.numbers.bigs import carries

WORTH_HALVING = 40  # words of the smaller factor
WORTH_TRANSFORMS = 1000


@kernel
def _difference(m: Memory, result: int, run: int, half: int, count: int) -> int:
    """Of the first `half` words and the others. Returns -1 if the others are more, else 0."""
    shift_up(m, result, run + 8 * half, count - half, 0)
    fill(m, result + 8 * (count - half), 2 * half - count, 0)
    if is_less(m, run, result, half):
        add(m, result, result, run, half, -1)
        return -1
    add(m, result, run, result, half, -1)
    return 0


@kernel
def _by_columns(m: Memory, result: int, a: int, many: int, b: int, few: int) -> None:
    """The low and the high words of a column's products are summed apart, so that neither waits."""
    lows = 0
    highs = 0
    for column in range(0, 8 * (many + few), 8):
        low_carries = 0
        high_carries = 0
        for offset in range(max(column + 8 - 8 * many, 0), min(column + 8, 8 * few), 8):
            low = wrapping_multiply(m[a + column - offset], m[b + offset])
            high = multiply_high(m[a + column - offset], m[b + offset])
            lows = wrapping_add(lows, low)
            low_carries += carries(lows, low)
            highs = wrapping_add(highs, high)
            high_carries += carries(highs, high)
        m[result + column] = lows
        lows = wrapping_add(highs, low_carries)
        highs = high_carries + carries(lows, low_carries)


@inline
def _by_halves(m: Memory, result: int, a: int, many: int, b: int, few: int, free: int) -> None:
    half = many + 1 >> 1
    size = 8 * half
    upper = many + few - 2 * half
    middle = free + 2 * size
    flip = ~(_difference(m, free, a, half, many) ^ _difference(m, free + size, b, half, few))
    multiply_runs(m, middle, free, half, free + size, half, middle + 2 * size)
    multiply_runs(m, result, a, half, b, half, middle + 2 * size)
    multiply_runs(m, result + 2 * size, a + size, many - half, b + size, few - half, middle + 2 * size)
    carry = add(m, middle, result, middle, 2 * half, flip)
    carry += propagate(
        m, middle + 8 * upper, 2 * half - upper, add(m, middle, middle, result + 2 * size, upper, 0)
    )
    carry += add(m, result + size, result + size, middle, 2 * half, 0)
    propagate(m, result + 3 * size, upper - half, carry)


@kernel
def multiply_runs(m: Memory, result: int, a: int, many: int, b: int, few: int, free: int) -> None:
    if few > many:
        multiply_runs(m, result, b, few, a, many, free)
    elif few < WORTH_HALVING:
        _by_columns(m, result, a, many, b, few)
    elif few >= WORTH_TRANSFORMS and many < 8 * few:
        multiply_by_transforms(m, result, a, many, b, few, free)
    elif 2 * few > many + 1:
        _by_halves(m, result, a, many, b, few, free)
    else:
        half = many >> 1
        multiply_runs(m, result + 8 * half, a + 8 * half, many - half, b, few, free)
        multiply_runs(m, free, a, half, b, few, free + 8 * (half + few))
        shift_up(m, result, free, half, 0)
        carry = add(m, result + 8 * half, result + 8 * half, free + 8 * half, few, 0)
        propagate(m, result + 8 * (half + few), many - half, carry)


@kernel
def multiply(m: Memory, a: int, b: int, free: int) -> None:
    """Of magnitudes. The product is at `free`."""
    count = m[a] + m[b]
    multiply_runs(m, free + 8, a + 8, m[a], b + 8, m[b], free + 8 + 8 * count)
    trim(m, free, count)


@kernel
def power(m: Memory, base: int, exponent: int, free: int) -> None:
    """The exponent is positive, and the result is at `free`."""
    move(m, base, free)
    for bit in range(62 - leading_zeros(exponent), -1, -1):
        product = after(m, free)
        multiply(m, free, free, product)
        if exponent >> bit & 1 != 0:
            multiply(m, product, base, after(m, product))
            product = after(m, product)
        move(m, product, free)
