"""Lowering kernels from Python's `ast` to LLVM IR. `machine.kernel` defines the subset."""

from __future__ import annotations

import ast
import builtins
import inspect
import struct
from collections.abc import Callable
from typing import Any, NoReturn

from fcp_orpar.machine import kernel as K
from fcp_orpar.machine import layout as L
from fcp_orpar.machine import profile
from fcp_orpar.native import ir
from fcp_orpar.native.ir import BOOL, FLOAT, INT, VOID, Body, Value
from fcp_orpar.native.signatures import Kernel, Signature, sampling_copy, signature_of
from fcp_orpar.native.sources import definition_of, site_of

_INTEGER_OPERATIONS = {
    ast.Add: "add",
    ast.Sub: "sub",
    ast.Mult: "mul",
    ast.BitAnd: "and",
    ast.BitOr: "or",
    ast.BitXor: "xor",
    ast.LShift: "shl",
    ast.RShift: "ashr",
}
_FLOAT_OPERATIONS = {ast.Add: "fadd", ast.Sub: "fsub", ast.Mult: "fmul", ast.Div: "fdiv"}
_COMPARISONS = {
    ast.Eq: ("eq", "oeq"),
    ast.NotEq: ("ne", "une"),
    ast.Lt: ("slt", "olt"),
    ast.LtE: ("sle", "ole"),
    ast.Gt: ("sgt", "ogt"),
    ast.GtE: ("sge", "oge"),
}
_HINTS = (K.likely, K.unlikely, K.rarely)
_NOTED_TESTS = 62


class KernelError(Exception):
    """A kernel steps outside the subset."""


class Sampling:
    """The tests of one instruction and of the kernels that it inlines, with their bits in the profile."""

    def __init__(self, opcode: int) -> None:
        self.opcode = opcode
        self.bits: dict[str, int] = {}

    def bit(self, site: str) -> int:
        return self.bits.setdefault(site, 1 << len(self.bits) % _NOTED_TESTS)


def _literal(value: bool | int | float) -> Value:
    if isinstance(value, bool):
        return Value(BOOL, str(value).lower())
    if isinstance(value, float):
        return Value(FLOAT, "0x" + struct.pack(">d", value).hex())
    return Value(INT, str(value))


