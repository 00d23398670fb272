"""Attributed variables.

They are bound like any other, so programs without them pay nothing. Code compiled for coroutining
looks over the new part of the trail after each step that may bind.
"""

from __future__ import annotations

from fcp_orpar.machine import areas as A
from fcp_orpar.machine import layout as L
from fcp_orpar.machine import registers as R
from fcp_orpar.machine.cells import ATTRIBUTE_MARK, NIL, REF, tag
from fcp_orpar.machine.heap.collector import WAKE_MARK
from fcp_orpar.machine.heap.copying import HAS_ATTRIBUTES, is_attributed
from fcp_orpar.machine.kernel import Memory, inline, kernel, light
from fcp_orpar.machine.primitives.definition import primitive, unifies
from fcp_orpar.machine.state import UNINSTANTIATION, allocate, assign, bind, cons, deref, fault, holds
from fcp_orpar.machine.words import PROGRAM

COROUTINING = PROGRAM.word()  # 0, or how the program was compiled:
ALWAYS_LOOKING = 1
WITH_DETOURS = 2  # it looks only if HAS_ATTRIBUTES is set


@inline
def may_have_woken(m: Memory) -> bool:
    return m[COROUTINING] & ALWAYS_LOOKING | m[HAS_ATTRIBUTES] != 0


@inline
def _looked_at(m: Memory, choice: int) -> int:
    """Where a look ends, if no mark ends it sooner. Code with detours leaves no marks until it must."""
    return m[choice + L.CHOICE_TR] if m[COROUTINING] == WITH_DETOURS else m[A.TRAIL]


@light
def is_any_woken(m: Memory, top: int, choice: int, heap_top: int) -> bool:
    bottom = _looked_at(m, choice)
    while top > bottom and m[top - 8] != WAKE_MARK:
        entry = m[top - 8]
        top -= 8 + 8 * (entry & 1)
        if entry & 1 == 0 and is_attributed(m, entry, heap_top):
            return True
    return False


@kernel
def woken(m: Memory) -> int:
    """A list of `[Attributes|Value]` for the attributed variables bound since the last look."""
    found = NIL
    top = m[R.TR]
    position = top
    bottom = _looked_at(m, m[R.B])
    while position > bottom and m[position - 8] != WAKE_MARK:
        position -= 8
        entry = m[position]
        if entry & 1 != 0:
            position -= 8
        elif is_attributed(m, entry, m[R.H]):
            found = cons(m, cons(m, m[entry + 16], m[entry]), found)
    if position != top:
        m[top] = WAKE_MARK
        m[R.TR] = top + 8
    return found


@primitive("$coroutining")
def coroutining(m: Memory) -> int:
    return holds(m[COROUTINING] != 0)


@primitive("$attributes")
def attributes(m: Memory, variable: int, found: int) -> int:
    """`[]` for anything but an attributed variable."""
    variable = deref(m, variable)
    attributed = tag(variable) == REF and is_attributed(m, variable, m[R.H])
    return unifies(m, found, m[variable + 16] if attributed else NIL)


@primitive("$set_attributes")
def set_attributes(m: Memory, variable: int, value: int) -> int:
    variable = deref(m, variable)
    if tag(variable) != REF:
        return fault(m, UNINSTANTIATION, 0, variable)
    if is_attributed(m, variable, m[R.H]):
        assign(m, variable + 16, value)
    else:
        fresh = allocate(m, 24)
        m[fresh] = fresh
        m[fresh + 8] = ATTRIBUTE_MARK
        m[fresh + 16] = value
        m[HAS_ATTRIBUTES] = 1
        bind(m, variable, fresh)
    return L.NEXT
