"""Adding answers to a table, and reading them."""

from __future__ import annotations

from fcp_orpar.machine import areas as A
from fcp_orpar.machine import layout as L
from fcp_orpar.machine import tabled as W
from fcp_orpar.machine.cells import (
    ATOM,
    INT,
    REF,
    SMALL_MAX,
    SMALL_MIN,
    TRUE,
    functor,
    known_atom,
    small,
    tag,
)
from fcp_orpar.machine.heap.copying import copy_words
from fcp_orpar.machine.heap.unification import unify
from fcp_orpar.machine.kernel import Memory, inline, kernel, unlikely
from fcp_orpar.machine.state import TOIL, allocate, bind, cut_to, has_room, out_of_memory
from fcp_orpar.machine.tabling import flat as F
from fcp_orpar.machine.tabling import records as T
from fcp_orpar.machine.tabling import residual, sets
from fcp_orpar.machine.tabling import steps as S

_NEGATION = functor(known_atom("-"), 1)
_ASK_PROLOG = -1


@kernel
def _unify_rest(m: Memory, record: int, template: int, first: int) -> int:
    count = S.arity_of(m, template) - first
    if not has_room(m, 2 * T.record_bytes(m, record)):
        return out_of_memory(m)
    cells = allocate(m, 8 * count)
    F.build(m, record + 8 + 8 * first, cells, count)
    for number in range(0, count, 1):
        if not unify(m, m[S.cell_of(template, first + number)], m[cells + 8 * number]):
            return L.FAIL
    return L.NEXT


@inline
def unify_answer(m: Memory, record: int, template: int) -> int:
    for number in range(0, S.arity_of(m, template), 1):
        word = m[record + 8 + 8 * number]
        variable = S.argument(m, template, number)
        if not F.is_immediate(word) or tag(variable) != REF:
            return _unify_rest(m, record, template, number)
        bind(m, variable, word)
    return L.NEXT


@inline
def take_answer(m: Memory, record: int, template: int, goal: int) -> int:
    """Of a complete table."""
    if unlikely(m[record] & T.UNDEFINED != 0):
        residual.delay(m, goal)
    return unify_answer(m, record, template)


@kernel
def _sort(m: Memory, table: int) -> None:
    size = 8 * m[table + T.TABLE_COUNT]
    source = m[table + T.TABLE_ANSWERS]
    spare = m[A.SCRATCH]
    width = 8
    while width < size:
        left = source
        while left < source + size:
            middle = min(left + width, source + size)
            end = min(middle + width, source + size)
            right = middle
            for out in range(spare + left - source, spare + end - source, 8):
                if left == middle or (right < end and F.precedes(m, m[right] + 8, m[left] + 8)):
                    m[out] = m[right]
                    right += 8
                else:
                    m[out] = m[left]
                    left += 8
            left = end
        merged = spare
        spare = source
        source = merged
        width *= 2
        m[TOIL] += size
    copy_words(m, source, size, m[table + T.TABLE_ANSWERS])
    m[table + T.TABLE_FLAGS] &= ~T.UNSORTED


@inline
def deliver(m: Memory, table: int, spec: int, goal: int, template: int, step: int) -> int:
    """Answer a call from a complete table. Several answers are a range over the addresses in its vector."""
    count = m[table + T.TABLE_COUNT]
    vector = m[table + T.TABLE_ANSWERS]
    if unlikely(spec & W.NEGATED != 0):
        if m[table + T.TABLE_FLAGS] & T.HAS_TRUE != 0:
            return L.FAIL
        if count != 0:
            negation = S.new_term(m, _NEGATION)
            m[S.cell_of(negation, 0)] = goal
            residual.delay(m, negation)
        return S.give(m, step, TRUE)
    if count > 1:
        if m[table + T.TABLE_FLAGS] & T.UNSORTED != 0:
            _sort(m, table)
        return S.give_term(m, step, S.ANSWERS, vector + INT, vector + 8 * count - 8 + INT, template)
    outcome = L.FAIL if count == 0 else take_answer(m, m[vector], template, goal)
    return S.give(m, step, TRUE) if outcome == L.NEXT else outcome