class _Expressions:
    def __init__(self, function: Kernel, callees: list[Kernel], sampling: Sampling | None) -> None:
        self.function = function
        self.sampling = sampling
        self.callees = callees
        self.body = Body()
        self.variables: dict[str, Value] = {}

    def refuse(self, node: ast.AST, why: str) -> NoReturn:
        line = getattr(node, "lineno", 0)
        raise KernelError(f"{self.function.__code__.co_filename}:{line}: {why}: {ast.unparse(node)}")

    def outside(self, node: ast.expr) -> Any:
        """The module-level object that a name or dotted name stands for, if any."""
        if isinstance(node, ast.Name) and node.id not in self.function.__code__.co_varnames:
            return self.function.__globals__.get(node.id, getattr(builtins, node.id, None))
        if isinstance(node, ast.Attribute) and inspect.ismodule(module := self.outside(node.value)):
            return getattr(module, node.attr, None)
        return None

    def typed(self, node: ast.expr, kind: str) -> Value:
        value = self.value(node)
        if value.type != kind:
            self.refuse(node, f"{kind} is needed, not {value.type}")
        return value

    def value(self, node: ast.expr) -> Value:
        constant = node.value if isinstance(node, ast.Constant) else self.outside(node)
        if isinstance(constant, int | float):
            return _literal(constant)
        match node:
            case ast.Name() | ast.Attribute() | ast.Subscript():
                kind, pointer = self.place(node)
                return self.body.compute(kind, f"load {kind}, ptr {pointer}")
            case ast.BinOp(left, operator, right):
                return self.binary(node, operator, self.value(left), right)
            case ast.UnaryOp():
                return self.unary(node)
            case ast.Compare(left, [operator], [right]) if type(operator) in _COMPARISONS:
                a = self.value(left)
                b = self.typed(right, a.type)
                on_integers, on_floats = _COMPARISONS[type(operator)]
                test = f"fcmp {on_floats}" if a.type == FLOAT else f"icmp {on_integers}"
                return self.body.compute(BOOL, f"{test} {a}, {b.text}")
            case ast.BoolOp():
                return self.choose(node, ast.Constant(True), ast.Constant(False))
            case ast.IfExp(test, yes, no):
                return self.choose(test, yes, no)
            case ast.Call(keywords=[]):
                return self.call(node)
        self.refuse(node, "not in the kernel language")

    def place(self, node: ast.expr) -> tuple[str, str]:
        """The type at a place, and the pointer to it with any metadata."""
        match node:
            case ast.Name(name) if name in self.variables:
                return self.variables[name]
            case ast.Attribute(ast.Name("r"), field) if field in K.Registers.FIELDS:
                return INT, self.body.word("%r", 8 * K.Registers.FIELDS.index(field))
            case ast.Subscript(ast.Attribute(ast.Name("r"), "x"), number):
                index = self.typed(number, INT)
                return INT, self.body.compute(ir.POINTER, f"getelementptr inbounds i64, ptr %x, {index}").text
            case ast.Subscript(ast.Name("m"), address):
                named = self.outside(address)
                kind = ir.REGISTER if isinstance(named, int) and named < L.X else ir.AREA
                return INT, f"{self.body.word('%m', self.typed(address, INT).text)}, {kind}"
        self.refuse(node, "not a variable, a register or memory")

    def binary(self, node: ast.AST, operator: ast.operator, a: Value, right: ast.expr) -> Value:
        b = self.typed(right, a.type)
        operation = {INT: _INTEGER_OPERATIONS, FLOAT: _FLOAT_OPERATIONS}.get(a.type, {}).get(type(operator))
        if operation is None:
            self.refuse(node, f"no such operation on {a.type}")
        return self.body.compute(a.type, f"{operation} {a}, {b.text}")

    def unary(self, node: ast.UnaryOp) -> Value:
        a = self.value(node.operand)
        forms = {
            (ast.Not, BOOL): f"xor {a}, true",
            (ast.Invert, INT): f"xor {a}, -1",
            (ast.USub, INT): f"sub i64 0, {a.text}",
            (ast.USub, FLOAT): f"fneg {a}",
        }
        for (operator, kind), form in forms.items():
            if isinstance(node.op, operator) and a.type == kind:
                return self.body.compute(kind, form)
        self.refuse(node, f"no such operation on {a.type}")

    def test(self, node: ast.expr, yes: str, no: str, expected: bool | None = None) -> None:
        """Branch on a condition. An expectation passes to each part that it says something about."""
        match node:
            case ast.BoolOp(operator, [*leading, last]):
                is_and = isinstance(operator, ast.And)
                for part in leading:
                    rest = self.body.fresh("rest")
                    blocks = (rest, no) if is_and else (yes, rest)
                    self.test(part, *blocks, expected if expected == is_and else None)
                    self.body.start(rest)
                self.test(last, yes, no, expected)
            case ast.UnaryOp(ast.Not(), operand):
                self.test(operand, no, yes, None if expected is None else not expected)
            case ast.Call(callee, [argument]) if self.outside(callee) in _HINTS:
                self.test(argument, yes, no, self.outside(callee) is K.likely)
            case _:
                condition = self.typed(node, BOOL)
                if self.sampling is not None:
                    self.note(condition, self.sampling.bit(site_of(self.function, node)))
                if expected is not None:
                    condition = self.body.compute(
                        BOOL, f"call i1 @llvm.expect.i1({condition}, {_literal(expected)})"
                    )
                self.body.branch(condition, yes, no)

    def note(self, condition: Value, bit: int) -> None:
        for word, choices in ((profile.HELD, f"{bit}, i64 0"), (profile.FAILED, f"0, i64 {bit}")):
            pointer = self.body.word("%m", word)
            bits = self.body.compute(INT, f"select {condition}, i64 {choices}")
            old = self.body.compute(INT, f"load i64, ptr {pointer}, {ir.REGISTER}")
            self.body.emit(
                f"store {self.body.compute(INT, f'or {old}, {bits.text}')}, ptr {pointer}, {ir.REGISTER}"
            )

    def signature_of(self, function: Kernel) -> Signature:
        if self.sampling is None or K.LINKAGE[function] is not K.Linkage.INLINE:
            return signature_of(function)
        return sampling_copy(function, self.sampling.opcode)

    def choose(self, condition: ast.expr, yes: ast.expr, no: ast.expr) -> Value:
        first, second, join = (self.body.fresh(stem) for stem in ("yes", "no", "join"))
        self.test(condition, first, second)
        self.body.start(first)
        value = self.value(yes)
        slot = self.body.allocate(value.type)
        self.body.emit(f"store {value}, ptr {slot}")
        self.body.jump(join)
        self.body.start(second)
        self.body.emit(f"store {self.typed(no, value.type)}, ptr {slot}")
        self.body.start(join)
        return self.body.compute(value.type, f"load {value.type}, ptr {slot}")

    def call(self, node: ast.Call) -> Value:
        callee = self.outside(node.func)
        if callee in (min, max) and len(node.args) == 2:
            a, b = (self.typed(argument, INT) for argument in node.args)
            return self.body.compute(INT, f"call i64 @llvm.s{callee.__name__}.i64({a}, {b})")
        if callee is int and len(node.args) == 1:
            return self.body.compute(INT, f"fptosi {self.typed(node.args[0], FLOAT)} to i64")
        if callee is float and len(node.args) == 1:
            return self.body.compute(FLOAT, f"sitofp {self.typed(node.args[0], INT)} to double")
        if callee is K.apply:
            return self.apply(node)
        if callee not in K.LINKAGE or callee in _HINTS:
            self.refuse(node, "not a kernel")
        signature = signature_of(callee)
        if len(node.args) != len(signature.parameters):
            self.refuse(node, "wrong number of arguments")
        pairs = zip(node.args, signature.parameters.values(), strict=True)
        return self.invoke(callee, [self.argument(argument, kind) for argument, kind in pairs])

    def argument(self, node: ast.expr, kind: str) -> str:
        if kind not in Signature.STATE:
            return str(self.typed(node, kind))
        if ast.unparse(node) != kind:
            self.refuse(node, f"{kind} is needed")
        return Signature.STATE[kind]

    def invoke(self, callee: Kernel, arguments: list[str]) -> Value:
        self.callees.append(callee)
        signature = self.signature_of(callee)
        if signature.result != VOID:
            return self.body.compute(signature.result, signature.call(arguments))
        self.body.emit(signature.call(arguments))
        return Value(VOID, "")

    def apply(self, node: ast.Call) -> Value:
        table: list[Callable[..., int]] = self.outside(node.args[0])
        index = self.typed(node.args[1], INT)
        arguments = [
            self.argument(node.args[2], "m"),
            *(str(self.typed(each, INT)) for each in node.args[3:]),
        ]
        slot = self.body.allocate(INT)
        blocks = {number: self.body.fresh("case") for number in range(len(table))}
        join = self.body.fresh("join")
        self.body.switch(index, blocks, blocks[0])
        for number, callee in enumerate(table):
            self.body.start(blocks[number])
            self.body.emit(
                f"store {self.invoke(callee, arguments[: callee.__code__.co_argcount])}, ptr {slot}"
            )
            self.body.jump(join)
        self.body.start(join)
        return self.body.compute(INT, f"load i64, ptr {slot}")


