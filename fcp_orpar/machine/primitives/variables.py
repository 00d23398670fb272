"""Global variables and flags.

A primitive here that may hand over must be the first goal of a predicate's first clause.
"""

from __future__ import annotations

from fcp_orpar.machine import layout as L
from fcp_orpar.machine.cells import (
    ATOM,
    FUNCTOR,
    INT,
    NIL,
    STRING,
    functor,
    functor_arity,
    functor_name,
    functor_of,
    is_compound,
    kind_of,
    known_atom,
    small,
    tag,
)
from fcp_orpar.machine.heap.globals import (
    GLOBALS_TOP,
    LASTING_TOP,
    UNSET,
    bit_at,
    find_global,
    find_or_add_global,
    value_at,
)
from fcp_orpar.machine.heap.keeping import is_same_constant, keep
from fcp_orpar.machine.kernel import Memory, inline, kernel
from fcp_orpar.machine.paths.accesses import is_avoided, note_read, note_write
from fcp_orpar.machine.paths.speculation import (
    CHANGES,
    DEALT_BITS,
    NEW_GLOBALS_BIT,
    READS,
    SPECULATIVE,
    WRITES,
)
from fcp_orpar.machine.primitives.definition import primitive, unifies
from fcp_orpar.machine.state import assign, cons, deref, leave, wrong_type

_ATOM = known_atom("atom")


@kernel
def set_global(m: Memory, key: int, value: int) -> int:
    address = find_or_add_global(m, key)
    if address == 0:
        return L.EXIT
    if address > m[LASTING_TOP]:
        m[WRITES] |= NEW_GLOBALS_BIT
        m[LASTING_TOP] = address + 8
    note_write(m, bit_at(m, address))
    m[CHANGES] += 1
    return keep(m, address, value)


@inline
def _write(m: Memory, key: int, value: int) -> int:
    """To write the constant that is there already is only to read it."""
    address = find_global(m, key)
    if is_same_constant(m, value_at(m, address), value) and not is_avoided(m, bit_at(m, address)):
        note_read(m, bit_at(m, address))
        return L.NEXT
    return set_global(m, key, value) if m[SPECULATIVE] == 0 else leave(m, L.EFFECT)


@inline
def _read(m: Memory, address: int, value: int) -> int:
    note_read(m, bit_at(m, address))
    return L.FAIL if value_at(m, address) == UNSET else unifies(m, value, m[address])


@primitive("b_setval")
def b_setval(m: Memory, name: int, value: int) -> int:
    name = deref(m, name)
    if tag(name) != ATOM:
        return wrong_type(m, _ATOM, name)
    address = find_or_add_global(m, name)
    if address == 0:
        return L.EXIT
    assign(m, address, value)
    return L.NEXT


@primitive("$nb_setval")
def nb_setval(m: Memory, name: int, value: int) -> int:
    name = deref(m, name)
    return _write(m, name, deref(m, value)) if tag(name) == ATOM else wrong_type(m, _ATOM, name)


@primitive("$nb_delete")
def nb_delete(m: Memory, name: int) -> int:
    return nb_setval(m, name, UNSET)


@primitive("$nb_getval")
def nb_getval(m: Memory, name: int, value: int) -> int:
    """Fails if the variable is not set."""
    if tag(deref(m, name)) != ATOM:
        return L.FAIL
    address = find_global(m, deref(m, name))
    return leave(m, L.EFFECT) if is_avoided(m, bit_at(m, address)) else _read(m, address, value)


@primitive("$getval")
def getval(m: Memory, name: int, value: int) -> int:
    """For the library's own variables. It never hands over, so it may come anywhere."""
    return _read(m, find_global(m, deref(m, name)), value)


@inline
def _flag_key(m: Memory, term: int) -> int:
    """0 if the term cannot be one."""
    term = deref(m, term)
    if is_compound(term):
        return functor_of(m, term)
    if tag(term) == ATOM:
        return functor(term, 0)
    return term if tag(term) == INT else 0


@primitive("$get_flag")
def get_flag(m: Memory, key: int, value: int) -> int:
    """Fails on a bad key."""
    if _flag_key(m, key) == 0:
        return L.FAIL
    address = find_global(m, _flag_key(m, key))
    if is_avoided(m, bit_at(m, address)):
        return leave(m, L.EFFECT)
    note_read(m, bit_at(m, address))
    return unifies(m, value, small(0) if value_at(m, address) == UNSET else m[address])


@primitive("$set_flag")
def set_flag(m: Memory, key: int, value: int) -> int:
    """Fails on a bad key or value."""
    value = deref(m, value)
    if _flag_key(m, key) == 0 or tag(value) < INT or kind_of(m, value) == STRING:
        return L.FAIL
    return _write(m, _flag_key(m, key), value)


@inline
def _keys(m: Memory, of_flags: bool) -> int:
    m[READS] |= DEALT_BITS | NEW_GLOBALS_BIT
    found = NIL
    for entry in range(m[GLOBALS_TOP] - 16, L.GLOBALS - 16, -16):
        key = m[entry]
        if m[entry + 8] != UNSET and (tag(key) != ATOM if of_flags else tag(key) == ATOM):
            if tag(key) == FUNCTOR:
                key = cons(m, functor_name(key), small(functor_arity(key)))
            found = cons(m, key, found)
    return found


@primitive("$global_names")
def global_names(m: Memory, names: int) -> int:
    return unifies(m, names, _keys(m, False))


@primitive("$flag_keys")
def flag_keys(m: Memory, keys: int) -> int:
    """Each is an integer or `[Name|Arity]`."""
    return unifies(m, keys, _keys(m, True))
