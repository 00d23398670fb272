"""The templates as LLVM IR: a function for each, in which operands and places are undefined symbols."""

from __future__ import annotations

from collections.abc import Collection, Iterator

from fcp_orpar.compiler.inlined import NUMBER_TESTS, ORDER_TESTS, TYPE_TESTS
from fcp_orpar.machine import layout as L
from fcp_orpar.machine import profile
from fcp_orpar.machine.instructions import INSTRUCTIONS, Instruction, arithmetic, control, tests
from fcp_orpar.machine.primitives.definition import PRIMITIVES
from fcp_orpar.native import convention as C
from fcp_orpar.native import llvm
from fcp_orpar.native.interpreter import SOME_PLACE, Function
from fcp_orpar.native.ir import BOOL, INT, Value
from fcp_orpar.native.patching.forms import ENTRY, name_of

PREFIX = "template."
PLACES = ("next", "place", "fail")
_RUNS = 1_000_000
# These move cold blocks out, but only of functions that are given a count of runs.
_SPLITTING = (f"-mfs-count-threshold={_RUNS // 100}", "-mfs-psi-cutoff=0", "-enable-split-machine-functions")

# The values of a `Choice` operand that have templates of their own.
_CHOICES: dict[object, Collection[int]] = {
    arithmetic.operate: arithmetic.QUICK_OPERATIONS,
    arithmetic.test_numbers: NUMBER_TESTS.values(),
    tests.test_order: ORDER_TESTS.values(),
    tests.test_kind: TYPE_TESTS.values(),
    tests.test_identical: (0, 1),
    control.primitive: range(len(PRIMITIVES)),
}
_METADATA = f"""
!20 = !{{i64 {-(1 << 31)}, i64 {(1 << 31) - 1}}}
!21 = !{{i64 -1, i64 -1}}
!22 = !{{!"function_entry_count", i64 {_RUNS}}}
"""


class _Template(Function):
    def hole(self, position: int) -> Value:
        return self.compute(INT, f"ptrtoint ptr @narrow.{position} to i64")

    def wide_hole(self, position: int) -> Value:
        """It is hidden from LLVM, which would fold it into an address as 32 bits."""
        symbol = self.compute(INT, f"ptrtoint ptr @wide.{position} to i64")
        return self.compute(INT, f'call i64 asm "", "=r,0"({symbol}) nounwind willreturn memory(none)')

    def operand(self, position: int, kind: str, fixed: int | None, is_wide: bool) -> Value:
        if kind == "Place":
            return SOME_PLACE
        if kind == "Choice" and fixed is not None:
            return Value(INT, str(fixed))
        if kind == "Reg":  # the hole is for 8 times its number, which then folds into the address
            return self.compute(INT, f"ashr exact {self.hole(position)}, 3")
        return self.wide_hole(position) if is_wide and kind in ("int", "Choice") else self.hole(position)

    def go_to(self, symbol: str) -> None:
        if symbol == "next":  # keep it one plain jump, which can be dropped if it comes last
            self.emit('call void asm sideeffect "", ""() convergent')
        self.go_on(f"@{symbol}", C.UNUSED)

    def named(self, name: str) -> str:
        return self.define(f'{C.heading(PREFIX + name)} "no-jump-tables"="true" "no-builtins" !prof !22')


def _instruction(instruction: Instruction, fixed: int | None, is_wide: bool) -> str:
    body = _Template()
    operands = [body.operand(*each, fixed, is_wide) for each in enumerate(instruction.operands)]
    outcome = C.invoke(body, instruction.function, *operands)
    body.switch(outcome, {L.NEXT: "next", L.FAIL: "fail", L.JUMP: "jump", L.EXIT: "exit"}, "place")
    for place in PLACES:
        body.start(place)
        body.go_to(place)
    body.start("exit")
    body.go_on(f"@{C.ON_EXIT}")
    body.start("jump")
    if instruction.ends:
        has_arguments = instruction.function not in (control.proceed, control.backtrack)
        C.pass_control(body, C.target_code(body).text, C.PASSED * has_arguments)
    else:
        body.go_on(f"@{C.ON_JUMP}")
    return body.named(name_of(instruction.function.__name__, fixed, is_wide))


def _entry(arguments: int) -> str:
    body = _Template(arguments)
    label = body.hole(0)
    is_due = body.compute(BOOL, f"call i1 @llvm.expect.i1({body.ask(profile.count_visit, label)}, i1 false)")
    body.branch(is_due, "sample", "plain")
    body.start("sample")
    body.go_on(f"@{C.SAMPLE}", label)
    body.start("plain")
    body.go_to("next")
    return body.named(name_of(ENTRY, arguments, False))


def _variants(instruction: Instruction) -> Iterator[tuple[int | None, bool]]:
    choices: list[int | None] = [*_CHOICES.get(instruction.function, ())]
    widths = [True] if "site" in instruction.function.__annotations__ else [False, True]
    for fixed in choices if instruction.function is control.primitive else [*choices, None]:
        may_be_wide = "int" in instruction.operands or (fixed is None and "Choice" in instruction.operands)
        yield from ((fixed, is_wide) for is_wide in widths if may_be_wide or not is_wide)


def _definitions() -> str:
    lines = [f"declare dso_local {C.heading(symbol)}" for symbol in (*PLACES, *C.CONTINUATIONS)]
    for position in range(max(len(each.operands) for each in INSTRUCTIONS)):
        lines.append(f"@narrow.{position} = extern_weak hidden global i8, !absolute_symbol !20")
        lines.append(f"@wide.{position} = extern_weak hidden global i8, !absolute_symbol !21")
    lines += map(_entry, range(C.PASSED + 1))
    lines += [_instruction(each, *variant) for each in INSTRUCTIONS for variant in _variants(each)]
    return "\n".join([*lines, _METADATA])


def object_file(kernels: str) -> bytes:
    """`kernels` defines the instructions."""
    llvm.set_options(_SPLITTING)
    names = [
        name_of(each.function.__name__, *variant) for each in INSTRUCTIONS for variant in _variants(each)
    ]
    names += [name_of(ENTRY, arguments, False) for arguments in range(C.PASSED + 1)]
    return llvm.machine_code(kernels + _definitions(), {PREFIX + name for name in names})
