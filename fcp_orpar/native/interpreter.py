"""The interpreter as LLVM IR: `machine.run.enter`, with a case for each instruction."""

from __future__ import annotations

from fcp_orpar.machine import layout as L
from fcp_orpar.machine.instructions import INSTRUCTIONS, Instruction, control
from fcp_orpar.machine.kernel import Registers
from fcp_orpar.machine.registers import load_registers, store_registers
from fcp_orpar.machine.run import count_visit, enter
from fcp_orpar.native import convention as C
from fcp_orpar.native.ir import BOOL, INT, Body, Value
from fcp_orpar.native.signatures import Kernel, signature_of

SYMBOL = "interpret"
KERNELS: list[Kernel] = [
    count_visit,
    load_registers,
    store_registers,
    *(each.function for each in INSTRUCTIONS),
]


def _dispatch(body: Body, pc: str, address: Value) -> None:
    body.emit(f"store {address}, ptr {pc}")
    body.jump("dispatch")


def _case(body: Body, pc: str, instruction: Instruction) -> None:
    body.start(f"op.{instruction.opcode}")
    here = C.load(body, pc)
    code = body.word("%m", here.text)
    operands = [C.load(body, body.word(code, offset)) for offset in range(8, instruction.size, 8)]
    outcome = C.invoke(body, instruction.function, *operands)
    onward, elsewhere = body.fresh("next"), body.fresh("place")
    body.switch(outcome, {L.NEXT: onward, L.FAIL: "fail", L.JUMP: "jump", L.EXIT: "exit"}, elsewhere)
    body.start(onward)
    _dispatch(body, pc, body.compute(INT, f"add {here}, {instruction.size}"))
    body.start(elsewhere)
    _dispatch(body, pc, body.compute(INT, f"add {here}, {outcome.text}"))


def _interpreter() -> str:
    body = Body()
    pc = body.allocate(INT)
    body.emit(f"%x = getelementptr i8, ptr %m, i64 {L.X}")
    C.receive(body)
    body.start("label")
    label = C.load(body, C.field(body, "target"))
    body.emit(signature_of(count_visit).call(["ptr %m", str(label)]))
    record = body.compute(INT, f"add {body.compute(INT, f'mul {label}, 8')}, {L.LABELS + L.LABEL_PC}")
    _dispatch(body, pc, C.load(body, body.word("%m", record.text)))
    body.start("dispatch")
    opcode = C.load(body, body.word("%m", C.load(body, pc).text))
    body.switch(opcode, {each.opcode: f"op.{each.opcode}" for each in INSTRUCTIONS}, "never")
    body.start("never")
    body.end("unreachable")
    for instruction in INSTRUCTIONS:
        _case(body, pc, instruction)
    body.start("fail")
    C.invoke(body, control.backtrack)
    body.start("jump")
    code = C.target_code(body)
    body.branch(body.compute(BOOL, f"icmp eq {code}, @{SYMBOL}"), "label", "native")
    body.start("native")
    C.pass_control(body, code.text, C.PASSED)
    body.start("exit")
    C.invoke(body, store_registers)
    body.end("ret void")
    return body.define(f"dso_local {C.heading(SYMBOL)}")


def _enter() -> str:
    body = Body()
    body.emit(f"%r = alloca [{len(Registers.FIELDS)} x i64]")
    body.emit(f"%x = getelementptr i8, ptr %m, i64 {L.X}")
    C.invoke(body, load_registers)
    C.pass_control(body, C.target_code(body).text, C.PASSED, "notail call")
    return body.define(signature_of(enter).heading().replace("alwaysinline", "noinline"))


def definitions() -> str:
    return _interpreter() + _enter()
