"""The table of global variables and flags: pairs of a key and a value.

The key of a global variable is its name, and that of a flag is a functor cell or an integer. An entry never
moves or goes, so its place can choose its bit in READS and WRITES. But b_setval/2 adds entries on any
machine, each in its own order. So only the entries up to the last that the driver has given a lasting value
have bits of their own. The others, and those that do not exist yet, share one.
"""

from __future__ import annotations

from fcp_orpar.machine import layout as L
from fcp_orpar.machine.cells import NIL, known_atom
from fcp_orpar.machine.heap.visits import scatter
from fcp_orpar.machine.kernel import Memory, inline, kernel
from fcp_orpar.machine.paths.speculation import NEW_GLOBALS_BIT, global_bit
from fcp_orpar.machine.state import REPRESENTATION, fault
from fcp_orpar.machine.words import SEARCH

GLOBALS_TOP = SEARCH.word()
LASTING_TOP = SEARCH.word()  # the entries below it are in the same places on every machine


_GLOBAL_VARIABLES = known_atom("global_variables")
_HINT_MASK = (L.GLOBAL_HINTS_END - L.GLOBAL_HINTS >> 3) - 1
UNSET = NIL + 3  # a functor cell, which no term can be


@inline
def find_global(m: Memory, key: int) -> int:
    """The address of a key's value, which is past the top of the table if there is none."""
    hint = L.GLOBAL_HINTS + 8 * (scatter(key) & _HINT_MASK)
    entry = L.GLOBALS + m[hint]
    if entry >= m[GLOBALS_TOP] or m[entry] != key:
        entry = L.GLOBALS
        while entry < m[GLOBALS_TOP] and m[entry] != key:
            entry += 16
        m[hint] = entry - L.GLOBALS
    return entry + 8


@inline
def value_at(m: Memory, address: int) -> int:
    return UNSET if address > m[GLOBALS_TOP] else m[address]


@inline
def bit_at(m: Memory, address: int) -> int:
    return global_bit(address - L.GLOBALS >> 4) if address < m[LASTING_TOP] else NEW_GLOBALS_BIT


@kernel
def find_or_add_global(m: Memory, key: int) -> int:
    """As `find_global`, but it adds the key. Returns 0 after a fault."""
    value = find_global(m, key)
    if value > L.GLOBALS_END:
        fault(m, REPRESENTATION, _GLOBAL_VARIABLES, 0)
        return 0
    if value > m[GLOBALS_TOP]:
        m[value - 8] = key
        m[value] = UNSET
        m[GLOBALS_TOP] += 16
    return value
