"""A small writer of LLVM IR text. llvmlite's own builder is several times slower."""

from __future__ import annotations

from typing import NamedTuple

INT = "i64"
BOOL = "i1"
FLOAT = "double"
POINTER = "ptr"
VOID = "void"

# Three kinds of memory that never overlap, so that LLVM can keep one in registers across the others.
AREA = "!tbaa !4"
REGISTER = "!tbaa !5"
ARGUMENT = "!tbaa !6"
EXPECTED = {True: "!prof !7", False: "!prof !8"}
METADATA = """
!0 = !{!"machine"}
!1 = !{!"area", !0}
!2 = !{!"register", !0}
!3 = !{!"argument", !0}
!4 = !{!1, !1, i64 0}
!5 = !{!2, !2, i64 0}
!6 = !{!3, !3, i64 0}
!7 = !{!"branch_weights", i32 100000, i32 1}
!8 = !{!"branch_weights", i32 1, i32 100000}
"""


class Value(NamedTuple):
    type: str
    text: str

    def __str__(self) -> str:
        return f"{self.type} {self.text}"


class Body:
    """The blocks of one function."""

    def __init__(self) -> None:
        self._allocations: list[str] = []
        self._lines: list[str] = []
        self._names = 0
        self.open = True  # the current block has no terminator yet

    def fresh(self, stem: str) -> str:
        self._names += 1
        return f"{stem}.{self._names}"

    def emit(self, line: str) -> None:
        self._lines.append(line)

    def compute(self, kind: str, expression: str) -> Value:
        name = self.fresh("%t")
        self._lines.append(f"{name} = {expression}")
        return Value(kind, name)

    def allocate(self, kind: str) -> str:
        name = self.fresh("%v")
        self._allocations.append(f"{name} = alloca {kind}")
        return name

    def word(self, base: str, offset: int | str) -> str:
        return self.compute(POINTER, f"getelementptr inbounds i8, ptr {base}, i64 {offset}").text

    def end(self, terminator: str) -> None:
        self._lines.append(terminator)
        self.open = False

    def jump(self, block: str) -> None:
        if self.open:
            self.end(f"br label %{block}")

    def branch(self, condition: Value, yes: str, no: str) -> None:
        self.end(f"br {condition}, label %{yes}, label %{no}")

    def switch(self, value: Value, cases: dict[int, str], default: str) -> None:
        listed = " ".join(f"i64 {case}, label %{block}" for case, block in cases.items())
        self.end(f"switch {value}, label %{default} [{listed}]")

    def start(self, block: str) -> None:
        """Begin a block, falling into it from an open one."""
        self.jump(block)
        self._lines.append(f"{block}:")
        self.open = True

    def define(self, signature: str) -> str:
        return "\n".join([f"define {signature} {{", *self._allocations, *self._lines, "}", ""])
