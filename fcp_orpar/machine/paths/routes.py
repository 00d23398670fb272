"""Routes: knowing a goal's answer again by the alternatives that led to it, with no change of state.

A route is the part of the path below a call, with depths counted from that call. It is kept as two hashes:
one of its end, which tells most routes apart at once, and one of all of it.
"""

from __future__ import annotations

from fcp_orpar.machine import areas as A
from fcp_orpar.machine import layout as L
from fcp_orpar.machine import registers as R
from fcp_orpar.machine.cells import LIST, NIL, small
from fcp_orpar.machine.heap.visits import mixed
from fcp_orpar.machine.kernel import Memory, kernel
from fcp_orpar.machine.primitives.definition import primitive, unifies
from fcp_orpar.machine.state import cons, depth, deref, holds

_END = 8  # records
_LONGEST = L.MAX_PATH * L.RECORD


@kernel
def _digest(m: Memory, start: int, most: int) -> int:
    start = deref(m, start) >> 3
    code = mixed(1, depth(m) - start)
    record = m[R.PT] - L.RECORD
    while most > 0 and record >= m[A.PATH] and max(m[record], -m[record]) > start:
        code = mixed(mixed(code, max(m[record], -m[record]) - start), m[record + 8])
        record -= L.RECORD
        most -= 1
    return small(code >> 4)


@primitive("$route")
def route(m: Memory, start: int, found: int) -> int:
    """It is `[]` past half of the longest path that is kept, so any route fits below any call with one."""
    if m[R.PT] - m[A.PATH] > _LONGEST >> 1:
        return unifies(m, found, NIL)
    return unifies(m, found, cons(m, _digest(m, start, _END), _digest(m, start, L.MAX_PATH)))


@primitive("$off_route")
def off_route(m: Memory, start: int, known: int) -> int:
    hashes = deref(m, known) - LIST
    if m[R.PT] - m[A.PATH] > _LONGEST or _digest(m, start, _END) != m[hashes]:
        return L.NEXT
    return holds(_digest(m, start, L.MAX_PATH) != m[hashes + 8])
