"""What kernels know of streams. `engine.channels` fills it in; an explorer knows only its current output.

A *window* holds some of the unread text of an input stream, and the place that has been reached in it. A
*sink* stands for an output stream. The output in the draft is a series of runs, each for one sink.
"""

from __future__ import annotations

from fcp_orpar.machine import areas as A
from fcp_orpar.machine import layout as L
from fcp_orpar.machine.heap.unification import character
from fcp_orpar.machine.kernel import Memory, inline, light
from fcp_orpar.machine.paths.speculation import SPECULATIVE, TRACING
from fcp_orpar.machine.tabled import RUNNING
from fcp_orpar.machine.text.texts import WRITTEN

# From the start of the area.
STARVED = 0  # a kernel has declined because its window ended
DOUBLE_QUOTES = 8  # the flag's value
RUN_COUNT = 16
RUN_START = 24  # of the last run, and its sink
RUN_SINK = 32
HANDLE = 40  # of the current output, if that is among the designators; else 0
INPUTS = 64  # pairs of a designator and the address of its window, ended by a zero
OUTPUTS = 512  # pairs of a designator and its sink, which counts from SINKS
MOST_DESIGNATORS = 24
SINKS = 1024  # the first is the current output
RUNS = 2048  # the start and the sink of each run but the first, which is for the current output
MOST_RUNS = 2048
WINDOWS = RUNS + 16 * MOST_RUNS

CURRENT = 1  # in place of a designator's cell
NO_CHANNEL = -1

SINK_COLUMN = 0  # before its last run, or one of the two below
SINK_HIGHEST = 8  # the highest code that it takes without an error; 0 if kernels must not write to it
SINK_SIZE = 16
NO_COLUMN = -1
GUESSED_COLUMN = -2  # an explorer may take it to be 0, if it says so with COLUMN_BIT in READS
ANY_CODE = 0x10FFFF

WINDOW_AT = 0
WINDOW_HOLDS_BYTES = 8
WINDOW_TEXT = 16  # laid out like a string
WINDOW_LENGTH = 1 << 15  # characters
WINDOW_SIZE = WINDOW_TEXT + 16 + 4 * WINDOW_LENGTH
WINDOW_COUNT = 12

_NEWLINE = ord("\n")


@light
def channel_of(m: Memory, table: int, designator: int) -> int:
    entry = m[A.CHANNELS] + table
    while m[entry] != 0 and m[SPECULATIVE] | m[TRACING] | m[RUNNING] == 0:
        if m[entry] == designator:
            return m[entry + 8]
        entry += 16
    return NO_CHANNEL


@inline
def sink_field(m: Memory, sink: int, field: int) -> int:
    return m[m[A.CHANNELS] + SINKS + sink + field]


@light
def turn_to(m: Memory, sink: int) -> bool:
    """Make the last run one for this sink. False if there are too many."""
    area = m[A.CHANNELS]
    if m[area + RUN_SINK] == sink:
        return True
    if sink == NO_CHANNEL or m[area + RUN_COUNT] == MOST_RUNS:
        return False
    if m[WRITTEN] > m[area + RUN_START]:
        is_ended = character(m, L.DRAFT, m[WRITTEN] - 1) == _NEWLINE
        m[area + SINKS + m[area + RUN_SINK] + SINK_COLUMN] = 0 if is_ended else NO_COLUMN
    run = area + RUNS + 16 * m[area + RUN_COUNT]
    m[run] = m[WRITTEN]
    m[run + 8] = sink
    m[area + RUN_COUNT] += 1
    m[area + RUN_START] = m[WRITTEN]
    m[area + RUN_SINK] = sink
    return True
