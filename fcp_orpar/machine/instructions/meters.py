"""What code counts when it is compiled for a profile. No other code has these instructions.

Each predicate has a meter, and so has each place where it cuts or calls a built-in. METER says whose turn it
is, for a thread that looks now and then.
"""

from __future__ import annotations

from fcp_orpar.machine import layout as L
from fcp_orpar.machine.cells import LEVEL
from fcp_orpar.machine.instructions.definition import Reg, instruction
from fcp_orpar.machine.kernel import Memory, Registers, inline, rare
from fcp_orpar.machine.paths.speculation import TRACING
from fcp_orpar.machine.state import is_fenced
from fcp_orpar.machine.words import QUERY

METER = QUERY.word()

# The record of a meter, at METERS + meter.
METER_CALLS = 0
METER_STOPS = 8  # an explorer had to leave something here to the driver
METER_PRUNINGS = 16  # it cut alternatives that had been given away
METER_SIZE = 24


@rare
def _switch(m: Memory, meter: int, calls: int) -> None:
    """Not in line, where all but the last of several would be optimised away."""
    m[METER] = meter
    m[L.METERS + meter + METER_CALLS] += calls if m[TRACING] == 0 else 0


@instruction
def switch_meter(m: Memory, r: Registers, meter: int, calls: int) -> int:
    _switch(m, meter, calls)
    return L.NEXT


@rare
def _note_cut(m: Memory, meter: int, choice: int, level: int) -> None:
    while choice > level and not is_fenced(m, choice):
        choice = m[choice + L.CHOICE_PREVIOUS]
    if choice > level and m[TRACING] == 0:
        m[L.METERS + meter + METER_PRUNINGS] += 1


@instruction
def meter_cut(m: Memory, r: Registers, meter: int, level: Reg) -> int:
    _note_cut(m, meter, r.b, r.x[level] - LEVEL)
    return L.NEXT


@inline
def note_stop(m: Memory, reason: int) -> None:
    if m[METER] != 0 and (reason == L.EFFECT or reason == L.YIELD):
        m[L.METERS + m[METER] + METER_STOPS] += 1
