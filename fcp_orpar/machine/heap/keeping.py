"""Terms that backtracking does not take away."""

from __future__ import annotations

from fcp_orpar.machine import layout as L
from fcp_orpar.machine import registers as R
from fcp_orpar.machine.cells import BOX, is_pointer, tag
from fcp_orpar.machine.heap.copying import copy_term
from fcp_orpar.machine.heap.unification import same_box
from fcp_orpar.machine.kernel import Memory, inline, kernel
from fcp_orpar.machine.state import deref, out_of_memory


@inline
def keep_heap(m: Memory) -> None:
    """Raise the heap top of every choice point."""
    choice = m[R.B]
    while choice != 0:
        m[choice + L.CHOICE_H] = m[R.H]
        choice = m[choice + L.CHOICE_PREVIOUS]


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
