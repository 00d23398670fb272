"""Calling a tabled predicate. Its goal has the aggregated arguments last."""

from __future__ import annotations

from fcp_orpar.machine import areas as A
from fcp_orpar.machine import layout as L
from fcp_orpar.machine import registers as R
from fcp_orpar.machine import tabled as W
from fcp_orpar.machine.cells import ATOM, INT, NIL, REF, STRUCT, TRUE, functor, functor_arity, small, tag
from fcp_orpar.machine.heap.copying import copy_words
from fcp_orpar.machine.heap.visits import clear
from fcp_orpar.machine.kernel import Memory, inline, kernel, unlikely
from fcp_orpar.machine.paths.speculation import READS, SPECULATIVE, rejoin_trace
from fcp_orpar.machine.primitives.definition import unifies
from fcp_orpar.machine.state import (
    UNINSTANTIATION,
    allocate,
    assign,
    cons,
    depth,
    fault,
    has_room,
    leave,
    out_of_memory,
    undo_to,
)
from fcp_orpar.machine.tabling import dropping, sets
from fcp_orpar.machine.tabling import flat as F
from fcp_orpar.machine.tabling import generators as G
from fcp_orpar.machine.tabling import records as T
from fcp_orpar.machine.tabling import steps as S
from fcp_orpar.machine.tabling.answers import deliver

_SPEC = (1 << 52) - 1 - W.NEGATED


@inline
def name_of(m: Memory, goal: int) -> int:
    return functor(goal, 0) if tag(goal) == ATOM else m[goal - STRUCT]


@kernel
def _open_area(m: Memory) -> None:
    calls = m[A.TABLES] + 8  # so that no shortened address is 0
    m[W.TOP] = calls + T.SET_SIZE + 8 * T.FIRST_SLOTS
    m[W.ARENA] = m[A.TABLES_END]
    m[W.CALLS] = calls
    clear(m, calls, m[W.TOP])
    sets.open_set(m, calls)


@inline
def _flatten_call(m: Memory, goal: int, values: int) -> int:
    size = F.flatten(m, goal, 8, S.arity_of(m, goal) - values, 0)
    m[m[A.SCRATCH] + F.WORDS] = name_of(m, goal)
    return size


@inline
def _template(m: Memory, goal: int, values: int) -> int:
    """Just after the call has been made flat."""
    variables = m[m[A.SCRATCH] + F.VARIABLES]
    template = S.new_template(m, variables + values)
    copy_words(m, m[R.TR], 8 * variables, S.cell_of(template, 0))
    copy_words(m, S.cell_of(goal, S.arity_of(m, goal) - values), 8 * values, S.cell_of(template, variables))
    return template


@inline
def _begin(m: Memory, spec: int, size: int, code: int, template: int, step: int) -> int:
    calls = m[W.CALLS]
    words = m[A.SCRATCH] + F.WORDS
    has_slot = not sets.is_crowded(m, calls) or sets.grow(m, calls)
    generator = T.push_arena(m, T.GENERATOR_SIZE) if has_slot else 0
    table = 0 if generator == 0 else T.new_block(m, T.TABLE_CALL + 8 + size)
    if table == 0:
        if generator != 0:
            T.pop_arena(m, generator)
        m[W.IS_FULL] = m[words]
        return out_of_memory(m)
    m[table + T.TABLE_FLAGS] = spec & _SPEC | (T.GROUND if template == NIL else 0)
    m[table + T.TABLE_COUNT] = 0
    m[table + T.TABLE_ANSWERS] = table + T.TABLE_ONLY
    m[table + T.TABLE_CAPACITY] = 1
    m[table + T.TABLE_CALL] = size
    copy_words(m, words, size, table + T.TABLE_CALL + 8)
    sets.fill_slot(m, sets.find_slot(m, calls, code, words, size), code, table + T.TABLE_CALL)
    m[calls + T.SET_USED] += 1
    m[W.VERSION] += 1
    G.open_generator(m, generator, table)
    S.give_term(m, step, S.EVALUATE, small(spec), template, small(depth(m)))
    assign(m, W.RUNNING, generator + INT)
    return L.NEXT


