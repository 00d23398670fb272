"""What is checked of a position or a frozen state before it is written to a machine.

`machine.steering` checks a position's records as it traces. docs/security.md says what is left unchecked.
"""

from __future__ import annotations

from collections.abc import Sequence

from fcp_orpar.engine.memory import Memory
from fcp_orpar.machine import layout as L


class UnsoundState(ValueError):
    def __init__(self, part: str) -> None:
        super().__init__(f"a frozen state is damaged: its {part} do not fit the machine")


def fits_prefix_area(memory: Memory, positions: bytes) -> bool:
    """They fit, and the first is whole."""
    first = int.from_bytes(positions[:8], "little")
    return L.POSITION_RECORDS <= first <= len(positions) <= memory[L.BAGS] - memory[L.PREFIX]


def _word(registers: bytes, offset: int) -> int:
    return int.from_bytes(registers[offset : offset + 8], "little", signed=True)


def check_stacks(memory: Memory, parts: Sequence[bytes]) -> None:
    """Each part lies within its area, each register points into its own, and each label exists."""
    areas = [
        (L.H, L.STATE_END, None),
        (L.X, L.X + 8 * L.MAX_REGISTERS, None),
        (L.GLOBALS, L.GLOBALS_END, L.GLOBALS_TOP),
        (memory[L.HEAP], memory[L.ENVIRONMENTS], L.H),
        (memory[L.ENVIRONMENTS], memory[L.CHOICES], L.E),
        (memory[L.CHOICES], memory[L.TRAIL], L.B),
        (memory[L.TRAIL], memory[L.PATH], L.TR),
        (memory[L.PATH], memory[L.PREFIX], L.PT),
    ]
    if len(parts) != len(areas) or len(parts[0]) != L.STATE_END - L.H:
        raise UnsoundState("parts")
    for part, (start, end, register) in zip(parts, areas, strict=True):
        if type(part) is not bytes or len(part) % 8 or start + len(part) > end:
            raise UnsoundState("stacks")
        top = start if register is None else _word(parts[0], register - L.H)
        # An incremental copy leaves some areas out.
        if top % 8 or not start <= top <= (start + len(part) if part else end):
            raise UnsoundState("registers")
    for label in (_word(parts[0], register - L.H) for register in (L.TARGET, L.CP)):
        if label % 8 or not 0 < label < memory[L.LABEL_TOP]:
            raise UnsoundState("labels")


def check_difference(
    memory: Memory, starts: Sequence[int], tails: Sequence[bytes], bound: Sequence[int]
) -> None:
    """The new ends of the heap, choice points, trail and path, and the older cells that are to change."""
    ends = (memory[area] for area in (L.ENVIRONMENTS, L.TRAIL, L.PATH, L.PREFIX))
    if any(start + len(tail) > end for start, tail, end in zip(starts, tails, ends, strict=True)):
        raise UnsoundState("stacks")
    if bound and not memory[L.HEAP] <= min(bound) <= max(bound) < starts[0]:
        raise UnsoundState("bindings")


def check_store(memory: Memory, store: bytes) -> None:
    if not _word(store, 0) == L.STORE + len(store) <= memory[L.STORE_END]:
        raise UnsoundState("clauses")


def check_program(registers: bytes, code_end: int, labels_end: int) -> None:
    if len(registers) != L.PROGRAM_END - L.CODE_TOP:
        raise UnsoundState("registers")
    if not _word(registers, 0) == code_end <= L.CODE_END:
        raise UnsoundState("instructions")
    if not L.LABELS + 8 * _word(registers, L.LABEL_TOP - L.CODE_TOP) == labels_end <= L.ATOMS:
        raise UnsoundState("labels")
