"""Narrowing domains by a bound or a value. Each kernel returns False if it leaves none."""

from __future__ import annotations

from fcp_orpar.machine import registers as R
from fcp_orpar.machine.cells import BOX, INT, LIST, NIL, REF, STRUCT, functor, functor_arity, small, tag
from fcp_orpar.machine.constraints import domains as D
from fcp_orpar.machine.constraints import kinds as K
from fcp_orpar.machine.constraints import records as V
from fcp_orpar.machine.constraints.bounds import (
    INF,
    SUP,
    ZERO,
    after,
    are_small,
    before,
    equal,
    greatest,
    is_infinite,
    least,
    less,
    make_sure_of,
)
from fcp_orpar.machine.constraints.records import EVENTS, FIRST, HOLES, MAX, MIN
from fcp_orpar.machine.kernel import Memory, inline, kernel, likely, rare, unlikely
from fcp_orpar.machine.primitives.constraints import CHANGED, MUST_WAKE, RUNS, STEPS, STRAINED
from fcp_orpar.machine.state import assign, bind, cons, deref

# Sets of events, with each bit where it is in a small integer's cell.
HOLED = 8 << K.NARROWED
RAISED = HOLED | 8 << K.BOUNDED | 8 << K.RAISED
LOWERED = HOLED | 8 << K.BOUNDED | 8 << K.LOWERED
FIXED = 8 << K.FIXED

_MOST_STRAIN = small(8)
_ALWAYS_BITS = 1024  # values; a wider domain becomes a bit set once its runs would take more room


@inline
def announce(m: Memory, x: int, events: int) -> None:
    events &= m[x + V.INTEREST]
    if events != 0:
        m[x + EVENTS] |= events
        V.enqueue(m, CHANGED, x)


@inline
def _bind_variable(m: Memory, x: int) -> None:
    """It may have been bound already, by a unification whose hook has yet to run."""
    variable = deref(m, m[x + V.VARIABLE])
    if tag(variable) == REF:
        attributes = V.attributes_of(m, variable)
        if unlikely(attributes == NIL or m[attributes + FIRST + 8] != x or m[attributes + FIRST + 16] != NIL):
            m[MUST_WAKE] = 1
        bind(m, variable, m[x + MIN])


@rare
def _moved_far(m: Memory, x: int, events: int) -> None:
    """Bounds can chase each other for ever across an infinite domain, so there they soon stop waking."""
    low = m[x + MIN]
    high = m[x + MAX]
    if is_infinite(low) or is_infinite(high):
        if m[x + V.STRAIN] == ZERO:
            m[STRAINED] = cons(m, x, m[STRAINED])
        m[x + V.STRAIN] += 32 if tag(low) == BOX or tag(high) == BOX else 8
        if m[x + V.STRAIN] > _MOST_STRAIN:
            return
    elif equal(m, low, high):
        assign(m, x + MAX, low)
        _bind_variable(m, x)
        events |= FIXED
    announce(m, x, events)


@inline
def _moved(m: Memory, x: int, events: int) -> bool:
    if unlikely(not are_small(m[x + MIN], m[x + MAX])):
        _moved_far(m, x, events)
        return True
    if D.is_fixed(m, x):
        _bind_variable(m, x)
        events |= FIXED
    announce(m, x, events)
    return True


@kernel
def raise_min(m: Memory, x: int, bound: int) -> bool:
    """The bound is above the least member."""
    if less(m, m[x + MAX], bound) or bound == SUP:
        return False
    assign(m, x + MIN, D.next_member(m, x, bound))
    return _moved(m, x, RAISED)


@kernel
def lower_max(m: Memory, x: int, bound: int) -> bool:
    if less(m, bound, m[x + MIN]) or bound == INF:
        return False
    assign(m, x + MAX, D.previous_member(m, x, bound))
    return _moved(m, x, LOWERED)


@inline
def at_least(m: Memory, x: int, bound: int) -> bool:
    return not less(m, m[x + MIN], bound) or raise_min(m, x, bound)


@inline
def at_most(m: Memory, x: int, bound: int) -> bool:
    return not less(m, bound, m[x + MAX]) or lower_max(m, x, bound)


@kernel
def within(m: Memory, x: int, low: int, high: int) -> bool:
    return at_least(m, x, low) and at_most(m, x, high)


@kernel
def fix(m: Memory, x: int, value: int) -> bool:
    if D.is_fixed(m, x):
        return equal(m, m[x + MIN], value)
    if not D.has(m, x, value):
        return False
    events = FIXED
    if m[x + MIN] != value:
        assign(m, x + MIN, value)
        events |= RAISED
    if m[x + MAX] != value:
        assign(m, x + MAX, value)
        events |= LOWERED
    _bind_variable(m, x)
    announce(m, x, events)
    return True


@kernel
def _clear(m: Memory, bits: int, low: int, high: int) -> bool:
    """Take the values from `low` to `high` out of a bit set, and say whether it had any."""
    had_any = False
    while low <= high:
        address = D.chunk_at(m, bits, low)
        last = min(high, low | 0xF8)
        gone = m[address] & 2 * D.bit_of(last) - D.bit_of(low)
        if gone != 0:
            assign(m, address, m[address] - gone)
            had_any = True
        low = last + 8
    return had_any


