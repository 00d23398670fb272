"""Suspending a call of an incomplete table, and running its continuation for each answer.

The continuation is the environments between the call and the running generator. It is kept as the image of
one term, whose arguments are the fields below, then the catches that are open, and then the environments,
each as its height on the stack, its continuation and its live slots. Both lists start with the newest.

A cut in a resumed continuation removes only what is newer than the answer, as in SWI-Prolog.
"""

from __future__ import annotations

from fcp_orpar.machine import areas as A
from fcp_orpar.machine import layout as L
from fcp_orpar.machine import registers as R
from fcp_orpar.machine import tabled as W
from fcp_orpar.machine.cells import INT, LEVEL, NIL, REF, STRUCT, functor, known_atom, small, tag
from fcp_orpar.machine.heap.copying import copy_above_heap, copy_words, melt_image, store_image
from fcp_orpar.machine.kernel import Memory, inline, kernel, unlikely
from fcp_orpar.machine.paths.barrier import live_slots
from fcp_orpar.machine.state import (
    allocate,
    assign,
    choice_arguments,
    choice_kind,
    depth,
    deref,
    has_room,
    out_of_memory,
)
from fcp_orpar.machine.tabling import records as T
from fcp_orpar.machine.tabling import residual
from fcp_orpar.machine.tabling import steps as S
from fcp_orpar.machine.tabling.answers import node_of, unify_answer

_NAME = known_atom("k")
_TEMPLATE = 8
_DELAYS = 16
_HEIGHT = 24
_CATCH_BYTES = 32  # of their choice points
_CATCHES = 40

# A catch is these words of its choice point, and then its arguments.
_CATCH_SIZE = 0
_CATCH_RETRY = 8
_CATCH_NEXT = 16
_CATCH_HEIGHT = 24
_CATCH_CP = 32
_CATCH_ARGUMENTS = 40


@inline
def _append(m: Memory, cell: int) -> None:
    m[allocate(m, 8)] = cell


@inline
def _size_of(m: Memory, choice: int) -> int:
    return choice - m[choice + L.CHOICE_PREVIOUS]


@inline
def _list_catches(m: Memory, loop: int) -> int:
    """In WORK. Returns the end of the list, or 0 if a findall is open."""
    end = m[A.WORK]
    choice = m[R.B]
    while choice != loop:
        kind = choice_kind(m, choice)
        if kind & (L.BAG | L.QUERY) != 0:
            return 0
        if kind & L.CATCH != 0 and tag(deref(m, m[choice_arguments(m, choice)])) == REF:
            m[end] = choice
            end += 8
        choice = m[choice + L.CHOICE_PREVIOUS]
    return end


@kernel
def _catch_bytes(m: Memory, catches: int, level: int) -> int:
    size = 0
    for entry in range(m[A.WORK], catches, 8):
        size += _size_of(m, m[entry]) if m[entry] <= level else 0
    return size


@inline
def _append_slot(m: Memory, cell: int, generator: int, catches: int) -> None:
    """A level is kept as its distance from the choice point that will give the answers."""
    if unlikely(cell >= m[generator + T.GENERATOR_CHOICE] + LEVEL and cell <= m[R.B] + LEVEL):
        cell = LEVEL + _catch_bytes(m, catches, cell - LEVEL)
        m[generator + T.GENERATOR_FLAGS] |= W.ORDER_MATTERS
    _append(m, cell)


@inline
def _describe(m: Memory, generator: int, environment: int, label: int, template: int, catches: int) -> int:
    floor = m[generator + T.GENERATOR_FLOOR]
    start = allocate(m, _CATCHES)
    m[start + _TEMPLATE] = template
    m[start + _DELAYS] = NIL if T.trailed(m, W.DELAYS) == 0 else T.trailed(m, W.DELAYS)
    m[start + _HEIGHT] = small(environment - floor)
    m[start + _CATCH_BYTES] = small(_catch_bytes(m, catches, m[R.B]))
    for entry in range(m[A.WORK], catches, 8):
        choice = m[entry]
        _append(m, small(_size_of(m, choice)))
        _append(m, small(m[choice + L.CHOICE_RETRY]))
        _append(m, small(m[choice + L.CHOICE_NEXT]))
        _append(m, small(m[choice + L.CHOICE_E] - floor))
        _append(m, small(m[choice + L.CHOICE_CP]))
        for address in range(choice_arguments(m, choice), choice, 8):
            _append_slot(m, m[address], generator, catches)
    while environment > floor:
        _append(m, small(environment - floor))
        _append(m, small(label))
        live = live_slots(m, label)
        for entry in range(live + 8, live + 8 + 8 * m[live], 8):
            _append_slot(m, m[environment + m[entry]], generator, catches)
        label = m[environment + L.ENVIRONMENT_CP]
        environment = m[environment + L.ENVIRONMENT_PREVIOUS]
    m[start] = functor(_NAME, (m[R.H] - start >> 3) - 1)
    return start + STRUCT


