"""Sharing one program's machine between threads and open queries."""

from __future__ import annotations

import threading
from collections.abc import Callable
from typing import Protocol
from weakref import WeakSet

from fcp_orpar.builtins.functions import calling


class Reader(Protocol):
    def settle(self, certainly: bool) -> None: ...


class Turns:
    """One thread at a time uses a program's machine.

    Python can drop an iterator at any moment, even while that machine is in use, so its search is then
    closed by whoever has the turn, on leaving.
    """

    def __init__(self) -> None:
        self._lock = threading.RLock()
        self._nesting = 0
        self.awaiting: list[int] = []  # for each search that an event loop awaits, the loop's thread
        self._deferred: list[Callable[[], None]] = []
        self.ahead: WeakSet[Reader] = WeakSet()  # the queries that may have gone past what has been read

    def take(self, seconds: float | None = None) -> bool:
        if calling.owner == id(self):
            raise RuntimeError("a function given to add_function cannot use the program that calls it")
        if not self._lock.acquire(timeout=-1 if seconds is None else min(max(seconds, 0), 1e8)):
            return False
        self._nesting += 1
        return True

    @property
    def would_block_a_loop(self) -> bool:
        """This thread's event loop awaits a search, which may keep the turn until the loop cancels it."""
        return threading.get_ident() in self.awaiting

    def __enter__(self) -> None:
        self.take()

    def __exit__(self, *exception: object) -> None:
        try:
            while self._deferred and self._nesting == 1:
                self._deferred.pop()()
        finally:
            self._nesting -= 1
            self._lock.release()

    def when_free(self, action: Callable[[], None]) -> None:
        self._deferred.append(action)
        if self._lock.acquire(blocking=False):
            self._nesting += 1
            self.__exit__()

    def settle(self, certainly: bool, but: Reader | None = None) -> None:
        """The program may be about to change, or `certainly` is, and open queries must see that."""
        for reader in list(self.ahead) if self.ahead else ():
            if reader is not but:
                reader.settle(certainly)
