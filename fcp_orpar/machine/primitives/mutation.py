"""Global variables and destructive assignment."""

from __future__ import annotations

from fcp_orpar.machine import areas as A
from fcp_orpar.machine import layout as L
from fcp_orpar.machine.cells import (
    INT,
    NIL,
    REF,
    arguments_of,
    functor_arity,
    functor_of,
    is_compound,
    known_atom,
    small,
    tag,
)
from fcp_orpar.machine.heap.globals import (
    GLOBALS_TOP,
    UNSET,
    find_global,
    find_or_add_global,
)
from fcp_orpar.machine.heap.keeping import keep
from fcp_orpar.machine.kernel import Memory, inline
from fcp_orpar.machine.paths.speculation import CHANGES, EVERYTHING, GLOBALS_BIT, READS, WRITES
from fcp_orpar.machine.primitives.definition import primitive, unifies
from fcp_orpar.machine.primitives.inspection import COMPOUND_TYPE, INTEGER_TYPE
from fcp_orpar.machine.state import (
    REPRESENTATION,
    assign,
    bind,
    cons,
    deref,
    fault,
    wrong_type,
)

_CONSTANT = known_atom("constant_term")


@primitive("b_setval")
def b_setval(m: Memory, name: int, value: int) -> int:
    address = find_or_add_global(m, name)
    if address == 0:
        return L.EXIT
    assign(m, address, value)
    return L.NEXT


@primitive("$nb_setval")
def nb_setval(m: Memory, name: int, value: int) -> int:
    address = find_or_add_global(m, name)
    m[WRITES] |= GLOBALS_BIT
    m[CHANGES] += 1
    return L.EXIT if address == 0 else keep(m, address, value)


@primitive("$nb_delete")
def nb_delete(m: Memory, name: int) -> int:
    return nb_setval(m, name, UNSET)


@primitive("$getval")
def getval(m: Memory, name: int, value: int) -> int:
    """Fails if the variable is not set."""
    m[READS] |= GLOBALS_BIT
    address = find_global(m, deref(m, name))
    return L.FAIL if address > m[GLOBALS_TOP] or m[address] == UNSET else unifies(m, value, m[address])


@primitive("$global_names")
def global_names(m: Memory, names: int) -> int:
    m[READS] |= GLOBALS_BIT
    found = NIL
    for entry in range(m[GLOBALS_TOP] - 16, L.GLOBALS - 16, -16):
        found = cons(m, m[entry], found)
    return unifies(m, names, found)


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
    if lasting:
        m[WRITES] |= EVERYTHING
        m[CHANGES] += 1
        return keep(m, address, value)
    value = deref(m, value)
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