@kernel
def suspend(m: Memory, table: int, template: int, is_negated: bool, step: int) -> int:
    """The newest choice point is only there to show the environment of the clause that calls this."""
    own = m[m[R.B] + L.CHOICE_E]
    m[R.B] = m[m[R.B] + L.CHOICE_PREVIOUS]
    generator = T.running(m)
    loop = m[generator + T.GENERATOR_CHOICE]
    catches = _list_catches(m, loop)
    if catches == 0:
        return S.refuse(m, step, S.INSIDE_FINDALL, template)
    if not has_room(m, own - m[generator + T.GENERATOR_FLOOR] + m[R.B] - loop):
        return out_of_memory(m)
    term = _describe(
        m, generator, m[own + L.ENVIRONMENT_PREVIOUS], m[own + L.ENVIRONMENT_CP], template, catches
    )
    size = copy_above_heap(m, term, True)
    consumer = 0 if size == 0 else T.push_arena(m, T.CONSUMER_IMAGE + size)
    if consumer == 0:
        return out_of_memory(m)
    store_image(m, size, consumer + T.CONSUMER_IMAGE)
    m[consumer + T.CONSUMER_BYTES] = size
    m[consumer + T.CONSUMER_DEPTH] = depth(m)
    m[consumer + T.CONSUMER_TABLE] = table
    m[consumer + T.CONSUMER_TAKEN] = T.WAITING if is_negated else 0
    m[consumer + T.CONSUMER_EARLIER] = m[W.CONSUMERS]
    m[W.CONSUMERS] = consumer
    if is_negated or m[table + T.TABLE_COUNT] != 0:
        T.enqueue(
            m, generator + (T.GENERATOR_BLOCKED if is_negated else T.GENERATOR_READY), consumer, consumer
        )
    else:
        _make_idle(m, consumer)
    return L.FAIL


@inline
def _make_idle(m: Memory, consumer: int) -> None:
    idle = m[m[consumer + T.CONSUMER_TABLE] + T.TABLE_GENERATOR] + T.GENERATOR_IDLE
    m[consumer + T.CONSUMER_NEXT] = m[idle]
    m[idle] = consumer


@inline
def _placed(m: Memory, cell: int, start: int, choice: int) -> int:
    return (
        cell + choice if unlikely(cell >= LEVEL and cell <= LEVEL + (m[start + _CATCH_BYTES] >> 3)) else cell
    )


@inline
def _after_catches(m: Memory, start: int) -> int:
    entry = start + _CATCHES
    left = m[start + _CATCH_BYTES] >> 3
    while left > 0:
        left -= m[entry + _CATCH_SIZE] >> 3
        entry += _CATCH_ARGUMENTS + (m[entry + _CATCH_SIZE] >> 3) - L.CHOICE_SIZE
    return entry


@kernel
def _rebuild(m: Memory, consumer: int) -> int:
    """Make it the continuation of the clause that has the newest choice point, for all its alternatives."""
    choice = m[R.B]
    floor = m[choice + L.CHOICE_E_TOP]
    term = melt_image(m, consumer + T.CONSUMER_IMAGE, m[consumer + T.CONSUMER_BYTES])
    start = term - STRUCT
    if term == 0 or floor + (m[start + _HEIGHT] >> 3) > m[A.ENVIRONMENTS] + m[A.MEMORY_LIMIT]:
        return 0
    environment = m[choice + L.CHOICE_E]
    entry = _after_catches(m, start)
    while entry < S.cell_of(term, S.arity_of(m, term)):
        m[environment + L.ENVIRONMENT_PREVIOUS] = floor + (m[entry] >> 3)
        m[environment + L.ENVIRONMENT_CP] = m[entry + 8] >> 3
        environment = floor + (m[entry] >> 3)
        live = live_slots(m, m[entry + 8] >> 3)
        entry += 16
        for slot in range(live + 8, live + 8 + 8 * m[live], 8):
            m[environment + m[slot]] = _placed(m, m[entry], start, choice)
            entry += 8
    loop = m[T.running(m) + T.GENERATOR_CHOICE]
    m[environment + L.ENVIRONMENT_PREVIOUS] = m[loop + L.CHOICE_E]
    m[environment + L.ENVIRONMENT_CP] = m[loop + L.CHOICE_CP]
    m[T.running(m) + T.GENERATOR_FLOOR] = floor
    m[choice + L.CHOICE_H] = m[R.H]
    m[choice + L.CHOICE_E_TOP] = floor + (m[start + _HEIGHT] >> 3)
    # Deeper than any call of the continuation, whose soft cuts name their choice points by depth.
    m[R.DEPTH] += max(m[consumer + T.CONSUMER_DEPTH] - m[choice + L.CHOICE_DEPTH], 0)
    m[choice + L.CHOICE_DEPTH] = max(m[consumer + T.CONSUMER_DEPTH], m[choice + L.CHOICE_DEPTH])
    return term