@inline
def _use(m: Memory, table: int, spec: int, goal: int, template: int, step: int) -> int:
    flags = m[table + T.TABLE_FLAGS]
    if flags & T.COMPLETE != 0:
        m[READS] |= m[table + T.TABLE_READS]
        if m[W.ACTIVE] != 0:
            m[T.running(m) + T.GENERATOR_FLAGS] |= flags & T.CYCLIC
        return deliver(m, table, spec, goal, template, step)
    oldest = T.running(m) + T.GENERATOR_OLDEST
    m[oldest] = max(m[oldest], m[table + T.TABLE_GENERATOR])
    if flags & T.HAS_TRUE != 0 and (flags & T.GROUND != 0 or spec & W.NEGATED != 0):
        return L.FAIL if spec & W.NEGATED != 0 else S.give(m, step, TRUE)
    return S.give_term(m, step, S.WAIT, table + INT, template, small(spec & W.NEGATED))


@kernel
def call_table(m: Memory, spec: int, goal: int, step: int) -> int:
    values = T.moded_count(spec)
    for number in range(S.arity_of(m, goal) - values, S.arity_of(m, goal), 1):
        if tag(S.argument(m, goal, number)) != REF:
            return fault(m, UNINSTANTIATION, 0, S.argument(m, goal, number))
    if unlikely(m[W.DROPPED_WEIGHT] != 0):
        dropping.sweep_if_due(m)
    if unlikely(m[W.TOP] == 0):
        _open_area(m)
    if unlikely(m[W.CHANGED] != 0):
        G.note_changes(m)
    size = _flatten_call(m, goal, values)
    if unlikely(size < 0 or not has_room(m, size)):
        return S.refuse(m, step, F.TOO_LARGE if size > 0 else size, goal)
    template = _template(m, goal, values)
    words = m[A.SCRATCH] + F.WORDS
    code = F.hash_of(m, words, size)
    table = dropping.table_at(m, sets.find_slot(m, m[W.CALLS], code, words, size), dropping.ALL)
    if table != 0 and m[table + T.TABLE_FLAGS] & T.COMPLETE != 0 and G.is_outdated(m, table):
        dropping.drop(m, table)
        table = 0
    if table == 0:
        return _begin(m, spec, size, code, template, step)
    return _use(m, table, spec, goal, template, step)


@inline
def _run_clauses(m: Memory, table: int, goal: int, template: int, step: int) -> int:
    """The aggregated arguments are variables of its own, as the caller's may be shared with others."""
    values = T.moded_count(m[table + T.TABLE_FLAGS])
    if values != 0:
        arity = S.arity_of(m, goal)
        count = S.arity_of(m, template)
        cells = allocate(m, 8 * (arity + count + 2))
        copy_words(m, goal - STRUCT, 8 + 8 * arity, cells)
        copy_words(m, template - STRUCT, 8 + 8 * count, cells + 8 + 8 * arity)
        goal = cells + STRUCT
        template = goal + 8 + 8 * arity
        for number in range(1, values + 1, 1):
            m[S.cell_of(goal, arity - number)] = S.cell_of(goal, arity - number)
            m[S.cell_of(template, count - number)] = S.cell_of(goal, arity - number)
    return S.give_term(m, step, S.CLAUSES, table + INT, goal, template)


@inline
def _leave_loop(m: Memory, call_depth: int) -> None:
    """Stand as just after a call that found its table."""
    loop = m[R.B]
    undo_to(m, m[loop + L.CHOICE_TR])
    m[R.B] = m[loop + L.CHOICE_PREVIOUS]
    m[R.PT] = m[loop + L.CHOICE_PT]
    m[R.DEPTH] = call_depth + m[R.FUEL]
    if m[m[R.TR] - 8] == W.RUNNING + 1 and m[m[R.TR] - 16] == m[W.ACTIVE]:
        undo_to(m, m[R.TR] - 16)
    else:
        assign(m, W.RUNNING, m[W.ACTIVE])
    if m[W.ACTIVE] == 0:
        G.restore_reads(m)
        rejoin_trace(m)


