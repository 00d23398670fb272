"""The registers. Machine code keeps some in the processor's, and puts them here when it stops."""

from __future__ import annotations

from fcp_orpar.machine.kernel import Memory, Registers, inline
from fcp_orpar.machine.words import SEARCH

H = SEARCH.word()
TR = SEARCH.word()
E = SEARCH.word()
B = SEARCH.word()
FUEL = SEARCH.word()
TARGET = SEARCH.word()
CP = SEARCH.word()  # the continuation
PT = SEARCH.word()  # top of the path
DEPTH = SEARCH.word()  # calls so far on this branch, plus the fuel


@inline
def load_registers(m: Memory, r: Registers) -> None:
    r.h = m[H]
    r.tr = m[TR]
    r.e = m[E]
    r.b = m[B]
    r.fuel = m[FUEL]
    r.target = m[TARGET]


@inline
def store_registers(m: Memory, r: Registers) -> None:
    m[H] = r.h
    m[TR] = r.tr
    m[E] = r.e
    m[B] = r.b
    m[FUEL] = r.fuel


@inline
def spill(m: Memory, r: Registers) -> None:
    """Kernels that are not instructions find the registers in memory."""
    m[H] = r.h
    m[TR] = r.tr
    m[B] = r.b
    m[FUEL] = r.fuel


@inline
def reload(m: Memory, r: Registers) -> None:
    r.h = m[H]
    r.tr = m[TR]
    r.b = m[B]
    r.fuel = m[FUEL]
