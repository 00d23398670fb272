"""The usual cases of arg/3, functor/3 and =../2. The others go on to a primitive, which has the errors."""

from __future__ import annotations

from fcp_orpar.machine import layout as L
from fcp_orpar.machine.cells import (
    ATOM,
    CONS_FUNCTOR,
    INT,
    LIST,
    NIL,
    REF,
    STRUCT,
    functor,
    functor_arity,
    functor_name,
    functor_of,
    is_compound,
    small,
    tag,
)
from fcp_orpar.machine.instructions.definition import Place, Reg, instruction
from fcp_orpar.machine.kernel import Memory, Registers, inline
from fcp_orpar.machine.state import deref

MOST_PARTS = 16  # of a term that these take apart or put together, so that the heap's growth has a bound


@instruction
def get_argument(m: Memory, r: Registers, to: Reg, number: Reg, term: Reg, otherwise: Place) -> int:
    """The usual case of arg/3."""
    index = r.x[number]
    cell = r.x[term]
    if tag(index) != INT or tag(cell) != STRUCT or index < small(1):
        return otherwise
    if index > small(functor_arity(m[cell - STRUCT])):
        return otherwise
    r.x[to] = m[cell - STRUCT + index - INT]
    return L.NEXT


@instruction
def get_functor(m: Memory, r: Registers, name: Reg, arity: Reg, term: Reg, otherwise: Place) -> int:
    """functor/3 of a term that is given."""
    cell = r.x[term]
    if tag(cell) == REF:
        return otherwise
    found = 0
    if is_compound(cell):
        found = functor_of(m, cell)
        cell = functor_name(found)
    r.x[name] = cell
    r.x[arity] = small(functor_arity(found))
    return L.NEXT


@inline
def _list_arguments(m: Memory, structure: int, top: int) -> int:
    """Returns the top of the heap after the list."""
    last = structure + 8 * functor_arity(m[structure])
    while structure < last:
        structure += 8
        m[top] = m[structure]
        m[top + 8] = top + 16 + LIST if structure < last else NIL
        top += 16
    return top


@instruction
def get_parts(m: Memory, r: Registers, name: Reg, arguments: Reg, term: Reg, otherwise: Place) -> int:
    """`Term =.. [Name|Arguments]` of a term that is given."""
    cell = r.x[term]
    if tag(cell) != STRUCT:
        if tag(cell) == REF or tag(cell) == LIST:
            return otherwise
        r.x[name] = cell
        r.x[arguments] = NIL
        return L.NEXT
    found = m[cell - STRUCT]
    if functor_arity(found) == 0 or functor_arity(found) > MOST_PARTS:
        return otherwise
    r.x[name] = functor_name(found)
    r.x[arguments] = r.h + LIST
    r.h = _list_arguments(m, cell - STRUCT, r.h)
    return L.NEXT


@inline
def _fill_structure(m: Memory, name: int, arguments: int, top: int) -> int:
    """Returns the top of the heap after it, or 0 if it is a list cell or they are not a short list."""
    arity = 0
    while tag(arguments) == LIST and arity < MOST_PARTS:
        arity += 1
        m[top + 8 * arity] = deref(m, m[arguments - LIST])
        arguments = deref(m, m[arguments - LIST + 8])
    m[top] = functor(name, arity)
    return top + 8 + 8 * arity if arguments == NIL and functor(name, arity) != CONS_FUNCTOR else 0


@instruction
def put_parts(m: Memory, r: Registers, to: Reg, name: Reg, arguments: Reg, otherwise: Place) -> int:
    """`To =.. [Name|Arguments]` of a name and arguments that are given."""
    atom = r.x[name]
    if tag(atom) != ATOM:
        return otherwise
    if r.x[arguments] == NIL:
        r.x[to] = atom
        return L.NEXT
    top = _fill_structure(m, atom, r.x[arguments], r.h)
    if top == 0:
        return otherwise
    r.x[to] = r.h + STRUCT
    r.h = top
    return L.NEXT
