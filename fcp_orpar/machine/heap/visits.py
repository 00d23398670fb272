"""A hash table of visited terms, which keeps walks over cyclic or heavily shared terms finite.

A walk starts without it, and takes it up only after very many steps.
"""

from __future__ import annotations

from fcp_orpar.machine import areas as A
from fcp_orpar.machine.kernel import Memory, inline, kernel, wrapping_multiply
from fcp_orpar.machine.state import TOIL
from fcp_orpar.machine.words import QUERY

OUT_OF_SCRATCH = QUERY.word()
VISITS = QUERY.word()
VISITS_MASK = QUERY.word()
VISITS_USED = QUERY.word()


PATIENCE = 1 << 20  # the steps that a walk makes before it starts to note its visits
_ENTRY = 24  # two keys and a value
_FIRST_CAPACITY = 1024
_GOLDEN = -7046029254386353131


@inline
def scatter(key: int) -> int:
    return wrapping_multiply(key, _GOLDEN) >> 32 & 0x7FFFFFFF


@inline
def mixed(code: int, word: int) -> int:
    """A hash so far, with one more word."""
    return wrapping_multiply(code ^ code >> 29 ^ word, _GOLDEN)


@kernel
def clear(m: Memory, start: int, end: int) -> None:
    for address in range(start, end, 8):
        m[address] = 0


@kernel
def forget_visits(m: Memory) -> None:
    _new_table(m, m[A.SCRATCH], _FIRST_CAPACITY)
    m[VISITS_USED] = 0


@inline
def _new_table(m: Memory, start: int, capacity: int) -> None:
    m[VISITS] = start
    m[VISITS_MASK] = capacity - 1
    clear(m, start, start + capacity * _ENTRY)


@inline
def _probe(m: Memory, first: int, second: int) -> int:
    slot = scatter(first + second * 31)
    while True:
        entry = m[VISITS] + (slot & m[VISITS_MASK]) * _ENTRY
        if m[entry] == 0 or (m[entry] == first and m[entry + 8] == second):
            return entry
        slot += 1


@kernel
def _grow(m: Memory) -> bool:
    start = m[VISITS]
    capacity = m[VISITS_MASK] + 1
    end = start + capacity * _ENTRY
    if end + 2 * capacity * _ENTRY > m[A.SCRATCH_END]:
        return False
    _new_table(m, end, 2 * capacity)
    for old in range(start, end, _ENTRY):
        if m[old] != 0:
            new = _probe(m, m[old], m[old + 8])
            m[new] = m[old]
            m[new + 8] = m[old + 8]
            m[new + 16] = m[old + 16]
    return True


@kernel
def visit(m: Memory, first: int, second: int) -> int:
    """The address of the value kept for this pair, which is 0 at the first visit.

    When the table is full everything counts as visited, and the machine stops at its next exit.
    """
    if m[VISITS_USED] * 2 > m[VISITS_MASK] and not _grow(m):
        m[OUT_OF_SCRATCH] = 1
        m[m[A.SCRATCH_END]] = first
        return m[A.SCRATCH_END]
    m[TOIL] += 8
    entry = _probe(m, first, second)
    if m[entry] == 0:
        m[entry] = first
        m[entry + 8] = second
        m[VISITS_USED] += 1
    return entry + 16


@kernel
def seen_before(m: Memory, steps: int, first: int, second: int) -> bool:
    """For a walk whose `steps` have run down to zero or below."""
    if steps == 0:
        forget_visits(m)
    value = visit(m, first, second)
    if m[value] != 0:
        return True
    m[value] = 1
    return False
