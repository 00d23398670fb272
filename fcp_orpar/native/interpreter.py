"""The interpreter as LLVM IR: `machine.run.enter`, as a function for each step, which calls the next.

A step has the same signature as the code of a label, with the address of its instruction in place of the
target. The sampler of `machine.profile` is one loop, made of copies of the instructions that note their
tests.
"""

from __future__ import annotations

from fcp_orpar.machine import layout as L
from fcp_orpar.machine import profile
from fcp_orpar.machine.instructions import INSTRUCTIONS, Instruction, control
from fcp_orpar.machine.instructions.runs import STEP_SHIFT, steps
from fcp_orpar.machine.kernel import Registers
from fcp_orpar.machine.registers import load_registers, store_registers
from fcp_orpar.machine.run import enter
from fcp_orpar.native import convention as C
from fcp_orpar.native.ir import BOOL, INT, POINTER, Body, Value
from fcp_orpar.native.signatures import Kernel, sampling_copy, signature_of

KERNELS: list[Kernel] = [
    *(profile.count_visit, profile.count_miss, profile.sample_label, profile.sample_instruction),
    load_registers,
    store_registers,
    *(each.function for each in INSTRUCTIONS),
]


# An instruction is given this for its `Place`, so that its outcomes are constants and each test one branch.
SOME_PLACE = Value(INT, "8")


class Function(Body):
    def __init__(self, arguments: int = 0) -> None:
        """The X registers are in memory, but for the first `arguments`, which machine code is passing."""
        super().__init__()
        self.emit(f"%x = getelementptr i8, ptr %m, i64 {L.X}")
        C.receive(self, arguments)

    def ask(self, kernel: Kernel, *operands: Value) -> Value:
        return self.compute(BOOL, signature_of(kernel).call(["ptr %m", *map(str, operands)]))

    def target(self) -> Value:
        return C.load(self, C.field(self, "target"))

    def read(self, address: Value, offset: int = 0) -> Value:
        return C.load(self, self.word(self.word("%m", address.text), offset))

    def start_of(self, label: Value) -> Value:
        return self.read(self.compute(INT, f"mul {label}, 8"), L.LABELS + L.LABEL_PC)

    def go_on(self, code: str, target: Value | None = None) -> None:
        if target is not None:
            self.emit(f"store {target}, ptr {C.field(self, 'target')}")
        C.pass_control(self, code, 0)

    def step(self, pc: Value) -> None:
        word = self.read(pc)
        number = self.compute(INT, f"lshr {word}, {STEP_SHIFT}")
        entry = self.compute(POINTER, f"getelementptr ptr, ptr @steps, {number}")
        self.go_on(self.compute(POINTER, f"load ptr, {entry}").text, pc)

    def label(self) -> None:
        label, sample, plain = self.target(), self.fresh("sample"), self.fresh("plain")
        self.branch(self.ask(profile.count_visit, label), sample, plain)
        self.start(sample)
        self.go_on(f"@{C.SAMPLE}")
        self.start(plain)
        self.step(self.start_of(label))

    def jump_to_target(self) -> None:
        code, here, native = C.target_code(self), self.fresh("here"), self.fresh("native")
        self.branch(self.compute(BOOL, f"icmp eq {code}, @{C.INTERPRET}"), here, native)
        self.start(here)
        self.label()
        self.start(native)
        C.pass_control(self, code.text, C.PASSED)

    def operands(self, pc: Value, instruction: Instruction) -> list[Value]:
        return [self.read(pc, offset) for offset in range(8, instruction.size, 8)]

    def finish(self, symbol: str, linkage: str = "internal") -> str:
        return self.define(f"{linkage} {C.heading(symbol)} noinline")


