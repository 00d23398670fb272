"""What a kernel is called in LLVM, what it takes and how it is called."""

from __future__ import annotations

from dataclasses import dataclass, replace
from functools import cache
from typing import Any, ClassVar, TypeAlias

from fcp_orpar.machine.kernel import LINKAGE, Linkage
from fcp_orpar.native.ir import BOOL, FLOAT, INT, VOID

Kernel: TypeAlias = Any  # a plain Python function

_TYPES = {
    **dict.fromkeys(("int", "Reg", "Place", "Bytes", "Choice", "Label", "Arity"), INT),
    "bool": BOOL,
    "float": FLOAT,
    "None": VOID,
    "Memory": "m",
    "Registers": "r",
}
_ATTRIBUTES = {
    Linkage.CALLED: "",
    Linkage.INLINE: "alwaysinline",
    Linkage.INTRINSIC: "alwaysinline",
    Linkage.LIGHT: "noinline",
    Linkage.RARE: "cold noinline",
}


@dataclass(eq=False, repr=False)
class Signature:
    symbol: str
    parameters: dict[str, str]
    result: str
    linkage: Linkage
    hidden: tuple[str, ...] = ()  # parameters that the source does not name

    STATE: ClassVar = {"m": "ptr %m", "r": "ptr %r, ptr %x"}

    @property
    def _typed_symbol(self) -> str:
        convention = "preserve_mostcc " if self.linkage in (Linkage.LIGHT, Linkage.RARE) else ""
        result = "zeroext i1" if self.result == BOOL else self.result
        return f"{convention}{result} @{self.symbol}"

    def call(self, arguments: list[str]) -> str:
        return f"call {self._typed_symbol}({', '.join([*self.hidden, *arguments])})"

    def heading(self) -> str:
        listed = ", ".join(
            [
                *self.hidden,
                *(self.STATE.get(kind, f"{kind} %a.{name}") for name, kind in self.parameters.items()),
            ]
        )
        return f"{self._typed_symbol}({listed}) nounwind {_ATTRIBUTES[self.linkage]}"


@cache
def symbol_of(function: Kernel) -> str:
    return f"{function.__module__.removeprefix('fcp_orpar.')}.{function.__name__}"


@cache
def signature_of(function: Kernel) -> Signature:
    kinds = {name: _TYPES[annotation] for name, annotation in function.__annotations__.items()}
    result = kinds.pop("return")
    return Signature(symbol_of(function), kinds, result, LINKAGE[function])


def sampling_copy(function: Kernel, opcode: int) -> Signature:
    """The copy of an inline kernel that notes the tests of one instruction."""
    signature = signature_of(function)
    hidden = () if "m" in signature.parameters else (Signature.STATE["m"],)
    return replace(signature, symbol=f"{signature.symbol}.in.{opcode}", hidden=hidden)
