"""Making a predicate's table ready. It is one call whether or not that is needed, so paths never show it."""

from __future__ import annotations

from fcp_orpar.machine import layout as L
from fcp_orpar.machine.kernel import Memory
from fcp_orpar.machine.primitives.shortcut import DECLINED, shortcut
from fcp_orpar.machine.store import records as S
from fcp_orpar.machine.store.links import predicate_for


@shortcut({("$create_dynamic", 1): S.DYNAMIC, ("$expose", 1): S.HAS_CLAUSES})
def ready(m: Memory, wanted: int, head: int) -> int:
    predicate = predicate_for(m, head, wanted == S.DYNAMIC)
    flags = 0 if predicate == 0 else m[predicate + S.PREDICATE_FLAGS]
    nothing_to_expose = wanted == S.HAS_CLAUSES and flags & S.DEFINED == 0
    return L.NEXT if flags & wanted != 0 or nothing_to_expose else DECLINED