class _Statements(_Expressions):
    def __init__(self, function: Kernel, callees: list[Kernel], sampling: Sampling | None) -> None:
        super().__init__(function, callees, sampling)
        self.signature = self.signature_of(function)
        self.loops: list[tuple[str, str]] = []  # where `continue` and `break` go

    def block(self, statements: list[ast.stmt]) -> None:
        for statement in statements:
            if not self.body.open:
                self.refuse(statement, "unreachable")
            self.statement(statement)

    def statement(self, node: ast.stmt) -> None:
        match node:
            case ast.Pass() | ast.Expr(ast.Constant(str())):
                pass
            case ast.Expr(ast.Call() as call):
                self.value(call)
            case ast.Assign([target], value):
                self.assign(target, self.value(value))
            case ast.AugAssign(target, operator, operand):
                kind, pointer = self.place(target)
                old = self.body.compute(kind, f"load {kind}, ptr {pointer}")
                self.body.emit(f"store {self.binary(node, operator, old, operand)}, ptr {pointer}")
            case ast.If():
                self.conditional(node)
            case ast.While(condition, statements, []):
                top = self.body.fresh("while")
                self.body.start(top)
                self.loop(top, lambda inside, after: self.test(condition, inside, after), statements)
            case ast.For(ast.Name(), ast.Call(callee, [_, _, _]), _, []) if self.outside(callee) is range:
                self.counted_loop(node)
            case ast.Continue() | ast.Break():
                self.body.jump(self.loops[-1][isinstance(node, ast.Break)])
            case ast.Return(None) if self.signature.result == VOID:
                self.body.end("ret void")
            case ast.Return(ast.expr() as value):
                self.body.end(f"ret {self.typed(value, self.signature.result)}")
            case _:
                self.refuse(node, "not in the kernel language")

    def assign(self, target: ast.expr, value: Value) -> None:
        if isinstance(target, ast.Name) and target.id not in self.variables:
            self.variables[target.id] = Value(value.type, self.body.allocate(value.type))
        kind, pointer = self.place(target)
        if kind != value.type:
            self.refuse(target, f"it is {kind}, not {value.type}")
        self.body.emit(f"store {value}, ptr {pointer}")

    def conditional(self, node: ast.If) -> None:
        yes, no, join = (self.body.fresh(stem) for stem in ("then", "else", "join"))
        self.test(node.test, yes, no)
        joined = False
        for block, statements in ((yes, node.body), (no, node.orelse)):
            self.body.start(block)
            self.block(statements)
            joined |= self.body.open
            self.body.jump(join)
        if joined:
            self.body.start(join)

    def loop(self, again: str, test: Callable[[str, str], None], statements: list[ast.stmt]) -> None:
        inside, after = self.body.fresh("loop"), self.body.fresh("after")
        test(inside, after)
        self.body.start(inside)
        self.loops.append((again, after))
        self.block(statements)
        self.loops.pop()
        self.body.jump(again)
        self.body.start(after)

    def counted_loop(self, node: ast.For) -> None:
        assert isinstance(node.iter, ast.Call)
        first, last, stride = node.iter.args
        step = (
            self.outside(stride) if isinstance(stride, ast.Name | ast.Attribute) else ast.literal_eval(stride)
        )
        if not isinstance(step, int):
            self.refuse(stride, "the step must be a constant")
        counter = self.body.allocate(INT)
        self.body.emit(f"store {self.typed(first, INT)}, ptr {counter}")
        end = self.typed(last, INT)
        top = self.body.fresh("for")
        self.body.start(top)

        def test(inside: str, after: str) -> None:
            current = self.body.compute(INT, f"load i64, ptr {counter}")
            self.body.emit(f"store {self.body.compute(INT, f'add {current}, {step}')}, ptr {counter}")
            more = self.body.compute(BOOL, f"icmp {'slt' if step > 0 else 'sgt'} {current}, {end.text}")
            entered = self.body.fresh("entered")
            self.body.branch(more, entered, after)
            self.body.start(entered)
            self.assign(node.target, current)
            self.body.jump(inside)

        self.loop(top, test, node.body)


def lower(function: Kernel, callees: list[Kernel], sampling: Sampling | None = None) -> str:
    """The definition of a kernel. The kernels that it calls are added to `callees`."""
    lowering = _Statements(function, callees, sampling)
    for name, kind in lowering.signature.parameters.items():
        if kind not in Signature.STATE:
            lowering.assign(ast.Name(name), Value(kind, f"%a.{name}"))
    lowering.block(definition_of(function).body)
    if lowering.body.open:
        lowering.body.end("ret void" if lowering.signature.result == VOID else "unreachable")
    return lowering.body.define(lowering.signature.heading())
