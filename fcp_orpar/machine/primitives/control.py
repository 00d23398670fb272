"""Exceptions, the soft cuts, and the guard on changes of state."""

from __future__ import annotations

from fcp_orpar.machine import areas as A
from fcp_orpar.machine import layout as L
from fcp_orpar.machine import registers as R
from fcp_orpar.machine.cells import LEVEL, NIL, REF, tag
from fcp_orpar.machine.frames import RAISED_AT, note_throw
from fcp_orpar.machine.heap.copying import copy_above_heap, melt_image, store_image
from fcp_orpar.machine.kernel import Memory, inline, kernel
from fcp_orpar.machine.paths.fences import SHARED_DEPTH
from fcp_orpar.machine.paths.handover import HANDED_OVER
from fcp_orpar.machine.paths.probes import PROBE, THREW, give_up_probe
from fcp_orpar.machine.paths.speculation import EVERYTHING, SPECULATIVE, TRACING, WRITES, rejoin_trace
from fcp_orpar.machine.primitives.bags import drop_bags_deeper_than
from fcp_orpar.machine.primitives.definition import primitive, unifies
from fcp_orpar.machine.state import (
    DETAIL,
    INSTANTIATION,
    bind,
    choice_arguments,
    choice_kind,
    cut_to,
    deref,
    fault,
    is_fenced,
    leave,
    newest_at_or_above,
    out_of_memory,
    unfence,
)
from fcp_orpar.machine.words import QUERY

BALL_SIZE = QUERY.word()


@primitive("$effect")
def effect(m: Memory) -> int:
    """Must come first in a predicate of one clause, so that the driver can repeat the whole call."""
    return L.NEXT if m[SPECULATIVE] == 0 else leave(m, L.EFFECT)


@inline
def _catches(m: Memory, choice: int) -> bool:
    """The first argument of a catch is bound while its goal has exited."""
    kind = choice_kind(m, choice)
    return kind & L.QUERY != 0 or (
        kind & L.CATCH != 0 and tag(deref(m, m[choice_arguments(m, choice)])) == REF
    )


@kernel
def _throw(m: Memory, ball: int, is_again: int) -> int:
    if tag(deref(m, ball)) == REF:
        return fault(m, INSTANTIATION, 0, 0)
    if m[PROBE] != 0:
        m[RAISED_AT] = 0
        give_up_probe(m, THREW)
        return L.FAIL
    choice = m[R.B]
    while not _catches(m, choice):
        choice = m[choice + L.CHOICE_PREVIOUS]
    shared = is_fenced(m, choice) or m[HANDED_OVER] != 0 or choice_kind(m, choice) & L.QUERY != 0
    if m[SPECULATIVE] != 0 and m[TRACING] == 0 and shared:
        m[RAISED_AT] = 0
        return leave(m, L.YIELD)
    size = copy_above_heap(m, ball, True)
    if size == 0 or size > m[A.WORK] - m[A.BALL]:
        return out_of_memory(m)
    note_throw(m, 0 if choice_kind(m, choice) & L.QUERY != 0 else choice, size, is_again != 0)
    drop_bags_deeper_than(m, m[choice + L.CHOICE_DEPTH])
    unfence(m, choice)
    cut_to(m, choice)
    store_image(m, size, m[A.BALL])
    m[BALL_SIZE] = size
    return leave(m, L.UNCAUGHT) if choice_kind(m, choice) & L.QUERY != 0 else L.FAIL


@primitive("$throw")
def throw(m: Memory, ball: int) -> int:
    return _throw(m, ball, 0)


@primitive("$throw_again")
def throw_again(m: Memory, ball: int) -> int:
    """The ball that was caught last goes on, and keeps its backtrace."""
    return _throw(m, ball, 1)


@primitive("$caught")
def caught(m: Memory, ball: int) -> int:
    size = m[BALL_SIZE]
    if size == 0:
        return L.FAIL
    m[BALL_SIZE] = 0
    rejoin_trace(m)
    term = melt_image(m, m[A.BALL], size)
    return out_of_memory(m) if term == 0 else unifies(m, ball, term)


@primitive("$exit_catch")
def exit_catch(m: Memory, choice: int, exited: int) -> int:
    if m[R.B] == deref(m, choice) - LEVEL:
        m[R.B] = m[m[R.B] + L.CHOICE_PREVIOUS]
    else:
        bind(m, deref(m, exited), NIL)
    return L.NEXT


@primitive("$drop_alternatives")
def drop_alternatives(m: Memory, depth: int) -> int:
    """Soft cut: empty the choice point of the call at `depth`, and keep the newer ones.

    Backtracking does not undo that, so a tracer could not repeat it: it is a change of state.
    """
    depth = deref(m, depth) >> 3
    choice = newest_at_or_above(m, depth)
    if m[choice + L.CHOICE_DEPTH] != depth or m[choice + L.CHOICE_NEXT] == 0:
        return L.NEXT
    if choice == m[R.B]:
        cut_to(m, m[choice + L.CHOICE_PREVIOUS])
        return L.NEXT
    if m[SPECULATIVE] != 0:
        return leave(m, L.YIELD)
    m[choice + L.CHOICE_NEXT] = 0
    if is_fenced(m, choice):
        m[WRITES] |= EVERYTHING
    return L.NEXT


@primitive("$drop_deeper")
def drop_deeper(m: Memory, depth: int) -> int:
    cut_to(m, newest_at_or_above(m, deref(m, depth) >> 3))
    return L.NEXT


@primitive("$race")
def race(m: Memory, depth: int, kind: int) -> int:
    """An explorer's cut-clause or cut-goal is the driver's business if others work below that call."""
    if m[SPECULATIVE] == 0 or m[TRACING] != 0 or deref(m, depth) >> 3 > m[SHARED_DEPTH]:
        return L.NEXT
    m[DETAIL] = deref(m, depth) & -8 | deref(m, kind) >> 3
    return leave(m, L.RACE)


@primitive("$stop_siblings")
def stop_siblings(m: Memory) -> int:
    """Fails. The newest choice point is a conjunction's bag, whose other goals no longer matter."""
    if m[SPECULATIVE] == 0 or m[TRACING] != 0 or not is_fenced(m, m[R.B]):
        return L.FAIL
    m[DETAIL] = m[m[R.B] + L.CHOICE_DEPTH] << 3 | L.RACE_SIBLINGS
    return leave(m, L.RACE)
