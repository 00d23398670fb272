"""The state of a search as bytes. It holds only offsets and labels, so any machine can take it up."""

from __future__ import annotations

from fcp_orpar.engine.memory import Memory
from fcp_orpar.machine import areas as A
from fcp_orpar.machine import layout as L
from fcp_orpar.machine import registers as R
from fcp_orpar.machine.heap.globals import GLOBALS_TOP
from fcp_orpar.machine.state import environment_top, label_field
from fcp_orpar.machine.words import SEARCH


def _spans(memory: Memory) -> list[tuple[int, int]]:
    return [
        (SEARCH.start, SEARCH.end),
        (L.X, L.X + 8 * label_field(memory.view, memory[R.TARGET], L.LABEL_ARITY)),
        (L.GLOBALS, memory[GLOBALS_TOP]),
        (memory[A.HEAP], memory[R.H]),
        (memory[A.ENVIRONMENTS], environment_top(memory.view)),
        (memory[A.CHOICES], memory[R.B] + L.CHOICE_SIZE),
        (memory[A.TRAIL], memory[R.TR]),
        (memory[A.PATH], memory[R.PT]),
    ]


def frozen_size(memory: Memory) -> int:
    return sum(end - start for start, end in _spans(memory))


def freeze_stacks(memory: Memory, without: tuple[int, ...] = ()) -> list[bytes]:
    """The machine must be about to call, or to backtrack. Melting leaves the areas in `without` alone."""
    left_out = [memory[area] for area in without]
    return [b"" if start in left_out else memory.read(start, end) for start, end in _spans(memory)]


def melt_stacks(memory: Memory, parts: list[bytes]) -> None:
    areas = (A.HEAP, A.ENVIRONMENTS, A.CHOICES, A.TRAIL, A.PATH)
    for start, part in zip(
        (SEARCH.start, L.X, L.GLOBALS, *(memory[area] for area in areas)), parts, strict=True
    ):
        memory.write(start, part)
