"""all_distinct/1 for values that lie within one word. The method is that of `graphs`, on bit sets."""

from __future__ import annotations

from fcp_orpar.machine.cells import small
from fcp_orpar.machine.constraints import domains as D
from fcp_orpar.machine.constraints.narrowing import remove
from fcp_orpar.machine.constraints.records import VARIABLES, data_of
from fcp_orpar.machine.kernel import Memory, inline, kernel, trailing_zeros
from fcp_orpar.machine.primitives.constraints import ARRAYS, STEPS

WINDOW = 62

# Scratch space: the node of the variable that has each value, the values that each leads to, and the nodes.
_OWNERS, _REACH, _NODES = range(0, 3 * 512, 512)
_RECORD, _VALUES, _TAKEN = range(0, 24, 8)
_NODE = 24


@inline
def _first(bits: int) -> int:
    return 8 * trailing_zeros(bits)


@kernel
def _augment(m: Memory, space: int, node: int, taken: int) -> int:
    """Give a variable a value, and return the bit of the one that is no longer free, or 0.

    The first word of _REACH has the values not yet tried, so the recursion is no deeper than the window.
    """
    found = m[node + _VALUES] & ~taken
    found &= -found
    bit = found
    while found == 0:
        untried = m[node + _VALUES] & m[space + _REACH]
        if untried == 0:
            return 0
        bit = untried & -untried
        m[space + _REACH] -= bit
        found = _augment(m, space, m[space + _OWNERS + _first(bit)], taken)
    m[node + _TAKEN] = bit
    m[space + _OWNERS + _first(bit)] = node
    return found


@inline
def _held_fast(m: Memory, space: int, end: int, taken: int) -> int:
    """The values whose variables could not move on so as to free them."""
    before = 0
    while taken != before:
        before = taken
        for node in range(space + _NODES, end, _NODE):
            taken &= ~m[node + _TAKEN] if m[node + _VALUES] & ~taken != 0 else -1
    return taken


@inline
def _close(m: Memory, space: int, held: int) -> None:
    """Warshall's algorithm: fill in _REACH for those values."""
    left = held
    while left != 0:
        m[space + _REACH + _first(left)] = m[m[space + _OWNERS + _first(left)] + _VALUES]
        left &= left - 1
    middles = held
    while middles != 0:
        onward = m[space + _REACH + _first(middles)]
        left = held
        while left != 0:
            place = space + _REACH + _first(left)
            m[place] |= onward if m[place] & middles & -middles != 0 else 0
            left &= left - 1
        middles &= middles - 1


@kernel
def distinct_in_window(m: Memory, p: int, start: int, is_wide: bool) -> bool:
    space = m[ARRAYS]
    end = space + _NODES
    taken = 0
    for slot in range(p + VARIABLES, data_of(m, p), 8):
        x = m[slot]
        if not D.is_fixed(m, x):
            m[end + _RECORD] = x
            m[end + _VALUES] = D.window(m, x, start) | (D.window(m, x, start + 32) << 32 if is_wide else 0)
            m[space + _REACH] = -1
            found = _augment(m, space, end, taken)
            if found == 0:
                return False
            taken |= found
            end += _NODE
    m[STEPS] += end - space - _NODES >> 3
    held = _held_fast(m, space, end, taken)
    _close(m, space, held)
    for node in range(space + _NODES, end, _NODE):
        left = m[node + _VALUES] & held
        while left != 0:
            is_lost = m[space + _REACH + _first(left)] & m[node + _TAKEN] == 0
            if is_lost and not remove(m, m[node + _RECORD], small(start + trailing_zeros(left))):
                return False
            left &= left - 1
    return True
