"""Whether explorers can reach a heap cell, and so whether to change it for good spoils their work.

They start from the shared choice points, stop at the barrier, and may read any global variable. Bindings
that backtracking will undo only make more seem reachable. Old values on the trail come back, so they count.

A cell that is out of their reach stays so until the driver shares again, which lets a verdict be kept. The
walks have an allowance, so that they cost a bounded share of the search; past it, everything is reachable.
"""

from __future__ import annotations

from fcp_orpar.machine import areas as A
from fcp_orpar.machine import layout as L
from fcp_orpar.machine import registers as R
from fcp_orpar.machine.cells import BOX, REF, is_pointer, tag
from fcp_orpar.machine.heap.collector import COLLECTIONS
from fcp_orpar.machine.heap.copying import is_attributed, object_size
from fcp_orpar.machine.heap.globals import GLOBALS_TOP, bit_at
from fcp_orpar.machine.heap.visits import VISITS_USED, forget_visits, scatter, visit
from fcp_orpar.machine.kernel import Memory, inline, kernel
from fcp_orpar.machine.paths.accesses import note_write
from fcp_orpar.machine.paths.barrier import BARRIER_DEPTH, CLASH, live_slots, raise_barrier
from fcp_orpar.machine.paths.fences import newest_fence
from fcp_orpar.machine.paths.speculation import EVERYTHING, WRITES
from fcp_orpar.machine.state import choice_arguments, environment_top, is_fenced
from fcp_orpar.machine.words import MACHINE, QUERY, SEARCH

SHARE = SEARCH.word()  # names the driver's last sharing, or is 0 if that is known to be over
SHARES = MACHINE.word()
ALLOWANCE = QUERY.word()  # cells that walks may still look at

_ALLOWED_A_WRITE = 2000
_FRESH_START = 64  # what forgetting the visits costs
_VERDICT_CELL = 0
_VERDICT_SHARE = 8
_VERDICT_COLLECTIONS = 16
_VERDICT_BITS = 24
_VERDICT_MASK = (L.VERDICTS_END - L.VERDICTS >> 5) - 1


@kernel
def begin_share(m: Memory) -> None:
    """The walks may cost a few times what freezing does."""
    m[SHARES] += 1
    m[SHARE] = m[SHARES]
    stacks = environment_top(m) - m[A.ENVIRONMENTS] + m[R.B] - m[A.CHOICES] + m[R.TR] - m[A.TRAIL]
    m[ALLOWANCE] = (m[R.H] - m[A.HEAP] + stacks >> 1) + 16 * _ALLOWED_A_WRITE


@inline
def _start_afresh(m: Memory) -> None:
    """A walk that has found the cell leaves visits that would hide it from the next."""
    forget_visits(m)
    m[ALLOWANCE] -= _FRESH_START


@inline
def _must_give_up(m: Memory) -> bool:
    return m[ALLOWANCE] <= 0 or m[VISITS_USED] > m[A.SCRATCH_END] - m[A.SCRATCH] >> 8


@inline
def _is_first_visit(m: Memory, first: int, second: int) -> bool:
    seen = visit(m, first, second)
    m[seen] += 1
    return m[seen] == 1


@kernel
def _term_reaches(m: Memory, cell: int, target: int) -> bool:
    top = m[A.WORK]
    m[ALLOWANCE] -= 1
    while not _must_give_up(m):
        if is_pointer(cell) and tag(cell) != BOX and cell >= m[A.HEAP] and _is_first_visit(m, cell, 0):
            start = cell - tag(cell)
            size = object_size(m, cell) if tag(cell) != REF else (24 if is_attributed(m, cell, m[R.H]) else 8)
            if start <= target and target < start + size:
                return True
            m[ALLOWANCE] -= size >> 3
            for address in range(start, start + size, 8):
                if is_pointer(m[address]):
                    m[top] = m[address]
                    top += 8
        if top == m[A.WORK]:
            return False
        top -= 8
        cell = m[top]
    return True


@inline
def _arguments_reach(m: Memory, choice: int, target: int) -> bool:
    for address in range(choice_arguments(m, choice), choice, 8):
        if _term_reaches(m, m[address], target):
            return True
    return False


