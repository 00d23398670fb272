"""Capturing output and watching for a cut, which are deferred, and reading clocks."""

from __future__ import annotations

import time

from fcp_orpar.machine import areas as A
from fcp_orpar.machine import layout as L
from fcp_orpar.machine import registers as R
from fcp_orpar.machine import standby as S
from fcp_orpar.machine.cells import (
    LEVEL,
    NIL,
    REF,
    STRUCT,
    functor,
    functor_arity,
    functor_name,
    known_atom,
    small,
    tag,
)
from fcp_orpar.machine.errors import structure
from fcp_orpar.machine.heap.copying import copy_above_heap, copy_words, melt_image, store_image
from fcp_orpar.machine.kernel import Memory, inline, intrinsic
from fcp_orpar.machine.numbers.values import make_float
from fcp_orpar.machine.paths.speculation import EVERYTHING, WRITES
from fcp_orpar.machine.primitives.shortcut import DECLINED, gives
from fcp_orpar.machine.run import INFERENCES
from fcp_orpar.machine.state import WATCH, WATCH_TRIPPED, allocate, cons, has_room, label_field
from fcp_orpar.machine.text import channels as H
from fcp_orpar.machine.text import texts as T

_PAIR = functor(known_atom("-"), 2)
_CALL = known_atom("c")  # only its arguments matter
_CPUTIME, _PROCESS_CPUTIME, _INFERENCES = map(known_atom, ("cputime", "process_cputime", "inferences"))


@inline
def begin_capture(m: Memory, sink: int) -> int:
    """The current output's run goes on in the draft as if on a new stream."""
    kind = functor_name(m[sink - STRUCT]) if tag(sink) == STRUCT else 0
    is_list = kind == T.AS_CODES or kind == T.AS_CHARS
    if not (is_list or kind == T.AS_ATOM or kind == T.AS_STRING):
        return DECLINED
    arity = functor_arity(m[sink - STRUCT])
    note = S.CAPTURES + m[S.CAPTURED]
    if not (arity == 1 or (is_list and arity == 2)) or note == S.WATCHES or not H.turn_to(m, 0):
        return DECLINED
    area = m[A.CHANNELS]
    m[note + S.CAPTURE_START] = m[T.WRITTEN]
    m[note + S.CAPTURE_RUN_START] = m[area + H.RUN_START]
    m[note + S.CAPTURE_COLUMN] = m[area + H.SINKS + H.SINK_COLUMN]
    m[note + S.CAPTURE_HIGHEST] = m[area + H.SINKS + H.SINK_HIGHEST]
    m[area + H.RUN_START] = m[T.WRITTEN]
    m[area + H.SINKS + H.SINK_COLUMN] = 0
    m[area + H.SINKS + H.SINK_HIGHEST] = H.ANY_CODE
    m[S.CAPTURED] += S.CAPTURE_SIZE
    m[S.HAS_NOTES] = 1
    return L.NEXT


@inline
def end_capture(m: Memory, text: int) -> int:
    if m[S.CAPTURED] == 0:
        return DECLINED
    m[S.CAPTURED] -= S.CAPTURE_SIZE
    note = S.CAPTURES + m[S.CAPTURED]
    area = m[A.CHANNELS]
    m[area + H.RUN_START] = m[note + S.CAPTURE_RUN_START]
    m[area + H.SINKS + H.SINK_COLUMN] = m[note + S.CAPTURE_COLUMN]
    m[area + H.SINKS + H.SINK_HIGHEST] = m[note + S.CAPTURE_HIGHEST]
    m[T.WRITTEN] = m[note + S.CAPTURE_START]
    return gives(m, text, T.make_of_draft(m, T.AS_STRING))


@inline
def current_output(m: Memory, stream: int) -> int:
    return (
        gives(m, stream, m[m[A.CHANNELS] + H.HANDLE])
        if tag(stream) == REF and m[S.CAPTURED] == 0
        else DECLINED
    )


@inline
def watch(m: Memory, level: int, goal: int) -> int:
    size = copy_above_heap(m, goal, False)
    top = S.WATCHES + m[S.WATCHED] + size - S.WATCH_IMAGE_SIZE
    if size == 0 or top > L.STANDBY_END:
        return DECLINED
    store_image(m, size, S.WATCHES + m[S.WATCHED])
    m[top + S.WATCH_IMAGE_SIZE] = size
    m[top + S.WATCH_GUARD] = level - LEVEL
    m[top + S.WATCH_BEFORE] = m[WATCH]
    m[WATCH] = max(m[WATCH], level - LEVEL)
    m[S.WATCHED] = top - S.WATCHES
    m[S.HAS_NOTES] = 1
    m[WRITES] |= EVERYTHING
    return L.NEXT


@inline
def unwatch(m: Memory) -> int:
    if m[S.WATCHED] == 0:
        return DECLINED
    top = S.WATCHES + m[S.WATCHED]
    m[WATCH] = m[top + S.WATCH_BEFORE]
    m[S.WATCHED] += S.WATCH_IMAGE_SIZE - m[top + S.WATCH_IMAGE_SIZE]
    return L.NEXT


@inline
def interrupt(m: Memory) -> bool:
    """Put a clean-up goal before the call at which the machine has stopped, if it alone is due."""
    top = S.WATCHES + m[S.WATCHED]
    if m[S.WATCHED] == 0 or m[top + S.WATCH_BEFORE] > m[WATCH] or m[top + S.WATCH_GUARD] <= m[WATCH]:
        return False
    if not has_room(m, L.STANDBY_END - S.WATCHES + 16 * L.MAX_ARITY):
        return False
    arity = label_field(m, m[R.TARGET], L.LABEL_ARITY)
    call = allocate(m, 16 + 8 * arity)
    m[call] = functor(_CALL, arity + 1)
    m[call + 8] = small(m[R.TARGET])
    copy_words(m, L.X, 8 * arity, call + 16)
    unwatch(m)
    goal = melt_image(m, S.WATCHES + m[S.WATCHED], m[top + S.WATCH_IMAGE_SIZE])
    m[L.X] = cons(m, structure(m, _PAIR, m[top + S.WATCH_GUARD] + LEVEL, goal), NIL)
    m[L.X + 8] = call + STRUCT
    m[R.TARGET] = m[S.INTERRUPT_LABEL]
    m[WATCH_TRIPPED] = 0
    return True


@intrinsic
def read_clock(m: Memory, clock: int, place: int) -> None:
    """Two words: seconds and nanoseconds."""
    m[place], m[place + 8] = divmod(time.clock_gettime_ns(clock), 10**9)


@inline
def _seconds(m: Memory, clock: int) -> int:
    read_clock(m, clock, m[A.WORK])
    return make_float(m, float(m[m[A.WORK]] * 1_000_000_000 + m[m[A.WORK] + 8]) / 1e9)


@inline
def get_time(m: Memory, value: int) -> int:
    return gives(m, value, _seconds(m, time.CLOCK_REALTIME))


@inline
def statistic(m: Memory, key: int, value: int) -> int:
    if key == _CPUTIME or key == _PROCESS_CPUTIME:
        return gives(m, value, _seconds(m, time.CLOCK_PROCESS_CPUTIME_ID))
    return gives(m, value, small(m[INFERENCES])) if key == _INFERENCES else DECLINED
