"""Matching variables to values, and finding the values that no matching gives a variable (Régin, 1994, 1996).

The graph lies in scratch space, and its nodes refer to each other by address. Each value is to be taken by
between FEWEST and MOST variables. Given one matching, there is an arc from value u to value v if a variable
that has u could take v; from v to a sink if v has room for one more; and from the sink to u if u could lose
one. A variable can take v in some matching just if v is in the strong component of the value that it has.
"""

from __future__ import annotations

from fcp_orpar.machine.kernel import Memory, inline, kernel

# A variable's node. Its edges, the nodes of the values in its domain, are an array.
RECORD, EDGES, EDGES_END, TAKEN, SIBLING = range(0, 40, 8)
VARIABLE_SIZE = 40

# A value's node. HOLDERS is the first of the variables that have taken it, which SIBLING links.
VALUE, FEWEST, MOST, LOAD, HOLDERS, VISIT, SOURCE, FOLLOWING, LOWEST, COMPONENT, HOLDER, EDGE = range(
    0, 96, 8
)
VALUE_SIZE = 96


@inline
def set_value(m: Memory, node: int, value: int, fewest: int, most: int) -> None:
    m[node + VALUE] = value
    m[node + FEWEST] = fewest
    m[node + MOST] = most
    m[node + LOAD] = 0
    m[node + HOLDERS] = 0
    m[node + VISIT] = 0


@inline
def take(m: Memory, variable: int, value: int) -> None:
    old = m[variable + TAKEN]
    if old != 0:
        link = old + HOLDERS
        while m[link] != variable:
            link = m[link] + SIBLING
        m[link] = m[variable + SIBLING]
        m[old + LOAD] -= 1
    m[variable + TAKEN] = value
    m[variable + SIBLING] = m[value + HOLDERS]
    m[value + HOLDERS] = variable
    m[value + LOAD] += 1


@kernel
def augment(m: Memory, start: int, limit: int) -> bool:
    """Find a variable a value whose LOAD is below the field `limit`, moving others on. Breadth first."""
    visit = -2 * start - limit
    variable = start
    current = 0
    first = 0
    last = 0
    while True:
        for edge in range(m[variable + EDGES], m[variable + EDGES_END], 8):
            value = m[edge]
            if m[value + VISIT] == visit:
                continue
            m[value + VISIT] = visit
            m[value + SOURCE] = variable
            if m[value + LOAD] < m[value + limit]:
                while value != 0:
                    left = m[m[value + SOURCE] + TAKEN]
                    take(m, m[value + SOURCE], value)
                    value = left
                return True
            m[value + FOLLOWING] = 0
            if last == 0:
                first = value
            else:
                m[last + FOLLOWING] = value
            last = value
        variable = 0 if current == 0 else m[variable + SIBLING]
        while variable == 0:
            current = first if current == 0 else m[current + FOLLOWING]
            if current == 0:
                return False
            variable = m[current + HOLDERS]


@inline
def _next_arc(m: Memory, node: int, sink: int) -> int:
    """Where a node's next arc leads, or 0. HOLDER and EDGE keep its place."""
    if node == sink:
        while m[node + EDGE] < sink:
            value = m[node + EDGE]
            m[node + EDGE] += VALUE_SIZE
            if m[value + LOAD] > m[value + FEWEST]:
                return value
        return 0
    while m[node + HOLDER] != 0:
        holder = m[node + HOLDER]
        edge = m[node + EDGE]
        if edge < m[holder + EDGES_END]:
            m[node + EDGE] = edge + 8
            return m[edge]
        holder = m[holder + SIBLING]
        m[node + HOLDER] = holder
        m[node + EDGE] = 1 if holder == 0 else m[holder + EDGES]
    has_room = m[node + EDGE] != 0 and m[node + LOAD] < m[node + MOST]
    m[node + EDGE] = 0
    return sink if has_room else 0


@kernel
def find_components(m: Memory, values: int, sink: int) -> None:
    """Tarjan's algorithm, on the values' nodes and the sink's, which follows them."""
    set_value(m, sink, 0, 0, 0)
    for node in range(values, sink + VALUE_SIZE, VALUE_SIZE):
        holder = m[node + HOLDERS]
        m[node + VISIT] = 0
        m[node + COMPONENT] = 0
        m[node + HOLDER] = holder
        m[node + EDGE] = 1 if holder == 0 else m[holder + EDGES]
    m[sink + EDGE] = values
    visits = 0
    stack = 0
    for root in range(values, sink + VALUE_SIZE, VALUE_SIZE):
        node = 0
        target = root if m[root + VISIT] == 0 else 0
        while node != 0 or target != 0:
            if target == 0:
                if m[node + LOWEST] == m[node + VISIT]:
                    while m[node + COMPONENT] == 0:
                        m[stack + COMPONENT] = node
                        stack = m[stack + FOLLOWING]
                lowest = m[node + LOWEST]
                node = m[node + SOURCE]
                if node != 0:
                    m[node + LOWEST] = min(m[node + LOWEST], lowest)
            elif m[target + VISIT] == 0:
                visits += 1
                m[target + VISIT] = visits
                m[target + LOWEST] = visits
                m[target + SOURCE] = node
                m[target + FOLLOWING] = stack
                stack = target
                node = target
            elif m[target + COMPONENT] == 0:
                m[node + LOWEST] = min(m[node + LOWEST], m[target + VISIT])
            target = 0 if node == 0 else _next_arc(m, node, sink)
