"""A machine's memory, and calling kernels on it."""

from __future__ import annotations

import ctypes
import mmap
import sys
from collections.abc import Callable
from functools import partial
from itertools import pairwise
from typing import Any

from fcp_orpar.engine import capacity, libc
from fcp_orpar.machine import areas as A
from fcp_orpar.machine import layout as L
from fcp_orpar.machine.areas import SLACK
from fcp_orpar.machine.kernel import Memory as CheckedMemory
from fcp_orpar.machine.numbers.arithmetic import HOST_FUNCTION
from fcp_orpar.native.runtime import runtime
from fcp_orpar.terms import Term, Var
from fcp_orpar.terms.errors import PrologError

DEFAULT_LIMIT = 1 << 30
SMALLEST_LIMIT = 1 << 20
PEAK_TIMES_LIMIT = 3  # the limit is on live data; garbage and the work areas come on top
_GUARD = 1 << 16
_STAGGER = 576
_SMALL_AREA = 8 << 20
_SMALLEST_STORE = 16 << 20
_HOST = ctypes.CFUNCTYPE(None)


def _reservation(limit: int) -> int:
    return L.STORE + sum(size + SLACK + _GUARD for _, _, size in A.sizes(limit))


def default_limit() -> int:
    """Less in a small container, or where the address space, about 20 times the limit, cannot be had."""
    free = capacity.free_address_space()
    limit = min(DEFAULT_LIMIT, max(capacity.usable_memory() // PEAK_TIMES_LIMIT, SMALLEST_LIMIT))
    while free is not None and _reservation(limit) > free and limit > 2 * SMALLEST_LIMIT:
        limit -= limit >> 3
    return limit


def machines_that_fit(wanted: int, limit: int) -> int:
    free = capacity.free_address_space()
    return wanted if free is None else min(wanted, free // _reservation(limit))


class Memory:
    """With `checked`, kernels run under CPython and every access is checked: slow, and good for debugging."""

    def __init__(self, limit: int, host: Callable[[], None], checked: bool = False) -> None:
        self.limit = limit = limit >> 16 << 16
        bounds = {A.MEMORY_LIMIT: limit}
        guards = [range(L.CODE_END, L.STORE)]
        top = L.STORE
        for number, (start, end, size) in enumerate(A.sizes(limit)):
            # Stacks whose tops lay at the same place in their pages would compete for the same cache sets.
            bounds |= {start: top + number * _STAGGER % 4096, end: top + size}
            top += size + SLACK + _GUARD
            guards.append(range(top - _GUARD, top))
        try:
            self.bytes = mmap.mmap(-1, top, flags=libc.ZERO_PAGES)
        except (OSError, OverflowError):
            context = Term("context", Var(), capacity.explain_refusal(top))
            raise PrologError(Term("error", Term("resource_error", "address_space"), context)) from None
        # Clauses are outside the limit, but a container would kill the process before they filled their area.
        most_clauses = max(capacity.usable_memory() * 3 // 4, _SMALLEST_STORE) // _GUARD * _GUARD
        bounds[A.STORE_END] = min(bounds[A.STORE_END], L.STORE + most_clauses)
        self.words = memoryview(self.bytes).cast("q")
        for register, value in bounds.items():
            self[register] = value
        self._ask_for_huge_pages(guards)
        self._host = _HOST(host)
        self[HOST_FUNCTION] = ctypes.cast(self._host, ctypes.c_void_p).value or 0
        self._checked = CheckedMemory(self.words, guards, host) if checked else None
        self._base = libc.address_of(self.bytes)
        self._kernels: dict[Callable[..., Any], Callable[..., int]] = {}

    def _ask_for_huge_pages(self, guards: list[range]) -> None:
        """They spare a large search most of its page faults. A small one never gets as far as these."""
        for before, after in pairwise(guards):
            start = before.stop + _SMALL_AREA
            self._advise("MADV_HUGEPAGE", start, after.start - start)

    def _advise(self, advice: str, start: int, size: int) -> bool:
        """Whether it was taken. Only Linux is asked: elsewhere MADV_DONTNEED may leave pages as they are."""
        if sys.platform != "linux":
            return False
        try:
            self.bytes.madvise(getattr(mmap, advice), start, size)
        except (AttributeError, OSError):
            return False
        return True

    def __getitem__(self, address: int) -> int:
        return self.words[address >> 3]

    def __setitem__(self, address: int, value: int) -> None:
        self.words[address >> 3] = value

    def read(self, start: int, end: int) -> bytes:
        return self.bytes[start:end]

    def write(self, start: int, content: bytes | memoryview) -> int:
        """Returns the address after it."""
        self.bytes[start : start + len(content)] = content
        return start + len(content)

    def call(self, kernel: Callable[..., Any], *arguments: int) -> int:
        """Call a `@kernel` function."""
        bound = self._kernels.get(kernel)
        if bound is None:
            native = self._checked is None
            bound = (
                partial(runtime().function(kernel), self._base) if native else partial(kernel, self._checked)
            )
            self._kernels[kernel] = bound
        return bound(*arguments)

    def has_compiled(self, unit: int) -> bool:
        return self._checked is not None or runtime().has_unit(unit)

    def load_unit(self, unit: int) -> None:
        self[unit] = runtime().unit(unit) if self._checked is None else 1

    @property
    def view(self) -> Any:
        """This memory as the `m` of an `@inline` kernel that Python calls directly."""
        return self

    def release(self, start: int, end: int) -> None:
        """Give the pages of a range that is no longer in use back to the system. They then read as zeros."""
        start = -(-start // _GUARD) * _GUARD
        size = (end - start) // _GUARD * _GUARD
        if size > 0 and not self._advise("MADV_DONTNEED", start, size):
            libc.replace_pages(self._base + start, size)