@kernel
def go_on(m: Memory, call: int, goal: int, step: int) -> int:
    """A round of a generator's loop, whose choice point is the newest: first its clauses, then consumers."""
    spec = S.argument(m, call, 0) >> 3
    template = S.argument(m, call, 1)
    if unlikely(m[W.ACTIVE] == 0):  # another query has had the machine in the middle of the evaluation
        _leave_loop(m, S.argument(m, call, 2) >> 3)
        return call_table(m, spec, goal, step)
    generator = T.running(m)
    table = m[generator + T.GENERATOR_TABLE]
    G.collect_reads(m)
    if unlikely(m[W.CHANGED] != 0):
        G.note_changes(m)
    if m[SPECULATIVE] != 0 and G.is_stateful(m, generator):
        return leave(m, L.EFFECT)
    is_first = m[generator + T.GENERATOR_CHOICE] == 0
    is_leader = m[generator + T.GENERATOR_OLDEST] == generator
    consumer = G.next_consumer(m, generator) if is_leader and not is_first else 0
    if is_first or consumer != 0:
        m[generator + T.GENERATOR_CHOICE] = m[R.B]
        m[generator + T.GENERATOR_FLOOR] = m[m[R.B] + L.CHOICE_E_TOP]
        if T.trailed(m, W.DELAYS) != 0:
            assign(m, W.DELAYS, 0)
        if is_first:
            return _run_clauses(m, table, goal, template, step)
        unbound = m[R.H] + 16  # the term's own second cell
        return S.give_term(m, step, S.FEED, consumer + INT, unbound, 0)
    if is_leader:
        G.complete(m, generator)
    else:
        G.leave_to_leader(m, generator)
    _leave_loop(m, S.argument(m, call, 2) >> 3)
    return _use(m, table, spec, goal, template, step)


@kernel
def list_tables(m: Memory, name: int, found: int) -> int:
    """A pair of a goal and the address for each table of a predicate. The goal's other arguments are new."""
    pairs = NIL
    first = 0 if m[W.TOP] == 0 else m[m[W.CALLS] + T.SET_SLOTS]
    for slot in range(first, 0 if first == 0 else sets.slots_end(m, m[W.CALLS]), 8):
        table = dropping.table_at(m, slot, name)
        if table != 0 and not (m[table + T.TABLE_FLAGS] & T.COMPLETE != 0 and G.is_outdated(m, table)):
            own = m[table + T.TABLE_CALL + 8]
            if not has_room(m, 2 * T.record_bytes(m, table + T.TABLE_CALL) + 8 * functor_arity(own) + 32):
                return out_of_memory(m)
            goal = own - functor(0, 0) + ATOM if functor_arity(own) == 0 else S.new_term(m, own)
            for number in range(0, functor_arity(own), 1):
                m[S.cell_of(goal, number)] = S.cell_of(goal, number)
            keys = functor_arity(own) - T.moded_count(m[table + T.TABLE_FLAGS])
            F.build(m, table + T.TABLE_CALL + 16, S.cell_of(goal, 0), keys)
            pairs = cons(m, cons(m, goal, table + INT), pairs)
    return unifies(m, found, pairs)


@kernel
def has_table(m: Memory, spec: int, goal: int) -> bool:
    size = _flatten_call(m, goal, T.moded_count(spec))
    if size < 0 or m[W.TOP] == 0:
        return False
    words = m[A.SCRATCH] + F.WORDS
    table = dropping.table_at(m, sets.find_slot(m, m[W.CALLS], F.hash_of(m, words, size), words, size), 0)
    return table != 0 and not (m[table + T.TABLE_FLAGS] & T.COMPLETE != 0 and G.is_outdated(m, table))
