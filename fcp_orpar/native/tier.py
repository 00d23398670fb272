"""Getting machine code for hot predicates, on a background thread that all machines share."""

from __future__ import annotations

import atexit
import os
import threading
from collections import deque
from functools import cache

from fcp_orpar.machine.instructions.code import Unit
from fcp_orpar.native import cache as disk
from fcp_orpar.native import llvm, predicates
from fcp_orpar.native.runtime import runtime

MAX_UNIT_BYTES = 200_000  # LLVM would take longer over more than it is likely to save


def mode() -> str:
    """`$FCP_ORPAR_NATIVE`: `off` interprets everything, `eager` waits for the code of warm predicates."""
    return os.environ.get("FCP_ORPAR_NATIVE", "on")


def _compile(unit: Unit) -> bytes:
    symbols = {predicates.symbol(unit, label) for label in unit.entries}
    return llvm.machine_code(predicates.module(unit), symbols, runtime().instruction_library)


class Tier:
    def __init__(self) -> None:
        self.ready: dict[str, dict[int, int]] = {}  # a unit's key -> its labels' addresses
        self._lookups: deque[Unit] = deque()
        self._builds: deque[Unit] = deque()
        self._working = threading.Lock()
        self._wanted = threading.Semaphore(0)
        threading.Thread(target=self._serve, name="fcp-orpar compiler", daemon=True).start()
        atexit.register(self._working.acquire)  # LLVM must not be running while the process unloads it

    def request(self, unit: Unit, build: bool) -> None:
        """Make `ready` hold the unit if it is cached, or, with `build`, in any case."""
        if unit.key in self.ready or len(unit.code) > MAX_UNIT_BYTES:
            return
        if mode() == "eager":
            self._provide(unit, build=True)
        else:
            (self._builds if build else self._lookups).append(unit)
            self._wanted.release()

    def _serve(self) -> None:
        while self._wanted.acquire():
            build = not self._lookups
            self._provide((self._builds if build else self._lookups).popleft(), build)

    def _provide(self, unit: Unit, build: bool) -> None:
        with self._working:
            if unit.key in self.ready:
                return
            name = f"predicate-{disk.digest(runtime().key.encode(), unit.key.encode())}"
            code = disk.read(name)
            if code is None and build:
                code = _compile(unit)
                disk.write(name, code)
            if code is not None:
                symbols = {label: predicates.symbol(unit, label) for label in unit.entries}
                addresses = runtime().loader.load(name, code, symbols.values())
                self.ready[unit.key] = {label: addresses[symbol] for label, symbol in symbols.items()}


_starting = threading.Lock()
_tier = cache(Tier)


def tier() -> Tier:
    with _starting:
        return _tier()
