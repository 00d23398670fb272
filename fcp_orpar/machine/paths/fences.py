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
def fence_from(m: Memory, choice: int) -> None:
    newer = m[R.B]
    while newer > choice:  # `keep_heap` takes a raised heap top to mean that the older ones are raised too
        m[newer + L.CHOICE_H] = min(m[newer + L.CHOICE_H], m[R.H])
        newer = m[newer + L.CHOICE_PREVIOUS]
    while not is_fenced(m, choice) and choice_kind(m, choice) & L.QUERY == 0:
        m[choice + L.CHOICE_FENCED_RETRY] = m[choice + L.CHOICE_RETRY]
        m[choice + L.CHOICE_RETRY] = L.FENCE
        m[choice + L.CHOICE_H] = min(m[choice + L.CHOICE_H], m[R.H])  # see `keep_heap`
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
