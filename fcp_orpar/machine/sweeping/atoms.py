"""Marking and sweeping atoms. `engine.sweeping` decides when, and names the memory that may hold them.

Marking is conservative: any word that looks like an atom or a functor keeps that atom. Atoms keep their
numbers, so nothing that holds one has to change. The marks are a bitmap in the work area.
"""

from __future__ import annotations

from fcp_orpar.machine import areas as A
from fcp_orpar.machine import layout as L
from fcp_orpar.machine import registers as R
from fcp_orpar.machine.cells import ATOM, FUNCTOR, functor_name, tag
from fcp_orpar.machine.heap.copying import copy_words
from fcp_orpar.machine.heap.visits import clear
from fcp_orpar.machine.kernel import Memory, inline, kernel
from fcp_orpar.machine.state import is_fenced
from fcp_orpar.machine.text import interning as I


@inline
def _mark_range(m: Memory, start: int, end: int) -> None:
    for address in range(start, end, 8):
        cell = m[address]
        number = (functor_name(cell) if tag(cell) == FUNCTOR else cell) >> 3
        if (tag(cell) == ATOM or tag(cell) == FUNCTOR) and number >= 0 and number < m[I.ATOM_COUNT]:
            m[m[A.WORK] + (number >> 5 << 3)] |= 1 << (number & 31)


@inline
def _is_marked(m: Memory, number: int) -> bool:
    return m[m[A.WORK] + (number >> 5 << 3)] >> (number & 31) & 1 != 0


@inline
def _dead_bytes(m: Memory, floor: int) -> int:
    dead = 0
    for number in range(floor, m[I.ATOM_COUNT], 1):
        text = m[L.ATOMS + 8 * number]
        dead += 0 if _is_marked(m, number) or m[text] == I.HOLE else I.text_bytes(m[text + 8])
    return dead


@inline
def _sweep(m: Memory, first: int, floor: int) -> None:
    """The texts from `first` on are packed in the order of their numbers, by way of the scratch area."""
    count = m[I.ATOM_COUNT]
    while count > floor and not _is_marked(m, count - 1):
        count -= 1
    start = I.end_of_texts(m, first)
    size = 0
    for number in range(first, count, 1):
        text = m[L.ATOMS + 8 * number]
        copy = m[A.SCRATCH] + size
        if number < floor or _is_marked(m, number):
            copy_words(m, text, I.text_bytes(m[text + 8]), copy)
        else:
            m[copy] = I.HOLE
            m[copy + 8] = 0
        m[L.ATOMS + 8 * number] = start + size
        size += I.text_bytes(m[copy + 8])
    copy_words(m, m[A.SCRATCH], size, start)
    m[I.TEXT_TOP] = start + size
    m[I.ATOM_COUNT] = count
    I.forget_index(m)


@inline
def _has_fence(m: Memory) -> bool:
    choice = m[R.B]
    while choice != m[A.CHOICES] and not is_fenced(m, choice):
        choice = m[choice + L.CHOICE_PREVIOUS]
    return choice != m[A.CHOICES]


@kernel
def perform(m: Memory, operation: int, a: int, b: int, c: int, d: int) -> int:
    if operation == I.UNMARK:
        clear(m, m[A.WORK], m[A.WORK] + (m[I.ATOM_COUNT] >> 5 << 3) + 8)
    elif operation == I.MARK:
        _mark_range(m, a, b)
    elif operation == I.WEIGH_DEAD:
        return _dead_bytes(m, a)
    elif operation == I.SWEEP:
        _sweep(m, a, b)
    else:
        return 1 if _has_fence(m) else 0
    return 0