def _step(number: int, opcodes: tuple[int, ...]) -> str:
    body, pc = Function(), Value(INT, "%in.target")
    for instruction in (INSTRUCTIONS[opcode] for opcode in opcodes):
        operands = body.operands(pc, instruction)
        given = [*operands[:-1], SOME_PLACE] if instruction.has_place else operands
        outcome = C.invoke(body, instruction.function, *given)
        onward, elsewhere = body.fresh("next"), body.fresh("place")
        jump = "leap" if instruction.ends else "jump"
        body.switch(outcome, {L.NEXT: onward, L.FAIL: "fail", L.JUMP: jump, L.EXIT: "exit"}, elsewhere)
        body.start(elsewhere)
        if instruction.has_place:
            place, there = body.read(pc, instruction.size - 8), body.fresh("there")
            body.branch(body.compute(BOOL, f"icmp eq {place}, {L.FAIL}"), "fail", there)
            body.start(there)
            body.step(body.compute(INT, f"add {pc}, {place.text}"))
        else:
            body.end("unreachable")
        body.start(onward)
        pc = body.compute(INT, f"add {pc}, {instruction.size}")
    body.step(pc)
    for shared in ("fail", "jump", "exit"):
        body.start(shared)
        body.go_on(f"@on_{shared}")
    body.start("leap")  # a copy for each call and return, so that the processor predicts them apart
    body.jump_to_target()
    return body.finish(f"step.{number}")


def _outcomes() -> str:
    failing, jumping, leaving = Function(), Function(), Function()
    C.invoke(failing, control.backtrack)
    failing.jump_to_target()
    jumping.jump_to_target()
    C.invoke(leaving, store_registers)
    leaving.end("ret void")
    return (
        failing.finish("on_fail")
        + jumping.finish(C.ON_JUMP, "dso_local")
        + leaving.finish(C.ON_EXIT, "dso_local")
    )


def _entrances() -> str:
    at_label, resuming, sampling = Function(C.PASSED), Function(C.PASSED), Function()
    at_label.label()
    resuming.branch(resuming.ask(profile.count_miss), "sample", "plain")
    resuming.start("sample")
    resuming.go_on("@sample")
    resuming.start("plain")
    resuming.step(resuming.target())
    sampling.branch(sampling.ask(profile.sample_label, sampling.target()), "sample", "done")
    sampling.start("sample")
    sampling.go_on("@sample", sampling.start_of(sampling.target()))
    sampling.start("done")
    sampling.go_on(f"@{C.ON_JUMP}")
    public = at_label.finish(C.INTERPRET, "dso_local") + resuming.finish(C.RESUME, "dso_local")
    return public + sampling.finish(C.SAMPLE, "dso_local")


def _sampler() -> str:
    body = Function()
    pc, result = Value(INT, "%in.target"), body.allocate(INT)
    opcode = body.compute(INT, f"and {body.read(pc)}, {(1 << STEP_SHIFT) - 1}")
    body.switch(opcode, {each.opcode: f"op.{each.opcode}" for each in INSTRUCTIONS}, "op.0")
    for each in INSTRUCTIONS:
        body.start(f"op.{each.opcode}")
        call = sampling_copy(each.function, each.opcode).call([C.STATE, *map(str, body.operands(pc, each))])
        outcome = body.compute(INT, call)
        is_next = body.compute(BOOL, f"icmp eq {outcome}, {L.NEXT}")
        body.emit(f"store {body.compute(INT, f'select {is_next}, i64 {each.size}, {outcome}')}, ptr {result}")
        body.jump("done")
    body.start("done")
    body.emit(signature_of(profile.sample_instruction).call(["ptr %m", str(pc)]))
    outcome = C.load(body, result)
    body.switch(outcome, {L.FAIL: "fail", L.JUMP: "jump", L.EXIT: "exit"}, "place")
    body.start("place")
    body.go_on("@sample", body.compute(INT, f"add {pc}, {outcome.text}"))
    body.start("fail")
    C.invoke(body, control.backtrack)
    body.start("jump")
    body.go_on(f"@{C.SAMPLE}")
    body.start("exit")
    body.go_on(f"@{C.ON_EXIT}")
    return body.finish("sample")


def _enter() -> str:
    body = Body()
    body.emit(f"%r = alloca [{len(Registers.FIELDS)} x i64]")
    body.emit(f"%x = getelementptr i8, ptr %m, i64 {L.X}")
    C.invoke(body, load_registers)
    C.pass_control(body, C.target_code(body).text, C.PASSED, "notail call")
    return body.define(signature_of(enter).heading().replace("alwaysinline", "noinline"))


def definitions() -> str:
    listed = ", ".join(f"ptr @step.{number}" for number in steps().values())
    table = f"@steps = internal constant [{len(steps())} x ptr] [{listed}]\n"
    functions = "".join(_step(number, opcodes) for opcodes, number in steps().items())
    return table + functions + _outcomes() + _entrances() + _sampler() + _enter()
