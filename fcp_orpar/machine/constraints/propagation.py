"""Running propagators to a fixpoint.

A variable whose domain changes joins a queue. When its turn comes, the simplest of the propagators that wait
for its events run at once, and the others join one of two more queues. A long propagation pauses, and hands
its queues to the library as a list, so that the machine can poll and collect.

The steps taken count as calls. So slices end in time, and the scheduler sees what a branch has cost.
"""

from __future__ import annotations

from fcp_orpar.machine import areas as A
from fcp_orpar.machine import layout as L
from fcp_orpar.machine import registers as R
from fcp_orpar.machine.cells import HEADER, LIST, NIL, TRUE, small
from fcp_orpar.machine.constraints import (
    automata,
    comparisons,
    counting,
    functions,
    powers,
    sums,
    tables,
    timetable,
)
from fcp_orpar.machine.constraints import kinds as K
from fcp_orpar.machine.constraints import records as V
from fcp_orpar.machine.constraints.bounds import PAUSE, ZERO
from fcp_orpar.machine.constraints.records import EVENTS, KIND, WAITING, dequeue, enqueue, is_empty
from fcp_orpar.machine.heap.collector import WAKE_MARK
from fcp_orpar.machine.kernel import Memory, inline, kernel, rare, trailing_zeros, unlikely
from fcp_orpar.machine.primitives.attributes import is_any_woken
from fcp_orpar.machine.primitives.constraints import (
    ARRAYS,
    CHANGED,
    CHEAP,
    COSTLY,
    MUST_WAKE,
    RUNS,
    STEPS,
    STRAINED,
    TROUBLE,
)
from fcp_orpar.machine.primitives.definition import unifies
from fcp_orpar.machine.state import assign, bind, cons

_SPARED_WORK = 1 << 20  # arithmetic uses the start of that area


@kernel
def _run(m: Memory, p: int, kind: int) -> bool:
    if kind == K.WORDS_EQUAL:
        return sums.words_equal(m, p)
    if kind == K.WORDS_AT_MOST:
        return sums.words_at_most(m, p)
    if kind == K.DIFFERENT:
        return comparisons.different(m, p)
    if kind == K.ALL_DIFFERENT:
        return comparisons.all_different(m, p)
    if kind == K.AT_MOST:
        return comparisons.not_above(m, p)
    if kind == K.IF_VALUE:
        return comparisons.if_value(m, p)
    if kind == K.IF_AT_MOST:
        return comparisons.if_at_most(m, p)
    if kind == K.IF_EQUAL:
        return comparisons.if_equal(m, p)
    if kind == K.CONNECTIVE:
        return comparisons.connective(m, p)
    if kind == K.APART:
        return comparisons.apart(m, p)
    if kind == K.DISTANT:
        return comparisons.distant(m, p)
    return kind == K.RETIRED or _run_slower(m, p, kind)


@inline
def _run_slower(m: Memory, p: int, kind: int) -> bool:
    m[STEPS] += 4
    if kind == K.SUM_EQUAL:
        return sums.sum_equal(m, p)
    if kind == K.SUM_AT_MOST:
        return sums.sum_at_most(m, p)
    if kind == K.SUM_DIFFERENT:
        return sums.sum_different(m, p)
    if kind == K.IF_WITHIN:
        return comparisons.if_within(m, p)
    if kind == K.PRODUCT:
        return functions.product(m, p)
    if kind == K.QUOTIENT:
        return functions.quotient(m, p)
    if kind == K.REMAINDER:
        return functions.remainder(m, p)
    if kind == K.POWER:
        return powers.power(m, p)
    if kind == K.EXTREME:
        return functions.extreme(m, p)
    if kind == K.ABSOLUTE:
        return functions.absolute(m, p)
    if kind == K.FUNCTION:
        return functions.function(m, p)
    if kind == K.LEXICOGRAPHIC:
        return comparisons.lexicographic(m, p)
    if kind == K.ORDERING:
        return comparisons.ordering(m, p)
    if kind == K.ELEMENT:
        return tables.element(m, p)
    if kind == K.TABLE:
        return tables.table(m, p)
    if kind == K.ALL_DISTINCT:
        return counting.all_distinct(m, p)
    if kind == K.CARDINALITY:
        return counting.cardinality(m, p)
    if kind == K.CUMULATIVE:
        return timetable.cumulative(m, p)
    if kind == K.AUTOMATON:
        return automata.automaton(m, p)
    return counting.circuit(m, p)


@inline
def schedule(m: Memory, p: int) -> None:
    enqueue(m, COSTLY if m[p + KIND] >= small(K.FIRST_COSTLY) else CHEAP, p)


