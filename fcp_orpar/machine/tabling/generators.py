"""A table's evaluation, from its first call until it is complete or abandoned."""

from __future__ import annotations

from fcp_orpar.machine import layout as L
from fcp_orpar.machine import registers as R
from fcp_orpar.machine import tabled as W
from fcp_orpar.machine.cells import INT
from fcp_orpar.machine.heap.visits import clear
from fcp_orpar.machine.kernel import Memory, inline, kernel, trailing_zeros
from fcp_orpar.machine.numbers.chance import RANDOM_STATE
from fcp_orpar.machine.paths.speculation import CHANGES, READS, RERUN, TABLES_BIT, TRACING, WRITES
from fcp_orpar.machine.primitives.bags import BAG_TOP
from fcp_orpar.machine.state import depth, poll_soon
from fcp_orpar.machine.tabling import dropping, residual, sets
from fcp_orpar.machine.tabling import records as T
from fcp_orpar.machine.tabling.answers import node_of


@inline
def _effects(m: Memory) -> int:
    return m[CHANGES] ^ m[RANDOM_STATE]


@inline
def collect_reads(m: Memory) -> None:
    """READS holds only what the running generator has read since this was last called."""
    if m[W.ACTIVE] != 0:
        m[T.running(m) + T.GENERATOR_READS] |= m[READS]
    m[W.EARLIER_READS] |= m[READS]
    m[READS] = 0


@inline
def restore_reads(m: Memory) -> None:
    m[READS] |= m[W.EARLIER_READS]
    m[W.EARLIER_READS] = 0


@kernel
def note_changes(m: Memory) -> None:
    changed = m[W.CHANGED]
    m[W.CHANGED] = 0
    m[W.CLOCK] += 1
    m[W.VERSION] += 1 if changed & m[W.WATCHED] != 0 else 0
    if m[W.ACTIVE] != 0:
        m[T.running(m) + T.GENERATOR_WROTE] |= changed
        m[T.running(m) + T.GENERATOR_READS] |= TABLES_BIT
    while changed != 0:
        m[W.CHANGE_TIMES + 8 * trailing_zeros(changed)] = m[W.CLOCK]
        changed &= changed - 1


@inline
def is_outdated(m: Memory, table: int) -> bool:
    """Of a complete table. Only an incremental one has read anything else than TABLES_BIT."""
    bits = m[table + T.TABLE_READS] & ~TABLES_BIT
    while bits != 0:
        if m[W.CHANGE_TIMES + 8 * trailing_zeros(bits)] > m[table + T.TABLE_BORN]:
            return True
        bits &= bits - 1
    return False


@inline
def mind_tracer(m: Memory) -> None:
    """A tracer runs an evaluation in full, as it does a findall."""
    if m[TRACING] != 0 and m[RERUN] == 0:
        m[RERUN] = m[W.BASE_DEPTH]
        poll_soon(m)


@inline
def open_generator(m: Memory, generator: int, table: int) -> None:
    flags = m[table + T.TABLE_FLAGS]
    collect_reads(m)
    if m[W.ACTIVE] == 0:
        m[W.BASE_CHOICE] = m[R.B]
        m[W.BASE_DEPTH] = depth(m)
        m[W.BASE_PATH] = m[R.PT]
        m[W.BASE_BAGS] = m[BAG_TOP]
        mind_tracer(m)
    clear(m, generator, generator + T.GENERATOR_SIZE)
    sets.open_set(m, generator + T.GENERATOR_SET)
    kinds = (T.HAS_PLAIN if T.moded_count(flags) == 0 else T.HAS_MODED) | flags & W.ORDER_MATTERS
    m[generator + T.GENERATOR_FLAGS] = kinds | (T.HAS_LASTING if flags & W.INCREMENTAL == 0 else 0)
    m[generator + T.GENERATOR_READS] = TABLES_BIT if flags & W.OBSERVED != 0 else 0
    m[generator + T.GENERATOR_TABLE] = table
    m[generator + T.GENERATOR_PARENT] = m[W.ACTIVE]
    m[generator + T.GENERATOR_BELOW] = m[W.INCOMPLETE]
    m[generator + T.GENERATOR_OLDEST] = generator
    m[generator + T.GENERATOR_EFFECTS] = _effects(m)
    m[generator + T.GENERATOR_CONSUMERS] = m[W.CONSUMERS]
    m[generator + T.GENERATOR_RULES] = m[W.RULES]
    m[generator + T.GENERATOR_NODES] = m[W.NODES]
    m[table + T.TABLE_GENERATOR] = generator
    m[W.INCOMPLETE] = generator
    m[W.ACTIVE] = generator + INT


