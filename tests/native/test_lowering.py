"""A kernel means the same as machine code as it does under CPython, or it is refused."""

import ctypes
import importlib.util
import itertools
import mmap
import re

import pytest

from fcp_orpar.machine.kernel import WORD_MAX, WORD_MIN, Memory, StrayAccess
from fcp_orpar.native import llvm
from fcp_orpar.native.building import lower_all
from fcp_orpar.native.lowering import KernelError
from fcp_orpar.native.signatures import symbol_of

PRELUDE = """\
from __future__ import annotations
from fcp_orpar.machine import areas as A, layout as L, registers as R
from fcp_orpar.machine.kernel import *
from fcp_orpar.machine.numbers.libm import *
STEP = -2
HALF = 0.5
@inline
def twice(m: Memory, a: int) -> int:
    return 2 * a
@rare
def difference(m: Memory, a: int, b: int) -> int:
    return a - b
@kernel
def bump(m: Memory) -> bool:
    m[8192] += 1
    return m[8192] > 1
@kernel
def clear(m: Memory, a: int) -> None:
    if a < 0:
        return
    m[8192] = a
def plain(a):
    return a
TABLE = [twice, difference]
"""
SMALL = (-9, -2, 0, 1, 3, 8)
EDGES = (WORD_MIN, WORD_MIN + 1, -(1 << 32), -1, 0, 1, 1 << 31, 1 << 32, WORD_MAX)

ACCEPTED = {
    "loop_variable_afterwards": "i = 77\nfor i in range(0, a & 3, 1):\n b += 1\nreturn i",
    "arithmetic": "return a * b - -a + b",
    "bits": "return (a & b) + (a | 5) * (a ^ ~b)",
    "shifts": "return (a << (b & 7)) + (a >> (b & 3))",
    "order": "return (1 if a < b else 0) + (2 if a <= b else 0) + (4 if a > b else 0) + (8 if a >= b else 0)",
    "equality": "return (1 if a == b else 0) + (2 if a != 0 else 0)",
    "logic": "c = a > 0 and not b > 0 or a == b\nd = not c\nreturn 1 if d == False else 0",
    "short_circuit": "if a > 0 and bump(m) or b > 0 and bump(m):\n return 1\nreturn 0",
    "hints": "if likely(a > 0 and b > 0):\n return 1\n"
    "if unlikely(not (a < 0 or b < 0)):\n return 2\nreturn 3",
    "branches": "if a < 0:\n c = 1\nelif b < 0:\n return 2\nelse:\n pass\n c = 3\nreturn c",
    "while": "n = 0\nwhile a < 9:\n a += 1\n if a == 2:\n  continue\n if a == b:\n  break\n n += a\nreturn n",
    "endless": "while True:\n a += 3\n if a > b:\n  return a",
    "for": "n = 0\nfor i in range(a, b, 3):\n if i == 0:\n  continue\n n = 2 * n + i\nreturn n",
    "downward": "n = 0\nfor i in range(a, b, STEP):\n"
    " for j in range(0, 9, 1):\n  if j > i:\n   break\n  n += j\nreturn n",
    "loop_variables": "n = 0\nfor i in range(a, b, 1):\n b -= 1\n i += 5\n n += i\nreturn n",
    "memory": "m[8200] = a\nm[8200 + 8 * (b & 3)] += b\nm[R.H] = 4\nreturn m[8200] + m[R.H]",
    "calls": "clear(m, a)\nreturn twice(m, a) + difference(m, b, a)",
    "apply": "return apply(TABLE, a & 1, m, a, b)",
    "extremes": "return 100 * min(a, b) + max(a, b)",
    "floats": "x = float(a) * HALF - 1.25\nx /= -float(b) + 0.1\nreturn bits_of_float(x)",
    "float_order": "x = float(a)\nreturn int(x / 4.0) if x < float(b) or x == 3.0 else 99",
    "not_a_number": "x = float_of_bits(-1)\nreturn (1 if x != x else 0) + (2 if x <= x else 0)",
    "functions": "x = float(a * a + 1)\nreturn int(1e6 * (sqrt(x) + sin(x) + cos(x) + exp(-x) + log(x)))",
    "division": "return 0 if b == 0 else 100 * quotient(a, b) + remainder(a, b)",
}
AT_EDGES = {
    "add_edge": "return 1 if add_overflows(a, b) else 0",
    "subtract_edge": "return 1 if subtract_overflows(a, b) else 0",
    "multiply_edge": "return 1 if multiply_overflows(a, b) else 0",
    "wrapping": "return wrapping_multiply(a, b)",
    "counting": "return 100 * trailing_zeros(a) + count_ones(b)",
}
# The last line of each is the one at fault.
REFUSED = [
    *("return a // b", "return a % b", "return a ** b", "return a / b", "return +a", "return a + 1.0"),
    *("return 1.0", "return", "return [a][0]", "return 'a'", "return 1 if a else 0", "return c"),
    *("return 1 if a < b < 3 else 0", "return 1 if a is b else 0", "return a if a < b else 0.5"),
    *("return plain(a)", "return abs(a)", "return twice(m)", "return twice(a, a)", "return twice(m, a=a)"),
    *("return m[0.5]", "return a.real", "a = 0.5", "a, b = b, a", "a = b = 0", "assert a > 0", "del a"),
    *("raise ValueError", "c = lambda: 0", "for i in range(a): pass", "for i in (a, b): pass"),
    *("for i in range(0, 9, a): pass", "return a\nreturn b"),
]


