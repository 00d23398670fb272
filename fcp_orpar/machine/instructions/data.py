"""Moving, building and unifying terms."""

from __future__ import annotations

from fcp_orpar.machine import layout as L
from fcp_orpar.machine.cells import (
    ATOM,
    BOX,
    INT,
    LIST,
    REF,
    STRUCT,
    functor_arity,
    tag,
)
from fcp_orpar.machine.heap.copying import relocate
from fcp_orpar.machine.heap.unification import SHALLOW, unify_parts
from fcp_orpar.machine.instructions.definition import Bytes, Place, Reg, instruction, poll_if_weary, trail
from fcp_orpar.machine.kernel import Memory, Registers, inline, likely, only_reads, unlikely
from fcp_orpar.machine.state import deref


@instruction
def move(m: Memory, r: Registers, to: Reg, source: Reg) -> int:
    r.x[to] = r.x[source]
    return L.NEXT


@instruction
def put_constant(m: Memory, r: Registers, to: Reg, cell: int) -> int:
    r.x[to] = cell
    return L.NEXT


@instruction
def dereference(m: Memory, r: Registers, term: Reg) -> int:
    if unlikely(tag(r.x[term]) == REF):
        r.x[term] = deref(m, r.x[term])
    return L.NEXT


@instruction
def load_slot(m: Memory, r: Registers, to: Reg, slot: Bytes) -> int:
    r.x[to] = m[r.e + slot]
    return L.NEXT


@instruction
def store_slot(m: Memory, r: Registers, slot: Bytes, source: Reg) -> int:
    m[r.e + slot] = r.x[source]
    return L.NEXT


@instruction
def load_cell(m: Memory, r: Registers, to: Reg, compound: Reg, offset: Bytes) -> int:
    r.x[to] = m[r.x[compound] + offset]
    return L.NEXT


@instruction
def set_value(m: Memory, r: Registers, offset: Bytes, source: Reg) -> int:
    m[r.h + offset] = r.x[source]
    return L.NEXT


@instruction
def set_constant(m: Memory, r: Registers, offset: Bytes, cell: int) -> int:
    m[r.h + offset] = cell
    return L.NEXT


@instruction
def set_pointer(m: Memory, r: Registers, offset: Bytes, pointer: Bytes) -> int:
    m[r.h + offset] = r.h + pointer
    return L.NEXT


@instruction
def put_pointer(m: Memory, r: Registers, to: Reg, pointer: Bytes) -> int:
    r.x[to] = r.h + pointer
    return L.NEXT


@instruction
def claim(m: Memory, r: Registers, size: Bytes) -> int:
    r.h += size
    return L.NEXT


@instruction
def put_image(m: Memory, r: Registers, to: Reg, image: int, size: Bytes) -> int:
    relocate(m, image, size, r.h, r.h)
    r.x[to] = m[r.h]
    r.h += size
    return L.NEXT


@instruction
def put_fresh(m: Memory, r: Registers, to: Reg, name: int) -> int:
    """A structure whose arguments are all new variables."""
    m[r.h] = name
    r.x[to] = r.h + STRUCT
    end = r.h + 8 + 8 * functor_arity(name)
    for address in range(r.h + 8, end, 8):
        m[address] = address
    r.h = end
    return L.NEXT


@instruction
def load_from_row(m: Memory, r: Registers, to: Reg, row: Reg, column: int) -> int:
    r.x[to] = m[column + 8 * r.x[row]]
    return L.NEXT


@instruction
def if_variable(m: Memory, r: Registers, term: Reg, then: Place) -> int:
    return then if tag(r.x[term]) == REF else L.NEXT


@instruction
def match_list(m: Memory, r: Registers, term: Reg, otherwise: Place) -> int:
    return L.NEXT if tag(r.x[term]) == LIST else otherwise


@instruction
def match_functor(m: Memory, r: Registers, term: Reg, name: int, otherwise: Place) -> int:
    cell = r.x[term]
    return L.NEXT if tag(cell) == STRUCT and m[cell - STRUCT] == name else otherwise


@instruction
def bind(m: Memory, r: Registers, variable: Reg, value: Reg) -> int:
    trail(m, r, r.x[variable], r.x[value])
    return L.NEXT


@inline
def _get_immediate(m: Memory, r: Registers, cell: int, constant: int, otherwise: int) -> int:
    if cell == constant:
        return L.NEXT
    if tag(cell) != REF:
        return otherwise
    trail(m, r, cell, constant)
    return L.NEXT


@instruction
def get_constant(m: Memory, r: Registers, term: Reg, constant: int, otherwise: Place) -> int:
    return _get_immediate(m, r, r.x[term], constant, otherwise)


@instruction
def get_immediate(m: Memory, r: Registers, term: Reg, constant: Reg, otherwise: Place) -> int:
    """Unify with a register that holds an atom or a small integer."""
    return _get_immediate(m, r, r.x[term], r.x[constant], otherwise)


@inline
def has_parts(cell: int) -> bool:
    return (1 << STRUCT | 1 << LIST | 1 << BOX) >> tag(cell) & 1 != 0


@only_reads
@inline
def _differ_at_once(m: Memory, a: int, b: int) -> bool:
    """Of two structures."""
    for _ in range(0, 3, 1):
        name = m[a - STRUCT]
        if name != m[b - STRUCT] or functor_arity(name) == 0:
            return name != m[b - STRUCT]
        a = m[a - STRUCT + 8]
        b = m[b - STRUCT + 8]
        if tag(a) == REF:
            a = m[a]
        if tag(b) == REF:
            b = m[b]
        if tag(a) != STRUCT or tag(b) != STRUCT:
            return a != b and (1 << INT | 1 << ATOM) >> tag(a) & 1 != 0 and tag(b) != REF
    return False


@instruction
def if_clash(m: Memory, r: Registers, left: Reg, right: Reg, then: Place) -> int:
    """A search through a list mostly meets structures that differ at once, along their first arguments."""
    if likely(tag(r.x[left]) != STRUCT) or tag(r.x[right]) != STRUCT:
        return L.NEXT
    return then if _differ_at_once(m, r.x[left], r.x[right]) else L.NEXT


@instruction
def get_value(m: Memory, r: Registers, left: Reg, right: Reg, otherwise: Place) -> int:
    """Unify two dereferenced terms."""
    a = r.x[left]
    b = r.x[right]
    if a == b:
        return L.NEXT
    if tag(a) == REF and (tag(b) != REF or b < a):
        trail(m, r, a, b)
        return L.NEXT
    if tag(b) == REF:
        trail(m, r, b, a)
        return L.NEXT
    if likely(not has_parts(a)):
        return otherwise
    top = unify_parts(m, a, b, r.tr, SHALLOW)
    r.tr = top & -8
    poll_if_weary(m, r)
    return L.NEXT if top & 1 == 0 else otherwise
