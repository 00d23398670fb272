"""How a shortcut is declared.

A shortcut is tried in the call of a built-in, before the machine stops for Python. It takes the memory, a
constant that tells apart the built-ins that it serves, and their dereferenced arguments. It returns NEXT
or FAIL exactly as Python would have, or else DECLINED, having bound and written nothing. So errors and
rare cases are defined only in Python, and a path does not depend on which of the two ran.
"""

from __future__ import annotations

from collections.abc import Callable, Mapping
from typing import TypeVar

from fcp_orpar.machine import layout as L
from fcp_orpar.machine.heap.unification import unify
from fcp_orpar.machine.kernel import Memory, light
from fcp_orpar.machine.state import holds

Function = TypeVar("Function", bound=Callable[..., int])

DECLINED = L.EXIT
SHORTCUTS: list[Callable[..., int]] = []
SHORTCUT_FOR: dict[tuple[str, int], tuple[int, int]] = {}  # its number, and the constant


def shortcut(variants: Mapping[tuple[str, int], int]) -> Callable[[Function], Function]:
    def register(function: Function) -> Function:
        SHORTCUT_FOR.update({key: (len(SHORTCUTS), variant) for key, variant in variants.items()})
        SHORTCUTS.append(function)
        return light(function)

    return register


@light
def gives(m: Memory, argument: int, result: int) -> int:
    """A result of 0 is one that could not be made."""
    return DECLINED if result == 0 else holds(unify(m, argument, result))