@kernel
def make_bits(m: Memory, x: int, spare: int) -> int:
    """Turn HOLES into a bit set. It may write runs from `spare` on."""
    origin = m[x + MIN] & ~0xF8
    chunks = (m[x + MAX] - origin >> 8) + 1
    bits = V.new_structure(m, chunks + 1)
    m[bits + D.ORIGIN] = origin
    for address in range(bits + D.CHUNKS, bits + D.CHUNKS + 8 * chunks, 8):
        m[address] = small(D.FULL)
    if m[x + HOLES] != NIL:
        for run in range(spare + 16, D.list_runs(m, x, spare), 16):
            _clear(m, bits, m[run - 8] + 8, m[run] - 8)
    assign(m, x + HOLES, bits)
    return bits


@inline
def _suits_bits(m: Memory, x: int, new_runs: int) -> bool:
    holes = m[x + HOLES]
    cells = 2 * new_runs + (functor_arity(m[m[holes - LIST] - STRUCT]) if tag(holes) == LIST else 0)
    return tag(holes) == STRUCT or D.spans_at_most(m, x, _ALWAYS_BITS + 32 * cells)


@kernel
def mend_bounds(m: Memory, x: int) -> bool:
    """After bits have been cleared, perhaps those of the bounds."""
    low = m[x + MIN]
    high = m[x + MAX]
    start = low >> 3
    while D.window(m, x, start) == 0:
        start += 32
        if start > high >> 3:
            return False
    announce(m, x, HOLED)
    return within(m, x, D.next_member(m, x, low), D.previous_member(m, x, high))


@kernel
def _keep_sparse(m: Memory, x: int, run: int, end: int) -> bool:
    own = end
    own_end = D.list_runs(m, x, own)
    if not make_sure_of(m, own_end - run + 64):
        return False
    m[STEPS] += own_end - run >> 6
    first = m[R.H] + 8
    top = first
    while run < end and own < own_end:
        m[top] = greatest(m, m[run], m[own])
        m[top + 8] = least(m, m[run + 8], m[own + 8])
        top += 0 if less(m, m[top + 8], m[top]) else 16
        if less(m, m[run + 8], m[own + 8]):
            run += 16
        else:
            own += 16
    same = 0
    while first + same < top and end + same < own_end and equal(m, m[first + same], m[end + same]):
        same += 8
    if top == first or end + same == own_end:
        return top != first
    m[first - 8] = functor(V.NAME, top - first >> 3)
    m[R.H] = top
    # The bounds move first, while the old HOLES still has them.
    within(m, x, m[first], m[top - 8])
    assign(m, x + HOLES, cons(m, first - FIRST, NIL))
    announce(m, x, HOLED)
    return True


@kernel
def keep_runs(m: Memory, x: int, start: int, end: int) -> bool:
    """Keep the members that are in a list of runs. What follows the list is overwritten."""
    if start == end or not within(m, x, m[start], m[end - 8]):
        return False
    while less(m, m[start + 8], m[x + MIN]):
        start += 16
    while end > start and less(m, m[x + MAX], m[end - 16]):
        end -= 16
    if start == end or (D.is_fixed(m, x) and less(m, m[x + MIN], m[start])):
        return False
    if end - start == 16:
        return within(m, x, m[start], m[start + 8])
    if not _suits_bits(m, x, end - start >> 4):
        return _keep_sparse(m, x, start, end)
    bits = m[x + HOLES] if tag(m[x + HOLES]) == STRUCT else make_bits(m, x, end)
    changed = False
    for run in range(start + 16, end, 16):
        changed = _clear(m, bits, m[run - 8] + 8, m[run] - 8) or changed
    if changed:
        announce(m, x, HOLED)
    # A bound may move to a member of the first or last run, or past that run altogether.
    return within(m, x, m[start], m[end - 8])


@kernel
def remove_between(m: Memory, x: int, low: int, high: int) -> bool:
    if less(m, high, low):
        return True
    runs = m[RUNS]
    m[runs] = INF
    m[runs + 8] = before(m, low)
    m[runs + 16] = after(m, high)
    m[runs + 24] = SUP
    return keep_runs(m, x, runs, runs + 32)


@kernel
def remove(m: Memory, x: int, value: int) -> bool:
    if not D.has(m, x, value):
        return True
    if value == m[x + MIN] and tag(value) == INT:
        return raise_min(m, x, after(m, value))
    if value == m[x + MAX] and tag(value) == INT:
        return lower_max(m, x, before(m, value))
    bits = m[x + HOLES]
    if tag(bits) != STRUCT:
        if not _suits_bits(m, x, 1):
            return remove_between(m, x, value, value)
        bits = make_bits(m, x, m[RUNS])
    address = D.chunk_at(m, bits, value)
    assign(m, address, m[address] - D.bit_of(value))
    announce(m, x, HOLED)
    return True


@inline
def exclude(m: Memory, x: int, value: int) -> bool:
    """As `remove`, with no call for a value that has gone already or that lies inside a bit set."""
    bits = m[x + HOLES]
    if likely(tag(bits) == STRUCT and tag(value) == INT):
        low = m[x + MIN]
        high = m[x + MAX]
        # One branch decides whether it is a member, since no processor can predict that.
        nearest = max(low, min(value, high))
        address = D.chunk_at(m, bits, nearest)
        if m[address] & (D.bit_of(value) if nearest == value else 0) == 0:
            return True
        if value != low and value != high:
            assign(m, address, m[address] - D.bit_of(value))
            announce(m, x, HOLED)
            return True
    return remove(m, x, value)
