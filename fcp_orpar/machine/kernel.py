"""The kernel language: the subset of Python in which the machine is written.

A kernel is a function marked `@kernel` or `@inline`. It may use

- parameters and locals of type `int` (64 bits, signed), `float` and `bool`, and one `Memory` and one
  `Registers` parameter;
- assignment, `if`, `while`, `break`, `continue`, `return`, `for ... in range(...)` with a constant step;
- `+ - * & | ^ << >> ~`, `/` on floats, comparisons, `and`, `or`, `not`, `a if c else b`;
- module-level numbers, other kernels, `min`, `max`, `int`, `float`, and the intrinsics below and in `libm`.

Integers must not overflow, so that a kernel means the same here and as machine code, and a machine
register that is read or written by its name is never reached through a computed address. `native`
refuses what it cannot lower. Under CPython, kernels run on `Memory`, which checks each access.
"""

from __future__ import annotations

import struct
from collections.abc import Callable, Sequence
from enum import Enum, auto
from typing import Protocol, TypeVar

Function = TypeVar("Function", bound=Callable[..., object])

WORD = 8
WORD_MAX = (1 << 63) - 1
WORD_MIN = -(1 << 63)


class Linkage(Enum):
    CALLED = auto()
    INLINE = auto()
    LIGHT = auto()  # called from instructions: the callee saves the registers that it uses
    RARE = auto()  # likewise, and only from slow paths
    INTRINSIC = auto()  # `native` supplies the body


LINKAGE: dict[Callable[..., object], Linkage] = {}


def _marker(linkage: Linkage) -> Callable[[Function], Function]:
    def mark(function: Function) -> Function:
        LINKAGE[function] = linkage
        return function

    return mark


kernel = _marker(Linkage.CALLED)
inline = _marker(Linkage.INLINE)
light = _marker(Linkage.LIGHT)
rare = _marker(Linkage.RARE)
intrinsic = _marker(Linkage.INTRINSIC)

ONLY_READS: set[Callable[..., object]] = set()


def only_reads(function: Function) -> Function:
    """It looks at no terms but those that it is given, and changes nothing that an instruction relies on."""
    ONLY_READS.add(function)
    return function


class StrayAccess(Exception):
    """A kernel touched memory that it must not."""


class Memory:
    """Words addressed in bytes. `guards` are ranges between areas that nothing may touch."""

    def __init__(self, words: memoryview, guards: Sequence[range], host: Callable[[], None]) -> None:
        self._words = words
        self._guarded_pages = {address >> 12 for guard in guards for address in guard[::4096]}
        self.host = host

    def _index(self, address: int) -> int:
        if address <= 0 or address & 7 or address >> 12 in self._guarded_pages:
            raise StrayAccess(f"address {address:#x}")
        return address >> 3

    def __getitem__(self, address: int) -> int:
        return self._words[self._index(address)]

    def __setitem__(self, address: int, value: int) -> None:
        self._words[self._index(address)] = value


class Cells(Protocol):
    def __getitem__(self, number: int, /) -> int: ...

    def __setitem__(self, number: int, cell: int, /) -> None: ...


class Registers:
    """The state that machine code keeps in processor registers."""

    h: int  # top of the heap
    tr: int  # top of the trail
    e: int  # current environment
    b: int  # newest choice point
    fuel: int  # calls left before the next poll
    target: int  # the label that a jump goes to
    x: Cells  # arguments and temporaries, by number

    FIELDS = ("h", "tr", "e", "b", "fuel", "target")


@intrinsic
def likely(condition: bool) -> bool:
    return condition


@intrinsic
def unlikely(condition: bool) -> bool:
    return condition


@intrinsic
def rarely(condition: bool) -> bool:
    """So unlikely that the native tier leaves it to the interpreter, however often it has happened."""
    return condition


@intrinsic
def add_overflows(a: int, b: int) -> bool:
    return not WORD_MIN <= a + b <= WORD_MAX


@intrinsic
def subtract_overflows(a: int, b: int) -> bool:
    return not WORD_MIN <= a - b <= WORD_MAX


@intrinsic
def multiply_overflows(a: int, b: int) -> bool:
    return not WORD_MIN <= a * b <= WORD_MAX


@intrinsic
def wrapping_multiply(a: int, b: int) -> int:
    return (a * b - WORD_MIN) % (1 << 64) + WORD_MIN


@intrinsic
def wrapping_add(a: int, b: int) -> int:
    return (a + b - WORD_MIN) % (1 << 64) + WORD_MIN


@intrinsic
def multiply_high(a: int, b: int) -> int:
    """The upper word of the product, with the words taken as unsigned."""
    return wrapping_add(a % (1 << 64) * (b % (1 << 64)) >> 64, 0)


@intrinsic
def quotient(a: int, b: int) -> int:
    """Division that rounds toward zero."""
    return abs(a) // abs(b) * (-1 if (a < 0) != (b < 0) else 1)


@intrinsic
def remainder(a: int, b: int) -> int:
    return a - quotient(a, b) * b


@intrinsic
def trailing_zeros(word: int) -> int:
    return (word & -word).bit_length() - 1 if word else 64


@intrinsic
def leading_zeros(word: int) -> int:
    return 64 - (word % (1 << 64)).bit_length()


@intrinsic
def count_ones(word: int) -> int:
    return (word % (1 << 64)).bit_count()


@intrinsic
def float_of_bits(bits: int) -> float:
    return float(struct.unpack("d", struct.pack("q", bits))[0])


@intrinsic
def bits_of_float(value: float) -> int:
    return int(struct.unpack("q", struct.pack("d", value))[0])


@intrinsic
def read_half(m: Memory, address: int) -> int:
    """The four bytes there, with no sign."""
    return m[address & ~4] >> 8 * (address & 4) & 0xFFFFFFFF


@intrinsic
def write_half(m: Memory, address: int, value: int) -> None:
    m[address & ~4] = wrapping_add(m[address & ~4], value - read_half(m, address) << 8 * (address & 4))


@intrinsic
def prefetch(m: Memory, address: int) -> None:
    """Begin to load the memory there, which need not exist."""


@intrinsic
def call_host(m: Memory) -> None:
    """Call back into Python, which finds the request in memory and leaves the result there."""
    m.host()


def apply(table: Sequence[Callable[..., int]], index: int, m: Memory, *arguments: int) -> int:
    """Call `table[index]` with as many of the arguments as it takes. Lowers to a switch."""
    function = table[index]
    return function(m, *arguments[: function.__code__.co_argcount - 1])
