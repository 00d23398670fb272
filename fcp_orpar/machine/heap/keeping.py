"""Terms that backtracking does not take away."""

from __future__ import annotations

from fcp_orpar.machine import areas as A
from fcp_orpar.machine import layout as L
from fcp_orpar.machine import registers as R
from fcp_orpar.machine.cells import BOX, is_pointer, tag
from fcp_orpar.machine.heap.copying import copy_term
from fcp_orpar.machine.heap.unification import same_box
from fcp_orpar.machine.kernel import Memory, inline, kernel
from fcp_orpar.machine.state import deref, is_fenced, out_of_memory

_HEADROOM = 32  # bytes for each newer choice point


@kernel
def keep_heap(m: Memory) -> None:
    """See that no choice point has a lower heap top than the machine's.

    Raising them all each time would be quadratic in a deep search. So the older one is, the further it is
    raised beyond need, and the walk can stop at the first that is high enough. The collector closes the gaps.
    A shared search has none: see `fence_from`. Only the driver keeps terms.
    """
    needed = m[R.H]
    headroom = _HEADROOM
    enough = m[R.B]
    while enough != 0 and m[enough + L.CHOICE_H] <= needed:
        headroom = 0 if is_fenced(m, enough) else headroom
        enough = m[enough + L.CHOICE_PREVIOUS]
        needed += _HEADROOM
    highest = max(m[R.H], m[A.HEAP_END]) if enough == 0 else m[enough + L.CHOICE_H]
    top = m[R.H]
    choice = m[R.B]
    while choice != enough:
        m[choice + L.CHOICE_H] = min(top, highest)
        choice = m[choice + L.CHOICE_PREVIOUS]
        top += 2 * headroom


@inline
def is_same_constant(m: Memory, cell: int, value: int) -> bool:
    """Whether to keep `value` in place of `cell` would change nothing."""
    if tag(cell) == BOX and tag(value) == BOX:
        return same_box(m, cell, value)
    return cell == value and not is_pointer(value)


@kernel
def keep(m: Memory, address: int, value: int) -> int:
    """Store a copy of a term."""
    value = deref(m, value)
    if is_pointer(value):
        value = copy_term(m, value, True)
        if value == 0:
            return out_of_memory(m)
        keep_heap(m)
    m[address] = value
    return L.NEXT
