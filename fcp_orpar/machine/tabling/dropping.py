"""Abolishing tables, and freeing their memory.

A table that is dropped can no longer be found, but a call that is reading its answers goes on to the end.
So its memory is freed only by a sweep that finds no choice point in it.
"""

from __future__ import annotations

from fcp_orpar.machine import areas as A
from fcp_orpar.machine import layout as L
from fcp_orpar.machine import registers as R
from fcp_orpar.machine import tabled as W
from fcp_orpar.machine.cells import INT
from fcp_orpar.machine.heap.visits import clear, forget_visits, visit
from fcp_orpar.machine.kernel import Memory, inline, kernel
from fcp_orpar.machine.paths.speculation import CHANGES, EVERYTHING, READS, SPECULATIVE, TABLES_BIT, WRITES
from fcp_orpar.machine.primitives.bags import ANSWERS_AHEAD
from fcp_orpar.machine.state import BUDGET, choice_kind, leave, poll_soon
from fcp_orpar.machine.store.reclaiming import PINNED
from fcp_orpar.machine.store.records import GENERATION
from fcp_orpar.machine.tabling import records as T
from fcp_orpar.machine.tabling import sets
from fcp_orpar.machine.tabling.answers import free_vector
from fcp_orpar.machine.tabling.flat import hash_of

ALL = 0  # in place of a predicate
_LEAST_WEIGHT = 1 << 10


@kernel
def unlink(m: Memory, table: int) -> None:
    words = table + T.TABLE_CALL + 8
    size = T.record_bytes(m, table + T.TABLE_CALL)
    sets.empty_slot(m, m[W.CALLS], sets.find_slot(m, m[W.CALLS], hash_of(m, words, size), words, size))
    m[W.VERSION] += 1


@kernel
def free_table(m: Memory, table: int) -> None:
    vector = m[table + T.TABLE_ANSWERS]
    for entry in range(vector, vector + 8 * m[table + T.TABLE_COUNT], 8):
        if m[entry] != 0:
            T.free_block(m, m[entry], 8 + T.record_bytes(m, m[entry]))
    free_vector(m, table)
    T.free_block(m, table, T.TABLE_CALL + 8 + T.record_bytes(m, table + T.TABLE_CALL))


@inline
def _bury(m: Memory, table: int) -> None:
    m[table + T.TABLE_NEXT] = m[W.DROPPED]
    m[W.DROPPED] = table
    m[W.DROPPED_WEIGHT] += 8 + m[table + T.TABLE_COUNT]


@kernel
def drop(m: Memory, table: int) -> None:
    """An incomplete one is dropped when it completes."""
    if m[table + T.TABLE_FLAGS] & T.COMPLETE == 0:
        m[table + T.TABLE_FLAGS] |= T.DOOMED
    else:
        unlink(m, table)
        _bury(m, table)


@inline
def table_at(m: Memory, slot: int, name: int) -> int:
    """The table in a slot of the set of calls, if it is of this predicate; else 0."""
    record = sets.record_at(m, slot)
    return record - T.TABLE_CALL if record != 0 and (name == ALL or m[record + 8] == name) else 0


@kernel
def drop_predicate(m: Memory, name: int) -> None:
    slot = m[m[W.CALLS] + T.SET_SLOTS]
    while slot < sets.slots_end(m, m[W.CALLS]):
        table = table_at(m, slot, name)
        if table != 0:
            drop(m, table)
        if table == 0 or table_at(m, slot, name) == table:  # or another has moved into its slot
            slot += 8


@kernel
def find_readers(m: Memory) -> bool:
    """Visit the vector of each table that a choice point may be reading. False if there is none."""
    found = False
    choice = m[R.B]
    while choice != m[A.CHOICES]:
        vector = m[choice - 24] - INT
        if choice_kind(m, choice) & L.RANGE != 0 and vector >= m[A.TABLES] and vector < m[W.TOP]:
            if not found:
                forget_visits(m)
            found = True
            m[visit(m, vector, 0)] = 1
        choice = m[choice + L.CHOICE_PREVIOUS]
    return found


@inline
def _may_free(m: Memory) -> bool:
    """No search that is kept as bytes may be reading a table."""
    return m[PINNED] == 0 and m[ANSWERS_AHEAD] == 0


@kernel
def _start_afresh(m: Memory) -> None:
    m[W.HIGHEST] = max(m[W.HIGHEST], m[W.TOP])
    if m[W.TOP] - m[A.TABLES] > W.LONG_UNUSED:  # Python gives the pages back
        m[BUDGET] = 0
        poll_soon(m)
    clear(m, L.TABLING, L.TABLING_END)
    m[W.VERSION] += 1
    m[W.SWEEPS] += 1


@kernel
def sweep(m: Memory) -> None:
    if not _may_free(m):
        return
    has_readers = find_readers(m)
    if not has_readers and m[m[W.CALLS] + T.SET_USED] == 0:
        _start_afresh(m)
        return
    table = m[W.DROPPED]
    m[W.DROPPED] = 0
    while table != 0:
        following = m[table + T.TABLE_NEXT]
        if has_readers and m[visit(m, m[table + T.TABLE_ANSWERS], 0)] != 0:
            _bury(m, table)
        else:
            free_table(m, table)
        table = following
    m[W.DROPPED_WEIGHT] = 0
    m[W.SWEEPS] += 1


@inline
def sweep_if_due(m: Memory) -> None:
    """Seldom enough to pay for the walk over the choice points."""
    if m[W.DROPPED_WEIGHT] > _LEAST_WEIGHT + (m[R.B] - m[A.CHOICES] >> 8):
        sweep(m)


@inline
def note_abolition(m: Memory) -> None:
    """Only the loss of a stateful table can show."""
    if m[W.HAS_STATEFUL] != 0:
        m[WRITES] |= EVERYTHING
        m[CHANGES] += 1
        m[GENERATION] += 1


@kernel
def abolish(m: Memory, name: int) -> int:
    if m[SPECULATIVE] != 0:
        m[READS] |= TABLES_BIT
        if m[W.HAS_STATEFUL] != 0 or m[ANSWERS_AHEAD] != 0 or m[W.ACTIVE] != 0:
            return leave(m, L.EFFECT)
    if m[W.TOP] == 0:
        return L.NEXT
    if m[W.ACTIVE] != 0:
        m[T.running(m) + T.GENERATOR_READS] |= TABLES_BIT
    note_abolition(m)
    if name == ALL and m[W.ACTIVE] == 0 and _may_free(m) and not find_readers(m):
        _start_afresh(m)
    else:
        drop_predicate(m, name)
        m[W.HAS_STATEFUL] = 0 if name == ALL else m[W.HAS_STATEFUL]
        sweep(m)
    return L.NEXT
