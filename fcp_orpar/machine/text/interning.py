"""Finding and making atoms by their text.

The index is a hash table with linear probing, whose entries are a hash and an atom's number. Python adds
atoms without it, so it catches up when it is next used. Atoms enter it in the order of their numbers and
leave it in the reverse order, so removing one needs no more than clearing its entry.

An atom that has been collected leaves a *hole*, whose number a new atom may take. That upsets the order, so
the index is then made afresh when atoms are removed.
"""

from __future__ import annotations

from fcp_orpar.machine import areas as A
from fcp_orpar.machine import layout as L
from fcp_orpar.machine.cells import ATOM, NIL, STRING, header
from fcp_orpar.machine.heap.unification import character
from fcp_orpar.machine.kernel import Memory, inline, light, wrapping_multiply
from fcp_orpar.machine.units import declare_unit
from fcp_orpar.machine.words import MACHINE

ATOM_COUNT = MACHINE.word()
TEXT_TOP = MACHINE.word()
ATOMS_INDEXED = MACHINE.word()
ATOM_INDEX_SIZE = MACHINE.word()
NEXT_HOLE = MACHINE.word()  # no hole below this number may be filled; 0 if there are none at all
ATOMS_DUE = MACHINE.word()  # when the texts reach this, kernels leave new atoms to Python, which collects

SWEEPING = declare_unit("fcp_orpar.machine.sweeping.atoms")
UNMARK, MARK, WEIGH_DEAD, SWEEP, FIND_FENCE = range(5)

HOLE = 0  # in place of the header of an empty text
MAX_ATOMS = (L.ATOMS_END - L.ATOMS) // 8
CHARACTER_ATOMS = 256  # the atoms below this number are those characters
_FIRST_INDEXED = (NIL >> 3) + 1
_SMALLEST_INDEX = 1 << 16
_MIXER = 0x2545F4914F6CDD1D


@inline
def text_bytes(count: int) -> int:
    return (count + 5) >> 1 << 3


@light
def copy_text(m: Memory, text: int, start: int, count: int, box: int) -> None:
    """Lay out part of a text as a string at `box`."""
    m[box] = header(STRING, (count + 3) >> 1)
    m[box + 8] = count
    for index in range(0, count - 1, 2):
        m[box + 16 + 4 * index] = (
            character(m, text, start + index) | character(m, text, start + index + 1) << 32
        )
    if count & 1 != 0:
        m[box + 12 + 4 * count] = character(m, text, start + count - 1)


@light
def _entry_for(m: Memory, text: int) -> int:
    """The address of the text's entry. If it has none, one is begun, which has no number yet."""
    size = text_bytes(m[text + 8])
    code = 0
    for offset in range(8, size, 8):
        code = wrapping_multiply(code ^ code >> 29 ^ m[text + offset], _MIXER)
    code = wrapping_multiply(code ^ code >> 32, _MIXER) >> 32 & 0x7FFFFFFF
    place = code << 3
    while True:
        entry = m[A.ATOM_INDEX] + (place & m[ATOM_INDEX_SIZE] - 8)
        if m[entry] == 0:
            m[entry] = code << 32
            return entry
        if m[entry] >> 32 == code:
            other = m[L.ATOMS + 8 * (m[entry] & 0xFFFFFFFF)]
            offset = 8
            while offset < size and m[text + offset] == m[other + offset]:
                offset += 8
            if offset == size:
                return entry
        place += 8


@inline
def end_of_texts(m: Memory, count: int) -> int:
    """Of the first `count` atoms, none of which has filled a hole."""
    last = m[L.ATOMS + 8 * count - 8]
    return last + text_bytes(m[last + 8])


@light
def forget_index(m: Memory) -> None:
    for offset in range(0, m[ATOM_INDEX_SIZE], 8):
        m[m[A.ATOM_INDEX] + offset] = 0
    m[ATOMS_INDEXED] = 0


@inline
def _catch_up(m: Memory) -> bool:
    """False if the index has no room for another atom."""
    count = m[ATOM_COUNT]
    if 16 * count >= m[ATOM_INDEX_SIZE]:
        size = _SMALLEST_INDEX
        while size < 32 * count:
            size *= 2
        if m[A.ATOM_INDEX] + size > m[A.ATOM_INDEX_END]:
            return False
        forget_index(m)
        m[ATOM_INDEX_SIZE] = size
    for number in range(max(m[ATOMS_INDEXED], _FIRST_INDEXED), count, 1):
        if m[m[L.ATOMS + 8 * number]] != HOLE:
            entry = _entry_for(m, m[L.ATOMS + 8 * number])
            m[entry] |= number
    m[ATOMS_INDEXED] = count
    return True


@inline
def _free_number(m: Memory) -> int:
    number = m[ATOM_COUNT] if m[NEXT_HOLE] == 0 else min(m[NEXT_HOLE], m[ATOM_COUNT])
    while number < m[ATOM_COUNT] and m[m[L.ATOMS + 8 * number]] != HOLE:
        number += 1
    m[NEXT_HOLE] = 0 if m[NEXT_HOLE] == 0 else number
    return number


@light
def intern_below(m: Memory, text: int, start: int, count: int, limit: int) -> int:
    """The atom for part of a text, or 0 if it is new and the texts have passed `limit`, or have no room."""
    if count == 1 and character(m, text, start) < CHARACTER_ATOMS:
        return character(m, text, start) << 3 | ATOM
    box = m[TEXT_TOP]
    if box + text_bytes(count) > m[A.TEXT_END] or m[ATOM_COUNT] == MAX_ATOMS or not _catch_up(m):
        return 0
    copy_text(m, text, start, count, box)
    entry = _entry_for(m, box)
    if m[entry] & 0xFFFFFFFF == 0:
        if box > limit:
            m[entry] = 0
            return 0
        number = _free_number(m)
        m[entry] |= number
        m[L.ATOMS + 8 * number] = box
        m[TEXT_TOP] = box + text_bytes(count)
        m[ATOM_COUNT] = max(m[ATOM_COUNT], number + 1)
        m[ATOMS_INDEXED] = m[ATOM_COUNT]
    return (m[entry] & 0xFFFFFFFF) << 3 | ATOM


@inline
def intern(m: Memory, text: int, start: int, count: int) -> int:
    return intern_below(m, text, start, count, m[ATOMS_DUE])


@light
def forget_atoms(m: Memory, count: int) -> None:
    """Keep only the first `count` atoms, which must be fewer than there are."""
    if m[NEXT_HOLE] != 0:
        forget_index(m)
    for number in range(m[ATOMS_INDEXED] - 1, count - 1, -1):
        if m[m[L.ATOMS + 8 * number]] != HOLE:
            m[_entry_for(m, m[L.ATOMS + 8 * number])] = 0
    m[ATOMS_INDEXED] = min(m[ATOMS_INDEXED], count)
    m[TEXT_TOP] = end_of_texts(m, count)
    m[ATOM_COUNT] = count
    m[NEXT_HOLE] = 0
