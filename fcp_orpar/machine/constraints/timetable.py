"""The propagator for cumulative/2. The variables are each task's start, end and use; the data is the limit.

A task certainly runs from its latest start to its earliest end, and those parts add up to a profile. The
pruning is that of a sum, at each time, of the uses of the tasks whose start is past and whose end is not.
"""

from __future__ import annotations

from fcp_orpar.machine.constraints.bounds import INF, SUP, ZERO, greatest, least, less, minus, plus
from fcp_orpar.machine.constraints.narrowing import at_least, at_most
from fcp_orpar.machine.constraints.records import MAX, MIN, VARIABLES, data_of
from fcp_orpar.machine.kernel import Memory, inline, kernel
from fcp_orpar.machine.primitives.constraints import ARRAYS, STEPS

_START, _END, _USE = range(0, 24, 8)
_TASK = 24


@inline
def _avoid(m: Memory, task: int, first: int, following: int) -> bool:
    """The task cannot run at any time from `first` to just before `following`."""
    start = m[task + _START]
    end = m[task + _END]
    # At a time when it has certainly started it must have ended, and the other way round.
    time = greatest(m, first, m[start + MAX])
    if less(m, time, following) and not at_most(m, end, time):
        return False
    time = least(m, following, m[end + MIN])
    return not less(m, first, time) or at_least(m, start, time)


@inline
def _next_change(m: Memory, parts: int, end: int, time: int) -> int:
    following = SUP
    for part in range(parts, end, _TASK):
        edge = m[part + _START] if less(m, time, m[part + _START]) else m[part + _END]
        if less(m, time, edge) and less(m, edge, following) and less(m, m[part + _START], m[part + _END]):
            following = edge
    return following


@inline
def _covers(m: Memory, part: int, time: int) -> bool:
    return not less(m, time, m[part + _START]) and less(m, time, m[part + _END])


@kernel
def cumulative(m: Memory, p: int) -> bool:
    tasks = p + VARIABLES
    size = data_of(m, p) - tasks
    parts = m[ARRAYS]  # each task's certain part, as it was before any pruning
    for offset in range(0, size, _TASK):
        m[parts + offset + _START] = m[m[tasks + offset + _START] + MAX]
        m[parts + offset + _END] = m[m[tasks + offset + _END] + MIN]
        m[parts + offset + _USE] = m[m[tasks + offset + _USE] + MIN]
    time = INF
    while time != SUP:
        m[STEPS] += size >> 4
        following = _next_change(m, parts, parts + size, time)
        free = m[tasks + size]
        for part in range(parts, parts + size, _TASK):
            if _covers(m, part, time):
                free = minus(m, free, m[part + _USE])
        if less(m, free, ZERO):
            return False
        for offset in range(0, size, _TASK):
            part = parts + offset
            if _covers(m, part, time):
                if not at_most(m, m[tasks + offset + _USE], plus(m, free, m[part + _USE])):
                    return False
            elif less(m, free, m[part + _USE]) and not _avoid(m, tasks + offset, time, following):
                return False
        time = following
    return True
