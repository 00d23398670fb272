"""Units: packages of kernels that are imported, compiled and loaded only when a program first needs them.

A unit is entered through one kernel, `perform(m, operation, a, b, c, d)`, in the module that it is declared
with. Its kernels may call the runtime's. Its words and primitives are declared outside its package, since
they need their numbers in every process.
"""

from __future__ import annotations

from collections.abc import Callable
from importlib import import_module

from fcp_orpar.machine.kernel import Memory, call_host, intrinsic, kernel, unlikely
from fcp_orpar.machine.state import IN_HOST, fault
from fcp_orpar.machine.words import MACHINE, QUERY

WANTED_UNIT = QUERY.word()  # tells Python that a call back is for this unit
UNITS: dict[int, str] = {}  # the word that holds the address of a unit's entry -> the entry's module


def declare_unit(module: str) -> int:
    UNITS[unit := MACHINE.word()] = module
    return unit


def entry_of(unit: int) -> Callable[..., int]:
    entry: Callable[..., int] = import_module(UNITS[unit]).perform
    return entry


def package_of(unit: int) -> str:
    return UNITS[unit].rpartition(".")[0]


@intrinsic
def call_entry(m: Memory, unit: int, operation: int, a: int, b: int, c: int, d: int) -> int:
    return entry_of(unit)(m, operation, a, b, c, d)


@kernel
def in_unit(m: Memory, unit: int, operation: int, a: int, b: int, c: int, d: int) -> int:
    if unlikely(m[unit] == 0):
        m[WANTED_UNIT] = unit
        call_host(m)
        if m[WANTED_UNIT] != 0:
            m[WANTED_UNIT] = 0
            return fault(m, IN_HOST, 0, 0)
    return call_entry(m, unit, operation, a, b, c, d)
