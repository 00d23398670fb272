"""The state of a search as bytes. It holds only offsets and labels, so any machine can take it up."""

from __future__ import annotations

from fcp_orpar.engine.memory import Memory
from fcp_orpar.machine import areas as A
from fcp_orpar.machine import layout as L
from fcp_orpar.machine import registers as R
from fcp_orpar.machine.heap.globals import GLOBALS_TOP
from fcp_orpar.machine.state import environment_top, label_field
from fcp_orpar.machine.words import SEARCH


def _spans(memory: Memory, first_record: int) -> list[tuple[int, int]]:
    return [
        (SEARCH.start, SEARCH.end),
        (L.X, L.X + 8 * label_field(memory.view, memory[R.TARGET], L.LABEL_ARITY)),
        (L.GLOBALS, memory[GLOBALS_TOP]),
        (memory[A.HEAP], memory[R.H]),
        (memory[A.ENVIRONMENTS], environment_top(memory.view)),
        (memory[A.CHOICES], memory[R.B] + L.CHOICE_SIZE),
        (memory[A.TRAIL], memory[R.TR]),
        (memory[A.PATH] + first_record * L.RECORD, memory[R.PT]),
    ]


def frozen_size(memory: Memory, first_record: int = 0) -> int:
    return sum(end - start for start, end in _spans(memory, first_record))


def freeze_stacks(memory: Memory, without: tuple[int, ...] = (), first_record: int = 0) -> list[bytes]:
    """The machine must be about to call, or to backtrack.

    Melting leaves alone the areas in `without`, and the path before `first_record`.
    """
    left_out = [memory[area] for area in without]
    return [
        b"" if start in left_out else memory.read(start, end) for start, end in _spans(memory, first_record)
    ]


def melt_stacks(memory: Memory, parts: list[bytes]) -> None:
    areas = (A.HEAP, A.ENVIRONMENTS, A.CHOICES, A.TRAIL)
    *stacks, path = parts
    for start, part in zip(
        (SEARCH.start, L.X, L.GLOBALS, *(memory[area] for area in areas)), stacks, strict=True
    ):
        memory.write(start, part)
    memory.write(memory[R.PT] - len(path), path)
