"""What a template is. It has a hot part, and a cold part that is placed out of the way."""

from __future__ import annotations

from typing import NamedTuple

# What goes into a hole. A number from 0 up is the position of an operand, which a `Place` operand is not.
NEXT = -1  # the address of the following instruction
PLACE = -2  # that of the instruction's `Place` operand
FAIL = -3  # that of the code that backtracks
HOT = -4  # those of this copy's two parts
COLD = -5
SHARED = -6  # that of the constants and of the jumps to the runtime, which all copies use

# How it is written.
ABSOLUTE = 0
WIDE = 1
RELATIVE = 2

ENTRY = "entry"  # the template at a label, for each number of arguments that come in registers


class Hole(NamedTuple):
    offset: int
    form: int
    content: int
    addend: int


class Part(NamedTuple):
    code: bytes
    holes: tuple[Hole, ...]


class Templates(NamedTuple):
    parts: dict[str, tuple[Part, Part]]  # by `name_of`
    symbols: list[str]  # of the runtime, whose jumps follow the constants
    constants: bytes


def name_of(instruction: str, fixed: int | None, is_wide: bool) -> str:
    """`fixed` is the value of the instruction's `Choice` operand. A wide template takes any operands."""
    return f"{instruction}.{fixed}.{'wide' if is_wide else 'narrow'}"
