"""Handing a branch to the driver, which alone may change state.

An explorer logs the position of the call and backtracks. The driver traces to each position in turn and
runs from there until it backtracks into a choice point that the explorer kept. Neither side enters
Python, as a search may change state for every answer.
"""

from __future__ import annotations

from fcp_orpar.machine import layout as L
from fcp_orpar.machine.kernel import Memory, inline, kernel
from fcp_orpar.machine.state import choice_kind, is_fenced
from fcp_orpar.machine.steering import aim, oldest_private, write_position

_LOG_ALERT = 1 << 16


@inline
def _is_private(m: Memory, choice: int) -> bool:
    return not is_fenced(m, choice) and choice_kind(m, choice) & L.QUERY == 0


@kernel
def hand_over(m: Memory) -> None:
    """The newest choice points go too, as the driver is likely to cut those just after the change."""
    spare = m[L.GIVE_UP]
    while _is_private(m, m[L.B]) and (spare > 0 or choice_kind(m, m[L.B]) & L.CATCH != 0):
        if choice_kind(m, m[L.B]) & L.CATCH == 0:
            spare -= 1
        m[L.B] = m[m[L.B] + L.CHOICE_PREVIOUS]
    keep = m[m[L.B] + L.CHOICE_DEPTH]
    m[L.HANDOVERS_END] = write_position(m, m[L.HANDOVERS_END], m[L.PT], m[L.DEPTH], keep)
    m[L.HANDED_OVER] += 1
    m[L.TARGET] = L.BACKTRACK
    if m[L.HANDOVERS_END] - m[L.HANDOVERS] > _LOG_ALERT:
        m[L.ATTENTION] = 1
        m[L.BUDGET] = 0


@inline
def can_hand_over(m: Memory) -> bool:
    """Otherwise Python must first report the bags, which the driver will be adding to."""
    return m[L.TRACING] == 0 and m[L.BAG_TOP] == m[L.BAGS] and oldest_private(m, L.BAG, 1) == 0


@kernel
def take_up_next(m: Memory) -> int:
    position = m[L.HANDOVERS]
    m[L.HANDOVERS] = position + m[position + L.POSITION_SIZE]
    return aim(m, position)


@inline
def can_take_up_next(m: Memory) -> bool:
    """At a fence: the last branch has neither cut nor changed anything that the explorer relied on."""
    if m[L.SPECULATIVE] != 0 or m[L.HANDOVERS] == m[L.HANDOVERS_END] or m[L.WRITES] & m[L.CONFLICTS] != 0:
        return False
    return m[L.TRACING] == 0 and m[m[L.B] + L.CHOICE_DEPTH] == m[m[L.POSITION] + L.POSITION_KEEP]
