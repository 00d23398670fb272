"""Whether a machine runs ahead of its turn or retraces a path, and what state it has read and changed."""

from __future__ import annotations

from fcp_orpar.machine.kernel import Memory, inline
from fcp_orpar.machine.state import depth, poll_soon
from fcp_orpar.machine.words import QUERY

SPECULATIVE = QUERY.word()  # an explorer: it may not change state
TRACING = QUERY.word()
RERUN = QUERY.word()  # the depth of the findall or catch that the tracer is running in full
READS = QUERY.word()  # a bit for each group of predicates read, and likewise changed
WRITES = QUERY.word()
CHANGES = QUERY.word()  # of state so far, besides those that the store's generation counts

# Bits of READS and WRITES besides those of predicates.
EVERYTHING = 1
GLOBALS_BIT = 2
COLUMN_BIT = 1 << 62


@inline
def rejoin_trace(m: Memory) -> None:
    """A tracer runs a finished findall or catch in full, and takes up the prefix again here."""
    if m[RERUN] == depth(m):
        m[RERUN] = 0
        poll_soon(m)
