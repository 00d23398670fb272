"""When to collect, and whether a search is within its memory limit."""

from __future__ import annotations

from fcp_orpar.machine import areas as A
from fcp_orpar.machine import registers as R
from fcp_orpar.machine.heap.collector import NEXT_COLLECTION, collect
from fcp_orpar.machine.kernel import Memory, inline, kernel
from fcp_orpar.machine.primitives.bags import BAG_TOP
from fcp_orpar.machine.state import environment_top
from fcp_orpar.machine.tabled import table_bytes
from fcp_orpar.machine.words import QUERY

COLLECT_ALWAYS = QUERY.word()
NURSERY = 4 << 20


@inline
def bytes_in_use(m: Memory) -> int:
    stacks = environment_top(m) - m[A.ENVIRONMENTS] + m[R.B] - m[A.CHOICES] + m[R.TR] - m[A.TRAIL]
    return stacks + m[R.H] - m[A.HEAP] + m[BAG_TOP] - m[A.BAGS] + table_bytes(m)


@kernel
def make_room(m: Memory, arity: int) -> bool:
    """Collect if it is time. False if the search is over its memory limit all the same."""
    limit = m[A.MEMORY_LIMIT]
    due = m[R.H] + m[R.TR] - m[A.TRAIL] > m[NEXT_COLLECTION] or bytes_in_use(m) > limit
    if not due and m[COLLECT_ALWAYS] == 0:
        return True
    collect(m, arity)
    used = bytes_in_use(m)
    growth = max(2 * (used - table_bytes(m)), NURSERY)
    m[NEXT_COLLECTION] = m[R.H] + m[R.TR] - m[A.TRAIL] + min(growth, max(limit - used, 0))
    return used <= limit - (limit >> 4)
