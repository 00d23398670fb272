"""Shapes of rules: rules that differ only in their atoms and small integers share one piece of code.

Compiling a rule takes a thousand times as long as storing it, but the rules of a very large predicate, and
those that a program keeps asserting, come in few shapes. A shape is compiled once it has been stored a few
times. Each later rule of that shape has a *preamble*: the code's label, and the rule's own constants. The
earlier ones are still interpreted. So only the order of the additions decides which code runs, and only the
driver needs the registry, which counts the shapes by a hash.
"""

from __future__ import annotations

from fcp_orpar.machine.cells import HEADER, NIL, TRUE, functor, header_bytes, is_pointer, known_atom, tag
from fcp_orpar.machine.heap.visits import clear, mixed, scatter
from fcp_orpar.machine.kernel import Memory, inline, kernel
from fcp_orpar.machine.store import records as S
from fcp_orpar.machine.store.keys import is_constant
from fcp_orpar.machine.words import QUERY

DUE = QUERY.word()  # the entry of a shape that is to be compiled now, or 0
DUE_PREDICATE = QUERY.word()  # and a rule of that shape
DUE_CLAUSE = QUERY.word()

ENTRY_HASH = 0
ENTRY_STATE = 8  # the label of its code, or else minus the number of its rules
_ENTRY_SIZE = 16
_CAPACITY = 4096
_RULES_TO_COMPILE = 8
_LARGEST = 2048  # bytes

_CUT = known_atom("!")
_FAIL = known_atom("fail")
_COLON = functor(known_atom(":"), 2)
_OWN_BODY = functor(known_atom("$in"), 2)


@inline
def is_parameter(m: Memory, address: int, start: int) -> bool:
    """Of a cell in an image. Control, the ends of lists and the names of modules belong to the shape."""
    cell = m[address]
    if not is_constant(cell) or cell == _CUT or cell == TRUE or cell == _FAIL or cell == NIL:
        return False
    return address == start or (m[address - 8] != _COLON and m[address - 8] != _OWN_BODY)


@inline
def next_cell(m: Memory, address: int) -> int:
    return address + (header_bytes(m[address]) if tag(m[address]) == HEADER else 8)


@inline
def _hash(m: Memory, name: int, source: int, size: int) -> int:
    code = mixed(size, name)
    address = source
    while address < source + size:
        cell = m[address] - source if is_pointer(m[address]) else m[address]
        code = mixed(code, NIL + 1 if is_parameter(m, address, source) else cell)
        following = next_cell(m, address)
        for raw in range(address + 8, following, 8):
            code = mixed(code, m[raw])
        address = following
    return code | 1


@inline
def _entry_for(m: Memory, code: int) -> int:
    """0 if there is no room. A registry that is full starts again, and soon relearns the common shapes."""
    if m[S.SHAPES] == 0:
        m[S.SHAPES] = S.new_cleared_block(m, _CAPACITY * _ENTRY_SIZE)
    if m[S.SHAPES] == 0:
        return 0
    if 2 * m[S.SHAPES_SEEN] >= _CAPACITY:
        clear(m, m[S.SHAPES], m[S.SHAPES] + _CAPACITY * _ENTRY_SIZE)
        m[S.SHAPES_SEEN] = 0
    slot = scatter(code)
    while True:
        entry = m[S.SHAPES] + (slot & _CAPACITY - 1) * _ENTRY_SIZE
        if m[entry + ENTRY_HASH] == 0:
            m[entry + ENTRY_HASH] = code
            m[S.SHAPES_SEEN] += 1
        if m[entry + ENTRY_HASH] == code:
            return entry
        slot += 1


@kernel
def count_shape(m: Memory, predicate: int, source: int, size: int) -> int:
    """Of a rule that is about to be added. Returns the label of the code for its shape, or 0."""
    entry = (
        _entry_for(m, _hash(m, m[predicate + S.PREDICATE_FUNCTOR], source, size)) if size <= _LARGEST else 0
    )
    if entry == 0:
        return 0
    if m[entry + ENTRY_STATE] <= 0:
        m[entry + ENTRY_STATE] -= 1
        m[DUE] = entry if m[entry + ENTRY_STATE] == -_RULES_TO_COMPILE else 0
    return max(m[entry + ENTRY_STATE], 0)


@kernel
def list_parameters(m: Memory, source: int, size: int, destination: int) -> int:
    """Returns the bytes that they take."""
    end = destination
    address = source
    while address < source + size:
        if is_parameter(m, address, source):
            m[end] = m[address]
            end += 8
        address = next_cell(m, address)
    return end - destination
