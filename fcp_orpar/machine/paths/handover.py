"""Handing a branch to the driver, which alone may change state.

An explorer logs the position of the call and backtracks. The driver traces to each position in turn and
runs from there until it backtracks into a choice point that the explorer kept. Neither side enters
Python, as a search may change state for every answer.
"""

from __future__ import annotations

from fcp_orpar.machine import areas as A
from fcp_orpar.machine import layout as L
from fcp_orpar.machine import registers as R
from fcp_orpar.machine.kernel import Memory, inline, kernel
from fcp_orpar.machine.paths.fences import oldest_private
from fcp_orpar.machine.paths.speculation import RERUN, SPECULATIVE, TRACING, WRITES
from fcp_orpar.machine.paths.steering import POSITION, TRACE_NEXT, aim, write_position
from fcp_orpar.machine.primitives.bags import BAG_TOP
from fcp_orpar.machine.state import ATTENTION, BUDGET, choice_kind, is_fenced
from fcp_orpar.machine.tabled import RUNNING
from fcp_orpar.machine.words import QUERY

HANDED_OVER = QUERY.word()  # the driver has taken a branch of this segment
HANDOVERS = QUERY.word()  # the positions that an explorer has logged, or that the driver has yet to take up
HANDOVERS_END = QUERY.word()
CONFLICTS = QUERY.word()  # the driver may not take up another once it has changed one of these
GIVE_UP = QUERY.word()  # how many choice points go with a branch that is handed over


_LOG_ALERT = 1 << 19


@inline
def _is_private(m: Memory, choice: int) -> bool:
    return not is_fenced(m, choice) and choice_kind(m, choice) & L.QUERY == 0


@kernel
def hand_over(m: Memory) -> None:
    """The newest choice points go too, as the driver is likely to cut those just after the change."""
    if _is_private(m, m[R.B]) and m[m[R.B] + L.CHOICE_DEPTH] == m[R.DEPTH]:  # the call's own
        m[R.B] = m[m[R.B] + L.CHOICE_PREVIOUS]
    spare = m[GIVE_UP]
    while _is_private(m, m[R.B]) and (spare > 0 or choice_kind(m, m[R.B]) & L.CATCH != 0):
        if choice_kind(m, m[R.B]) & L.CATCH == 0:
            spare -= 1
        m[R.B] = m[m[R.B] + L.CHOICE_PREVIOUS]
    keep = m[m[R.B] + L.CHOICE_DEPTH]
    m[HANDOVERS_END] = write_position(m, m[HANDOVERS_END], m[R.PT], m[R.DEPTH], keep)
    m[HANDED_OVER] += 1
    m[R.TARGET] = L.BACKTRACK
    if m[HANDOVERS_END] - m[HANDOVERS] > _LOG_ALERT:
        m[ATTENTION] = 1
        m[BUDGET] = 0


@inline
def can_hand_over(m: Memory) -> bool:
    """Otherwise Python must first report the bags, which the driver will be adding to."""
    if m[RUNNING] != 0:  # or go back to where the evaluation of tables began
        return False
    return m[TRACING] == 0 and m[BAG_TOP] == m[A.BAGS] and oldest_private(m, L.BAG, 1) == 0


@kernel
def take_up_next(m: Memory) -> int:
    position = m[HANDOVERS]
    m[HANDOVERS] = position + m[position + L.POSITION_SIZE]
    return aim(m, position)


@inline
def is_at_handover(m: Memory, depth: int) -> bool:
    """The driver is tracing to a branch that was handed over, and has no call left to make."""
    position = m[POSITION]
    if m[TRACING] == 0 or m[RERUN] != 0 or m[position + L.POSITION_KEEP] < 0:
        return False
    end = position + m[position + L.POSITION_SIZE]
    return m[TRACE_NEXT] == end and m[position + L.POSITION_STOP] == depth + 1


@inline
def can_take_up_next(m: Memory) -> bool:
    """At a fence: the last branch has neither cut nor changed anything that the explorer relied on."""
    if m[SPECULATIVE] != 0 or m[HANDOVERS] == m[HANDOVERS_END] or m[WRITES] & m[CONFLICTS] != 0:
        return False
    return m[TRACING] == 0 and m[m[R.B] + L.CHOICE_DEPTH] == m[m[POSITION] + L.POSITION_KEEP]
