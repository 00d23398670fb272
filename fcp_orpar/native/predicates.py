"""The native tier as LLVM IR: a function for each label of a predicate.

Each instruction becomes a call of its one definition with constant operands, and the X registers
become local variables, so that inlining leaves only the work that this clause needs.
"""

from __future__ import annotations

from collections.abc import Iterator
from functools import cache
from inspect import isfunction

from fcp_orpar.machine import layout as L
from fcp_orpar.machine.instructions import control
from fcp_orpar.machine.instructions.code import Decoded, Unit
from fcp_orpar.machine.instructions.definition import jump
from fcp_orpar.machine.kernel import LINKAGE, Linkage
from fcp_orpar.native import convention as C
from fcp_orpar.native.ir import INT, METADATA, Body, Value
from fcp_orpar.native.signatures import Kernel, signature_of


def symbol(unit: Unit, label: int) -> str:
    return f"p{unit.key}.{label}"


@cache
def _may_jump(function: Kernel) -> bool:
    used = [function.__globals__.get(name) for name in function.__code__.co_names]
    return jump in used or any(
        _may_jump(each) for each in used if isfunction(each) and LINKAGE.get(each) is Linkage.INLINE
    )


def _successors(here: int, decoded: Decoded) -> Iterator[tuple[int, int | None]]:
    """Each outcome that stays in the predicate or backtracks, and where it leads."""
    if not decoded.instruction.ends:
        yield L.NEXT, here + decoded.instruction.size
    for place in decoded.operands_of("Place"):
        yield place, None if place == L.FAIL else here + place


def _jump(body: Body, unit: Unit, decoded: Decoded) -> None:
    arity = max(decoded.operands_of("Arity"), default=0)
    for number in range(C.PASSED, arity):
        body.emit(f"store {C.load(body, body.word('%x', 8 * number))}, ptr {C.in_memory(body, number)}")
    known = [label for label in decoded.operands_of("Label") if label in unit.entries]
    C.pass_control(body, f"@{symbol(unit, known[0])}" if known else C.target_code(body).text, arity)


def _function(unit: Unit, label: int, code: dict[int, Decoded], used: set[Kernel]) -> str:
    start, arity = unit.entries[label]
    registers = max(C.PASSED, arity, *(1 + reg for each in code.values() for reg in each.operands_of("Reg")))
    registers = max(registers, *(count for each in code.values() for count in each.operands_of("Arity")), 0)
    body = Body()
    body.emit(f"%x = alloca [{registers} x i64]")
    C.receive(body)
    for number in range(C.PASSED, arity):
        body.emit(f"store {C.load(body, C.in_memory(body, number))}, ptr {body.word('%x', 8 * number)}")
    pending, reached = [start], {start}
    while pending:
        here = pending.pop()
        decoded = code[here]
        used.add(decoded.instruction.function)
        body.start(f"at.{here}")
        outcome = C.invoke(
            body, decoded.instruction.function, *(Value(INT, str(o)) for o in decoded.operands)
        )
        successors = dict(_successors(here, decoded))
        cases = {code: "fail" if there is None else f"at.{there}" for code, there in successors.items()}
        if not _may_jump(decoded.instruction.function):
            body.switch(outcome, cases, "never")
        else:
            body.switch(outcome, {L.FAIL: "fail", **cases}, f"jump.{here}")
            body.start(f"jump.{here}")
            _jump(body, unit, decoded)
        fresh = {there for there in successors.values() if there is not None} - reached
        reached |= fresh
        pending += sorted(fresh, reverse=True)
    body.start("fail")
    C.invoke(body, control.backtrack)
    C.pass_control(body, C.target_code(body).text, 0)
    body.start("never")
    body.end("unreachable")
    return body.define(f"dso_local {C.heading(symbol(unit, label))}")


def module(unit: Unit) -> str:
    code = unit.decode()
    used: set[Kernel] = {control.backtrack}
    functions = [_function(unit, label, code, used) for label in unit.entries]
    declarations = [f"declare {signature_of(function).heading()}" for function in used]
    return "\n".join([*functions, *sorted(declarations), METADATA])
