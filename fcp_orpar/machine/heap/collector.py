"""A sliding collector. Cells keep their order, so the age of variables means the same on every worker.

Marks are a bitmap with a bit for each heap cell, and a cell's new place is the number of marks before
it. A second bitmap marks the environment slots that hold live terms, so that each is moved just once.
"""

from __future__ import annotations

from fcp_orpar.machine import areas as A
from fcp_orpar.machine import layout as L
from fcp_orpar.machine import registers as R
from fcp_orpar.machine.cells import BOX, HEADER, REF, header_bytes, is_pointer, tag
from fcp_orpar.machine.heap.copying import copy_words, is_attributed, object_size
from fcp_orpar.machine.heap.globals import GLOBALS_TOP
from fcp_orpar.machine.heap.visits import clear
from fcp_orpar.machine.kernel import Memory, count_ones, inline, kernel, rarely, trailing_zeros
from fcp_orpar.machine.paths.barrier import CLASH, live_slots
from fcp_orpar.machine.state import TOIL, WEARY, choice_arguments, environment_top, poll_soon
from fcp_orpar.machine.tabled import DELAYS
from fcp_orpar.machine.words import QUERY, SEARCH

NEXT_COLLECTION = SEARCH.word()  # the heap top at which to collect
WAKE_MARK = SEARCH.word()  # trailed to note that the bindings before it have woken their goals
COLLECTIONS = QUERY.word()


# A block stands for 32 cells: a word of marks, then the number of marks in the blocks before it.
_BLOCK = 16
_BLOCK_SPAN = 256
_HINT_MASK = L.TRAIL_HINTS_END - L.TRAIL_HINTS - 8


@inline
def poll_if_due(m: Memory) -> None:
    """If it is time to collect, or the machine is weary."""
    if rarely((m[NEXT_COLLECTION] - m[R.H]) | (WEARY - m[TOIL]) < 0):
        poll_soon(m)


@inline
def _block(bitmap: int, offset: int) -> int:
    return bitmap + (offset >> 8) * _BLOCK


@inline
def _bit(offset: int) -> int:
    return 1 << (offset >> 3 & 31)


@inline
def _set_mark(m: Memory, bitmap: int, offset: int) -> bool:
    """Mark, and say whether that is news."""
    marks = m[_block(bitmap, offset)]
    m[_block(bitmap, offset)] = marks | _bit(offset)
    return marks & _bit(offset) == 0


@inline
def _is_marked(m: Memory, address: int) -> bool:
    offset = address - m[A.HEAP]
    return m[_block(m[A.SCRATCH], offset)] & _bit(offset) != 0


@inline
def _new_address(m: Memory, address: int) -> int:
    offset = address - m[A.HEAP]
    block = _block(m[A.SCRATCH], offset)
    return m[A.HEAP] + 8 * (m[block + 8] + count_ones(m[block] & (_bit(offset) - 1)))


@inline
def _is_on_heap(m: Memory, cell: int) -> bool:
    """The constants of clauses lie with the code."""
    return is_pointer(cell) and cell >= m[A.HEAP]


@inline
def _moved(m: Memory, cell: int) -> int:
    return _new_address(m, cell - tag(cell)) + tag(cell) if _is_on_heap(m, cell) else cell


@kernel
def _mark(m: Memory, cell: int) -> None:
    heap = m[A.HEAP]
    marks = m[A.SCRATCH]
    top = m[A.WORK]
    while True:
        if _is_on_heap(m, cell):
            start = cell - tag(cell)
            size = object_size(m, cell) if tag(cell) != REF else (24 if is_attributed(m, cell, m[R.H]) else 8)
            if tag(cell) == REF or not (_is_marked(m, start) and size > 16):
                for address in range(start + size - 8, start - 8, -8):
                    if _set_mark(m, marks, address - heap) and tag(cell) != BOX and is_pointer(m[address]):
                        m[top] = m[address]
                        top += 8
        if top == m[A.WORK]:
            return
        top -= 8
        cell = m[top]


@kernel
def _mark_environments(m: Memory, slots: int, environment: int, continuation: int) -> None:
    base = m[A.ENVIRONMENTS]
    while environment != base:
        live = live_slots(m, continuation)
        for entry in range(live + 8, live + 8 + 8 * m[live], 8):
            if _set_mark(m, slots, environment + m[entry] - base):
                _mark(m, m[environment + m[entry]])
        # The links are marked in the block's second word, which this bitmap has no other use for.
        if not _set_mark(m, slots + 8, environment + L.ENVIRONMENT_PREVIOUS - base):
            return
        continuation = m[environment + L.ENVIRONMENT_CP]
        environment = m[environment + L.ENVIRONMENT_PREVIOUS]


@inline
def _each_root(m: Memory, start: int, end: int, move: bool) -> None:
    for address in range(start, end, 8):
        if move:
            m[address] = _moved(m, m[address])
        else:
            _mark(m, m[address])


@kernel
def _plain_roots(m: Memory, arity: int, move: bool) -> None:
    _each_root(m, L.X, L.X + 8 * arity, move)
    _each_root(m, L.GLOBALS, m[GLOBALS_TOP], move)
    _each_root(m, DELAYS, DELAYS + 8, move)
    choice = m[R.B]
    while choice != m[A.CHOICES]:
        _each_root(m, choice_arguments(m, choice), choice, move)
        choice = m[choice + L.CHOICE_PREVIOUS]


