"""Arithmetic on symbolic values, folded where what is known of them allows."""

from __future__ import annotations

import operator
from collections.abc import Callable
from typing import NamedTuple

from fcp_orpar.machine.kernel import wrapping_add
from fcp_orpar.native.regions.function import Area, Block, Function, State, Value

ANY_TAG = 255
FOLDS: dict[str, Callable[[int, int], int]] = {
    "add": operator.add,
    "sub": operator.sub,
    "mul": operator.mul,
    "and": operator.and_,
    "or": operator.or_,
    "xor": operator.xor,
    "shl": operator.lshift,
    "ashr": operator.rshift,
}


class Comparison(NamedTuple):
    kind: str  # `eq` or `slt`
    left: Value
    right: Value


class TagTest(NamedTuple):
    name: str
    tags: int  # those for which it holds


Condition = Comparison | TagTest | str  # or the name of an LLVM truth value


def _rotated(tags: int, by: int) -> int:
    by &= 7
    return (tags << by | tags >> 8 - by) & ANY_TAG


class Algebra:
    """Writes at the end of the path that `state` describes."""

    state: State

    def __init__(self, function: Function) -> None:
        self.function = function
        self._differences: dict[str, tuple[str, str]] = {}
        self._maxima: dict[str, tuple[Value, Value]] = {}

    def name(self) -> str:
        return self.function.name()

    def block(self) -> Block:
        return self.function.block()

    def emit(self, line: str) -> None:
        self.state.block.lines.append(line)

    def compute(self, expression: str) -> str:
        name = self.name()
        self.emit(f"{name} = {expression}")
        return name

    def pure(self, expression: str) -> str:
        known = self.state.known
        if expression not in known:
            known[expression] = self.compute(expression)
        return str(known[expression])

    def operand(self, value: Value) -> str:
        if isinstance(value, int):
            return str(value)
        return self.pure(f"add i64 {value[0]}, {value[1]}") if value[1] else value[0]

    def resolved(self, value: Value) -> Value:
        if isinstance(value, tuple) and value[0] in self.state.known:
            return int(self.state.known[value[0]] + value[1])
        return value

    def tags_of(self, value: Value) -> int:
        if isinstance(value, int):
            return 1 << (value & 7)
        return _rotated(self.state.tags.get(value[0], ANY_TAG), value[1])

    def tag_of(self, value: Value) -> int | None:
        tags = self.tags_of(value)
        return None if tags & (tags - 1) else tags.bit_length() - 1

    def limit_tags(self, value: Value, tags: int) -> None:
        if isinstance(value, tuple):
            self.state.tags[value[0]] = self.state.tags.get(value[0], ANY_TAG) & _rotated(tags, -value[1])

    def apply(self, operation: str, a: Value, b: Value) -> Value:
        if isinstance(a, int):
            if isinstance(b, int):
                return wrapping_add(FOLDS[operation](a, b), 0)
            if operation in ("add", "mul", "and", "or", "xor"):
                return self.apply(operation, b, a)
        elif isinstance(b, int):
            tag = self.tag_of(a)
            if operation in ("add", "sub"):
                return a[0], wrapping_add(a[1], b if operation == "add" else -b)
            if tag is not None and (b >> 3, operation) in ((0, "or"), (-1, "and")):
                return a[0], a[1] + FOLDS[operation](tag, b) - tag
        elif operation in ("add", "sub"):
            return self._sum(operation, a[0], b[0], wrapping_add(FOLDS[operation](a[1], b[1]), 0))
        result = (self.pure(f"{operation} i64 {self.operand(a)}, {self.operand(b)}"), 0)
        self._infer_tag(result, operation, a, b)
        return result

    def _sum(self, operation: str, a: str, b: str, offset: int) -> Value:
        """The depth is kept as a sum with the fuel, which a choice point takes away and adds again."""
        if operation == "sub" and a == b:
            return offset
        if operation == "add" and self._differences.get(a, ("", ""))[1] == b:
            return self._differences[a][0], offset
        name = self.pure(f"{operation} i64 {a}, {b}")
        if operation == "sub":
            self._differences[name] = (a, b)
        self._infer_tag((name, 0), operation, (a, 0), (b, 0))
        return name, offset

    def _infer_tag(self, result: Value, operation: str, a: Value, b: Value) -> None:
        left, right = self.tag_of(a), self.tag_of(b)
        if operation in ("shl", "ashr"):
            if operation == "shl" and isinstance(b, int) and b >= 3:
                self.limit_tags(result, 1)
        elif left is not None and right is not None:
            self.limit_tags(result, 1 << (FOLDS[operation](left, right) & 7))
        elif operation in ("and", "mul") and 0 in (left, right):
            self.limit_tags(result, 1)

    def extreme(self, which: str, a: Value, b: Value) -> Value:
        """`min` or `max`."""
        if which == "max" and isinstance(a, tuple) and a[1] >= 0 and b in self._maxima.get(a[0], ()):
            return a
        less = self.compare("slt", a, b)
        if isinstance(less, bool):
            return a if less == (which == "min") else b
        name = self.pure(f"call i64 @llvm.s{which}.i64(i64 {self.operand(a)}, i64 {self.operand(b)})")
        self.limit_tags((name, 0), self.tags_of(a) | self.tags_of(b))
        if which == "max" and isinstance(a, tuple) and self.function.area(a) is Area.ENVIRONMENTS:
            self._maxima[name] = (a, b)
            self.function.areas[name] = Area.ENVIRONMENTS
        return name, 0

    def compare(self, kind: str, a: Value, b: Value) -> bool | Comparison:
        a, b, known = self.resolved(a), self.resolved(b), self.state.known
        (left, i), (right, j) = (("", each) if isinstance(each, int) else each for each in (a, b))
        if left == right:
            return i == j if kind == "eq" else i < j
        if kind == "eq" and not self.tags_of(a) & self.tags_of(b):
            return False
        comparison = Comparison(kind, b, a) if kind == "eq" and left < right else Comparison(kind, a, b)
        if comparison in known:
            return bool(known[comparison])
        if known.get(("slt", b, a)) or known.get(("slt", a, b)):
            return False
        if kind == "slt" and (known.get(("eq", a, b)) or known.get(("eq", b, a))):
            return False
        if kind == "slt" and known.get(("slt", b, a)) is False and self.compare("eq", a, b) is False:
            return True
        if kind == "eq" and known.get(("slt", a, b)) is False and known.get(("slt", b, a)) is False:
            return True
        return comparison

    def outcome(self, condition: Condition) -> bool | None:
        """If it is known."""
        if isinstance(condition, TagTest):
            possible = self.state.tags.get(condition.name, ANY_TAG)
            return None if 0 != possible & condition.tags != possible else possible & condition.tags != 0
        decided = (
            self.compare(*condition)
            if isinstance(condition, Comparison)
            else self.state.known.get((condition,))
        )
        return decided if isinstance(decided, bool) else None

    def truth(self, condition: Condition) -> str:
        if isinstance(condition, str):
            return condition
        if isinstance(condition, Comparison):
            kind, a, b = condition
            return self.pure(f"icmp {kind} i64 {self.operand(a)}, {self.operand(b)}")
        possible, low = (
            self.state.tags.get(condition.name, ANY_TAG),
            self.pure(f"and i64 {condition.name}, 7"),
        )
        for test, tags in (("eq", possible & condition.tags), ("ne", possible & ~condition.tags)):
            if not tags & (tags - 1):
                return self.pure(f"icmp {test} i64 {low}, {tags.bit_length() - 1}")
        return self.pure(f"trunc i64 {self.pure(f'lshr i64 {condition.tags}, {low}')} to i1")

    def assume(self, condition: Condition, holds: bool) -> None:
        known = self.state.known
        if isinstance(condition, TagTest):
            self.limit_tags((condition.name, 0), condition.tags if holds else ANY_TAG & ~condition.tags)
        elif isinstance(condition, str):
            known[condition,] = holds
        else:
            known[condition] = holds
            kind, a, b = condition
            if kind == "eq" and holds:
                self.limit_tags(a, self.tags_of(b))
                self.limit_tags(b, self.tags_of(a))
                if isinstance(a, tuple) and isinstance(b, int):
                    known[a[0]] = b - a[1]
