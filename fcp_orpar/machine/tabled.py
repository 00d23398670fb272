"""The state of tabling that the rest of the machine knows of. The kernels are a unit, in `tabling`.

An *evaluation* runs from the first call of a table that is not complete until no table is left incomplete.
Paths do not show it: a call of a tabled predicate is the same step whether or not its table existed.
"""

from __future__ import annotations

from fcp_orpar.machine import layout as L
from fcp_orpar.machine.cells import NIL
from fcp_orpar.machine.kernel import Memory, inline
from fcp_orpar.machine.words import MACHINE, QUERY, SEARCH, Section

# Both are trailed, so an exception or a cut that leaves an evaluation takes them back.
RUNNING = SEARCH.word()  # the generator whose code is running, tagged as an integer, or 0
DELAYS = SEARCH.word()  # the list of goals of unknown truth that this branch relies on, or 0

# Where the evaluation began, and what the machine had read by then.
BASE_CHOICE = QUERY.word()
BASE_DEPTH = QUERY.word()
BASE_PATH = QUERY.word()
BASE_BAGS = QUERY.word()
EARLIER_READS = QUERY.word()
IS_FULL = QUERY.word()  # a table has just been refused memory: 1, or the functor of a new one's goal

VERSION = MACHINE.word()  # changes with the tables
SWEEPS = MACHINE.word()  # changes when the memory of complete tables is freed
HIGHEST = MACHINE.word()  # how far the two ends of the area have grown since their pages were given back
LOWEST = MACHINE.word()

# These go wherever the table area does. All are 0 while there are no tables.
_KEPT = Section(L.TABLING, L.TABLING + 256)
TOP = _KEPT.word()  # tables grow up from the start of the area
ARENA = _KEPT.word()  # what only an evaluation needs grows down from its end
BYTES = _KEPT.word()
CALLS = _KEPT.word()  # the set of all tables
ACTIVE = _KEPT.word()  # as RUNNING, but not trailed. If they differ, generators have been abandoned
INCOMPLETE = _KEPT.word()  # the newest generator of a table that is, and likewise for the next three
CONSUMERS = _KEPT.word()
RULES = _KEPT.word()
NODES = _KEPT.word()
DROPPED = _KEPT.word()  # a list of tables that have been abolished, but whose memory is not yet free
DROPPED_WEIGHT = _KEPT.word()
HAS_STATEFUL = _KEPT.word()
CHANGED = _KEPT.word()  # a bit, as in WRITES, for the state that has changed since the last tabled call
WATCHED = _KEPT.word()  # and for what incremental tables have read
CLOCK = _KEPT.word()
CHANGE_TIMES = _KEPT.end  # the clock when each bit last changed
FREE_LISTS = CHANGE_TIMES + 8 * 64

# What a wrapper says of its predicate, as the bits of an integer.
INCREMENTAL = 1
NEGATED = 2  # a call by tnot/1
OBSERVED = 4  # the program asks which tables exist
ORDER_MATTERS = 8  # its aggregate may depend on the order of its answers
RULE_SHIFT = 4  # for one aggregated argument, its mode if kernels know it
FIRST, LAST, MIN, MAX, SUM = range(1, 6)
MODED_SHIFT = 8  # how many arguments are aggregated; they come last
MERGE_SHIFT = 20  # the number of the name of the predicate that merges two answers

NOTHING = NIL  # for an argument that an operation does not take
LONG_UNUSED = 4 << 20  # bytes of pages that are worth giving back


@inline
def table_bytes(m: Memory) -> int:
    """Those of an abandoned evaluation are about to be freed."""
    return m[BYTES] if m[RUNNING] == m[ACTIVE] else 0
