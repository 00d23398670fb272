"""Fences: choice points whose alternatives have been given away, so that backtracking into one stops."""

from __future__ import annotations

from fcp_orpar.machine import areas as A
from fcp_orpar.machine import layout as L
from fcp_orpar.machine import registers as R
from fcp_orpar.machine.kernel import Memory, kernel
from fcp_orpar.machine.state import choice_kind, is_fenced, unfence
from fcp_orpar.machine.words import QUERY

SHARED_DEPTH = QUERY.word()  # other workers search below the calls down to this depth
PIECE = QUERY.word()  # the fenced choice point of which some alternatives are ours
PIECE_END = QUERY.word()


@kernel
def newest_fence(m: Memory) -> int:
    """Fences are always the oldest choice points. With none, this is the query's own choice point."""
    choice = m[R.B]
    while not is_fenced(m, choice) and choice_kind(m, choice) & L.QUERY == 0:
        choice = m[choice + L.CHOICE_PREVIOUS]
    return choice


@kernel
def fence_from(m: Memory, newest: int) -> None:
    """It also closes the gaps that `keep_heap` has left, so that no heap top lies above a newer one.

    Machines rely on that to send each other only the heap above a fenced choice point.
    """
    choice = m[R.B]
    top = m[R.H]
    while not is_fenced(m, choice) and choice_kind(m, choice) & L.QUERY == 0:
        top = min(top, m[choice + L.CHOICE_H])
        m[choice + L.CHOICE_H] = top
        if choice <= newest:
            m[choice + L.CHOICE_FENCED_RETRY] = m[choice + L.CHOICE_RETRY]
            m[choice + L.CHOICE_RETRY] = L.FENCE
        choice = m[choice + L.CHOICE_PREVIOUS]


@kernel
def unfence_from_depth(m: Memory, depth: int) -> None:
    choice = m[R.B]
    while m[choice + L.CHOICE_DEPTH] >= depth and choice_kind(m, choice) & L.QUERY == 0:
        unfence(m, choice)
        choice = m[choice + L.CHOICE_PREVIOUS]


@kernel
def oldest_private(m: Memory, kinds: int, most: int) -> int:
    """List up to `most` of the oldest unfenced choice points of these kinds in SCRATCH, newest first.

    Returns how many there are in all; the list is a ring, in which the i-th newest is at `i & (most - 1)`.
    """
    found = 0
    choice = m[R.B]
    while not is_fenced(m, choice) and choice_kind(m, choice) & L.QUERY == 0:
        if choice_kind(m, choice) & kinds != 0:
            m[m[A.SCRATCH] + 8 * (found & (most - 1))] = choice
            found += 1
        choice = m[choice + L.CHOICE_PREVIOUS]
    return found
