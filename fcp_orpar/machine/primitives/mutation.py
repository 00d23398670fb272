"""Destructive assignment."""

from __future__ import annotations

from fcp_orpar.machine import areas as A
from fcp_orpar.machine import layout as L
from fcp_orpar.machine.cells import (
    INT,
    REF,
    arguments_of,
    functor_arity,
    functor_of,
    is_compound,
    known_atom,
    small,
    tag,
)
from fcp_orpar.machine.heap.keeping import is_same_constant, keep
from fcp_orpar.machine.kernel import Memory, inline
from fcp_orpar.machine.paths.reach import note_assignment
from fcp_orpar.machine.paths.speculation import CHANGES, SPECULATIVE
from fcp_orpar.machine.primitives.definition import primitive
from fcp_orpar.machine.primitives.inspection import COMPOUND_TYPE, INTEGER_TYPE
from fcp_orpar.machine.state import (
    REPRESENTATION,
    assign,
    bind,
    deref,
    fault,
    leave,
    wrong_type,
)

_CONSTANT = known_atom("constant_term")


@inline
def _set_for_good(m: Memory, address: int, value: int) -> int:
    if is_same_constant(m, m[address], value):
        return L.NEXT
    if m[SPECULATIVE] != 0:
        return leave(m, L.EFFECT)
    note_assignment(m, address)
    m[CHANGES] += 1
    return keep(m, address, value)


@inline
def _set_argument(m: Memory, number: int, term: int, value: int, lasting: bool) -> int:
    number = deref(m, number)
    term = deref(m, term)
    if tag(number) != INT:
        return wrong_type(m, INTEGER_TYPE, number)
    if not is_compound(term):
        return wrong_type(m, COMPOUND_TYPE, term)
    if number < small(1) or number > small(functor_arity(functor_of(m, term))):
        return L.FAIL
    address = arguments_of(term) + number - small(1)
    if address < m[A.HEAP]:
        return fault(m, REPRESENTATION, _CONSTANT, 0)
    value = deref(m, value)
    if lasting:
        return _set_for_good(m, address, value)
    if m[address] == address and (tag(value) != REF or value != address):
        bind(m, address, value)
    else:
        assign(m, address, value)
    return L.NEXT


@primitive("setarg")
def setarg(m: Memory, number: int, term: int, value: int) -> int:
    return _set_argument(m, number, term, value, False)


@primitive("$nb_setarg")
def nb_setarg(m: Memory, number: int, term: int, value: int) -> int:
    return _set_argument(m, number, term, value, True)
