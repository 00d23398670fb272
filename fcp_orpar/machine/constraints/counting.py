"""Propagators for all_distinct/1, global_cardinality/2 and circuit/1, on the graphs of `graphs`."""

from __future__ import annotations

from fcp_orpar.machine import areas as A
from fcp_orpar.machine.cells import INT, LIST, small, tag
from fcp_orpar.machine.constraints import domains as D
from fcp_orpar.machine.constraints import graphs as G
from fcp_orpar.machine.constraints.bounds import equal, give_up, less
from fcp_orpar.machine.constraints.matching import WINDOW, distinct_in_window
from fcp_orpar.machine.constraints.narrowing import remove, within
from fcp_orpar.machine.constraints.records import HOLES, MAX, MIN, VARIABLES, WIDTH, data_of
from fcp_orpar.machine.heap.visits import clear, scatter
from fcp_orpar.machine.kernel import WORD_MAX, WORD_MIN, Memory, inline, kernel, leading_zeros
from fcp_orpar.machine.numbers.bigs import word_at
from fcp_orpar.machine.primitives.constraints import ARRAYS, STEPS
from fcp_orpar.machine.state import out_of_memory


@kernel
def _has_scratch(m: Memory, size: int) -> bool:
    if size < m[A.SCRATCH_END] - m[ARRAYS]:
        return True
    out_of_memory(m)
    give_up(m)
    return False


@inline
def _set_variable(m: Memory, node: int, record: int, edges: int, end: int) -> None:
    m[node + G.RECORD] = record
    m[node + G.EDGES] = edges
    m[node + G.EDGES_END] = end
    m[node + G.TAKEN] = 0
    m[STEPS] += 1 + (end - edges >> 4)


@kernel
def _match(m: Memory, variables: int, end: int) -> bool:
    for node in range(variables, end, G.VARIABLE_SIZE):
        if m[node + G.TAKEN] == 0 and not G.augment(m, node, G.MOST):
            return False
    return True


@kernel
def _prune(m: Memory, variables: int, end: int) -> bool:
    for node in range(variables, end, G.VARIABLE_SIZE):
        component = m[m[node + G.TAKEN] + G.COMPONENT]
        for edge in range(m[node + G.EDGES], m[node + G.EDGES_END], 8):
            if m[m[edge] + G.COMPONENT] != component and not remove(
                m, m[node + G.RECORD], m[m[edge] + G.VALUE]
            ):
                return False
    return True


@inline
def _place_of(m: Memory, table: int, mask: int, value: int) -> int:
    """In a hash table of values' nodes: where this value's is, or belongs."""
    place = scatter(value if tag(value) == INT else word_at(m, value, 0)) & mask
    while m[table + 8 * place] != 0 and not equal(m, m[m[table + 8 * place] + G.VALUE], value):
        place = place + 1 & mask
    return table + 8 * place


@inline
def _is_tight(m: Memory, x: int, count: int) -> bool:
    """A variable with as many values as there are rivals always has one left, so it needs no node."""
    return not D.is_fixed(m, x) and less(m, D.size_of(m, x), small(count))


@kernel
def _take_from_loose(m: Memory, p: int, count: int, values: int, sink: int) -> bool:
    """They lose the values that no matching leaves free."""
    for slot in range(p + VARIABLES, data_of(m, p), 8):
        if not D.is_fixed(m, m[slot]) and not _is_tight(m, m[slot], count):
            for node in range(values, sink, G.VALUE_SIZE):
                is_needed = m[node + G.LOAD] != 0 and m[node + G.COMPONENT] != m[sink + G.COMPONENT]
                if is_needed and not remove(m, m[slot], m[node + G.VALUE]):
                    return False
    return True


@kernel
def all_distinct(m: Memory, p: int) -> bool:
    """The library also posts all_different, which has dealt with the variables that are fixed."""
    count = 0
    low = WORD_MAX
    high = WORD_MIN
    is_dense = True
    for slot in range(p + VARIABLES, data_of(m, p), 8):
        if not D.is_fixed(m, m[slot]):
            count += 1
            is_dense = is_dense and tag(m[m[slot] + HOLES]) != LIST and D.spans_at_most(m, m[slot], WINDOW)
            low = min(low, m[m[slot] + MIN] >> 3)
            high = max(high, m[m[slot] + MAX] >> 3)
    if count < 2:
        return True
    if is_dense and high - low < WINDOW:
        return distinct_in_window(m, p, low, high - low >= 32)
    return _distinct_in_graph(m, p, count)


