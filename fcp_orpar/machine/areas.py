"""The areas whose size follows the memory limit. A word holds the start of each, and of some the end."""

from __future__ import annotations

from fcp_orpar.machine import layout as L
from fcp_orpar.machine.words import MACHINE

MEMORY_LIMIT = MACHINE.word()
STORE_END = MACHINE.word()
TEXT = MACHINE.word()
TEXT_END = MACHINE.word()
ATOM_INDEX = MACHINE.word()
ATOM_INDEX_END = MACHINE.word()
CHANNELS = MACHINE.word()
HEAP = MACHINE.word()
HEAP_END = MACHINE.word()
ENVIRONMENTS = MACHINE.word()
CHOICES = MACHINE.word()
TRAIL = MACHINE.word()
PATH = MACHINE.word()
PREFIX = MACHINE.word()
BAGS = MACHINE.word()
BAGS_END = MACHINE.word()
BALL = MACHINE.word()
WORK = MACHINE.word()
SCRATCH = MACHINE.word()
SCRATCH_END = MACHINE.word()
TABLES = MACHINE.word()
TABLES_END = MACHINE.word()


SLACK = 32 << 20  # how far a stack may run past the limit between two polls
_MOST_STORE_BYTES = 31 << 30  # clauses point to each other by 32 bits that count words
_MOST_TABLE_BYTES = 15 << 30  # tables point to each other by 31 bits that count words


def heap_size(limit: int) -> int:
    return limit + limit // 2 + SLACK


def sizes(limit: int) -> list[tuple[int, int, int]]:
    """In order: the register that holds each area's start, that of its end, and its size."""
    heap = heap_size(limit)
    return [
        (0, STORE_END, min(max(4 * limit, 64 << 20), _MOST_STORE_BYTES)),
        (TEXT, TEXT_END, max(limit, 16 << 20)),
        (ATOM_INDEX, ATOM_INDEX_END, max(limit // 2, 32 << 20)),
        (CHANNELS, 0, 2 << 20),
        (HEAP, HEAP_END, heap),
        (ENVIRONMENTS, 0, limit),
        (CHOICES, 0, limit),
        (TRAIL, 0, limit + heap),
        (PATH, 0, limit // 4 + 4 * L.MAX_PATH * L.RECORD),
        (PREFIX, 0, 5 * L.MAX_PATH * L.RECORD),
        (BAGS, BAGS_END, limit),
        (BALL, 0, limit // 4),
        (WORK, 0, 2 * heap),
        (SCRATCH, SCRATCH_END, 3 * heap),
        (TABLES, TABLES_END, min(limit, _MOST_TABLE_BYTES)),
    ]