def load_kernels(path, bodies):
    definitions = (
        f"@kernel\ndef k_{name}(m: Memory, a: int, b: int) -> int:\n " + body.replace("\n", "\n ") + "\n"
        for name, body in bodies.items()
    )
    path.write_text(PRELUDE + "".join(definitions))
    spec = importlib.util.spec_from_file_location(path.stem, path)
    module = importlib.util.module_from_spec(spec)
    spec.loader.exec_module(module)
    return {name: getattr(module, f"k_{name}") for name in bodies}


@pytest.fixture(scope="module")
def compiled(tmp_path_factory):
    kernels = load_kernels(tmp_path_factory.mktemp("kernels") / "accepted.py", ACCEPTED | AT_EDGES)
    symbols = set(map(symbol_of, kernels.values()))
    addresses = llvm.Loader().load(
        "kernels", llvm.machine_code(lower_all(kernels.values()), symbols), symbols
    )
    prototype = ctypes.CFUNCTYPE(*[ctypes.c_int64] * 4)
    return {name: (kernel, prototype(addresses[symbol_of(kernel)])) for name, kernel in kernels.items()}


@pytest.mark.parametrize("name", ACCEPTED | AT_EDGES)
def test_machine_code_agrees_with_cpython(compiled, name):
    kernel, native = compiled[name]
    for a, b in itertools.product(EDGES if name in AT_EDGES else SMALL, repeat=2):
        ours, theirs = mmap.mmap(-1, 1 << 14), bytearray(1 << 14)
        expected = kernel(Memory(memoryview(theirs).cast("q"), [], None), a, b)
        assert native(ctypes.addressof(ctypes.c_char.from_buffer(ours)), a, b) == expected, (a, b)
        assert ours[:] == theirs


@pytest.mark.parametrize("body", REFUSED)
def test_what_is_outside_the_subset_is_refused_with_its_place(tmp_path, body):
    path = tmp_path / "refused.py"
    kernels = load_kernels(path, {"refused": body})
    line = path.read_text().count("\n")
    with pytest.raises(KernelError, match=f"^{re.escape(str(path))}:{line}: "):
        lower_all(kernels.values())


@pytest.mark.parametrize("address", [0, -8, 12, 4096, 8184])
def test_checked_memory_stops_a_stray_access(address):
    memory = Memory(memoryview(bytearray(1 << 14)).cast("q"), [range(4096, 8192)], None)
    with pytest.raises(StrayAccess):
        memory[address] = 1
    with pytest.raises(StrayAccess):
        memory[address]
