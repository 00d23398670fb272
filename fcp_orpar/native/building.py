"""Compiling the runtime and its units, when the cache does not have them."""

from __future__ import annotations

from collections.abc import Iterable

import msgpack

from fcp_orpar.machine.instructions import INSTRUCTIONS, Instruction
from fcp_orpar.machine.kernel import LINKAGE, Linkage
from fcp_orpar.machine.run import enter
from fcp_orpar.machine.units import UNITS, entry_of, package_of
from fcp_orpar.native import interpreter, linking, llvm
from fcp_orpar.native.convention import CONTINUATIONS, INTERPRET, RESUME
from fcp_orpar.native.intrinsics import BODIES
from fcp_orpar.native.ir import METADATA
from fcp_orpar.native.lowering import Sampling, lower
from fcp_orpar.native.patching import objects, templates
from fcp_orpar.native.signatures import Kernel, signature_of, symbol_of

_INLINED = (Linkage.INLINE, Linkage.INTRINSIC)


def lower_all(roots: Iterable[Kernel], home: str | None = "") -> str:
    """A module of these kernels and all that they use. Those from outside `home` are only declared."""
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
    return {INTERPRET, RESUME, *CONTINUATIONS, *map(symbol_of, _called())}


def _lower_for_sampling(instruction: Instruction) -> tuple[str, dict[str, int]]:
    """Copies of the instruction and of what it inlines, and the bit that notes each of their tests."""
    sampling, pending, parts = Sampling(instruction.opcode), [instruction.function], {}
    while pending:
        function = pending.pop()
        if function not in parts and LINKAGE[function] is Linkage.INLINE:
            parts[function] = lower(function, pending, sampling)
    return "\n".join(parts.values()), sampling.bits


def _templates() -> bytes:
    if linking.target() is None:
        return b""
    file = templates.object_file(lower_all(interpreter.KERNELS, home=None))
    return bytes(msgpack.packb(objects.read_templates(file)))


def build_runtime() -> bytes:
    copies, bits = zip(*map(_lower_for_sampling, INSTRUCTIONS), strict=True)
    text = "\n".join([lower_all([*_called(), *interpreter.KERNELS]), *copies, interpreter.definitions()])
    return bytes(
        msgpack.packb([llvm.machine_code(text, _exported()), sorted(_exported()), bits, _templates()])
    )


def build_unit(unit: int) -> bytes:
    entry = entry_of(unit)
    return llvm.machine_code(lower_all([entry], f"{package_of(unit)}."), {symbol_of(entry)})
