"""Checking a choice point that a program names, and finding those that guard a clean-up."""

from __future__ import annotations

from fcp_orpar.machine import layout as L
from fcp_orpar.machine import registers as R
from fcp_orpar.machine.cells import LEVEL
from fcp_orpar.machine.kernel import Memory, kernel
from fcp_orpar.machine.primitives.definition import primitive
from fcp_orpar.machine.state import choice_kind, deref, holds


@primitive("$may_cut_to")
def may_cut_to(m: Memory, level: int) -> int:
    """It exists, and no query or findall has begun since."""
    choice = m[R.B]
    while choice + LEVEL != deref(m, level) and choice_kind(m, choice) & (L.QUERY | L.BAG) == 0:
        choice = m[choice + L.CHOICE_PREVIOUS]
    return holds(choice + LEVEL == deref(m, level))


@kernel
def newest_guard(m: Memory, choice: int, base: int) -> int:
    """Among `choice` and those older, down to `base`; or 0."""
    while choice > base and choice_kind(m, choice) & L.GUARD == 0:
        choice = m[choice + L.CHOICE_PREVIOUS]
    return choice if choice > base else 0
