"""The evaluable functions on large integers, as `engine.evaluation` defines them."""

from __future__ import annotations

from fcp_orpar.machine import areas as A
from fcp_orpar.machine.bignums import runs as N
from fcp_orpar.machine.bignums.digits import put_digits
from fcp_orpar.machine.bignums.products import multiply, power
from fcp_orpar.machine.bignums.quotients import divide, odd_gcd, power_modulo, prepare
from fcp_orpar.machine.cells import BIG, INT, STRUCT, functor_arity, kind_of, small, tag
from fcp_orpar.machine.heap.weighing import LONGEST_STEP, spelling_toil
from fcp_orpar.machine.kernel import (
    Memory,
    count_ones,
    float_of_bits,
    inline,
    kernel,
    leading_zeros,
    trailing_zeros,
)
from fcp_orpar.machine.numbers import arithmetic as E
from fcp_orpar.machine.numbers import bigs
from fcp_orpar.machine.numbers.functions import functors, of_one
from fcp_orpar.machine.numbers.values import is_float, make_float
from fcp_orpar.machine.paths.speculation import SPECULATIVE
from fcp_orpar.machine.standby import RAISED, SPELL
from fcp_orpar.machine.state import TOIL, deref, has_room
from fcp_orpar.machine.text import texts as T

_SIGN, _NOT, _MSB, _LSB, _POPCOUNT, _FLOAT, _SQRT, _LOG, _LOG2, _LOG10 = functors(
    r"sign \ msb lsb popcount float sqrt log log2 log10", 1
)
(_GCD,), (_POWER_MODULO,) = functors("gcd", 2), functors("powm", 3)
_START = 8 << 20  # in the work area, beyond what the kernels for text keep there
_MOST_WORDS = 1 << 19  # a step cannot be interrupted, so longer ones are left to Python
_MOST_PRODUCTS = 1 << 30  # of words, in a modular power; likewise
_ROOM_A_WORD = 160  # bytes of the work area
_MOST_FOR_STEIN = 6  # words; Python's gcd is better on more
_MOST_FLOAT_BITS = 1000


@inline
def _is_integer(m: Memory, cell: int) -> bool:
    return tag(cell) == INT or kind_of(m, cell) == BIG


@kernel
def _may_begin(m: Memory, words: int, toil: int) -> bool:
    """An explorer takes on no more than Python would let it."""
    if words > _MOST_WORDS or (m[SPECULATIVE] != 0 and toil > LONGEST_STEP >> 1):
        return False
    m[TOIL] += min(toil, LONGEST_STEP)
    return has_room(m, 16 * words + 64) and _START + _ROOM_A_WORD * words < m[A.HEAP_END] - m[A.HEAP]


@inline
def _bits_in(m: Memory, magnitude: int) -> int:
    return 64 * m[magnitude] - leading_zeros(m[magnitude + 8 * m[magnitude]])


@kernel
def _as_float(m: Memory, number: int) -> int:
    """Rounded to the nearest; 0 if it is very large."""
    if kind_of(m, number) != BIG:
        return number
    a = m[A.WORK] + _START
    if 64 * bigs.words_in(m, number) > _MOST_FLOAT_BITS:
        return 0
    N.unpack(m, number, a)
    exponent = _bits_in(m, a) - 62
    N.shift_up(m, a + 8, a + 8, m[a], leading_zeros(m[a + 8 * m[a]]))
    rest = m[a + 8 * m[a]] & 3
    for address in range(a + 8, a + 8 * m[a], 8):
        rest |= m[address]
    size = float(N.down(m[a + 8 * m[a]], 2) | (0 if rest == 0 else 1)) * float_of_bits(1023 + exponent << 52)
    return make_float(m, -size if bigs.is_negative(m, number) else size)


@kernel
def _on_floats(m: Memory, name: int, left: int, right: int) -> int:
    x = _as_float(m, left)
    y = _as_float(m, right)
    if x == 0 or y == 0:
        return 0
    value = E.apply_function(m, name, x, y)
    return RAISED if value == 0 else value


@inline
def _of_one(m: Memory, name: int, big: int) -> int:
    count = bigs.words_in(m, big)
    if name == _SIGN:
        return small(-1 if bigs.is_negative(m, big) else 1)
    if name == _NOT:
        return bigs.add_bigs(m, small(-1), big, True) if _may_begin(m, count, 16 * count) else 0
    if name == _FLOAT or name == _SQRT or name == _LOG or name == _LOG2 or name == _LOG10:
        number = _as_float(m, big)
        return 0 if number == 0 else of_one(m, name, number)
    if bigs.is_negative(m, big) or not (name == _MSB or name == _LSB or name == _POPCOUNT):
        return 0
    found = 0
    for index in range(0, count, 1):
        word = bigs.word_at(m, big, index)
        if word != 0 and name == _LSB:
            return small(64 * index + trailing_zeros(word))
        if word != 0:
            found = found + count_ones(word) if name == _POPCOUNT else 64 * index + 63 - leading_zeros(word)
    m[TOIL] += count
    return small(found)


