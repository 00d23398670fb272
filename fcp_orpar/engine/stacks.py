"""The state of a search as bytes. It holds only offsets and labels, so any machine can take it up."""

from __future__ import annotations

from fcp_orpar.engine.memory import Memory
from fcp_orpar.machine import layout as L
from fcp_orpar.machine.collector import environment_top
from fcp_orpar.machine.state import label_field


def _spans(memory: Memory) -> list[tuple[int, int]]:
    return [
        (L.H, L.STATE_END),
        (L.X, L.X + 8 * label_field(memory.view, memory[L.TARGET], L.LABEL_ARITY)),
        (L.GLOBALS, memory[L.GLOBALS_TOP]),
        (memory[L.HEAP], memory[L.H]),
        (memory[L.ENVIRONMENTS], environment_top(memory.view)),
        (memory[L.CHOICES], memory[L.B] + L.CHOICE_SIZE),
        (memory[L.TRAIL], memory[L.TR]),
        (memory[L.PATH], memory[L.PT]),
    ]


def frozen_size(memory: Memory) -> int:
    return sum(end - start for start, end in _spans(memory))


def freeze_stacks(memory: Memory, without: tuple[int, ...] = ()) -> list[bytes]:
    """The machine must be about to call, or to backtrack. Melting leaves the areas in `without` alone."""
    left_out = [memory[area] for area in without]
    return [b"" if start in left_out else memory.read(start, end) for start, end in _spans(memory)]


def melt_stacks(memory: Memory, parts: list[bytes]) -> None:
    areas = (L.HEAP, L.ENVIRONMENTS, L.CHOICES, L.TRAIL, L.PATH)
    for start, part in zip((L.H, L.X, L.GLOBALS, *(memory[area] for area in areas)), parts, strict=True):
        memory.write(start, part)
