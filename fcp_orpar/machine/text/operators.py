"""The shortcut for current_op/3 with a given name, which looks in the writer's table."""

from __future__ import annotations

from fcp_orpar.machine.cells import ATOM, INT, NIL, REF, STRUCT, functor, known_atom, small, tag
from fcp_orpar.machine.kernel import Memory, inline, kernel
from fcp_orpar.machine.primitives.shortcut import DECLINED, gives, shortcut
from fcp_orpar.machine.state import allocate, cons
from fcp_orpar.machine.text import writer as W

_OP = functor(known_atom("op"), 3)
_XFX, _XFY, _YFX, _FX, _FY = map(known_atom, ("xfx", "xfy", "yfx", "fx", "fy"))


@inline
def _type_of(field: int, position: int) -> int:
    if position == W.PREFIX:
        return _FY if field & W.STRICT_RIGHT == 0 else _FX
    return _YFX if field & W.STRICT_LEFT == 0 else (_XFY if field & W.STRICT_RIGHT == 0 else _XFX)


@kernel
def _with_row(m: Memory, position: int, priority: int, kind: int, name: int, rows: int) -> int:
    """`rows` after the name's definition for this position, if it has one that matches."""
    field = W.operator_fields(m, name) >> position
    own_priority = small(field & W.PRIORITY)
    own_kind = _type_of(field, position)
    differs = (tag(priority) != REF and priority != own_priority) or (tag(kind) != REF and kind != own_kind)
    if differs or own_priority == small(0):
        return rows
    row = allocate(m, 32)
    m[row] = _OP
    m[row + 8] = own_priority
    m[row + 16] = own_kind
    m[row + 24] = name
    return cons(m, row + STRUCT, rows)


@shortcut({("$operators", 4): 0})
def operators_named(m: Memory, variant: int, priority: int, kind: int, name: int, rows: int) -> int:
    is_priority = tag(priority) == INT and priority >= small(0) and priority <= small(W.TOP_PRIORITY)
    is_type = kind == _XFX or kind == _XFY or kind == _YFX or kind == _FX or kind == _FY
    if not (is_priority or tag(priority) == REF) or not (is_type or tag(kind) == REF):
        return DECLINED
    if tag(name) != ATOM or name == NIL or m[W.OPERATOR_COUNT] < 0:
        return DECLINED
    if W.operator_fields(m, name) >> W.POSTFIX != 0:  # the table lacks its priority
        return DECLINED
    infix = _with_row(m, W.INFIX, priority, kind, name, NIL)
    return gives(m, rows, _with_row(m, W.PREFIX, priority, kind, name, infix))
