"""How a built-in written as a kernel is declared.

A primitive takes the memory and up to four argument cells, and returns NEXT, FAIL or EXIT. The compiler
calls it in the middle of a clause, so it leaves no choice point and never collects.
"""

from __future__ import annotations

from collections.abc import Callable
from typing import TypeVar

from fcp_orpar.machine.heap.unification import unify
from fcp_orpar.machine.kernel import Memory, inline, kernel
from fcp_orpar.machine.state import holds

Function = TypeVar("Function", bound=Callable[..., int])

PRIMITIVES: list[Callable[..., int]] = []
PRIMITIVE_NUMBERS: dict[tuple[str, int], int] = {}


def primitive(name: str) -> Callable[[Function], Function]:
    def register(function: Function) -> Function:
        PRIMITIVE_NUMBERS[name, function.__code__.co_argcount - 1] = len(PRIMITIVES)
        PRIMITIVES.append(function)
        return kernel(function)

    return register


@inline
def unifies(m: Memory, a: int, b: int) -> int:
    return holds(unify(m, a, b))
