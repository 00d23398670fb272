"""Hash sets of records, by their first words. A slot holds the hash and the shortened address, or 0."""

from __future__ import annotations

from fcp_orpar.machine.heap.visits import clear
from fcp_orpar.machine.kernel import Memory, inline, kernel
from fcp_orpar.machine.state import TOIL
from fcp_orpar.machine.tabling import records as T
from fcp_orpar.machine.tabling.flat import starts_with

_ADDRESS = (1 << 32) - 1


@inline
def open_set(m: Memory, members: int) -> None:
    """Its first slots follow it, and are clear."""
    m[members + T.SET_SLOTS] = members + T.SET_SIZE
    m[members + T.SET_MASK] = T.FIRST_SLOTS - 1
    m[members + T.SET_USED] = 0


@inline
def slots_end(m: Memory, members: int) -> int:
    return m[members + T.SET_SLOTS] + 8 * m[members + T.SET_MASK] + 8


@inline
def free_slots(m: Memory, members: int) -> None:
    if m[members + T.SET_MASK] >= T.FIRST_SLOTS:
        T.free_block(m, m[members + T.SET_SLOTS], 8 * m[members + T.SET_MASK] + 8)


@inline
def record_at(m: Memory, slot: int) -> int:
    return 0 if m[slot] == 0 else T.lengthened(m, m[slot] & _ADDRESS)


@inline
def find_slot(m: Memory, members: int, code: int, words: int, size: int) -> int:
    """The slot of the record that starts with these words, or the empty one where it would go."""
    index = code
    while True:
        slot = m[members + T.SET_SLOTS] + 8 * (index & m[members + T.SET_MASK])
        if m[slot] == 0 or (m[slot] >> 32 == code and starts_with(m, record_at(m, slot), words, size)):
            return slot
        index += 1


@inline
def fill_slot(m: Memory, slot: int, code: int, record: int) -> None:
    m[slot] = code << 32 | T.shortened(m, record)


@inline
def is_crowded(m: Memory, members: int) -> bool:
    """It must grow before it gets another member."""
    return 4 * m[members + T.SET_USED] >= 3 * m[members + T.SET_MASK]


@kernel
def grow(m: Memory, members: int) -> bool:
    mask = 2 * m[members + T.SET_MASK] + 1
    slots = T.new_block(m, 8 * mask + 8)
    if slots == 0:
        return False
    clear(m, slots, slots + 8 * mask + 8)
    for old in range(m[members + T.SET_SLOTS], slots_end(m, members), 8):
        if m[old] != 0:
            index = m[old] >> 32
            while m[slots + 8 * (index & mask)] != 0:
                index += 1
            m[slots + 8 * (index & mask)] = m[old]
    free_slots(m, members)
    m[members + T.SET_SLOTS] = slots
    m[members + T.SET_MASK] = mask
    m[TOIL] += mask
    return True


@kernel
def empty_slot(m: Memory, members: int, slot: int) -> None:
    """Members that were displaced past it move back."""
    slots = m[members + T.SET_SLOTS]
    mask = m[members + T.SET_MASK]
    hole = slot - slots >> 3
    index = hole + 1 & mask
    while m[slots + 8 * index] != 0:
        if index - (m[slots + 8 * index] >> 32) & mask >= index - hole & mask:
            m[slots + 8 * hole] = m[slots + 8 * index]
            hole = index
        index = index + 1 & mask
    m[slots + 8 * hole] = 0
    m[members + T.SET_USED] -= 1
