"""Strides: running only so many steps of a chain.

A chain is a recursion that offers one alternative at each step, such as a program's own `member/2`. Its
choice points lie a fixed number of calls apart, and each is left by the same last clause: a *link*. So the
path of a later step can be guessed, and given to another worker, before anyone has got there.

A stride ends at the first call after its last link. To stop exactly there, the machine fences the chain's
choice point while it runs, and goes a call at a time from one link until the next choice point exists.
Whenever the search does anything but follow the guess, the stride is off: this machine then goes on through
all the rest of the chain, and nobody uses the later strides.
"""

from __future__ import annotations

from fcp_orpar.machine import areas as A
from fcp_orpar.machine import layout as L
from fcp_orpar.machine import registers as R
from fcp_orpar.machine.kernel import Memory, inline, kernel
from fcp_orpar.machine.state import choice_kind, is_fenced, newest_at_or_above, unfence
from fcp_orpar.machine.words import QUERY

NEXT_LINK = QUERY.word()  # the depth of the chain's next choice point, or 0 if there is no stride
LAST_LINK = QUERY.word()
LINK_STEP = QUERY.word()
LINK_CLAUSE = QUERY.word()
LINK_RECORD = QUERY.word()  # where the path will record the next link
LINK_SPRUNG = QUERY.word()  # the machine is about to backtrack into that choice point


@inline
def guard_stride(m: Memory, fuel: int) -> int:
    """Before the machine runs. Returns how many calls it may make."""
    if m[LINK_SPRUNG] != 0:
        return 0
    choice = newest_at_or_above(m, m[NEXT_LINK])
    if m[choice + L.CHOICE_DEPTH] != m[NEXT_LINK]:
        return min(fuel, 1)
    m[choice + L.CHOICE_FENCED_RETRY] = m[choice + L.CHOICE_RETRY]
    m[choice + L.CHOICE_RETRY] = L.FENCE
    return fuel


@inline
def _has_linked(m: Memory) -> bool:
    record = m[LINK_RECORD]
    if m[R.PT] != record + L.RECORD or m[R.DEPTH] != m[NEXT_LINK]:
        return False
    is_bare = is_fenced(m, m[R.B]) or choice_kind(m, m[R.B]) & L.QUERY != 0
    return is_bare and max(m[record], -m[record]) == m[NEXT_LINK] and m[record + 8] == m[LINK_CLAUSE]


@kernel
def follow_stride(m: Memory, reason: int) -> int:
    """After it has run, and stopped for `reason`. Returns the reason to go by, which may be LINKED or 0."""
    m[LINK_SPRUNG] = 0
    choice = newest_at_or_above(m, m[NEXT_LINK])
    if m[choice + L.CHOICE_DEPTH] == m[NEXT_LINK]:
        unfence(m, choice)
        if m[choice + L.CHOICE_PT] != m[LINK_RECORD]:
            m[NEXT_LINK] = 0
        if reason != L.FENCED or choice != m[R.B]:
            return reason
        m[LINK_SPRUNG] = 1
        m[R.TARGET] = L.BACKTRACK
        return 0
    if reason == L.SUSPENDED and _has_linked(m):
        if m[NEXT_LINK] == m[LAST_LINK]:
            m[NEXT_LINK] = 0
            return L.LINKED
        m[NEXT_LINK] += m[LINK_STEP]
        m[LINK_RECORD] += L.RECORD
    elif m[R.DEPTH] >= m[NEXT_LINK]:
        m[NEXT_LINK] = 0
    return reason


@kernel
def links_above(m: Memory, choice: int, most: int) -> int:
    """How many records in a row lead to a choice point by equal steps and the same alternative."""
    record = m[choice + L.CHOICE_PT] - L.RECORD
    if record < m[A.PATH]:
        return 0
    depth = m[choice + L.CHOICE_DEPTH]
    step = depth - max(m[record], -m[record])
    clause = m[record + 8]
    count = 0
    while count < most and record >= m[A.PATH]:
        depth -= step
        if max(m[record], -m[record]) != depth or m[record + 8] != clause:
            break
        count += 1
        record -= L.RECORD
    return count