@kernel
def _reopen_catches(m: Memory, start: int) -> None:
    feed = m[R.B]
    choice = feed + (m[start + _CATCH_BYTES] >> 3)
    m[R.B] = choice
    entry = start + _CATCHES
    while choice != feed:
        size = m[entry + _CATCH_SIZE] >> 3
        copy_words(m, feed, L.CHOICE_SIZE, choice)
        m[choice + L.CHOICE_PREVIOUS] = choice - size
        m[choice + L.CHOICE_RETRY] = m[entry + _CATCH_RETRY] >> 3
        m[choice + L.CHOICE_NEXT] = m[entry + _CATCH_NEXT] >> 3
        m[choice + L.CHOICE_E] = m[T.running(m) + T.GENERATOR_FLOOR] + (m[entry + _CATCH_HEIGHT] >> 3)
        m[choice + L.CHOICE_CP] = m[entry + _CATCH_CP] >> 3
        m[choice + L.CHOICE_H] = m[R.H]
        m[choice + L.CHOICE_TR] = m[R.TR]
        entry += _CATCH_ARGUMENTS
        for address in range(choice_arguments(m, choice), choice, 8):
            m[address] = _placed(m, m[entry], start, feed)
            entry += 8
        choice -= size


@inline
def _next_record(m: Memory, consumer: int) -> int:
    table = m[consumer + T.CONSUMER_TABLE]
    generator = m[table + T.TABLE_GENERATOR]
    record = 0
    taken = m[consumer + T.CONSUMER_TAKEN]
    while record == 0 and taken < m[table + T.TABLE_COUNT]:
        record = m[m[table + T.TABLE_ANSWERS] + 8 * taken]
        taken += 1
    m[consumer + T.CONSUMER_TAKEN] = taken
    m[generator + T.GENERATOR_FURTHEST] = max(m[generator + T.GENERATOR_FURTHEST], taken)
    return record


@inline
def feed(m: Memory, consumer: int, term: int) -> int:
    """Go on with the consumer's next answer. `term` is unbound the first time, and then set for good."""
    taken = m[consumer + T.CONSUMER_TAKEN]
    record = 0 if taken < 0 else _next_record(m, consumer)
    if record == 0 and taken != T.WAITING:
        if taken != T.DELAYED:
            _make_idle(m, consumer)
        m[R.B] = m[m[R.B] + L.CHOICE_PREVIOUS]
        return L.FAIL
    if unlikely(tag(term) == REF):
        rebuilt = _rebuild(m, consumer)
        if rebuilt == 0:
            return out_of_memory(m)
        m[term] = rebuilt
        term = rebuilt
    start = term - STRUCT
    if unlikely(m[start + _DELAYS] != NIL):
        assign(m, W.DELAYS, m[start + _DELAYS])
    if unlikely(m[start + _CATCH_BYTES] != INT):
        _reopen_catches(m, start)
    if unlikely(record == 0):
        m[consumer + T.CONSUMER_TAKEN] = T.DELAYED
        node = residual.table_node(m, m[m[consumer + T.CONSUMER_TABLE] + T.TABLE_GENERATOR])
        residual.delay(m, small(-node))
        return out_of_memory(m) if node == 0 else L.NEXT
    if unlikely(node_of(m, record) != 0):
        residual.delay(m, small(node_of(m, record)))
    return unify_answer(m, record, m[start + _TEMPLATE])