@inline
def _divide(m: Memory, name: int, left: int, right: int, a: int, b: int) -> int:
    whole = prepare(m, b, N.after(m, b))
    divide(m, a, N.after(m, b), whole)
    signs_differ = bigs.is_negative(m, left) != bigs.is_negative(m, right)
    is_floored = signs_differ and m[a] != 0 and (name == E.MOD or name == E.DIV)
    if name == E.MOD or name == E.REM:
        rest = N.pack(m, a, bigs.is_negative(m, left))
        return bigs.add_bigs(m, rest, right, False) if is_floored else rest
    if name == E.DIVIDE and m[a] != 0:
        is_large = kind_of(m, left) == BIG or kind_of(m, right) == BIG
        return _on_floats(m, name, left, right) if is_large else 0
    result = N.pack(m, whole, signs_differ)
    return bigs.add_bigs(m, result, small(1), True) if is_floored else result


@inline
def _power(m: Memory, base: int, exponent: int, a: int) -> int:
    if m[a] == 0 or _bits_in(m, a) == 1 or exponent <= 0 or exponent > 64 * _MOST_WORDS:
        return 0
    words = (_bits_in(m, a) * exponent >> 6) + 2
    if not _may_begin(m, words, min(words, _MOST_WORDS) * words):
        return 0
    twos = min(trailing_zeros(m[a + 8]), 63)
    N.shift_down(m, a + 8, m[a], twos)
    N.trim(m, a, m[a])
    power(m, a, exponent, N.after(m, a))
    result = N.pack(m, N.after(m, a), bigs.is_negative(m, base) and exponent & 1 != 0)
    return result if twos == 0 else bigs.shift_big(m, result, -twos * exponent)


@inline
def _of_two(m: Memory, name: int, left: int, right: int) -> int:
    many = bigs.words_in(m, left)
    few = bigs.words_in(m, right)
    if not _may_begin(m, many + few, 8 * (many + 2) * (few + 2)):
        return 0
    a = m[A.WORK] + _START
    b = N.unpack(m, left, a)
    if (name == E.POWER or name == E.RAISE) and tag(right) == INT:
        return _power(m, left, right >> 3, a)
    free = N.unpack(m, right, b)
    if name == E.MULTIPLY:
        multiply(m, a, a if left == right else b, free)
        return N.pack(m, free, bigs.is_negative(m, left) != bigs.is_negative(m, right))
    if E.divides(name) and m[b] != 0:
        return _divide(m, name, left, right, a, b)
    if name == _GCD and min(m[a], m[b]) > 0 and max(m[a], m[b]) <= _MOST_FOR_STEIN:
        twos = odd_gcd(m, a, b)
        return bigs.shift_big(m, N.pack(m, b if m[a] == 0 else a, False), -twos)
    return 0


@inline
def _power_modulo(m: Memory, base: int, exponent: int, modulus: int) -> int:
    if bigs.is_negative(m, base) or bigs.is_negative(m, exponent) or bigs.is_negative(m, modulus):
        return 0
    size = bigs.words_in(m, modulus)
    words = bigs.words_in(m, base) + bigs.words_in(m, exponent) + 2 * size
    if exponent == small(0) or modulus == small(0) or words > _MOST_WORDS >> 4:
        return 0
    products = size * (words + 128 * size * bigs.words_in(m, exponent))
    if products > _MOST_PRODUCTS or not _may_begin(m, words, 8 * products):
        return 0
    a = m[A.WORK] + _START
    b = N.unpack(m, base, a)
    c = N.unpack(m, exponent, b)
    divisor = N.unpack(m, modulus, c)
    free = prepare(m, c, divisor)
    divide(m, a, divisor, free)
    power_modulo(m, a, b, divisor, free)
    return N.pack(m, free, False)


@inline
def _evaluate(m: Memory, term: int) -> int:
    name = m[term]
    left = deref(m, m[term + 8])
    if functor_arity(name) == 1:
        return _of_one(m, name, left) if kind_of(m, left) == BIG else 0
    right = deref(m, m[term + 16])
    if _is_integer(m, left) and _is_integer(m, right):
        if name == _POWER_MODULO and _is_integer(m, deref(m, m[term + 24])):
            return _power_modulo(m, left, right, deref(m, m[term + 24]))
        return _of_two(m, name, left, right)
    is_mixed = (is_float(m, left) and kind_of(m, right) == BIG) or (
        is_float(m, right) and kind_of(m, left) == BIG
    )
    is_basic = name == E.ADD or name == E.SUBTRACT or name == E.MULTIPLY or name == E.DIVIDE
    return _on_floats(m, name, left, right) if is_mixed and is_basic else 0


@kernel
def perform(m: Memory, operation: int, term: int, b: int, c: int, d: int) -> int:
    if operation != SPELL:
        return (
            _evaluate(m, term - STRUCT) if tag(term) == STRUCT and functor_arity(m[term - STRUCT]) > 0 else 0
        )
    words = bigs.words_in(m, term)
    if words > _MOST_WORDS or not _may_begin(m, words, spelling_toil(words + 1)):
        return 0
    if bigs.is_negative(m, term):
        T.put(m, T.MINUS)
    put_digits(m, m[A.WORK] + _START, N.unpack(m, term, m[A.WORK] + _START))
    return 1
