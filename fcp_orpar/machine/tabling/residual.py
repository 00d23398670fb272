"""The well-founded model of what an evaluation could not decide as it went.

A negation of an incomplete table is delayed, and an answer that relies on delayed literals is conditional.
Each derivation of such an answer is kept as a ground rule over nodes. When the tables are complete, truth and
falsity are propagated through the rules, and nodes that only support each other are made false, until nothing
changes. What is left is undefined.
"""

from __future__ import annotations

from fcp_orpar.machine import tabled as W
from fcp_orpar.machine.cells import INT, LIST, NIL, small, tag
from fcp_orpar.machine.heap.visits import clear
from fcp_orpar.machine.kernel import Memory, inline, kernel
from fcp_orpar.machine.state import TOIL, assign, cons, deref
from fcp_orpar.machine.tabling import records as T

UNKNOWN = 0
TRUE = 1
FALSE = 2

NODE_VALUE = 0
_NODE_EARLIER = 8
_NODE_SUPPORT = 16  # its rules that may still hold
_NODE_USES = 24
_NODE_NEXT = 32  # on a list of work
_NODE_FOUNDED = 40
_NODE_SIZE = 48

_RULE_EARLIER = 0
_RULE_HEAD = 8  # 0 once a literal is false
_RULE_OPEN = 16  # literals that are not yet true
_RULE_UNFOUNDED = 24
_RULE_END = 32
_RULE_LITERALS = 40
_LITERAL_NODE = 0  # negated for a negative literal
_LITERAL_NEXT = 8  # of that node
_LITERAL_RULE = 16
_LITERAL_SIZE = 24


@inline
def delay(m: Memory, literal: int) -> None:
    """An integer is a node, and any other term a goal that is undefined for good."""
    delays = T.trailed(m, W.DELAYS)
    assign(m, W.DELAYS, cons(m, literal, NIL if delays == 0 else delays))


@kernel
def new_node(m: Memory) -> int:
    node = T.push_arena(m, _NODE_SIZE)
    if node != 0:
        clear(m, node, node + _NODE_SIZE)
        m[node + _NODE_EARLIER] = m[W.NODES]
        m[W.NODES] = node
    return node


@inline
def table_node(m: Memory, generator: int) -> int:
    if m[generator + T.GENERATOR_NODE] == 0:
        m[generator + T.GENERATOR_NODE] = new_node(m)
    return m[generator + T.GENERATOR_NODE]


@kernel
def add_rule(m: Memory, head: int, delays: int) -> bool:
    size = _RULE_LITERALS
    rest = delays
    while rest != NIL:
        size += _LITERAL_SIZE
        rest = deref(m, m[rest - LIST + 8])
    rule = T.push_arena(m, size)
    if rule == 0:
        return False
    literal = rule + _RULE_LITERALS
    m[rule + _RULE_OPEN] = 0
    while delays != NIL:
        if tag(deref(m, m[delays - LIST])) == INT:
            m[literal + _LITERAL_NODE] = deref(m, m[delays - LIST]) >> 3
            literal += _LITERAL_SIZE
        m[rule + _RULE_OPEN] += 1
        delays = deref(m, m[delays - LIST + 8])
    m[rule + _RULE_END] = literal
    m[rule + _RULE_HEAD] = head
    m[rule + _RULE_EARLIER] = m[W.RULES]
    m[W.RULES] = rule
    return True


@kernel
def new_answer_node(m: Memory, generator: int) -> int:
    node = new_node(m)
    fits = node != 0 and table_node(m, generator) != 0
    return node if fits and add_rule(m, table_node(m, generator), cons(m, small(node), NIL)) else 0


@inline
def _decide(m: Memory, node: int, value: int, work: int) -> int:
    if m[node + NODE_VALUE] != UNKNOWN:
        return work
    m[node + NODE_VALUE] = value
    m[node + _NODE_NEXT] = work
    return node


