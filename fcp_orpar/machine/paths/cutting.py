"""Whether the alternatives of a choice point are sure to be needed."""

from __future__ import annotations

from fcp_orpar.machine import areas as A
from fcp_orpar.machine import layout as L
from fcp_orpar.machine import registers as R
from fcp_orpar.machine.cells import INT, LEVEL, tag
from fcp_orpar.machine.kernel import Memory, inline, kernel
from fcp_orpar.machine.paths.barrier import live_slots
from fcp_orpar.machine.state import choice_arguments, choice_kind, label_field

_LONGEST_CHAIN = 1000


@inline
def _holds_level(m: Memory, start: int, end: int, choice: int) -> bool:
    for address in range(start, end, 8):
        if tag(m[address]) == INT and m[address] >= m[A.CHOICES] + LEVEL and m[address] < choice + LEVEL:
            return True
    return False


@inline
def _continues_to_cut(m: Memory, environment: int, continuation: int, choice: int, outermost: int) -> bool:
    for _ in range(0, _LONGEST_CHAIN, 1):
        if environment <= outermost:
            return False
        live = live_slots(m, continuation)
        for entry in range(live + 8, live + 8 + 8 * m[live], 8):
            if _holds_level(m, environment + m[entry], environment + m[entry] + 8, choice):
                return True
        continuation = m[environment + L.ENVIRONMENT_CP]
        environment = m[environment + L.ENVIRONMENT_PREVIOUS]
    return True


@kernel
def may_be_cut(m: Memory, choice: int, or_thrown: bool) -> bool:
    """Whether the work left of a choice point's alternatives could prune them. In doubt, it could.

    A cut needs a level from before the choice point, which must be live in a register, an environment
    or a newer choice point. The goal of a findall never returns to the environments outside it. An
    exception needs a catch.
    """
    outermost = m[A.ENVIRONMENTS]
    other = m[choice + L.CHOICE_PREVIOUS]
    while other != 0:
        if or_thrown and choice_kind(m, other) & L.CATCH != 0:
            return True
        if choice_kind(m, other) & L.BAG != 0:
            outermost = max(outermost, m[other + L.CHOICE_E])
        other = m[other + L.CHOICE_PREVIOUS]
    if _holds_level(m, L.X, L.X + 8 * label_field(m, m[R.TARGET], L.LABEL_ARITY), choice):
        return True
    environment = m[R.E]
    continuation = m[R.CP]
    other = m[R.B]
    for _ in range(0, _LONGEST_CHAIN, 1):
        if _continues_to_cut(m, environment, continuation, choice, outermost):
            return True
        if other < choice:
            return False
        if _holds_level(m, choice_arguments(m, other), other, choice):
            return True
        environment = m[other + L.CHOICE_E]
        continuation = m[other + L.CHOICE_CP]
        other = m[other + L.CHOICE_PREVIOUS]
    return True
