"""The instruction set. Each instruction is defined once, and every tier is derived from it."""

from fcp_orpar.machine.instructions import arithmetic, choice, control, data, meters, parts, system, tests
from fcp_orpar.machine.instructions.definition import BY_FUNCTION, INSTRUCTIONS, Instruction

__all__ = [
    "BY_FUNCTION",
    "INSTRUCTIONS",
    "Instruction",
    "arithmetic",
    "choice",
    "control",
    "data",
    "meters",
    "parts",
    "system",
    "tests",
]