@inline
def _link_rules(m: Memory, end: int) -> None:
    rule = m[W.RULES]
    while rule != end:
        m[m[rule + _RULE_HEAD] + _NODE_SUPPORT] += 1
        for literal in range(rule + _RULE_LITERALS, m[rule + _RULE_END], _LITERAL_SIZE):
            node = max(m[literal + _LITERAL_NODE], -m[literal + _LITERAL_NODE])
            m[literal + _LITERAL_NEXT] = m[node + _NODE_USES]
            m[literal + _LITERAL_RULE] = rule
            m[node + _NODE_USES] = literal
        rule = m[rule + _RULE_EARLIER]


@inline
def _propagate(m: Memory, work: int) -> None:
    while work != 0:
        node = work
        work = m[node + _NODE_NEXT]
        literal = m[node + _NODE_USES]
        while literal != 0:
            rule = m[literal + _LITERAL_RULE]
            head = m[rule + _RULE_HEAD]
            if head == 0:
                pass
            elif (m[node + NODE_VALUE] == TRUE) == (m[literal + _LITERAL_NODE] > 0):
                m[rule + _RULE_OPEN] -= 1
                work = _decide(m, head, TRUE, work) if m[rule + _RULE_OPEN] == 0 else work
            else:
                m[rule + _RULE_HEAD] = 0
                m[head + _NODE_SUPPORT] -= 1
                work = _decide(m, head, FALSE, work) if m[head + _NODE_SUPPORT] == 0 else work
            literal = m[literal + _LITERAL_NEXT]


@inline
def _found(m: Memory, rule: int, work: int) -> int:
    head = m[rule + _RULE_HEAD]
    if head == 0 or m[rule + _RULE_UNFOUNDED] != 0:
        return work
    if m[head + NODE_VALUE] != UNKNOWN or m[head + _NODE_FOUNDED] != 0:
        return work
    m[head + _NODE_FOUNDED] = 1
    m[head + _NODE_NEXT] = work
    return head


@inline
def _mark_founded(m: Memory, end: int) -> None:
    """The nodes that could be derived if every undecided negation held."""
    work = 0
    rule = m[W.RULES]
    while rule != end:
        m[rule + _RULE_UNFOUNDED] = 0
        for literal in range(rule + _RULE_LITERALS, m[rule + _RULE_END], _LITERAL_SIZE):
            node = m[literal + _LITERAL_NODE]
            m[rule + _RULE_UNFOUNDED] += 1 if node > 0 and m[node + NODE_VALUE] == UNKNOWN else 0
        work = _found(m, rule, work)
        rule = m[rule + _RULE_EARLIER]
        m[TOIL] += 1
    while work != 0:
        literal = m[work + _NODE_USES]
        work = m[work + _NODE_NEXT]
        while literal != 0:
            if m[literal + _LITERAL_NODE] > 0:
                m[m[literal + _LITERAL_RULE] + _RULE_UNFOUNDED] -= 1
                work = _found(m, m[literal + _LITERAL_RULE], work)
            literal = m[literal + _LITERAL_NEXT]


@kernel
def solve(m: Memory, leader: int) -> None:
    rules = m[leader + T.GENERATOR_RULES]
    nodes = m[leader + T.GENERATOR_NODES]
    _link_rules(m, rules)
    work = 0
    node = m[W.NODES]
    while node != nodes:
        if m[node + NODE_VALUE] == TRUE:
            m[node + _NODE_NEXT] = work
            work = node
        elif m[node + _NODE_SUPPORT] == 0:
            work = _decide(m, node, FALSE, work)
        node = m[node + _NODE_EARLIER]
    while True:
        _propagate(m, work)
        _mark_founded(m, rules)
        work = 0
        node = m[W.NODES]
        while node != nodes:
            work = _decide(m, node, FALSE, work) if m[node + _NODE_FOUNDED] == 0 else work
            m[node + _NODE_FOUNDED] = 0
            node = m[node + _NODE_EARLIER]
        if work == 0:
            return
