"""Whether a machine runs ahead of its turn or retraces a path, and what state it has read and changed."""

from __future__ import annotations

from fcp_orpar.machine.kernel import Memory, inline, remainder
from fcp_orpar.machine.state import depth, poll_soon
from fcp_orpar.machine.words import QUERY

SPECULATIVE = QUERY.word()  # an explorer: it may not change state
TRACING = QUERY.word()
RERUN = QUERY.word()  # the depth of the findall or catch that the tracer is running in full
READS = QUERY.word()  # a bit for each piece of state read, and likewise changed
WRITES = QUERY.word()
CHANGES = QUERY.word()  # of state so far, besides those that the store's generation counts

EVERYTHING = 1
NEW_GLOBALS_BIT = 2
TABLES_BIT = NEW_GLOBALS_BIT  # it also stands for which stateful tables exist
COLUMN_BIT = 1 << 62
# Global variables take these from one end and predicates from the other, so that few share one.
_DEALT = 60
DEALT_BITS = (1 << _DEALT) - 1 << 2


@inline
def global_bit(number: int) -> int:
    return 4 << remainder(number, _DEALT)


def predicate_bit(number: int) -> int:
    return 4 << _DEALT - 1 - number % _DEALT


@inline
def rejoin_trace(m: Memory) -> None:
    """A tracer runs a finished findall or catch in full, and takes up the prefix again here."""
    if m[RERUN] == depth(m):
        m[RERUN] = 0
        poll_soon(m)
