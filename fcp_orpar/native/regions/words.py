"""What an instruction is given in place of its memory, its registers and the words in them."""

from __future__ import annotations

import struct
from collections.abc import Callable
from typing import Any

from fcp_orpar.native.regions.function import Sum, Value
from fcp_orpar.native.regions.stores import Stores
from fcp_orpar.native.regions.values import FOLDS, Condition, TagTest


class Undecided(Exception):
    """A constant is needed, and the value is not known."""


class Run(Stores):
    """What the words need of the run that they are in."""

    is_binding = False

    def decide(self, test: Test, site: str, is_rare: bool) -> bool:
        raise NotImplementedError

    def wrap(self, value: Value) -> Any:
        value = self.resolved(value)
        return value if isinstance(value, int) else Word(self, value)

    def test(self, condition: bool | Condition, negated: bool = False) -> Any:
        return condition != negated if isinstance(condition, bool) else Test(self, condition, negated)


def unwrap(word: Any) -> Value:
    return word if isinstance(word, int) else word.value


class Test:
    __slots__ = ("condition", "negated", "run")

    def __init__(self, run: Run, condition: Condition, negated: bool) -> None:
        self.run, self.condition, self.negated = run, condition, negated

    def __bool__(self) -> bool:
        return self.run.decide(self, "", False)

    def __eq__(self, other: object) -> Any:
        return Test(self.run, self.condition, self.negated == bool(other))

    def __ne__(self, other: object) -> Any:
        return self == (not other)


def _operator(operation: str, reflected: bool = False) -> Callable[[Word, Any], Any]:
    return lambda word, other: word.combine(operation, other, reflected)


def _comparer(kind: str, swapped: bool, negated: bool) -> Callable[[Word, Any], Any]:
    return lambda word, other: word.compare(kind, other, swapped, negated)


class Word:
    __slots__ = ("_value", "run")

    def __init__(self, run: Run, value: Sum) -> None:
        self.run, self._value = run, value

    @property
    def value(self) -> Value:
        return self._value

    def combine(self, operation: str, other: Any, reflected: bool) -> Any:
        if operation == "and" and isinstance(other, int) and 0 <= other <= 7:
            name, offset = self._value
            table = [tag + offset & other for tag in range(8)]
            return OfTag.make(self.run, name, table, lambda: self.run.apply("and", self._value, other))
        return self.run.wrap(self.applied(operation, other, reflected))

    def applied(self, operation: str, other: Any, reflected: bool) -> Value:
        return self.run.apply(operation, *(self.value, unwrap(other))[:: -1 if reflected else 1])

    def compare(self, kind: str, other: Any, swapped: bool, negated: bool) -> Any:
        return self.run.test(
            self.run.compare(kind, *(self.value, unwrap(other))[:: -1 if swapped else 1]), negated
        )

    def __index__(self) -> int:
        raise Undecided

    def __neg__(self) -> Any:
        return 0 - self

    def __invert__(self) -> Any:
        return self ^ -1

    __add__, __radd__ = _operator("add"), _operator("add", True)
    __sub__, __rsub__ = _operator("sub"), _operator("sub", True)
    __mul__, __rmul__ = _operator("mul"), _operator("mul", True)
    __and__, __rand__ = _operator("and"), _operator("and", True)
    __or__, __ror__ = _operator("or"), _operator("or", True)
    __xor__, __rxor__ = _operator("xor"), _operator("xor", True)
    __lshift__, __rlshift__ = _operator("shl"), _operator("shl", True)
    __rshift__, __rrshift__ = _operator("ashr"), _operator("ashr", True)
    __eq__, __ne__ = _comparer("eq", False, False), _comparer("eq", False, True)
    __lt__, __ge__ = _comparer("slt", False, False), _comparer("slt", False, True)
    __gt__, __le__ = _comparer("slt", True, False), _comparer("slt", True, True)