@kernel
def _distinct_in_graph(m: Memory, p: int, count: int) -> bool:
    edge_count = 0
    for slot in range(p + VARIABLES, data_of(m, p), 8):
        edge_count += D.size_of(m, m[slot]) >> 3 if _is_tight(m, m[slot], count) else 0
    if edge_count == 0:
        return True
    mask = (2 << 64 - leading_zeros(edge_count)) - 1
    table = m[ARRAYS]
    variables = table + 8 * mask + 8
    edge = variables + count * G.VARIABLE_SIZE
    values = edge + 8 * edge_count
    if not _has_scratch(m, values + (edge_count + 1) * G.VALUE_SIZE - table):
        return False
    clear(m, table, variables)
    end = variables
    sink = values
    for slot in range(p + VARIABLES, data_of(m, p), 8):
        x = m[slot]
        if _is_tight(m, x, count):
            edges = edge
            value = m[x + MIN]
            while value != 0:
                place = _place_of(m, table, mask, value)
                if m[place] == 0:
                    m[place] = sink
                    G.set_value(m, sink, value, 0, 1)
                    sink += G.VALUE_SIZE
                m[edge] = m[place]
                edge += 8
                value = D.member_after(m, x, value)
            _set_variable(m, end, x, edges, edge)
            end += G.VARIABLE_SIZE
    if not _match(m, variables, end):
        return False
    G.find_components(m, values, sink)
    return _take_from_loose(m, p, count, values, sink) and _prune(m, variables, end)


@inline
def _count_key(m: Memory, first: int, end: int, key: int, count: int) -> bool:
    certain = 0
    possible = 0
    for slot in range(first, end, 8):
        if D.has(m, m[slot], key):
            possible += 1
            certain += 1 if D.is_fixed(m, m[slot]) else 0
    return within(m, count, small(certain), small(possible))


@kernel
def cardinality(m: Memory, p: int) -> bool:
    """The variables are the counts and then those counted. The data is the number of keys, and the keys."""
    data = data_of(m, p)
    keys = m[data] - small(0)  # in bytes
    first = p + VARIABLES + keys
    values = m[ARRAYS]
    sink = values + (keys >> 3) * G.VALUE_SIZE
    variables = sink + G.VALUE_SIZE
    end = variables + (data - first >> 3) * G.VARIABLE_SIZE
    if not _has_scratch(m, end + (data - first >> 3) * keys - values):
        return False
    for offset in range(0, keys, 8):
        count = m[p + VARIABLES + offset]
        if not _count_key(m, first, data, m[data + 8 + offset], count):
            return False
        node = values + (offset >> 3) * G.VALUE_SIZE
        G.set_value(m, node, m[data + 8 + offset], m[count + MIN] >> 3, m[count + MAX] >> 3)
    edge = end
    for slot in range(first, data, 8):
        edges = edge
        for node in range(values, sink, G.VALUE_SIZE):
            m[edge] = node
            edge += 8 if D.has(m, m[slot], m[node + G.VALUE]) else 0
        _set_variable(m, variables + (slot - first >> 3) * G.VARIABLE_SIZE, m[slot], edges, edge)
    for node in range(variables, end, G.VARIABLE_SIZE):
        G.augment(m, node, G.FEWEST)
    for node in range(values, sink, G.VALUE_SIZE):
        if m[node + G.LOAD] < m[node + G.FEWEST]:
            return False
    if not _match(m, variables, end):
        return False
    G.find_components(m, values, sink)
    return _prune(m, variables, end)


@kernel
def circuit(m: Memory, p: int) -> bool:
    """Every place must be able to reach every other. The library posts all_distinct, and the domains."""
    count = m[p + WIDTH] >> 6
    values = m[ARRAYS]
    sink = values + count * G.VALUE_SIZE
    variables = sink + G.VALUE_SIZE
    edge = variables + count * G.VARIABLE_SIZE
    if not _has_scratch(m, edge + 8 * count * count - values):
        return False
    for number in range(0, count, 1):
        x = m[p + VARIABLES + 8 * number]
        edges = edge
        value = m[x + MIN]
        while value != 0:
            m[edge] = values + ((value >> 3) - 1) * G.VALUE_SIZE
            edge += 8
            value = D.member_after(m, x, value)
        _set_variable(m, variables + number * G.VARIABLE_SIZE, x, edges, edge)
        G.set_value(m, values + number * G.VALUE_SIZE, 0, 1, 1)
        G.take(m, variables + number * G.VARIABLE_SIZE, values + number * G.VALUE_SIZE)
    G.find_components(m, values, sink)
    for node in range(values, sink, G.VALUE_SIZE):
        if m[node + G.COMPONENT] != values:
            return False
    return True
