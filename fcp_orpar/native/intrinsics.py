"""The LLVM bodies of the kernel language's intrinsics."""

from __future__ import annotations

from fcp_orpar.machine.numbers.arithmetic import HOST_FUNCTION
from fcp_orpar.machine.standby import CLOCK_FUNCTION
from fcp_orpar.native.ir import AREA

_AT_ADDRESS = "%p = getelementptr inbounds i8, ptr %m, i64 %a.address\n"
_OF_ONE_FLOAT = "sqrt sin cos tan asin acos atan sinh cosh tanh exp log log2 log10"


def _overflows(operation: str) -> str:
    pair = f"%p = call {{i64, i1}} @llvm.{operation}.with.overflow.i64(i64 %a.a, i64 %a.b)"
    return f"{pair}\n%r = extractvalue {{i64, i1}} %p, 1\nret i1 %r"


def _integer(expression: str) -> str:
    return f"%r = {expression}\nret i64 %r"


def _float(expression: str) -> str:
    return f"%r = {expression}\nret double %r"


BODIES = {
    "add_overflows": _overflows("sadd"),
    "subtract_overflows": _overflows("ssub"),
    "multiply_overflows": _overflows("smul"),
    "wrapping_multiply": _integer("mul i64 %a.a, %a.b"),
    "wrapping_add": _integer("add i64 %a.a, %a.b"),
    "multiply_high": (
        "%x = zext i64 %a.a to i128\n%y = zext i64 %a.b to i128\n%p = mul i128 %x, %y\n"
        "%h = lshr i128 %p, 64\n" + _integer("trunc i128 %h to i64")
    ),
    "leading_zeros": _integer("call i64 @llvm.ctlz.i64(i64 %a.word, i1 false)"),
    "quotient": _integer("sdiv i64 %a.a, %a.b"),
    "remainder": _integer("srem i64 %a.a, %a.b"),
    "trailing_zeros": _integer("call i64 @llvm.cttz.i64(i64 %a.word, i1 false)"),
    "count_ones": _integer("call i64 @llvm.ctpop.i64(i64 %a.word)"),
    "bits_of_float": _integer("bitcast double %a.value to i64"),
    "float_of_bits": _float("bitcast i64 %a.bits to double"),
    **{name: _float(f"call double @llvm.{name}.f64(double %a.value)") for name in _OF_ONE_FLOAT.split()},
    "atan2": _float("call double @llvm.atan2.f64(double %a.a, double %a.b)"),
    "power": _float("call double @llvm.pow.f64(double %a.a, double %a.b)"),
    "read_half": f"{_AT_ADDRESS}%h = load i32, ptr %p, {AREA}\n" + _integer("zext i32 %h to i64"),
    "write_half": f"{_AT_ADDRESS}%h = trunc i64 %a.value to i32\nstore i32 %h, ptr %p, {AREA}\nret void",
    "prefetch": f"{_AT_ADDRESS}call void @llvm.prefetch.p0(ptr %p, i32 0, i32 3, i32 1)\nret void",
    "call_entry": (
        "%p = getelementptr i8, ptr %m, i64 %a.unit\n%f = load ptr, ptr %p\n"
        + _integer("call i64 %f(ptr %m, i64 %a.operation, i64 %a.a, i64 %a.b, i64 %a.c, i64 %a.d)")
    ),
    "read_clock": (
        f"%p = getelementptr i8, ptr %m, i64 {CLOCK_FUNCTION}\n%f = load ptr, ptr %p\n"
        "%t = getelementptr i8, ptr %m, i64 %a.place\n%c = trunc i64 %a.clock to i32\n"
        "call i32 %f(i32 %c, ptr %t)\nret void"
    ),
    "call_host": (
        f"%p = getelementptr i8, ptr %m, i64 {HOST_FUNCTION}\n%f = load ptr, ptr %p\ncall void %f()\nret void"
    ),
}