@kernel
def _merge_assignments(m: Memory, start: int, end: int) -> None:
    """Backtracking needs only a cell's oldest value. No old value equals an entry, so hints are safe."""
    position = end
    while position > start:
        position -= 8
        if m[position] & 1 != 0:
            hint = L.TRAIL_HINTS + (m[position] & _HINT_MASK)
            newer = m[hint]
            if newer > position and newer < end and m[newer] == m[position]:
                m[newer] = 0
                m[newer - 8] = 0
            m[hint] = position
            position -= 8


@kernel
def _sift_trail(m: Memory, start: int, end: int, boundary: int) -> None:
    """Blank the entries of one choice point that backtracking has no use for, and mark old values."""
    woken = False
    is_merged = False
    position = end
    while position > start:
        position -= 8
        if m[position] & 1 != 0 and m[position] < boundary and not is_merged:
            _merge_assignments(m, start, position + 8)
            is_merged = True
        address = m[position] & -8
        useless = address >= boundary or (address == WAKE_MARK and woken)
        woken = woken or address == WAKE_MARK
        if m[position] & 1 != 0:
            position -= 8
            if useless:
                m[position + 8] = 0
            else:
                _mark(m, m[position])
                if address >= m[A.HEAP]:
                    _mark(m, address)
        if useless:
            m[position] = 0


@kernel
def _mark_all(m: Memory, slots: int, arity: int) -> None:
    _plain_roots(m, arity, False)
    _mark_environments(m, slots, m[R.E], m[R.CP])
    end = m[R.TR]
    choice = m[R.B]
    while True:
        _mark_environments(m, slots, m[choice + L.CHOICE_E], m[choice + L.CHOICE_CP])
        _sift_trail(m, m[choice + L.CHOICE_TR], end, m[choice + L.CHOICE_H])
        if choice == m[A.CHOICES]:
            return
        end = m[choice + L.CHOICE_TR]
        choice = m[choice + L.CHOICE_PREVIOUS]


@kernel
def _slide_trail(m: Memory) -> None:
    """Entries can only be read from the top, so they slide up and the whole then moves down."""
    end = m[R.TR]
    kept = end
    position = end
    choice = m[R.B]
    while True:
        while position > m[choice + L.CHOICE_TR]:
            position -= 8
            entry = m[position]
            on_heap = entry >= m[A.HEAP]
            if entry != 0 and (not on_heap or _is_marked(m, entry & -8)):
                kept -= 8
                m[kept] = _new_address(m, entry & -8) + (entry & 1) if on_heap else entry
                if entry & 1 != 0:
                    position -= 8
                    kept -= 8
                    m[kept] = _moved(m, m[position])
        m[choice + L.CHOICE_TR] = kept
        if choice == m[A.CHOICES]:
            break
        choice = m[choice + L.CHOICE_PREVIOUS]
    shift = kept - m[A.TRAIL]
    copy_words(m, kept, end - kept, m[A.TRAIL])
    m[R.TR] = end - shift
    choice = m[R.B]
    while True:
        m[choice + L.CHOICE_TR] -= shift
        m[choice + L.CHOICE_H] = _new_address(m, min(m[choice + L.CHOICE_H], m[R.H]))
        if choice == m[A.CHOICES]:
            return
        choice = m[choice + L.CHOICE_PREVIOUS]


@kernel
def _move_slots(m: Memory, slots: int, end: int) -> None:
    base = m[A.ENVIRONMENTS]
    for block in range(slots, end, _BLOCK):
        marks = m[block]
        while marks != 0:
            slot = base + 8 * trailing_zeros(marks)
            m[slot] = _moved(m, m[slot])
            marks &= marks - 1
        base += _BLOCK_SPAN


@kernel
def _slide_heap(m: Memory, end: int) -> None:
    base = m[A.HEAP]
    top = base
    raw_until = 0
    for block in range(m[A.SCRATCH], end, _BLOCK):
        marks = m[block]
        while marks != 0:
            address = base + 8 * trailing_zeros(marks)
            cell = m[address]
            if address >= raw_until:
                if tag(cell) == HEADER:
                    raw_until = address + header_bytes(cell)
                cell = _moved(m, cell)
            m[top] = cell
            top += 8
            marks &= marks - 1
        base += _BLOCK_SPAN
    m[R.H] = top


@kernel
def collect(m: Memory, arity: int) -> None:
    """Collect at a call, whose `arity` arguments are the only live registers."""
    slots = _block(m[A.SCRATCH], m[R.H] - m[A.HEAP]) + _BLOCK
    end = _block(slots, environment_top(m) - m[A.ENVIRONMENTS]) + _BLOCK
    clear(m, m[A.SCRATCH], end)
    _mark_all(m, slots, arity)
    marked = 0
    for block in range(m[A.SCRATCH], slots, _BLOCK):
        m[block + 8] = marked
        marked += count_ones(m[block])
    _plain_roots(m, arity, True)
    is_kept = m[CLASH] != 0 and m[CLASH] < m[R.H] and _is_marked(m, m[CLASH])
    m[CLASH] = _new_address(m, m[CLASH]) if is_kept else 0
    _move_slots(m, slots, end)
    _slide_trail(m)
    _slide_heap(m, slots)
    m[COLLECTIONS] += 1