@inline
def _wake(m: Memory, x: int) -> bool:
    events = m[x + EVENTS] >> 3
    m[x + EVENTS] = ZERO
    steps = 1
    while events != 0:
        waiting = m[x + WAITING + 8 * trailing_zeros(events)]
        events &= events - 1
        while waiting != NIL:
            p = m[waiting - LIST]
            waiting = m[waiting - LIST + 8]
            kind = m[p + KIND] >> 3
            holds = True
            if kind >= K.FIRST_CHEAP:
                schedule(m, p)
            elif kind == K.DIFFERENT:
                holds = comparisons.exclude_from_other(m, p, x)
            elif kind == K.ALL_DIFFERENT:
                holds = comparisons.exclude_from_others(m, p, x)
            elif kind != K.RETIRED:
                holds = _run(m, p, kind)
            steps += 1
            if not holds:
                m[STEPS] += steps
                return False
    m[STEPS] += steps
    return True


@inline
def _propagate(m: Memory) -> bool:
    while m[STEPS] < PAUSE:
        if not is_empty(m, CHANGED):
            if not _wake(m, dequeue(m, CHANGED)):
                return False
        elif is_empty(m, CHEAP) and is_empty(m, COSTLY):
            break
        else:
            p = dequeue(m, COSTLY if is_empty(m, CHEAP) else CHEAP)
            m[STEPS] += 2
            if not _run(m, p, m[p + KIND] >> 3):
                return False
    return True


@inline
def _abandon(m: Memory) -> None:
    while not is_empty(m, CHANGED):
        m[dequeue(m, CHANGED) + EVENTS] = ZERO
    while not is_empty(m, CHEAP):
        dequeue(m, CHEAP)
    while not is_empty(m, COSTLY):
        dequeue(m, COSTLY)


@rare
def _shorten_trail(m: Memory, mark: int) -> None:
    """Keep one entry for each cell, or bounds that creep over a wide domain would fill the memory."""
    top = m[RUNS]  # for each cell: its entry, its value now, and its oldest value
    position = m[R.TR]
    while position > mark:
        position -= 8
        entry = m[position]
        cell = entry & -8
        if m[cell] & 7 != HEADER:
            m[top] = entry
            m[top + 8] = m[cell]
            m[cell] = top + HEADER
            top += 24
        if entry & 1 != 0:
            position -= 8
            m[m[cell] - HEADER + 16] = m[position]
    m[R.TR] = mark
    for saved in range(m[RUNS], top, 24):
        cell = m[saved] & -8
        if m[saved] == cell:
            bind(m, cell, m[saved + 8])
        else:
            m[cell] = m[saved + 16]
            assign(m, cell, m[saved + 8])


@rare
def _pause(m: Memory, mark: int) -> int:
    """Empty the queues into a list: of propagators, and of `[Record|Events]`."""
    _shorten_trail(m, mark)
    pending = NIL
    while not is_empty(m, CHANGED):
        x = dequeue(m, CHANGED)
        pending = cons(m, cons(m, x, m[x + EVENTS]), pending)
        m[x + EVENTS] = ZERO
    while not (is_empty(m, CHEAP) and is_empty(m, COSTLY)):
        pending = cons(m, dequeue(m, COSTLY if is_empty(m, CHEAP) else CHEAP), pending)
    return pending


@inline
def begin(m: Memory) -> int:
    """Returns the top of the trail. If a binding on it has yet to wake its goals, it must stay in view."""
    m[STEPS] = 0
    m[STRAINED] = NIL
    m[MUST_WAKE] = 1 if is_any_woken(m, m[R.TR], m[R.B], m[R.H]) else 0
    m[RUNS] = m[A.WORK] + _SPARED_WORK
    m[ARRAYS] = m[A.SCRATCH] + _SPARED_WORK
    return m[R.TR]


@kernel
def finish(m: Memory, is_possible: bool, mark: int, rest: int) -> int:
    """Propagate the changes since `begin`, and give the outcome of a primitive."""
    is_possible = is_possible and _propagate(m) and m[TROUBLE] == 0
    pending = NIL
    if not is_possible:
        _abandon(m)
    elif unlikely(m[STEPS] >= PAUSE):
        pending = _pause(m, mark)
    while m[STRAINED] != NIL:
        m[m[m[STRAINED] - LIST] + V.STRAIN] = ZERO
        m[STRAINED] = m[m[STRAINED] - LIST + 8]
    if unlikely(m[TROUBLE] != 0):
        m[TROUBLE] = 0
        return L.EXIT
    m[R.FUEL] -= m[STEPS] >> 1
    if not is_possible:
        return L.FAIL
    outcome = unifies(m, rest, TRUE if pending == NIL and m[MUST_WAKE] != 0 else pending)
    if m[MUST_WAKE] == 0:
        m[m[R.TR]] = WAKE_MARK
        m[R.TR] += 8
    return outcome