@inline
def is_stateful(m: Memory, generator: int) -> bool:
    """As far as is known by now."""
    flags = m[generator + T.GENERATOR_FLAGS]
    reads = m[generator + T.GENERATOR_READS]
    if reads & TABLES_BIT != 0 or (reads != 0 and flags & T.HAS_LASTING != 0):
        return True
    is_mixed = flags & T.HAS_PLAIN != 0 and flags & T.HAS_MODED != 0
    if m[W.INCOMPLETE] != generator and (is_mixed or flags & W.ORDER_MATTERS != 0):
        return True
    return m[generator + T.GENERATOR_EFFECTS] != _effects(m)


@inline
def next_consumer(m: Memory, generator: int) -> int:
    """A negation goes on only when nothing else can, and only if its table has no true answer by then."""
    while True:
        consumer = T.dequeue(m, generator + T.GENERATOR_READY)
        if consumer == 0:
            consumer = T.dequeue(m, generator + T.GENERATOR_BLOCKED)
        if consumer == 0:
            return 0
        table = m[consumer + T.CONSUMER_TABLE]
        if table != 0 and (m[consumer + T.CONSUMER_TAKEN] >= 0 or m[table + T.TABLE_FLAGS] & T.HAS_TRUE == 0):
            return consumer


@inline
def _inherit(m: Memory, generator: int, kinds: int) -> None:
    """Its parent goes on, and takes over what it depends on."""
    m[W.ACTIVE] = m[generator + T.GENERATOR_PARENT]
    if m[W.ACTIVE] != 0:
        parent = T.running(m)
        m[parent + T.GENERATOR_OLDEST] = max(
            m[parent + T.GENERATOR_OLDEST], m[generator + T.GENERATOR_OLDEST]
        )
        m[parent + T.GENERATOR_FLAGS] |= m[generator + T.GENERATOR_FLAGS] & kinds
        m[parent + T.GENERATOR_READS] |= m[generator + T.GENERATOR_READS]
        m[parent + T.GENERATOR_WROTE] |= m[generator + T.GENERATOR_WROTE]


@kernel
def leave_to_leader(m: Memory, generator: int) -> None:
    _inherit(m, generator, -1)
    for queue in range(T.GENERATOR_READY, T.GENERATOR_BLOCKED + 16, 16):
        first = m[generator + queue + T.QUEUE_FIRST]
        if first != 0:
            T.enqueue(m, T.running(m) + queue, first, m[generator + queue + T.QUEUE_LAST])


@kernel
def _keep_possible_answers(m: Memory, table: int) -> None:
    """Close up the vector, without the answers that have been replaced or have turned out false."""
    vector = m[table + T.TABLE_ANSWERS]
    kept = vector
    for entry in range(vector, vector + 8 * m[table + T.TABLE_COUNT], 8):
        record = m[entry]
        value = residual.FALSE
        if record != 0:
            value = residual.TRUE if node_of(m, record) == 0 else m[node_of(m, record) + residual.NODE_VALUE]
            m[record] = T.record_bytes(m, record) | (T.UNDEFINED if value == residual.UNKNOWN else 0)
        if value != residual.FALSE:
            m[table + T.TABLE_FLAGS] |= T.HAS_TRUE if value == residual.TRUE else 0
            m[kept] = record
            kept += 8
        elif record != 0:
            T.free_block(m, record, 8 + T.record_bytes(m, record))
    m[table + T.TABLE_COUNT] = kept - vector >> 3


