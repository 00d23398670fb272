"""What is checked of a position or a frozen state before it is written to a machine.

`machine.paths.steering` checks a position's records as it traces. docs/security.md has what is not checked.
"""

from __future__ import annotations

from collections.abc import Sequence

from fcp_orpar.engine.memory import Memory
from fcp_orpar.machine import areas as A
from fcp_orpar.machine import layout as L
from fcp_orpar.machine import registers as R
from fcp_orpar.machine.heap.globals import GLOBALS_TOP
from fcp_orpar.machine.instructions.code import CODE_TOP, LABEL_TOP
from fcp_orpar.machine.store.patches import patch_fits
from fcp_orpar.machine.words import PROGRAM, SEARCH


class UnsoundState(ValueError):
    def __init__(self, part: str) -> None:
        super().__init__(f"a frozen state is damaged: its {part} do not fit the machine")


def fits_prefix_area(memory: Memory, positions: bytes) -> bool:
    """They fit, and the first is whole."""
    first = int.from_bytes(positions[:8], "little")
    return L.POSITION_RECORDS <= first <= len(positions) <= memory[A.BAGS] - memory[A.PREFIX]


def _word(registers: bytes, offset: int) -> int:
    return int.from_bytes(registers[offset : offset + 8], "little", signed=True)


def check_stacks(memory: Memory, parts: Sequence[bytes]) -> None:
    """Each part lies within its area, each register points into its own, and each label exists."""
    areas = [
        (SEARCH.start, SEARCH.end, None),
        (L.X, L.X + 8 * L.MAX_REGISTERS, None),
        (L.GLOBALS, L.GLOBALS_END, GLOBALS_TOP),
        (memory[A.HEAP], memory[A.ENVIRONMENTS], R.H),
        (memory[A.ENVIRONMENTS], memory[A.CHOICES], R.E),
        (memory[A.CHOICES], memory[A.TRAIL], R.B),
        (memory[A.TRAIL], memory[A.PATH], R.TR),
        (memory[A.PATH], memory[A.PREFIX], R.PT),
    ]
    if len(parts) != len(areas) or len(parts[0]) != SEARCH.size:
        raise UnsoundState("parts")
    for part, (start, end, register) in zip(parts, areas, strict=True):
        if type(part) is not bytes or len(part) % 8 or start + len(part) > end:
            raise UnsoundState("stacks")
        top = start if register is None else _word(parts[0], register - SEARCH.start)
        # An incremental copy leaves some areas out, and any state may leave out the start of the path.
        least, most = (start + len(part), end) if register == R.PT else (start, start + len(part))
        if top % 8 or not least <= top <= (most if part else end):
            raise UnsoundState("registers")
    for label in (_word(parts[0], register - SEARCH.start) for register in (R.TARGET, R.CP)):
        if label % 8 or not 0 < label < memory[LABEL_TOP]:
            raise UnsoundState("labels")


def check_difference(
    memory: Memory, starts: Sequence[int], tails: Sequence[bytes], bound: Sequence[int]
) -> None:
    """The new ends of the heap, choice points, trail and path, and the older cells that are to change."""
    ends = (memory[area] for area in (A.ENVIRONMENTS, A.TRAIL, A.PATH, A.PREFIX))
    if any(start + len(tail) > end for start, tail, end in zip(starts, tails, ends, strict=True)):
        raise UnsoundState("stacks")
    if bound and not memory[A.HEAP] <= min(bound) <= max(bound) < starts[0]:
        raise UnsoundState("bindings")


def check_store(memory: Memory, store: bytes) -> None:
    if not _word(store, 0) == L.STORE + len(store) <= memory[A.STORE_END]:
        raise UnsoundState("clauses")


def check_store_top(memory: Memory, store: bytes, top: int) -> None:
    """Patches may have raised it."""
    if top % 8 or not L.STORE + len(store) <= top <= memory[A.STORE_END]:
        raise UnsoundState("clauses")


def place_patch(memory: Memory, patch: bytes) -> tuple[int, int]:
    """Put a patch of the store in SCRATCH, and check it there. Returns its start and end."""
    start, end = memory[A.SCRATCH], memory[A.SCRATCH] + len(patch)
    if end > memory[A.SCRATCH_END] or not memory.call(patch_fits, start, memory.write(start, patch)):
        raise UnsoundState("clauses")
    return start, end


def check_program(registers: bytes, code_end: int, labels_end: int) -> None:
    if len(registers) != PROGRAM.size:
        raise UnsoundState("registers")
    if not _word(registers, CODE_TOP - PROGRAM.start) == code_end <= L.CODE_END:
        raise UnsoundState("instructions")
    if not L.LABELS + 8 * _word(registers, LABEL_TOP - PROGRAM.start) == labels_end <= L.ATOMS:
        raise UnsoundState("labels")