@kernel
def _first_to_reach(m: Memory, choice: int, target: int, raises: bool) -> bool:
    """Whether an environment short of the barrier does. With `raises`, the newest gets the barrier."""
    environment = m[choice + L.CHOICE_E]
    continuation = m[choice + L.CHOICE_CP]
    while environment != m[A.ENVIRONMENTS] and continuation != L.BARRIER:
        if _must_give_up(m):
            return not raises
        if not _is_first_visit(m, environment, continuation):
            return False
        live = live_slots(m, continuation)
        for entry in range(live + 8, live + 8 + 8 * m[live], 8):
            if _term_reaches(m, m[environment + m[entry]], target):
                if raises:
                    raise_barrier(m, environment, continuation)
                return True
        continuation = m[environment + L.ENVIRONMENT_CP]
        environment = m[environment + L.ENVIRONMENT_PREVIOUS]
    return False


@inline
def _trail_reaches(m: Memory, mark: int, target: int) -> bool:
    top = m[R.TR]
    m[ALLOWANCE] -= top - mark >> 5
    while top > mark:
        top -= 8
        if m[top] & 1 != 0:
            top -= 8
            if _term_reaches(m, m[top], target):
                return True
    return _must_give_up(m)


@kernel
def is_shared(m: Memory, choice: int) -> bool:
    return is_fenced(m, choice) and m[choice + L.CHOICE_DEPTH] > m[BARRIER_DEPTH]


@inline
def _bits_of_globals(m: Memory, target: int) -> int:
    bits = 0
    for address in range(L.GLOBALS + 8, m[GLOBALS_TOP], 16):
        if is_pointer(m[address]) and _term_reaches(m, m[address], target):
            bits |= bit_at(m, address)
            _start_afresh(m)
    return bits


@kernel
def _judge(m: Memory, target: int, verdict: int) -> int:
    """The bits that a change of the cell writes."""
    choice = newest_fence(m)
    if not is_shared(m, choice):
        m[SHARE] = 0
        return EVERYTHING
    _start_afresh(m)
    oldest = choice
    while is_shared(m, choice):
        if _arguments_reach(m, choice, target) or _first_to_reach(m, choice, target, False):
            m[CLASH] = target
            return EVERYTHING
        oldest = choice
        choice = m[choice + L.CHOICE_PREVIOUS]
    if _trail_reaches(m, m[oldest + L.CHOICE_TR], target):
        return EVERYTHING
    bits = _bits_of_globals(m, target)
    if target < m[oldest + L.CHOICE_H]:  # or backtracking may give its address to another term
        m[verdict + _VERDICT_CELL] = target
        m[verdict + _VERDICT_SHARE] = m[SHARE]
        m[verdict + _VERDICT_COLLECTIONS] = m[COLLECTIONS]
        m[verdict + _VERDICT_BITS] = bits
    return bits


@inline
def note_assignment(m: Memory, target: int) -> None:
    """The driver is about to change a cell for good."""
    if m[SHARE] == 0 or m[WRITES] & EVERYTHING != 0:
        m[WRITES] |= EVERYTHING
        return
    m[ALLOWANCE] += _ALLOWED_A_WRITE
    verdict = L.VERDICTS + ((scatter(target) & _VERDICT_MASK) << 5)
    is_known = m[verdict + _VERDICT_CELL] == target and m[verdict + _VERDICT_SHARE] == m[SHARE]
    is_known = is_known and m[verdict + _VERDICT_COLLECTIONS] == m[COLLECTIONS]
    bits = m[verdict + _VERDICT_BITS] if is_known else _judge(m, target, verdict)
    while bits != 0:
        note_write(m, bits & -bits)
        bits &= bits - 1


@kernel
def bar_the_clash(m: Memory) -> bool:
    """Raise the barrier for the newest private choice point whose callers alone reach the cell, if any."""
    fence = newest_fence(m)
    choice = m[R.B]
    _start_afresh(m)
    while choice != fence and not _must_give_up(m):
        if _arguments_reach(m, choice, m[CLASH]):
            _start_afresh(m)
        elif _first_to_reach(m, choice, m[CLASH], True):
            return True
        choice = m[choice + L.CHOICE_PREVIOUS]
    return False
