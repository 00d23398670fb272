"""Machines that explorers have finished with, kept booted for the next search."""

from __future__ import annotations

import os
import weakref
from collections import deque
from contextlib import suppress

from fcp_orpar.engine import boot
from fcp_orpar.engine.core import Core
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
    core = Core(limit)
    boot.boot(core)
    return core


def _give_back(core: Core) -> None:
    memory = core.memory
    core.atoms.truncate(len(boot.library().atoms))
    core.release_memory()
    memory.release(L.STORE + len(boot.library().store), memory[L.STORE_END])
    core.reset()
    boot.empty_stacks(core)
    _spares.append(core)
