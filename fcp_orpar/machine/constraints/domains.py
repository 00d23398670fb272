"""Reading domains.

A domain is the members of HOLES that lie from MIN to MAX, and those two are members. So moving a bound leaves
HOLES as it is. HOLES is one of:

- `[]`, for all integers.
- A bit set: a structure of an origin, which is a multiple of 32, and then 32 values to a cell.
- For a domain that is too wide for that, a list cell whose head is a structure of runs.

A run is two cells, its least and its greatest value. Lists of runs ascend, and have gaps between them.
"""

from __future__ import annotations

from fcp_orpar.machine.cells import LIST, NIL, STRUCT, functor_arity, small, tag
from fcp_orpar.machine.constraints.bounds import ZERO, after, are_small, greatest, least, less, minus, plus
from fcp_orpar.machine.constraints.records import FIRST, HOLES, MAX, MIN
from fcp_orpar.machine.kernel import Memory, count_ones, inline, kernel, leading_zeros, trailing_zeros

ORIGIN = FIRST
CHUNKS = FIRST + 8
FULL = (1 << 32) - 1
NEAR = small(1 << 58)  # two such values can be added in a cell


@inline
def is_fixed(m: Memory, x: int) -> bool:
    return m[x + MIN] == m[x + MAX]


@inline
def chunk_at(m: Memory, bits: int, value: int) -> int:
    """The address of the cell that has a value's bit."""
    return bits + CHUNKS + (value - m[bits + ORIGIN] >> 8 << 3)


@inline
def bit_of(value: int) -> int:
    return 8 << (value >> 3 & 31)


@inline
def spans_at_most(m: Memory, x: int, width: int) -> bool:
    """Whether its bounds are that close, and far from overflowing a cell."""
    low = m[x + MIN]
    high = m[x + MAX]
    return are_small(low, high) and low > -NEAR and high < NEAR and high - low >> 3 < width


@kernel
def run_reaching(m: Memory, holes: int, value: int) -> int:
    """The address of the first run that does not end below a value. There must be one."""
    runs = m[holes - LIST]
    low = 0
    high = (functor_arity(m[runs - STRUCT]) >> 1) - 1
    while low < high:
        middle = low + high >> 1
        if less(m, m[runs + FIRST + 16 * middle + 8], value):
            low = middle + 1
        else:
            high = middle
    return runs + FIRST + 16 * low


@inline
def is_unholed(m: Memory, x: int, value: int) -> bool:
    """Whether a value between the bounds is a member."""
    holes = m[x + HOLES]
    if tag(holes) == STRUCT:
        return m[chunk_at(m, holes, value)] & bit_of(value) != 0
    return holes == NIL or not less(m, value, m[run_reaching(m, holes, value)])


@inline
def has(m: Memory, x: int, value: int) -> bool:
    return not less(m, value, m[x + MIN]) and not less(m, m[x + MAX], value) and is_unholed(m, x, value)


@kernel
def contains(m: Memory, x: int, value: int) -> bool:
    return has(m, x, value)


@inline
def next_member(m: Memory, x: int, value: int) -> int:
    """The least member from a value on, which is between the bounds."""
    holes = m[x + HOLES]
    if tag(holes) != STRUCT:
        return value if holes == NIL else greatest(m, value, m[run_reaching(m, holes, value)])
    address = chunk_at(m, holes, value)
    bits = m[address] & -bit_of(value)
    value &= ~0xF8
    while bits == 0:
        address += 8
        value += 256
        bits = m[address] & -8
    return value + (trailing_zeros(bits) - 3 << 3)


@inline
def previous_member(m: Memory, x: int, value: int) -> int:
    holes = m[x + HOLES]
    if holes == NIL:
        return value
    if tag(holes) == LIST:
        run = run_reaching(m, holes, value)
        return m[run - 8] if less(m, value, m[run]) else value
    address = chunk_at(m, holes, value)
    bits = m[address] & 2 * bit_of(value) - 8
    value &= ~0xF8
    while bits == 0:
        address -= 8
        value -= 256
        bits = m[address] & -8
    return value + (60 - leading_zeros(bits) << 3)


@kernel
def member_after(m: Memory, x: int, value: int) -> int:
    """The member that follows another, or 0."""
    return next_member(m, x, after(m, value)) if less(m, value, m[x + MAX]) else 0


@kernel
def run_end(m: Memory, x: int, member: int) -> int:
    holes = m[x + HOLES]
    last = m[x + MAX]
    if tag(holes) != STRUCT:
        return last if holes == NIL else least(m, last, m[run_reaching(m, holes, member) + 8])
    address = chunk_at(m, holes, member)
    gaps = ~m[address] & -bit_of(member) & FULL << 3
    value = member & ~0xF8
    while gaps == 0 and value + 256 <= last:
        address += 8
        value += 256
        gaps = ~m[address] & FULL << 3
    return last if gaps == 0 else min(last, value + (trailing_zeros(gaps) - 4 << 3))


@kernel
def list_runs(m: Memory, x: int, address: int) -> int:
    """Write its runs from an address on, and return their end."""
    holes = m[x + HOLES]
    if tag(holes) == LIST:
        start = address
        for run in range(run_reaching(m, holes, m[x + MIN]), run_reaching(m, holes, m[x + MAX]) + 16, 8):
            m[address] = m[run]
            address += 8
        m[start] = m[x + MIN]
        m[address - 8] = m[x + MAX]
        return address
    member = m[x + MIN]
    while member != 0:
        m[address] = member
        m[address + 8] = run_end(m, x, member)
        member = member_after(m, x, m[address + 8])
        address += 16
    return address


@inline
def window(m: Memory, x: int, start: int) -> int:
    """A bit for each of 32 values from the number `start` on. The bounds are small, and HOLES is no list."""
    low = (m[x + MIN] >> 3) - start
    high = (m[x + MAX] >> 3) - start
    if high < 0 or low > 31:
        return 0
    inside = (2 << min(high, 31)) - (1 << max(low, 0))
    holes = m[x + HOLES]
    if holes == NIL:
        return inside
    offset = start - (m[holes + ORIGIN] >> 3)
    address = holes + CHUNKS + (offset >> 5 << 3)
    lower = (m[address] >> 3 & FULL) >> (offset & 31)
    return inside & (lower | (m[address + 8] >> 3 & FULL >> 1) << 32 - (offset & 31))


@kernel
def _size_of_runs(m: Memory, x: int) -> int:
    size = ZERO
    member = m[x + MIN]
    while member != 0:
        last = run_end(m, x, member)
        size = plus(m, size, after(m, minus(m, last, member)))
        member = member_after(m, x, last)
    return size


@inline
def size_of(m: Memory, x: int) -> int:
    """A bound."""
    holes = m[x + HOLES]
    if holes == NIL:
        return plus(m, minus(m, m[x + MAX], m[x + MIN]), small(1))
    if tag(holes) == LIST:
        return _size_of_runs(m, x)
    last = chunk_at(m, holes, m[x + MAX])
    address = chunk_at(m, holes, m[x + MIN])
    bits = m[address] & -bit_of(m[x + MIN])
    count = 0
    while address < last:
        count += count_ones(bits)
        address += 8
        bits = m[address] & -8
    return small(count + count_ones(bits & 2 * bit_of(m[x + MAX]) - 1))
