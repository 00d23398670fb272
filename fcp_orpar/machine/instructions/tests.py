"""Type tests and comparisons of dereferenced terms."""

from __future__ import annotations

from fcp_orpar.machine import layout as L
from fcp_orpar.machine import registers as R
from fcp_orpar.machine.cells import BOX, INT, REF, kind_of, known_atom, tag
from fcp_orpar.machine.heap.unification import order_values, unify
from fcp_orpar.machine.instructions.data import has_parts
from fcp_orpar.machine.instructions.definition import Choice, Place, Reg, instruction, poll_if_weary
from fcp_orpar.machine.kernel import Memory, Registers, inline, light, likely, only_reads, unlikely
from fcp_orpar.machine.state import undo_to

# The outcomes that a comparison accepts, as bits.
LESS = 1
EQUAL = 2
GREATER = 4
UNORDERED = 8

_BEFORE, _SAME, _AFTER = map(known_atom, "<=>")


@inline
def accepts(outcomes: int, a: int, b: int) -> bool:
    if outcomes & (LESS | EQUAL | GREATER) == LESS | GREATER:
        return a != b
    if outcomes & LESS != 0:
        return a <= b if outcomes & EQUAL != 0 else a < b
    if outcomes & GREATER != 0:
        return a >= b if outcomes & EQUAL != 0 else a > b
    return a == b


@only_reads
@light
def order_parts(m: Memory, a: int, b: int) -> int:
    return order_values(m, a, b)


@instruction
def test_kind(m: Memory, r: Registers, term: Reg, kinds: Choice, otherwise: Place) -> int:
    """`kinds` has a bit for each tag and kind of box; the bit of BOX stands for all boxes."""
    cell = r.x[term]
    kind = kind_of(m, cell) if kinds >> 8 != 0 and kinds >> BOX & 1 == 0 else tag(cell)
    return L.NEXT if kinds >> kind & 1 != 0 else otherwise


@instruction
def test_identical(m: Memory, r: Registers, left: Reg, right: Reg, wanted: Choice, otherwise: Place) -> int:
    a = r.x[left]
    b = r.x[right]
    same = a == b
    if not same and unlikely(has_parts(a)) and tag(a) == tag(b):
        same = order_parts(m, a, b) == 0
        poll_if_weary(m, r)
    return L.NEXT if same == (wanted != 0) else otherwise


@instruction
def test_order(m: Memory, r: Registers, left: Reg, right: Reg, outcomes: Choice, otherwise: Place) -> int:
    a = r.x[left]
    b = r.x[right]
    if likely(tag(a) == INT and tag(b) == INT):
        return L.NEXT if accepts(outcomes, a, b) else otherwise
    poll_if_weary(m, r)
    return L.NEXT if accepts(outcomes, order_parts(m, a, b), 0) else otherwise


@instruction
def get_order(m: Memory, r: Registers, to: Reg, left: Reg, right: Reg) -> int:
    """As compare/3."""
    a = r.x[left]
    b = r.x[right]
    if a != b and (tag(a) != INT or tag(b) != INT):
        a = order_parts(m, a, b)
        b = 0
        poll_if_weary(m, r)
    r.x[to] = _BEFORE if a < b else (_SAME if a == b else _AFTER)
    return L.NEXT


@light
def unifiable(m: Memory, a: int, b: int) -> bool:
    mark = m[R.TR]
    unified = unify(m, a, b)
    undo_to(m, mark)
    return unified


@instruction
def test_different(m: Memory, r: Registers, left: Reg, right: Reg, otherwise: Place) -> int:
    a = r.x[left]
    b = r.x[right]
    if a == b or tag(a) == REF or tag(b) == REF:
        return otherwise
    if likely(not has_parts(a)) or tag(a) != tag(b):
        return L.NEXT
    m[R.TR] = r.tr
    poll_if_weary(m, r)
    return otherwise if unifiable(m, a, b) else L.NEXT
