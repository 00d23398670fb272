"""Building error terms."""

from __future__ import annotations

from fcp_orpar.machine.cells import STRUCT, functor, functor_arity, functor_name, known_atom, small
from fcp_orpar.machine.kernel import Memory, light
from fcp_orpar.machine.state import allocate

UNBOUND = known_atom("instantiation_error")
TYPE_ERROR = functor(known_atom("type_error"), 2)
EVALUATION_ERROR = functor(known_atom("evaluation_error"), 1)
_ERROR, _CONTEXT, _IN_MODULE, _SLASH = (
    functor(known_atom(name), 2) for name in ("error", "context", ":", "/")
)
_SYSTEM = known_atom("system")


@light
def structure(m: Memory, name: int, first: int, second: int) -> int:
    """Of one argument or two."""
    term = allocate(m, 8 + 8 * functor_arity(name))
    m[term] = name
    m[term + 8 * functor_arity(name)] = second
    m[term + 8] = first
    return term + STRUCT


@light
def indicator(m: Memory, name: int) -> int:
    return structure(m, _SLASH, functor_name(name), small(functor_arity(name)))


@light
def error_ball(m: Memory, formal: int, name: int, is_predicate: bool) -> int:
    """With no `name`, a functor, its context is unbound."""
    context = allocate(m, 8)
    m[context] = context
    if name != 0:
        where = indicator(m, name)
        context = structure(
            m, _CONTEXT, structure(m, _IN_MODULE, _SYSTEM, where) if is_predicate else where, context
        )
    return structure(m, _ERROR, formal, context)