@inline
def free_vector(m: Memory, table: int) -> None:
    if m[table + T.TABLE_CAPACITY] > 1:
        T.free_block(m, m[table + T.TABLE_ANSWERS], 8 * m[table + T.TABLE_CAPACITY])


@kernel
def _grow_vector(m: Memory, table: int) -> bool:
    capacity = max(2 * m[table + T.TABLE_CAPACITY], 4)
    vector = T.new_block(m, 8 * capacity)
    if vector == 0:
        return False
    copy_words(m, m[table + T.TABLE_ANSWERS], 8 * m[table + T.TABLE_COUNT], vector)
    free_vector(m, table)
    m[table + T.TABLE_ANSWERS] = vector
    m[table + T.TABLE_CAPACITY] = capacity
    return True


@inline
def _store(m: Memory, table: int, size: int, old: int) -> int:
    """Keep the flat answer, in place of an old one if no consumer has seen that. Returns it, or 0."""
    generator = m[table + T.TABLE_GENERATOR]
    is_moded = T.moded_count(m[table + T.TABLE_FLAGS]) != 0
    place = m[table + T.TABLE_COUNT]
    if place == m[table + T.TABLE_CAPACITY] and not _grow_vector(m, table):
        return 0
    record = T.new_block(m, size + (16 if is_moded else 8))
    if record == 0:
        return 0
    m[record] = size + (8 if is_moded else 0)
    copy_words(m, m[A.SCRATCH] + F.WORDS, size, record + 8)
    if old != 0:
        former = m[old + T.record_bytes(m, old)]
        m[m[table + T.TABLE_ANSWERS] + 8 * former] = 0
        place = former if former >= m[generator + T.GENERATOR_FURTHEST] else place
        T.free_block(m, old, 8 + T.record_bytes(m, old))
    if is_moded:
        m[record + 8 + size] = place
    m[m[table + T.TABLE_ANSWERS] + 8 * place] = record
    m[table + T.TABLE_COUNT] = max(m[table + T.TABLE_COUNT], place + 1)
    while m[generator + T.GENERATOR_IDLE] != 0:
        consumer = m[generator + T.GENERATOR_IDLE]
        m[generator + T.GENERATOR_IDLE] = m[consumer + T.CONSUMER_NEXT]
        T.enqueue(m, T.running(m) + T.GENERATOR_READY, consumer, consumer)
    return record


@inline
def node_of(m: Memory, record: int) -> int:
    return 0 if m[record] >> T.NODE_SHIFT == 0 else T.lengthened(m, m[record] >> T.NODE_SHIFT)


@kernel
def _note_condition(m: Memory, generator: int, record: int, is_new: bool) -> int:
    if is_new:
        node = residual.new_answer_node(m, generator)
        if node == 0:
            return out_of_memory(m)
        m[record] |= T.shortened(m, node) << T.NODE_SHIFT
    if node_of(m, record) == 0 or residual.add_rule(m, node_of(m, record), T.trailed(m, W.DELAYS)):
        return L.FAIL
    return out_of_memory(m)


@inline
def _note_derivation(m: Memory, table: int, record: int, is_new: bool) -> int:
    generator = m[table + T.TABLE_GENERATOR]
    if unlikely(T.trailed(m, W.DELAYS) != 0):
        return _note_condition(m, generator, record, is_new)
    if unlikely(m[generator + T.GENERATOR_NODE] != 0):
        m[m[generator + T.GENERATOR_NODE] + residual.NODE_VALUE] = residual.TRUE
        if node_of(m, record) != 0:
            m[node_of(m, record) + residual.NODE_VALUE] = residual.TRUE
            m[record] = T.record_bytes(m, record)
    m[table + T.TABLE_FLAGS] |= T.HAS_TRUE
    if m[table + T.TABLE_FLAGS] & T.GROUND != 0:
        cut_to(m, m[T.running(m) + T.GENERATOR_CHOICE])
    return L.FAIL


