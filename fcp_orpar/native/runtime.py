"""The runtime: every kernel and the interpreter as machine code, built once per installation."""

from __future__ import annotations

import ctypes
import threading
from collections.abc import Callable, Iterable
from functools import cache

import msgpack

from fcp_orpar.machine.instructions import INSTRUCTIONS, Instruction
from fcp_orpar.machine.kernel import LINKAGE, Linkage
from fcp_orpar.machine.run import enter, run
from fcp_orpar.machine.units import UNITS, entry_of, package_of
from fcp_orpar.native import cache as disk
from fcp_orpar.native import llvm
from fcp_orpar.native.convention import INTERPRET, RESUME
from fcp_orpar.native.ir import BOOL, METADATA, VOID
from fcp_orpar.native.signatures import Kernel, signature_of, symbol_of

_INLINED = (Linkage.INLINE, Linkage.INTRINSIC)


def lower_all(roots: Iterable[Kernel], home: str | None = "") -> str:
    """A module of these kernels and all that they use. Those from outside `home` are only declared."""
    from fcp_orpar.native.intrinsics import BODIES
    from fcp_orpar.native.lowering import lower

    pending = list(roots)
    done = {enter}
    parts = []
    while pending:
        function = pending.pop()
        if function in done:
            continue
        done.add(function)
        signature = signature_of(function)
        if signature.linkage is Linkage.INTRINSIC:
            parts.append(f"define {signature.heading()} {{\n{BODIES[function.__name__]}\n}}")
        elif signature.linkage is Linkage.INLINE or (
            home is not None and function.__module__.startswith(home)
        ):
            parts.append(lower(function, pending))
        else:
            parts.append(f"declare {signature.heading()}")
    return "\n".join([*parts, METADATA])


def _called() -> list[Kernel]:
    return [
        function
        for function, linkage in LINKAGE.items()
        if linkage not in _INLINED
        and function.__module__.startswith("fcp_orpar.machine")
        and not function.__module__.startswith(tuple(f"{package_of(unit)}." for unit in UNITS))
    ]


def _exported() -> set[str]:
    return {INTERPRET, RESUME, *map(symbol_of, _called())}


def _lower_for_sampling(instruction: Instruction) -> tuple[str, dict[str, int]]:
    """Copies of the instruction and of what it inlines, and the bit that notes each of their tests."""
    from fcp_orpar.native.lowering import Sampling, lower

    sampling, pending, parts = Sampling(instruction.opcode), [instruction.function], {}
    while pending:
        function = pending.pop()
        if function not in parts and LINKAGE[function] is Linkage.INLINE:
            parts[function] = lower(function, pending, sampling)
    return "\n".join(parts.values()), sampling.bits


def _build() -> bytes:
    from fcp_orpar.native import interpreter

    copies, bits = zip(*map(_lower_for_sampling, INSTRUCTIONS), strict=True)
    text = "\n".join([lower_all([*_called(), *interpreter.KERNELS]), *copies, interpreter.definitions()])
    return bytes(msgpack.packb([llvm.machine_code(text, _exported()), bits]))


def _build_unit(unit: int) -> bytes:
    entry = entry_of(unit)
    return llvm.machine_code(lower_all([entry], f"{package_of(unit)}."), {symbol_of(entry)})


class Runtime:
    def __init__(self) -> None:
        self.key = disk.digest(disk.source_digest("machine", "native/*").encode(), llvm.target().encode())
        self.test_bits: list[dict[str, int]]  # for each opcode, by the site of the test
        code, self.test_bits = msgpack.unpackb(disk.fetch("runtime", self.key, _build))
        self.loader = llvm.Loader()
        self._addresses = self.loader.load("runtime", code, _exported())
        self.interpreter = self._addresses[INTERPRET]
        self._functions: dict[Kernel, Callable[..., int]] = {}
        self._units: dict[int, int] = {}
        self._loading = threading.Lock()

    def unit(self, unit: int) -> int:
        """The address of a unit's entry. Its Python modules are imported only if it must be compiled."""
        with self._loading:
            if unit not in self._units:
                name = package_of(unit).rpartition(".")[2]
                code = disk.fetch(f"runtime-for-{name}", self.key, lambda: _build_unit(unit))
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
