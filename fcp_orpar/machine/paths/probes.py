"""Probes: running a goal for a limited number of calls, to see whether it is small.

The count includes failed branches, and must come out the same on every machine. So no slice ends inside a
probe, which keeps its choice points private, and a tracer runs one that was given up again in full, as it
does a catch. One that succeeded needs no count when it is traced. Probes do not nest.
"""

from __future__ import annotations

from fcp_orpar.machine import layout as L
from fcp_orpar.machine import registers as R
from fcp_orpar.machine.cells import LEVEL, small
from fcp_orpar.machine.kernel import Memory, inline
from fcp_orpar.machine.numbers.chance import RANDOM_STATE
from fcp_orpar.machine.paths.speculation import RERUN, TRACING, rejoin_trace
from fcp_orpar.machine.primitives.bags import drop_bags_deeper_than
from fcp_orpar.machine.primitives.definition import primitive, unifies
from fcp_orpar.machine.state import deref, poll_soon
from fcp_orpar.machine.words import QUERY

PROBE = QUERY.word()  # the choice point of the goal that is running on a limit of calls
PROBE_LEFT = QUERY.word()
PROBE_VERDICT = QUERY.word()
PROBE_CHANCE = QUERY.word()  # a pure goal can still draw, by evaluating a random/1 that it was given as data


GRAIN = 10_000  # the fewest calls that are worth handing to another worker

# Why a probe gave no answer. `library/conjunction.pl` and `library/maps.pl` know these numbers.
FAILED = 0
UNFINISHED = 1
THREW = 2
UNDECIDED = 3  # it has an answer, and may have more


@inline
def give_up_probe(m: Memory, verdict: int) -> None:
    """The machine must backtrack next."""
    m[R.B] = m[PROBE]
    m[PROBE_VERDICT] = verdict
    m[RANDOM_STATE] = m[PROBE_CHANCE]
    drop_bags_deeper_than(m, m[m[R.B] + L.CHOICE_DEPTH])


@primitive("$begin_probe")
def begin_probe(m: Memory) -> int:
    if m[TRACING] == 0 or m[RERUN] != 0:
        m[PROBE] = m[R.B]
        m[PROBE_LEFT] = GRAIN
        m[PROBE_CHANCE] = m[RANDOM_STATE]
        m[PROBE_VERDICT] = FAILED
        poll_soon(m)
    return L.NEXT


@primitive("$end_probe")
def end_probe(m: Memory, choice: int) -> int:
    if m[PROBE] != 0 and m[R.B] != deref(m, choice) - LEVEL:
        give_up_probe(m, UNDECIDED)
        return L.FAIL
    m[PROBE] = 0
    poll_soon(m)
    return L.NEXT


@primitive("$probe_verdict")
def probe_verdict(m: Memory, verdict: int) -> int:
    m[PROBE] = 0
    rejoin_trace(m)
    poll_soon(m)
    return unifies(m, verdict, small(m[PROBE_VERDICT]))
