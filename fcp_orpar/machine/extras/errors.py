"""Throwing the errors of faults, and those of built-ins that `engine.services` has rules for."""

from __future__ import annotations

from fcp_orpar.machine import layout as L
from fcp_orpar.machine import registers as R
from fcp_orpar.machine import standby as S
from fcp_orpar.machine import state
from fcp_orpar.machine.cells import LIST, NIL, REF, functor, known_atom, tag
from fcp_orpar.machine.errors import TYPE_ERROR, UNBOUND, error_ball, structure
from fcp_orpar.machine.frames import FROM_PYTHON, RAISED_AT, THROW_LABEL, throw_from_site
from fcp_orpar.machine.kernel import Memory, inline, kernel
from fcp_orpar.machine.primitives.shortcut import DECLINED

THROWN = L.JUMP  # an outcome, beside those of a shortcut
_DOMAIN_ERROR = functor(known_atom("domain_error"), 2)
_REPRESENTATION_ERROR = functor(known_atom("representation_error"), 1)
_UNINSTANTIATION_ERROR = functor(known_atom("uninstantiation_error"), 1)


@inline
def throw_fault(m: Memory) -> bool:
    kind = m[state.FAULT_KIND]
    formal = UNBOUND
    if kind == state.TYPE or kind == state.DOMAIN:
        name = TYPE_ERROR if kind == state.TYPE else _DOMAIN_ERROR
        formal = structure(m, name, m[state.FAULT_NAME], m[state.FAULT_CULPRIT])
    elif kind == state.REPRESENTATION:
        formal = structure(m, _REPRESENTATION_ERROR, m[state.FAULT_NAME], 0)
    elif kind == state.UNINSTANTIATION:
        formal = structure(m, _UNINSTANTIATION_ERROR, m[state.FAULT_CULPRIT], 0)
    elif kind != state.INSTANTIATION:
        return False
    number = m[state.FAULT_PRIMITIVE]
    name = 0 if number < 0 else m[S.PRIMITIVE_RECORDS + number * S.SERVICE_SIZE + S.SERVICE_NAME]
    throw_from_site(m, error_ball(m, formal, name, True))
    return True


@kernel
def throw(m: Memory, formal: int) -> int:
    """From the built-in at which the machine has stopped."""
    number = m[state.DETAIL]
    m[L.X] = error_ball(m, formal, m[S.RECORDS + number * S.SERVICE_SIZE + S.SERVICE_NAME], True)
    m[S.THROWER] = m[R.TARGET]
    m[S.THROWER_NUMBER] = number
    m[S.HAS_NOTES] = 1
    m[RAISED_AT] = FROM_PYTHON
    m[R.TARGET] = m[THROW_LABEL]
    return THROWN


@inline
def refuse(m: Memory, rule: int, arity: int) -> int:
    """By the first of the rules that the arguments match."""
    tags = 0
    for number in range(0, min(arity, 7), 1):
        cell = m[L.X + 8 * number]
        tags |= 1 << (LIST if cell == NIL else tag(cell)) + 8 * number
    while m[rule + S.RULE_TAGS] != 0:
        if tags & ~m[rule + S.RULE_TAGS] == 0:
            culprit = m[m[rule + S.RULE_CULPRIT]]
            return throw(
                m,
                UNBOUND if tag(culprit) == REF else structure(m, TYPE_ERROR, m[rule + S.RULE_TYPE], culprit),
            )
        rule += S.RULE_SIZE
    return DECLINED
