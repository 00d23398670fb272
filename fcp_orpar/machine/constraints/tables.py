"""Propagators for tuples_in/2 and element/3."""

from __future__ import annotations

from fcp_orpar.machine.cells import LIST, NIL, STRUCT, functor_arity, small, tag
from fcp_orpar.machine.constraints import domains as D
from fcp_orpar.machine.constraints.bounds import less, make_sure_of
from fcp_orpar.machine.constraints.images import join_runs, keep_equal, unite_runs
from fcp_orpar.machine.constraints.narrowing import keep_runs, remove
from fcp_orpar.machine.constraints.records import (
    FIRST,
    MAX,
    MIN,
    VARIABLES,
    WIDTH,
    data_of,
    head,
    retire,
    tail,
)
from fcp_orpar.machine.kernel import Memory, inline, kernel
from fcp_orpar.machine.primitives.constraints import ARRAYS, RUNS, STEPS
from fcp_orpar.machine.state import assign, cons, deref

_ABSENT, _PRESENT, _SUPPORTED = range(3)


@inline
def _count(m: Memory, structure: int) -> int:
    return functor_arity(m[structure - STRUCT])


@inline
def _states(m: Memory, column: int, longest: int) -> int:
    """`column` counts in bytes. Adding a row's cell to this gives the address of that value's state."""
    return m[ARRAYS] + column * longest - small(0)


@inline
def _is_possible(m: Memory, row: int, width: int, longest: int) -> bool:
    for column in range(0, width, 8):
        if m[_states(m, column, longest) + deref(m, m[row + FIRST + column])] == _ABSENT:
            return False
    return True


@inline
def _sift_rows(m: Memory, p: int, width: int, longest: int) -> int:
    """Mark the values of the rows that are still possible, keep only those rows, and count them."""
    place = data_of(m, p) + width + 8
    rows = m[place]
    kept = m[RUNS]
    dropped = 0
    while tag(rows) == LIST:
        row = head(m, rows)
        if _is_possible(m, row, width, longest):
            m[kept] = row
            kept += 8
            for column in range(0, width, 8):
                m[_states(m, column, longest) + deref(m, m[row + FIRST + column])] = _SUPPORTED
        else:
            dropped += 8
        rows = tail(m, rows)
    m[STEPS] += kept - m[RUNS] + dropped >> 3
    # The list is rebuilt only when it would shrink by a third, so a branch's lists take little room in all.
    if 2 * dropped > kept - m[RUNS] and make_sure_of(m, 2 * (kept - m[RUNS])):
        rows = NIL
        for address in range(kept - 8, m[RUNS] - 8, -8):
            rows = cons(m, m[address], rows)
        assign(m, place, rows)
    return kept - m[RUNS] >> 3


@inline
def _keep_supported(m: Memory, x: int, values: int, states: int, is_new: bool) -> bool:
    start = m[RUNS]
    end = start
    is_whole = not is_new
    for offset in range(0, 8 * _count(m, values), 8):
        if m[states + offset] == _SUPPORTED:
            m[end] = deref(m, m[values + FIRST + offset])
            m[end + 8] = m[end]
            end += 16
        elif m[states + offset] == _PRESENT:
            is_whole = False
    return is_whole or keep_runs(m, x, start, join_runs(m, start, end))


@kernel
def table(m: Memory, p: int) -> bool:
    """Simple tabular reduction.

    The data is a structure of each column's values in order; the length of the longest; a list of rows, each
    a structure of places in those, from 0; and 1 until the first run has confined the variables to them.
    """
    width = m[p + WIDTH] >> 3
    data = data_of(m, p)
    longest = m[data + width] >> 3
    for column in range(0, width, 8):
        x = m[p + VARIABLES + column]
        values = m[data + column]
        states = _states(m, column, longest) + small(0)
        for offset in range(0, 8 * _count(m, values), 8):
            m[states + offset] = _PRESENT if D.has(m, x, deref(m, m[values + FIRST + offset])) else _ABSENT
    rows = _sift_rows(m, p, width, longest)
    if rows == 0:
        return False
    is_new = m[data + width + 16] != small(0)
    if is_new:
        assign(m, data + width + 16, small(0))
    if rows == 1:
        retire(m, p)
    for column in range(0, width, 8):
        states = _states(m, column, longest) + small(0)
        if not _keep_supported(m, m[p + VARIABLES + column], m[data + column], states, is_new):
            return False
    return True


@inline
def _may_be_equal(m: Memory, x: int, y: int) -> bool:
    if D.is_fixed(m, x):
        return D.has(m, y, m[x + MIN])
    if D.is_fixed(m, y):
        return D.contains(m, x, m[y + MIN])
    return not less(m, m[x + MAX], m[y + MIN]) and not less(m, m[y + MAX], m[x + MIN])


@kernel
def element(m: Memory, p: int) -> bool:
    """The variables are the index, which the library has confined to the list, the value, and the list."""
    index = m[p + VARIABLES]
    value = m[p + VARIABLES + 8]
    items = p + VARIABLES + 8 - small(0)  # plus an index's cell
    number = m[index + MIN]
    while number != 0:
        m[STEPS] += 1
        if not _may_be_equal(m, m[items + number], value) and not remove(m, index, number):
            return False
        number = m[index + MIN] if number < m[index + MIN] else D.member_after(m, index, number)
    if D.is_fixed(m, index):
        return keep_equal(m, m[items + m[index + MIN]], value)
    if D.is_fixed(m, value):
        return True
    end = m[RUNS]
    number = m[index + MIN]
    while number != 0:
        end = D.list_runs(m, m[items + number], end)
        number = D.member_after(m, index, number)
    return keep_runs(m, value, m[RUNS], unite_runs(m, m[RUNS], end))
