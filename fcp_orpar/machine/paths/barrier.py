"""The barrier: a continuation that only the driver may return into.

A read of a heap cell cannot be trapped, so explorers must be kept from ever reaching a term that nb_setarg/3
changes. If only the callers of a search hold that term, it is enough to stop them from returning. So the
continuation into the newest such environment is replaced, wherever it is held, by the label BARRIER.
Choice points that are older than that call lead past the barrier, and are left to the driver.
"""

from __future__ import annotations

from fcp_orpar.machine import areas as A
from fcp_orpar.machine import layout as L
from fcp_orpar.machine import registers as R
from fcp_orpar.machine.kernel import Memory, inline, kernel
from fcp_orpar.machine.state import environment_top, label_field
from fcp_orpar.machine.words import QUERY, SEARCH

BARRED = SEARCH.word()  # the continuation that the barrier stands for, or 0
BARRIER_DEPTH = SEARCH.word()  # the choice points down to this depth are fenced, but not shared
CLASH = SEARCH.word()  # the last cell whose change spoiled shared work; a hint, and no root
PASSES = QUERY.word()  # returns through the barrier


@inline
def unbarred(m: Memory, continuation: int) -> int:
    return m[BARRED] if continuation == L.BARRIER else continuation


@inline
def live_slots(m: Memory, continuation: int) -> int:
    """The address of a count and that many slots."""
    return label_field(m, unbarred(m, continuation), L.LABEL_LIVE)


@inline
def _replace_at(m: Memory, address: int, caller: int, old: int, new: int, environment: int) -> None:
    if m[address] == old and (environment == 0 or caller == environment):
        m[address] = new


@kernel
def _replace(m: Memory, old: int, new: int, environment: int) -> None:
    """In the continuations into this environment, or with 0 into any. No cell looks like such a pair."""
    if m[R.CP] == old and (environment == 0 or m[R.E] == environment):
        m[R.CP] = new
    for frame in range(m[A.ENVIRONMENTS] + 16, environment_top(m) + 8, 8):
        _replace_at(m, frame + L.ENVIRONMENT_CP, m[frame + L.ENVIRONMENT_PREVIOUS], old, new, environment)
    choice = m[R.B]
    while choice != 0:
        _replace_at(m, choice + L.CHOICE_CP, m[choice + L.CHOICE_E], old, new, environment)
        choice = m[choice + L.CHOICE_PREVIOUS]


@inline
def raise_barrier(m: Memory, environment: int, continuation: int) -> None:
    m[BARRED] = continuation
    _replace(m, continuation, L.BARRIER, environment)


@kernel
def lower_barrier(m: Memory) -> None:
    _replace(m, L.BARRIER, m[BARRED], 0)
    m[BARRED] = 0
    m[BARRIER_DEPTH] = 0


@kernel
def is_behind_barrier(m: Memory, choice: int) -> bool:
    environment = m[choice + L.CHOICE_E]
    continuation = m[choice + L.CHOICE_CP]
    while continuation != L.BARRIER and environment != m[A.ENVIRONMENTS]:
        continuation = m[environment + L.ENVIRONMENT_CP]
        environment = m[environment + L.ENVIRONMENT_PREVIOUS]
    return continuation == L.BARRIER
