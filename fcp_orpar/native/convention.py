"""How machine code passes control: by tail calls that carry the registers and the first arguments.

Every label's code has the same signature, whichever tier it is in, so a predicate can change tier
under a running search.
"""

from __future__ import annotations

from fcp_orpar.machine import layout as L
from fcp_orpar.machine.kernel import Registers
from fcp_orpar.native.ir import INT, POINTER, Body, Value
from fcp_orpar.native.signatures import Kernel, signature_of

CONVENTION = "preserve_nonecc"
PASSED = 4  # the arguments that fit in the processor's registers beside the machine's own
UNUSED = Value(INT, "undef")
STATE = "ptr %m, ptr %r, ptr %x"
INTERPRET = "interpret"  # the code of every label that has no other
RESUME = "resume"  # likewise, but the target is the address of an instruction
# These find the arguments in memory.
CONTINUATIONS = ON_JUMP, ON_EXIT, SAMPLE = "on_jump", "on_exit", "sample_label"


def heading(symbol: str) -> str:
    names = [*Registers.FIELDS, *(f"x{number}" for number in range(PASSED))]
    listed = ", ".join(f"i64 %in.{name}" for name in names)
    return f"{CONVENTION} void @{symbol}(ptr %m, {listed}) nounwind"


def field(body: Body, name: str) -> str:
    return body.word("%r", 8 * Registers.FIELDS.index(name))


def receive(body: Body, arguments: int) -> None:
    """Put the incoming registers where instructions expect them. `%x` must be defined."""
    body.emit(f"%r = alloca [{len(Registers.FIELDS)} x i64]")
    for name in Registers.FIELDS:
        body.emit(f"store i64 %in.{name}, ptr {field(body, name)}")
    for number in range(arguments):
        body.emit(f"store i64 %in.x{number}, ptr {body.word('%x', 8 * number)}")


def load(body: Body, pointer: str) -> Value:
    return body.compute(INT, f"load i64, ptr {pointer}")


def invoke(body: Body, function: Kernel, *operands: Value) -> Value:
    """Call an instruction, or any kernel that takes the memory and the registers first."""
    signature = signature_of(function)
    call = signature.call([STATE, *map(str, operands)])
    if signature.result == INT:
        return body.compute(INT, call)
    body.emit(call)
    return UNUSED


def target_code(body: Body) -> Value:
    entry = body.compute(INT, f"add {load(body, field(body, 'target'))}, {L.DISPATCH}")
    return body.compute(POINTER, f"load ptr, ptr {body.word('%m', entry.text)}")


def pass_control(body: Body, code: str, arity: int, call: str = "musttail call") -> None:
    registers = [load(body, field(body, name)) for name in Registers.FIELDS]
    arguments = [load(body, body.word("%x", 8 * n)) if n < arity else UNUSED for n in range(PASSED)]
    body.emit(f"{call} {CONVENTION} void {code}(ptr %m, {', '.join(map(str, registers + arguments))})")
    body.end("ret void")
