"""Steering a tracer along a prefix.

The prefix is a position in the PREFIX area. The tracer runs forward with just enough fuel
to stop before the call of the next record, has that call push its choice point without trying a clause,
drops the alternatives before the recorded one, and backtracks into it.
"""

from __future__ import annotations

from fcp_orpar.machine import areas as A
from fcp_orpar.machine import layout as L
from fcp_orpar.machine import registers as R
from fcp_orpar.machine.kernel import Memory, inline, kernel
from fcp_orpar.machine.paths.fences import fence_from, unfence_from_depth
from fcp_orpar.machine.paths.speculation import RERUN, TRACING
from fcp_orpar.machine.primitives.bags import BAG_FLOOR, BAG_TOP
from fcp_orpar.machine.state import (
    REASON,
    choice_kind,
    label_field,
    newest_at_or_above,
    undo_to,
    unfence,
)
from fcp_orpar.machine.store import tables as T
from fcp_orpar.machine.store.chains import adopt_walk
from fcp_orpar.machine.store.records import NEVER
from fcp_orpar.machine.words import QUERY

POSITION = QUERY.word()  # the one that the tracer is bound for
TRACE_NEXT = QUERY.word()
SHARED_RECORDS = QUERY.word()  # how many records an explorer's path has in common with its frozen state
RETRACED = QUERY.word()
PATH_ALERT = QUERY.word()  # the path top at which the slice ends


@kernel
def find_choice(m: Memory, depth: int) -> int:
    return newest_at_or_above(m, depth)


@kernel
def unwind(m: Memory, mark: int) -> None:
    undo_to(m, mark)


@kernel
def has_soft_cut(m: Memory) -> bool:
    """Whether a choice point has been emptied by a branch that a tracer might skip."""
    choice = m[R.B]
    while choice_kind(m, choice) & L.QUERY == 0:
        if choice_kind(m, choice) & L.CLAUSES != 0 and m[choice + L.CHOICE_NEXT] == 0:
            return True
        choice = m[choice + L.CHOICE_PREVIOUS]
    return False


@kernel
def list_enclosing(m: Memory) -> int:
    """List the depths of the open findalls and catches in SCRATCH. Returns the end of the list."""
    end = m[A.SCRATCH]
    choice = m[R.B]
    while choice_kind(m, choice) & L.QUERY == 0:
        if choice_kind(m, choice) & (L.BAG | L.CATCH) != 0:
            m[end] = m[choice + L.CHOICE_DEPTH]
            end += 8
        choice = m[choice + L.CHOICE_PREVIOUS]
    return end


@kernel
def may_skip_to(m: Memory, choice: int, alternative: int) -> bool:
    kind = choice_kind(m, choice)
    if kind & L.CLAUSES != 0:
        return alternative >= 0 and alternative < L.MAX_CLAUSES
    if kind & L.RANGE != 0:
        return alternative >= 0 and alternative <= (m[choice - 16] >> 3) - (m[choice - 24] >> 3)
    return kind & L.TABLE != 0 and alternative < NEVER


@kernel
def skip_to(m: Memory, choice: int, alternative: int) -> None:
    """Make a choice point the newest, and drop its alternatives before this one."""
    m[R.B] = choice
    m[R.TARGET] = L.BACKTRACK
    kind = choice_kind(m, choice)
    if kind & L.CLAUSES != 0:
        m[choice + L.CHOICE_NEXT] &= -1 << alternative
    elif kind & L.RANGE != 0:
        m[choice + L.CHOICE_NEXT] = alternative
    else:
        undo_to(m, m[choice + L.CHOICE_TR])
        while m[choice + L.CHOICE_NEXT] < alternative:
            T.advance(m, choice)


@inline
def _same_record(m: Memory, record: int, other: int) -> bool:
    return max(m[record], -m[record]) == m[other] and m[record + 8] == m[other + 8]


@inline
def _trace_end(m: Memory) -> int:
    return m[POSITION] + m[m[POSITION] + L.POSITION_SIZE]


@inline
def _is_goal(m: Memory, record: int) -> bool:
    return record + L.RECORD == _trace_end(m) and m[m[POSITION] + L.POSITION_STOP] == 0


@kernel
def _arrive(m: Memory) -> int:
    """Check the path against the prefix. The last record may be a clause yet to pass its neck."""
    position = m[POSITION]
    own = m[A.PATH] + m[position + L.POSITION_SHARED] * L.RECORD
    for record in range(position + L.POSITION_RECORDS, _trace_end(m) - L.RECORD, L.RECORD):
        if own >= m[R.PT] or not _same_record(m, own, record):
            return L.ASTRAY
        own += L.RECORD
    m[TRACING] = 0
    m[BAG_TOP] = m[BAG_FLOOR]  # the solutions of a catch that was run again have all been reported
    m[BAG_FLOOR] = m[A.BAGS]
    if m[position + L.POSITION_KEEP] < 0:
        return L.ARRIVED
    kept = newest_at_or_above(m, m[position + L.POSITION_KEEP])
    fence_from(m, kept)
    unfence_from_depth(m, m[kept + L.CHOICE_DEPTH] + 1)
    return 0


@inline
def _has_alternative(m: Memory, choice: int, alternative: int) -> bool:
    """A path may come from a user."""
    if choice_kind(m, choice) & L.RANGE != 0:
        return alternative >= 0 and alternative <= (m[choice - 16] >> 3) - (m[choice - 24] >> 3)
    return choice_kind(m, choice) & L.CLAUSES == 0 or (alternative >= 0 and alternative < L.MAX_CLAUSES)