@inline
def _quick_merge(rule: int, old: int, new: int) -> int:
    """The cell to keep, if both are small integers and kernels know the rule."""
    if tag(old) != INT or tag(new) != INT or rule < W.MIN:
        return _ASK_PROLOG
    if rule != W.SUM:
        return min(old, new) if rule == W.MIN else max(old, new)
    total = (old >> 3) + (new >> 3)
    return small(total) if total >= SMALL_MIN and total <= SMALL_MAX else _ASK_PROLOG


@kernel
def _ask_to_merge(m: Memory, table: int, record: int, template: int, step: int) -> int:
    """The goal has the old values, the new ones and the results. The next template ends in those."""
    flags = m[table + T.TABLE_FLAGS]
    count = S.arity_of(m, template)
    values = T.moded_count(flags)
    if not has_room(m, 2 * T.record_bytes(m, record) + 32 * count):
        return out_of_memory(m)
    old = allocate(m, 8 * count)
    F.build(m, record + 8, old, count)
    merged = S.new_template(m, count)
    goal = S.new_term(m, functor((flags >> W.MERGE_SHIFT & (1 << 32) - 1) << 3 | ATOM, 3 * values))
    for number in range(0, count, 1):
        value = number - (count - values)
        m[S.cell_of(merged, number)] = m[S.cell_of(template, number)]
        if value >= 0:
            m[S.cell_of(goal, value)] = m[old + 8 * number]
            m[S.cell_of(goal, values + value)] = m[S.cell_of(template, number)]
            m[S.cell_of(merged, number)] = S.cell_of(merged, number)
            m[S.cell_of(goal, 2 * values + value)] = S.cell_of(merged, number)
        elif not F.is_immediate(m[old + 8 * number]):
            unify(m, m[old + 8 * number], m[S.cell_of(template, number)])  # they are variants
    return S.give_term(m, step, S.MERGE, table + INT, goal, merged)


@kernel
def add_answer(m: Memory, table: int, template: int, is_merged: bool, step: int) -> int:
    """Fails, unless Prolog has to merge it with an older one or to raise an error."""
    flags = m[table + T.TABLE_FLAGS]
    values = T.moded_count(flags)
    size = F.flatten(m, template, 0, S.arity_of(m, template) - values, values)
    if unlikely(size < 0):
        return S.refuse(m, step, size, template)
    words = m[A.SCRATCH] + F.WORDS
    key = m[m[A.SCRATCH] + F.KEY_BYTES]
    members = m[table + T.TABLE_GENERATOR] + T.GENERATOR_SET
    if unlikely(sets.is_crowded(m, members)) and not sets.grow(m, members):
        return out_of_memory(m)
    code = F.hash_of(m, words, key)
    slot = sets.find_slot(m, members, code, words, key)
    record = sets.record_at(m, slot)
    rule = flags >> W.RULE_SHIFT & 15
    if record != 0 and values != 0 and not is_merged and rule != W.LAST:
        if rule == W.FIRST:
            return L.FAIL
        kept = _quick_merge(rule, m[record + 8 + key], m[words + key])
        if kept == _ASK_PROLOG:
            return _ask_to_merge(m, table, record, template, step)
        if kept == m[record + 8 + key] and kept != m[words + key]:
            return L.FAIL
        m[words + key] = kept
    is_new = record == 0 or (values != 0 and not F.starts_with(m, record, words, size))
    if is_new:
        stored = _store(m, table, size, record)
        if stored == 0:
            return out_of_memory(m)
        m[members + T.SET_USED] += 1 if record == 0 else 0
        sets.fill_slot(m, slot, code, stored)
        record = stored
    return _note_derivation(m, table, record, is_new)
