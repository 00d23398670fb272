"""The table of global variables: pairs of a name and a value."""

from __future__ import annotations

from fcp_orpar.machine import layout as L
from fcp_orpar.machine.cells import ATOM, NIL, known_atom, tag
from fcp_orpar.machine.kernel import Memory, inline, kernel
from fcp_orpar.machine.state import REPRESENTATION, deref, fault, wrong_type
from fcp_orpar.machine.words import SEARCH

GLOBALS_TOP = SEARCH.word()


_ATOM = known_atom("atom")
_GLOBAL_VARIABLES = known_atom("global_variables")
UNSET = NIL + 3  # a functor cell, which no term can be


@inline
def find_global(m: Memory, name: int) -> int:
    """The address of a global's value, or the top of the table."""
    entry = L.GLOBALS
    while entry < m[GLOBALS_TOP] and m[entry] != name:
        entry += 16
    return entry + 8


@kernel
def find_or_add_global(m: Memory, name: int) -> int:
    """As `find_global`, but it adds the name. Returns 0 after a fault."""
    name = deref(m, name)
    if tag(name) != ATOM:
        wrong_type(m, _ATOM, name)
        return 0
    value = find_global(m, name)
    if value > L.GLOBALS_END:
        fault(m, REPRESENTATION, _GLOBAL_VARIABLES, 0)
        return 0
    if value > m[GLOBALS_TOP]:
        m[value - 8] = name
        m[value] = UNSET
        m[GLOBALS_TOP] += 16
    return value