@inline
def _take_record(m: Memory, choice: int) -> int:
    record = m[TRACE_NEXT]
    if m[choice + L.CHOICE_DEPTH] != m[record] or not may_skip_to(m, choice, m[record + 8]):
        return L.ASTRAY
    if not _has_alternative(m, choice, m[record + 8]):
        return L.ASTRAY
    unfence(m, choice)
    skip_to(m, choice, m[record + 8])
    m[TRACE_NEXT] = record + L.RECORD
    return _arrive(m) if _is_goal(m, record) else 0


@inline
def _is_sound(m: Memory, position: int) -> bool:
    """It lies within its area, leaves out no more than this machine has, and names a node."""
    size = m[position + L.POSITION_SIZE]
    shared = m[position + L.POSITION_SHARED]
    if size < L.POSITION_RECORDS or size & (L.RECORD - 1) != 0 or size > m[A.BAGS] - position:
        return False
    if shared < 0 or shared > (m[R.PT] - m[A.PATH]) >> 4:
        return False
    depth = 0
    for record in range(position + L.POSITION_RECORDS, position + size, L.RECORD):
        if m[record] <= depth:
            return False
        depth = m[record]
    return m[position + L.POSITION_STOP] >= 0


@kernel
def aim(m: Memory, position: int) -> int:
    """Start for a node below the machine or to its right. Returns ARRIVED, ASTRAY, or 0 to run on."""
    if not _is_sound(m, position):
        return L.ASTRAY
    m[POSITION] = position
    own = m[A.PATH] + m[position + L.POSITION_SHARED] * L.RECORD
    record = position + L.POSITION_RECORDS
    while own < m[R.PT] and record < _trace_end(m) and _same_record(m, own, record):
        own += L.RECORD
        record += L.RECORD
    m[TRACE_NEXT] = record
    m[TRACING] = 1
    m[RERUN] = 0
    m[BAG_FLOOR] = m[BAG_TOP]
    if record < _trace_end(m) and m[record] <= m[R.DEPTH]:
        return _take_record(m, newest_at_or_above(m, m[record]))
    return 0 if own == m[R.PT] else L.ASTRAY


@inline
def calls_to_next_turn(m: Memory) -> int:
    record = m[TRACE_NEXT]
    return m[record if record < _trace_end(m) else m[POSITION] + L.POSITION_STOP] - m[R.DEPTH] - 1


@inline
def _has_turned_back(m: Memory) -> bool:
    """The last record that was taken is off the path again, as when a stride lies past its chain's end."""
    record = m[TRACE_NEXT] - L.RECORD
    first = m[POSITION] + L.POSITION_RECORDS
    if record < first or m[TRACE_NEXT] == _trace_end(m):
        return False
    own = m[A.PATH] + m[m[POSITION] + L.POSITION_SHARED] * L.RECORD + record - first
    return own >= m[R.PT] or not _same_record(m, own, record)


@kernel
def turn(m: Memory) -> int:
    """Act on a tracer that has suspended or has been steered. Returns a reason to stop, or 0."""
    if m[REASON] == L.STEERED:
        return _take_record(m, m[R.B])
    if m[RERUN] != 0:
        return 0
    if calls_to_next_turn(m) < 0 or _has_turned_back(m):
        return L.ASTRAY
    if calls_to_next_turn(m) > 0:
        return 0
    record = m[TRACE_NEXT]
    if record == _trace_end(m):
        return _arrive(m)
    if label_field(m, m[R.TARGET], L.LABEL_KIND) & (L.BAG | L.CATCH) != 0 and not _is_goal(m, record):
        m[RERUN] = m[record]
        m[TRACE_NEXT] = record + L.RECORD
        return 0
    m[R.TARGET] = label_field(m, m[R.TARGET], L.LABEL_STEER)
    m[R.DEPTH] += 1
    m[RETRACED] += 1
    return 0 if m[R.TARGET] != 0 else L.ASTRAY


@kernel
def write_position(m: Memory, position: int, path_top: int, stop: int, keep: int) -> int:
    """Describe a node of this machine's branch. Returns the address after the description."""
    end = position + L.POSITION_RECORDS
    for record in range(m[A.PATH] + m[SHARED_RECORDS] * L.RECORD, path_top, L.RECORD):
        m[end] = max(m[record], -m[record])
        m[end + 8] = m[record + 8]
        end += L.RECORD
    m[position + L.POSITION_SIZE] = end - position
    m[position + L.POSITION_SHARED] = min(m[SHARED_RECORDS], (path_top - m[A.PATH]) >> 4)
    m[position + L.POSITION_STOP] = stop
    m[position + L.POSITION_KEEP] = keep
    return end


@kernel
def rebuild_indexes(m: Memory) -> None:
    choice = m[R.B]
    while choice != 0:
        if choice_kind(m, choice) & L.TABLE != 0:
            adopt_walk(m, choice)
        choice = m[choice + L.CHOICE_PREVIOUS]


@kernel
def forget_long_path(m: Memory) -> None:
    """Keep the path of an endless loop bounded. Records past MAX_PATH only matter from a frozen state on."""
    end = m[A.PATH] + (L.MAX_PATH + 1) * L.RECORD
    m[R.PT] = min(m[R.PT], end)
    choice = m[R.B]
    while choice != 0 and m[choice + L.CHOICE_PT] > end:
        m[choice + L.CHOICE_PT] = end
        choice = m[choice + L.CHOICE_PREVIOUS]


@kernel
def forget_logged_paths(m: Memory) -> None:
    """The next answer must log its whole path."""
    for record in range(m[A.PATH], m[R.PT], L.RECORD):
        m[record] = max(m[record], -m[record])
