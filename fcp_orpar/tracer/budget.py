"""Dividing a computer's memory, or its container's, among the explorers that run on it.

An explorer that needs more than its share hands the branch back to the driver, which has the whole memory
limit. So a small share costs speed, and never a result.
"""

from __future__ import annotations

from fcp_orpar.engine import capacity
from fcp_orpar.engine.memory import PEAK_TIMES_LIMIT, Memory
from fcp_orpar.engine.stacks import frozen_size
from fcp_orpar.machine import layout as L
from fcp_orpar.machine.store.records import TOP

_LEAST_ROOM = 6 << 20  # a little more than the collector's nursery
_COPIES = 3  # of the driver's state in an explorer: as a message, as it keeps it, and in its machine


def for_explorers(driver_limit: int) -> int:
    """The bytes that a driver with this memory limit leaves for all of them."""
    usable = capacity.usable_memory()
    return max(usable - 2 * driver_limit, usable // 4)


def explorers_that_fit(budget: int, driver: Memory) -> int:
    """With copies of the driver's state as it is now."""
    state = driver[TOP] - L.STORE + frozen_size(driver)
    return budget // (_COPIES * state + PEAK_TIMES_LIMIT * _LEAST_ROOM)


def room_in(share: int, explorer: Memory) -> int:
    """The highest memory limit for an explorer that may occupy so many bytes."""
    return max((share - _COPIES * (explorer[TOP] - L.STORE)) // PEAK_TIMES_LIMIT, _LEAST_ROOM)
