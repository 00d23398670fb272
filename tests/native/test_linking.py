"""Our loader and LLVM's make the same objects do the same."""

import ctypes
import mmap

import pytest

from fcp_orpar.engine import libc
from fcp_orpar.native import linking, llvm

OURS = pytest.param(
    linking.Loader, marks=pytest.mark.skipif(not linking.target(), reason="it is for x86-64 Linux")
)
FIRST = """
@squares = private constant [4 x i64] [i64 0, i64 1, i64 4, i64 9]
@steps = private constant [2 x ptr] [ptr @square, ptr @power_of_two]
declare double @pow(double, double)

define i64 @square(i64 %n) noinline {
  %place = getelementptr i64, ptr @squares, i64 %n
  %square = load i64, ptr %place
  ret i64 %square
}
define i64 @power_of_two(i64 %n) noinline {
  %exponent = sitofp i64 %n to double
  %power = call double @pow(double 2.0, double %exponent) nobuiltin
  %whole = fptosi double %power to i64
  ret i64 %whole
}
define i64 @step(i64 %which, i64 %n) {
  %place = getelementptr ptr, ptr @steps, i64 %which
  %function = load ptr, ptr %place
  %result = call i64 %function(i64 %n)
  ret i64 %result
}
"""
LATER = """
declare i64 @square(i64)
declare i64 @power_of_two(i64)

define i64 @both(i64 %n) {
  %square = call i64 @square(i64 %n)
  %power = call i64 @power_of_two(i64 %square)
  ret i64 %power
}
define ptr @address() {
  ret ptr @square
}
"""


def load(loader, name, text, *symbols):
    return loader.load(name, llvm.machine_code(text, set(symbols)), symbols)


def call(address, *arguments):
    return ctypes.CFUNCTYPE(*[ctypes.c_int64] * (1 + len(arguments)))(address)(*arguments)


@pytest.mark.parametrize("kind", [OURS, llvm.Loader])
@pytest.mark.parametrize("gap", [0, 8 << 30], ids=["near", "far"])
def test_code_reaches_its_data_the_c_library_and_the_first_object(kind, gap, monkeypatch):
    if gap:  # large arenas, each used once, so that the two objects are beyond a call's reach
        monkeypatch.setattr(linking, "_ARENA", gap)
        real = mmap.mmap
        monkeypatch.setattr(mmap, "mmap", lambda file, size, flags: real(file, size, flags | libc.ZERO_PAGES))
    loader = kind()
    first = load(loader, "first", FIRST, "square", "power_of_two", "step")
    if gap:
        loader._end = 0
    later = load(loader, "later", LATER, "both", "address")
    assert [call(first["step"], 0, 3), call(first["step"], 1, 10), call(later["both"], 3)] == [9, 1024, 512]
    assert call(later["address"]) == first["square"]
