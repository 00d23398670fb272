"""Finding what a unification would bind, without waking any goal."""

from __future__ import annotations

from fcp_orpar.machine import layout as L
from fcp_orpar.machine import registers as R
from fcp_orpar.machine.cells import NIL, functor, known_atom
from fcp_orpar.machine.errors import structure
from fcp_orpar.machine.heap.unification import unify
from fcp_orpar.machine.kernel import Memory
from fcp_orpar.machine.primitives.definition import primitive, unifies
from fcp_orpar.machine.state import cons, has_room, out_of_memory, undo_to

_EQUALS = functor(known_atom("="), 2)


@primitive("$unifier")
def unifier(m: Memory, a: int, b: int, result: int) -> int:
    """A list of Variable = Value, with the last binding first."""
    mark = m[R.TR]
    fits = unify(m, a, b)
    is_full = fits and not has_room(m, 5 * (m[R.TR] - mark))
    bindings = NIL
    for entry in range(mark, m[R.TR] if fits and not is_full else mark, 8):
        bindings = cons(m, structure(m, _EQUALS, m[entry], m[m[entry]]), bindings)
    undo_to(m, mark)
    if is_full:
        return out_of_memory(m)
    return unifies(m, result, bindings) if fits else L.FAIL
