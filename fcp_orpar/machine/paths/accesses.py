"""Reading and writing the state that lasts: dynamic predicates, global variables and flags.

Besides setting its bit in READS or WRITES, each access is counted. From its own counts, the driver tells
explorers which reads to leave to it.
"""

from __future__ import annotations

from fcp_orpar.machine import layout as L
from fcp_orpar.machine.kernel import Memory, inline, trailing_zeros, unlikely
from fcp_orpar.machine.paths.probes import PROBE
from fcp_orpar.machine.paths.speculation import READS, TRACING, WRITES
from fcp_orpar.machine.tabled import CHANGED
from fcp_orpar.machine.words import QUERY

AVOIDED = QUERY.word()  # an explorer hands over at a call that would read one of these


@inline
def note_read(m: Memory, bit: int) -> None:
    m[READS] |= bit
    m[L.READ_COUNTS + 8 * trailing_zeros(bit)] += 1 if m[TRACING] == 0 else 0


@inline
def note_write(m: Memory, bit: int) -> None:
    m[WRITES] |= bit
    m[CHANGED] |= bit
    m[L.WRITE_COUNTS + 8 * trailing_zeros(bit)] += 1


@inline
def is_avoided(m: Memory, bit: int) -> bool:
    return unlikely(m[AVOIDED] & bit != 0) and m[TRACING] == 0 and m[PROBE] == 0