@inline
def _close(m: Memory, leader: int) -> None:
    m[W.ACTIVE] = m[leader + T.GENERATOR_PARENT]
    m[W.CONSUMERS] = m[leader + T.GENERATOR_CONSUMERS]
    m[W.RULES] = m[leader + T.GENERATOR_RULES]
    m[W.NODES] = m[leader + T.GENERATOR_NODES]
    T.pop_arena(m, leader)


@inline
def complete(m: Memory, leader: int) -> None:
    """What an incremental table changed itself, such as a counter, does not outdate it."""
    state = TABLES_BIT if is_stateful(m, leader) else 0
    watched = m[leader + T.GENERATOR_READS] & ~m[leader + T.GENERATOR_WROTE]
    is_cyclic = m[W.INCOMPLETE] != leader or m[leader + T.GENERATOR_FLAGS] & T.CYCLIC != 0
    if m[W.NODES] != m[leader + T.GENERATOR_NODES]:
        residual.solve(m, leader)
    generator = 0
    while generator != leader:
        generator = m[W.INCOMPLETE]
        m[W.INCOMPLETE] = m[generator + T.GENERATOR_BELOW]
        table = m[generator + T.GENERATOR_TABLE]
        flags = m[table + T.TABLE_FLAGS]
        sets.free_slots(m, generator + T.GENERATOR_SET)
        if m[generator + T.GENERATOR_NODE] != 0 or T.moded_count(flags) != 0:
            _keep_possible_answers(m, table)
        m[table + T.TABLE_FLAGS] |= T.COMPLETE | (T.CYCLIC | T.UNSORTED if is_cyclic else 0)
        m[table + T.TABLE_READS] = state | (watched if flags & W.INCREMENTAL != 0 else 0)
        m[table + T.TABLE_BORN] = m[W.CLOCK]
        m[W.WATCHED] |= m[table + T.TABLE_READS] & ~TABLES_BIT
        if flags & T.DOOMED != 0:
            dropping.drop(m, table)
    if state != 0:
        m[W.HAS_STATEFUL] = 1
        m[WRITES] |= TABLES_BIT
        m[CHANGES] += 1
    m[W.VERSION] += 1
    _close(m, leader)


@kernel
def abandon(m: Memory) -> None:
    """Forget the generators that an exception or a jump has left, and their incomplete tables."""
    generator = 0
    while m[W.ACTIVE] != T.trailed(m, W.RUNNING):
        generator = T.running(m)
        _inherit(m, generator, T.CYCLIC | W.ORDER_MATTERS)
    while m[W.INCOMPLETE] != m[generator + T.GENERATOR_BELOW]:
        table = m[m[W.INCOMPLETE] + T.GENERATOR_TABLE]
        sets.free_slots(m, m[W.INCOMPLETE] + T.GENERATOR_SET)
        m[W.INCOMPLETE] = m[m[W.INCOMPLETE] + T.GENERATOR_BELOW]
        dropping.unlink(m, table)
        dropping.free_table(m, table)
    if m[generator + T.GENERATOR_OLDEST] == generator:
        _close(m, generator)
    # Otherwise older tables may still point into its part of the arena.
    while m[W.CONSUMERS] != m[generator + T.GENERATOR_CONSUMERS]:
        m[m[W.CONSUMERS] + T.CONSUMER_TABLE] = 0
        m[W.CONSUMERS] = m[m[W.CONSUMERS] + T.CONSUMER_EARLIER]
    m[W.RULES] = m[generator + T.GENERATOR_RULES]


@kernel
def forget_path(m: Memory) -> None:
    """Nobody follows the path inside an evaluation, so it need not grow."""
    m[R.PT] = m[W.BASE_PATH]
    choice = m[R.B]
    while choice != m[W.BASE_CHOICE]:
        m[choice + L.CHOICE_PT] = m[R.PT]
        choice = m[choice + L.CHOICE_PREVIOUS]