class OfTag(Word):
    """A word that depends only on another's tag. A test of it tells what that tag may be."""

    __slots__ = ("_compute", "_table")

    def __init__(self, run: Run, name: str, table: list[int], compute: Callable[[], Value]) -> None:
        super().__init__(run, (name, 0))
        self._table, self._compute = table, compute

    @staticmethod
    def make(run: Run, name: str, table: list[int], compute: Callable[[], Value]) -> Any:
        tags = run.tags_of((name, 0))
        possible = {table[tag] for tag in range(8) if tags >> tag & 1}
        return possible.pop() if len(possible) == 1 else OfTag(run, name, table, compute)

    @property
    def value(self) -> Value:
        return self._compute()

    def combine(self, operation: str, other: Any, reflected: bool) -> Any:
        if not isinstance(other, int):
            return self.run.wrap(self.applied(operation, other, reflected))
        fold = FOLDS[operation]
        table = [fold(other, each) if reflected else fold(each, other) for each in self._table]
        return OfTag.make(self.run, self._value[0], table, lambda: self.applied(operation, other, reflected))

    def compare(self, kind: str, other: Any, swapped: bool, negated: bool) -> Any:
        if not isinstance(other, int):
            return super().compare(kind, other, swapped, negated)
        tags = 0
        for tag, each in enumerate(self._table):
            tags |= (each == other if kind == "eq" else other < each if swapped else each < other) << tag
        return Test(self.run, TagTest(self._value[0], tags), negated)


def _float_operator(operation: str, reflected: bool = False) -> Callable[[Real, Any], Any]:
    def apply(real: Real, other: Any) -> Any:
        a, b = (real.text, float_text(other))[:: -1 if reflected else 1]
        result = real.run.pure(f"{operation} double {a}, {b}")
        return real.run.test(result) if operation.startswith("fcmp") else Real(real.run, result)

    return apply


def float_text(real: Any) -> str:
    return "0x" + struct.pack(">d", real).hex() if isinstance(real, float) else str(real.text)


class Real:
    __slots__ = ("run", "text")

    def __init__(self, run: Run, text: str) -> None:
        self.run, self.text = run, text

    __add__, __radd__ = _float_operator("fadd"), _float_operator("fadd", True)
    __sub__, __rsub__ = _float_operator("fsub"), _float_operator("fsub", True)
    __mul__, __rmul__ = _float_operator("fmul"), _float_operator("fmul", True)
    __truediv__, __rtruediv__ = _float_operator("fdiv"), _float_operator("fdiv", True)
    __eq__, __ne__ = _float_operator("fcmp oeq"), _float_operator("fcmp une")
    __lt__, __le__ = _float_operator("fcmp olt"), _float_operator("fcmp ole")
    __gt__, __ge__ = _float_operator("fcmp ogt"), _float_operator("fcmp oge")


class Memory:
    __slots__ = ("run",)

    def __init__(self, run: Run) -> None:
        self.run = run

    def __getitem__(self, address: Any) -> Any:
        at = unwrap(address)
        return self.run.wrap(self.run.load(("", at) if isinstance(at, int) else at))

    def __setitem__(self, address: Any, word: Any) -> None:
        at = unwrap(address)
        self.run.store(("", at) if isinstance(at, int) else at, unwrap(word), self.run.is_binding)


class _Arguments:
    __slots__ = ("_run",)

    def __init__(self, run: Run) -> None:
        self._run = run

    def __getitem__(self, number: Any) -> Any:
        return self._run.wrap(self._run.state.registers.get(number.__index__(), 0))

    def __setitem__(self, number: Any, word: Any) -> None:
        self._run.state.registers[number.__index__()] = unwrap(word)


def _register(name: str) -> property:
    return property(
        lambda r: r.run.wrap(r.run.state.registers[name]),
        lambda r, word: r.run.set_register(name, unwrap(word)),
    )


class Registers:
    __slots__ = ("run", "x")

    def __init__(self, run: Run) -> None:
        self.run, self.x = run, _Arguments(run)

    h, tr, e, b, fuel, target = map(_register, ("h", "tr", "e", "b", "fuel", "target"))
