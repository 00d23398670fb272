"""Machines that explorers have finished with, kept booted for the next search."""

from __future__ import annotations

import os
import weakref
from collections import deque
from contextlib import suppress

from fcp_orpar.engine import boot
from fcp_orpar.engine.atoms import MELTED
from fcp_orpar.engine.core import Core
from fcp_orpar.loader import assembly
from fcp_orpar.loader.assembly import new_core
from fcp_orpar.machine import areas as A
from fcp_orpar.machine import layout as L

_spares: deque[Core] = deque(maxlen=max(os.cpu_count() or 1, 4))


def borrow(borrower: object, limit: int) -> Core:
    """A machine that holds only the library. It comes back when `borrower` is dropped."""
    core = _take(limit)
    weakref.finalize(borrower, _give_back, core).atexit = False
    return core


def in_stock() -> int:
    return len(_spares)


def _take(limit: int) -> Core:
    with suppress(IndexError):
        while (core := _spares.pop()).memory.limit != limit:
            pass
        return core
    return new_core(limit)


def _give_back(core: Core) -> None:
    memory = core.memory
    core.atoms.unpin(MELTED)
    core.atoms.truncate(len(assembly.library().atoms))
    core.release_memory()
    memory.release(L.STORE + len(assembly.library().store), memory[A.STORE_END])
    core.tables.melt([])
    core.reset()
    boot.empty_stacks(core)
    _spares.append(core)
