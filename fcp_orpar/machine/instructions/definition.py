"""How an instruction is declared.

An instruction is an inline kernel of the memory, the registers and its operands. It returns NEXT, FAIL
(backtrack), JUMP (to the label in `r.target`), EXIT, or one of its `Place` operands. The interpreter
calls it with operands from the clause table; the native tiers call it with holes or constants.
"""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from typing import TypeAlias, TypeVar

from fcp_orpar.machine import layout as L
from fcp_orpar.machine import registers as R
from fcp_orpar.machine.frames import FAULT_SITE
from fcp_orpar.machine.kernel import Memory, Registers, inline, rarely
from fcp_orpar.machine.state import is_weary, poll_soon

Function = TypeVar("Function", bound=Callable[..., int])

Reg: TypeAlias = int  # the number of an X register
Place: TypeAlias = int  # the distance in bytes from this instruction to another, or FAIL
Bytes: TypeAlias = int  # a size, or an offset within a frame or a term
Choice: TypeAlias = int  # which of several things the instruction does
Label: TypeAlias = int  # the label that a JUMP from here normally goes to
Arity: TypeAlias = int  # how many registers are live when this instruction jumps


@dataclass(eq=False, repr=False)
class Instruction:
    opcode: int
    function: Callable[..., int]
    operands: tuple[str, ...]  # their types, by name
    ends: bool  # it never returns NEXT

    @cached_property
    def size(self) -> int:
        return 8 + 8 * len(self.operands)

    @cached_property
    def has_place(self) -> bool:
        """If so, that is its last operand."""
        return "Place" in self.operands


INSTRUCTIONS: list[Instruction] = []
BY_FUNCTION: dict[Callable[..., int], Instruction] = {}


def _declare(ends: bool) -> Callable[[Function], Function]:
    def register(function: Function) -> Function:
        operands = tuple(kind for name, kind in function.__annotations__.items() if name != "return")[2:]
        BY_FUNCTION[function] = Instruction(len(INSTRUCTIONS), function, operands, ends)
        INSTRUCTIONS.append(BY_FUNCTION[function])
        return inline(function)

    return register


instruction = _declare(ends=False)
transfer = _declare(ends=True)


@inline
def jump(r: Registers, label: int) -> int:
    r.target = label
    return L.JUMP


@inline
def leave_at(m: Memory, r: Registers, site: int) -> int:
    """Stop in the middle of a clause. The compiler knows which goal `site` stands for."""
    m[FAULT_SITE] = site
    return jump(r, L.LEAVE)


@inline
def poll_if_weary(m: Memory, r: Registers) -> None:
    if rarely(is_weary(m)):
        m[R.FUEL] = r.fuel
        poll_soon(m)
        r.fuel = 0


@inline
def trail(m: Memory, r: Registers, variable: int, value: int) -> None:
    m[variable] = value
    m[r.tr] = variable
    r.tr += 8
