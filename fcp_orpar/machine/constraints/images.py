"""Narrowing one domain to the image of another, holes and all."""

from __future__ import annotations

from fcp_orpar.machine.cells import INT, LIST, NIL, small, tag
from fcp_orpar.machine.constraints import domains as D
from fcp_orpar.machine.constraints.bounds import (
    MINUS_ONE,
    ONE,
    ZERO,
    after,
    ceiling_quotient,
    floor_quotient,
    greatest,
    less,
    minus,
    negated,
    plus,
    sign,
    times,
)
from fcp_orpar.machine.constraints.narrowing import keep_runs, make_bits, mend_bounds, within
from fcp_orpar.machine.constraints.records import HOLES, MAX, MIN
from fcp_orpar.machine.kernel import Memory, inline, kernel, quotient
from fcp_orpar.machine.primitives.constraints import RUNS, STEPS
from fcp_orpar.machine.state import assign

_WIDEST_BY_BITS = 2048


@kernel
def reverse_cells(m: Memory, start: int, end: int) -> None:
    while start < end - 8:
        end -= 8
        first = m[start]
        m[start] = m[end]
        m[end] = first
        start += 8


@kernel
def join_runs(m: Memory, start: int, end: int) -> int:
    """Make a list of runs from pairs that ascend by their first cells, and return its end."""
    top = start
    for run in range(start, end, 16):
        if less(m, m[run + 8], m[run]):
            continue
        if top > start and not less(m, after(m, m[top - 8]), m[run]):
            m[top - 8] = greatest(m, m[top - 8], m[run + 8])
        else:
            m[top] = m[run]
            m[top + 8] = m[run + 8]
            top += 16
    return top


@kernel
def unite_runs(m: Memory, start: int, end: int) -> int:
    """As `join_runs`, for pairs in any order. Shell's sort."""
    gap = 16
    while 9 * gap < end - start:
        gap = 3 * gap + 16
    while gap >= 16:
        for run in range(start + gap, end, 16):
            low = m[run]
            high = m[run + 8]
            place = run
            while place - gap >= start and less(m, low, m[place - gap]):
                m[place] = m[place - gap]
                m[place + 8] = m[place - gap + 8]
                place -= gap
            m[place] = low
            m[place + 8] = high
        gap = quotient(gap - 16, 3)
    return join_runs(m, start, end)


@inline
def _mirrored(bits: int) -> int:
    bits = bits >> 1 & 0x55555555 | (bits & 0x55555555) << 1
    bits = bits >> 2 & 0x33333333 | (bits & 0x33333333) << 2
    bits = bits >> 4 & 0x0F0F0F0F | (bits & 0x0F0F0F0F) << 4
    bits = bits >> 8 & 0x00FF00FF | (bits & 0x00FF00FF) << 8
    return bits >> 16 | (bits & 0xFFFF) << 16


@inline
def _is_dense(m: Memory, x: int) -> bool:
    return tag(m[x + HOLES]) != LIST and D.spans_at_most(m, x, _WIDEST_BY_BITS)


@inline
def _keep_shifted_bits(m: Memory, y: int, x: int, mirror: bool, offset: int) -> bool:
    changed = False
    for start in range(m[y + MIN] >> 3 & ~31, (m[y + MAX] >> 3) + 1, 32):
        members = D.window(m, y, start)
        allowed = _mirrored(D.window(m, x, offset - start - 31)) if mirror else D.window(m, x, start - offset)
        if members & ~allowed != 0:
            bits = make_bits(m, y, m[RUNS]) if m[y + HOLES] == NIL else m[y + HOLES]
            assign(m, D.chunk_at(m, bits, small(start)), small(members & allowed))
            changed = True
    return not changed or mend_bounds(m, y)


@kernel
def keep_image(m: Memory, y: int, x: int, factor: int, offset: int) -> bool:
    """For `y = factor * x + offset`. Each run of `x` is stretched whole, as in SWI-Prolog."""
    is_unit = factor == ONE or factor == MINUS_ONE
    if (
        is_unit
        and x != y
        and m[x + HOLES] != NIL
        and tag(offset) == INT
        and _is_dense(m, x)
        and _is_dense(m, y)
    ):
        return _keep_shifted_bits(m, y, x, factor != ONE, offset >> 3)
    start = m[RUNS]
    end = D.list_runs(m, x, start)
    m[STEPS] += end - start >> 4
    for address in range(start, end, 8):
        m[address] = plus(m, times(m, factor, m[address]), offset)
    if sign(m, factor) < 0:
        reverse_cells(m, start, end)
    return keep_runs(m, y, start, end)


@kernel
def keep_source(m: Memory, x: int, y: int, factor: int, offset: int) -> bool:
    """The other way. The factor is not zero."""
    if factor == ONE or factor == MINUS_ONE:
        return keep_image(m, x, y, factor, negated(m, offset) if factor == ONE else offset)
    start = m[RUNS]
    end = D.list_runs(m, y, start)
    m[STEPS] += end - start >> 4
    if sign(m, factor) < 0:
        reverse_cells(m, start, end)
    for run in range(start, end, 16):
        m[run] = ceiling_quotient(m, minus(m, m[run], offset), factor)
        m[run + 8] = floor_quotient(m, minus(m, m[run + 8], offset), factor)
    return keep_runs(m, x, start, join_runs(m, start, end))


@kernel
def keep_related(m: Memory, y: int, x: int, factor: int, offset: int) -> bool:
    return keep_image(m, y, x, factor, offset) and keep_source(m, x, y, factor, offset)


@kernel
def keep_equal(m: Memory, x: int, y: int) -> bool:
    if m[x + HOLES] == NIL and m[y + HOLES] == NIL:
        return within(m, x, m[y + MIN], m[y + MAX]) and within(m, y, m[x + MIN], m[x + MAX])
    return keep_related(m, y, x, ONE, ZERO)
