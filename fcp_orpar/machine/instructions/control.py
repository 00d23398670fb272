"""Calls, environments and cut."""

from __future__ import annotations

from fcp_orpar.machine import areas as A
from fcp_orpar.machine import layout as L
from fcp_orpar.machine import registers as R
from fcp_orpar.machine.cells import LEVEL, small
from fcp_orpar.machine.heap.collector import poll_if_due
from fcp_orpar.machine.instructions.definition import (
    Arity,
    Bytes,
    Choice,
    Label,
    Place,
    Reg,
    instruction,
    jump,
    leave_at,
    transfer,
)
from fcp_orpar.machine.kernel import Memory, Registers, apply, inline, rarely, unlikely
from fcp_orpar.machine.primitives.definition import PRIMITIVES
from fcp_orpar.machine.registers import reload, spill
from fcp_orpar.machine.state import FAULT_PRIMITIVE, WATCH, cut_to, out_of_memory


@inline
def is_out_of_fuel(r: Registers) -> bool:
    return r.fuel <= 0


@instruction
def tick(m: Memory, r: Registers, label: int, arity: Arity) -> int:
    """Begin a call: count it, or suspend if the fuel has run out."""
    if unlikely(is_out_of_fuel(r)):
        m[R.TARGET] = label
        return jump(r, L.SUSPEND)
    r.fuel -= 1
    return L.NEXT


@transfer
def call(m: Memory, r: Registers, label: Label, arity: Arity, continuation: int) -> int:
    m[R.CP] = continuation
    return jump(r, label)


@transfer
def execute(m: Memory, r: Registers, label: Label, arity: Arity) -> int:
    return jump(r, label)


@transfer
def proceed(m: Memory, r: Registers) -> int:
    return jump(r, m[R.CP])


@transfer
def goto(m: Memory, r: Registers, place: Place) -> int:
    return place


@transfer
def backtrack(m: Memory, r: Registers) -> int:
    return jump(r, m[r.b + L.CHOICE_RETRY])


@instruction
def allocate(m: Memory, r: Registers, size: Bytes) -> int:
    environment = max(r.e, m[r.b + L.CHOICE_E_TOP]) + size
    m[environment + L.ENVIRONMENT_PREVIOUS] = r.e
    m[environment + L.ENVIRONMENT_CP] = m[R.CP]
    r.e = environment
    return L.NEXT


@instruction
def deallocate(m: Memory, r: Registers) -> int:
    m[R.CP] = m[r.e + L.ENVIRONMENT_CP]
    r.e = m[r.e + L.ENVIRONMENT_PREVIOUS]
    return L.NEXT


@instruction
def check_heap(m: Memory, r: Registers) -> int:
    """Returns make no calls, so a chain of them that builds terms would never be polled."""
    if rarely(r.h > m[A.HEAP_END]):
        out_of_memory(m)
        return jump(r, L.LEAVE)
    return L.NEXT


@instruction
def get_level(m: Memory, r: Registers, level: Reg) -> int:
    r.x[level] = r.b + LEVEL
    return L.NEXT


@instruction
def get_depth(m: Memory, r: Registers, depth: Reg) -> int:
    r.x[depth] = small(m[R.DEPTH] - r.fuel)
    return L.NEXT


@instruction
def cut(m: Memory, r: Registers, level: Reg) -> int:
    r.b = r.x[level] - LEVEL
    if rarely(r.b < m[WATCH]):
        m[R.FUEL] = r.fuel
        cut_to(m, r.b)
        r.fuel = 0
    return L.NEXT


@instruction
def expose_frame(m: Memory, r: Registers) -> int:
    """For a primitive that walks the environments."""
    m[R.E] = r.e
    return L.NEXT


@instruction
def primitive(m: Memory, r: Registers, number: Choice, a: Reg, b: Reg, c: Reg, d: Reg, site: int) -> int:
    spill(m, r)
    outcome = apply(PRIMITIVES, number, m, r.x[a], r.x[b], r.x[c], r.x[d])
    poll_if_due(m)
    reload(m, r)
    if unlikely(outcome == L.EXIT):
        m[FAULT_PRIMITIVE] = number
        return leave_at(m, r, site)
    return L.NEXT if outcome == L.NEXT else L.FAIL
