"""The runtime: every kernel and the interpreter as machine code, built once per installation."""

from __future__ import annotations

import ctypes
import threading
from collections.abc import Callable, Collection
from functools import cache, partial
from typing import Protocol

import msgpack

from fcp_orpar.machine.run import run
from fcp_orpar.machine.units import UNITS, package_of
from fcp_orpar.native import cache as disk
from fcp_orpar.native import linking
from fcp_orpar.native.convention import INTERPRET
from fcp_orpar.native.ir import BOOL, VOID
from fcp_orpar.native.signatures import Kernel, signature_of


def _build(unit: int | None = None) -> bytes:
    from fcp_orpar.native.building import build_runtime, build_unit

    return build_runtime() if unit is None else build_unit(unit)


class Loader(Protocol):
    def load(self, name: str, code: bytes, symbols: Collection[str]) -> dict[str, int]: ...


def _target_and_loader() -> tuple[str, Loader]:
    if (target := linking.target()) is not None:
        return target, linking.Loader()

    from fcp_orpar.native import llvm

    return llvm.target(), llvm.Loader()


def _name_of(unit: int) -> str:
    return package_of(unit).rpartition(".")[2]


class Runtime:
    def __init__(self) -> None:
        target, self.loader = _target_and_loader()
        self.key = disk.digest(
            disk.source_digest("machine", "native/*", "native/patching").encode(), target.encode()
        )
        self.test_bits: list[dict[str, int]]  # for each opcode, by the site of the test
        self.templates: bytes  # for patched code; empty where there is none
        code, symbols, self.test_bits, self.templates = msgpack.unpackb(
            disk.fetch("runtime", self.key, _build)
        )
        self._addresses = self.loader.load("runtime", code, symbols)
        self.interpreter = self._addresses[INTERPRET]
        self._functions: dict[Kernel, Callable[..., int]] = {}
        self._units: dict[int, int] = {}
        self._loading = threading.Lock()

    def address_of(self, symbol: str) -> int:
        return self._addresses[symbol]

    def has_unit(self, unit: int) -> bool:
        """Whether it is there without being compiled."""
        return unit in self._units or disk.read(f"runtime-for-{_name_of(unit)}-{self.key}") is not None

    def unit(self, unit: int) -> int:
        """The address of a unit's entry. Its Python modules are imported only if it must be compiled."""
        with self._loading:
            if unit not in self._units:
                name = _name_of(unit)
                code = disk.fetch(f"runtime-for-{name}", self.key, partial(_build, unit))
                symbol = f"{UNITS[unit].removeprefix('fcp_orpar.')}.perform"
                self._units[unit] = self.loader.load(name, code, [symbol])[symbol]
            return self._units[unit]

    def function(self, kernel: Kernel) -> Callable[..., int]:
        """A kernel of integers as a function of the memory's address. Only `run` gives up the GIL."""
        if kernel not in self._functions:
            signature = signature_of(kernel)
            result = {VOID: None, BOOL: ctypes.c_bool}.get(signature.result, ctypes.c_int64)
            prototype = ctypes.CFUNCTYPE if kernel is run else ctypes.PYFUNCTYPE
            parameters = [ctypes.c_int64] * len(signature.parameters)
            self._functions[kernel] = prototype(result, *parameters)(self._addresses[signature.symbol])
        return self._functions[kernel]


_starting = threading.Lock()
_runtime = cache(Runtime)


def runtime() -> Runtime:
    with _starting:
        return _runtime()
