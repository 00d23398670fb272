"""The evaluable constants, and the functions that are not operators.

Each kernel returns a number's cell, or 0 to leave the call to Python, which defines all the errors.
"""

from __future__ import annotations

import math
import sys

from fcp_orpar.machine.cells import INT, functor, known_atom, small, tag
from fcp_orpar.machine.kernel import (
    WORD_MAX,
    WORD_MIN,
    Memory,
    count_ones,
    inline,
    kernel,
    leading_zeros,
    remainder,
    trailing_zeros,
)
from fcp_orpar.machine.numbers import libm
from fcp_orpar.machine.numbers.chance import random_below, random_fraction
from fcp_orpar.machine.numbers.values import (
    float_value,
    is_float,
    is_word,
    make_float,
    make_integer,
    sign_of_difference,
    word_value,
)
from fcp_orpar.machine.paths.speculation import SPECULATIVE


def functors(names: str, arity: int) -> list[int]:
    return [functor(known_atom(name), arity) for name in names.split()]


NEGATE, ABS, _PLUS, _SIGN, _NOT, _SUCC, _RANDOM = functors(r"- abs + sign \ succ random", 1)
_MSB, _LSB, _POPCOUNT, _FLOAT = functors("msb lsb popcount float", 1)
_INTEGER, _ROUND, _TRUNCATE, _TRUNC, _FLOOR = functors("integer round truncate trunc floor", 1)
_CEILING, _CEIL, _WHOLE, _FRACTION = functors("ceiling ceil float_integer_part float_fractional_part", 1)
_SIN, _COS, _TAN, _ASIN, _ACOS, _ATAN = functors("sin cos tan asin acos atan", 1)
_SINH, _COSH, _TANH, _EXP, SQRT, _LOG, _LOG2, _LOG10 = functors("sinh cosh tanh exp sqrt log log2 log10", 1)
_GCD, _GETBIT, _ATAN_OF_TWO, _ATAN2, _LOG_TO_BASE, _POWER, _RAISE = functors(
    "gcd getbit atan atan2 log ** ^", 2
)
_PI, _E, _INF, _INFINITE, _EPSILON, _RANDOM_FLOAT = map(
    known_atom, ("pi", "e", "inf", "infinite", "epsilon", "random_float")
)
_MAX_INTEGER, _MIN_INTEGER, _MAX_TAGGED, _MIN_TAGGED = map(
    known_atom, ("max_integer", "min_integer", "max_tagged_integer", "min_tagged_integer")
)
MAX_TAGGED_INTEGER = (1 << 56) - 1  # SWI-Prolog's
LARGEST_FLOAT = sys.float_info.max
_SMALLEST_STEP = sys.float_info.epsilon
_EXACT = 1e15
_LARGEST_EXPONENT = 700.0


@inline
def _is_within(x: float, bound: float) -> bool:
    return x >= -bound and x <= bound


@kernel
def constant(m: Memory, name: int) -> int:
    if name == _PI or name == _E:
        return make_float(m, math.pi if name == _PI else math.e)
    if name == _INF or name == _INFINITE or name == _EPSILON:
        return make_float(m, _SMALLEST_STEP if name == _EPSILON else math.inf)
    if name == _MAX_INTEGER or name == _MIN_INTEGER:
        return make_integer(m, WORD_MAX if name == _MAX_INTEGER else WORD_MIN)
    if name == _MAX_TAGGED or name == _MIN_TAGGED:
        return small(MAX_TAGGED_INTEGER if name == _MAX_TAGGED else ~MAX_TAGGED_INTEGER)
    return make_float(m, random_fraction(m)) if name == _RANDOM_FLOAT and m[SPECULATIVE] == 0 else 0


@inline
def rounds(name: int) -> bool:
    to_nearest = name == _INTEGER or name == _ROUND
    return (
        to_nearest
        or name == _TRUNCATE
        or name == _TRUNC
        or name == _FLOOR
        or name == _CEILING
        or name == _CEIL
    )


@inline
def rounded(name: int, x: float) -> int:
    whole = int(x)
    part = x - float(whole)
    if name == _INTEGER or name == _ROUND:
        return whole + (1 if part >= 0.5 else (-1 if part <= -0.5 else 0))
    if name == _FLOOR and part < 0.0:
        return whole - 1
    return whole + 1 if (name == _CEILING or name == _CEIL) and part > 0.0 else whole


@inline
def _of_word(m: Memory, name: int, value: int) -> int:
    if name == NEGATE or name == ABS:
        return make_integer(m, -value if name == NEGATE else max(value, -value))
    if name == _SIGN or name == _NOT:
        return make_integer(m, sign_of_difference(value, 0) if name == _SIGN else ~value)
    if name == _SUCC and value >= 0 and value < WORD_MAX:
        return make_integer(m, value + 1)
    if name == _POPCOUNT and value >= 0:
        return small(count_ones(value))
    if (name == _MSB or name == _LSB) and value > 0:
        return small(63 - leading_zeros(value) if name == _MSB else trailing_zeros(value))
    return 0


@inline
def _of_float(m: Memory, name: int, x: float) -> int:
    """It is finite."""
    if rounds(name):
        return small(rounded(name, x)) if _is_within(x, _EXACT) else 0
    if name == NEGATE or name == ABS:
        return make_float(m, -x if name == NEGATE or x < 0.0 else x + 0.0)
    if name == _SIGN and x != 0.0:
        return make_float(m, 1.0 if x > 0.0 else -1.0)
    if (name == _WHOLE or name == _FRACTION) and x > 0.0 and x < _EXACT:
        return make_float(m, float(int(x)) if name == _WHOLE else x - float(int(x)))
    return 0


@inline
def _smooth(m: Memory, name: int, x: float) -> int:
    """It is finite."""
    if name == _FLOAT:
        return make_float(m, x)
    if name == SQRT and x >= 0.0:
        return make_float(m, libm.sqrt(x))
    if name == _SIN or name == _COS or name == _TAN:
        return make_float(m, libm.sin(x) if name == _SIN else (libm.cos(x) if name == _COS else libm.tan(x)))
    if (name == _LOG or name == _LOG2 or name == _LOG10) and x > 0.0:
        return make_float(
            m, libm.log(x) if name == _LOG else (libm.log2(x) if name == _LOG2 else libm.log10(x))
        )
    if name == _EXP and x < _LARGEST_EXPONENT:
        return make_float(m, libm.exp(x))
    if name == _ATAN or name == _TANH:
        return make_float(m, libm.atan(x) if name == _ATAN else libm.tanh(x))
    if (name == _ASIN or name == _ACOS) and _is_within(x, 1.0):
        return make_float(m, libm.asin(x) if name == _ASIN else libm.acos(x))
    if (name == _SINH or name == _COSH) and _is_within(x, _LARGEST_EXPONENT):
        return make_float(m, libm.sinh(x) if name == _SINH else libm.cosh(x))
    return 0


@kernel
def of_one(m: Memory, name: int, a: int) -> int:
    result = 0
    if name == _PLUS or (rounds(name) and not is_float(m, a)):
        return a
    if name == _RANDOM and tag(a) == INT and a > small(0) and m[SPECULATIVE] == 0:
        return small(random_below(m, a >> 3))
    if is_word(m, a) and word_value(m, a) != WORD_MIN:
        result = _of_word(m, name, word_value(m, a))
    elif is_float(m, a) and _is_within(float_value(m, a), LARGEST_FLOAT):
        result = _of_float(m, name, float_value(m, a))
    else:
        is_infinite = is_float(m, a) and float_value(m, a) == math.inf
        return make_float(m, -math.inf) if is_infinite and name == NEGATE else 0
    return _smooth(m, name, float_value(m, a)) if result == 0 else result


@inline
def _gcd(a: int, b: int) -> int:
    while b != 0:
        rest = remainder(a, b)
        a = b
        b = rest
    return max(a, -a)


@inline
def _has_finite_power(x: float, y: float) -> bool:
    """Bases of 0 and 1, and an exponent of 0, give integers."""
    size = -x if x < 0.0 else x
    is_defined = x > 0.0 or (x < 0.0 and y == float(int(y)))
    return is_defined and size != 1.0 and y != 0.0 and libm.log(size) * y < _LARGEST_EXPONENT


@kernel
def of_two(m: Memory, name: int, a: int, b: int) -> int:
    """Each is a float or a word."""
    if tag(a) == INT and tag(b) == INT:
        if name == _GCD:
            return make_integer(m, _gcd(a >> 3, b >> 3))
        if name == _GETBIT and a > 0 and b > 0:
            return small(a >> 3 >> min(b >> 3, 63) & 1)
    x = float_value(m, a)
    y = float_value(m, b)
    if not (_is_within(x, LARGEST_FLOAT) and _is_within(y, _EXACT)):
        return 0
    if name == _ATAN_OF_TWO or name == _ATAN2:
        return make_float(m, libm.atan2(x, y))
    if name == _LOG_TO_BASE and x > 1.0 and y > 0.0:
        return make_float(m, libm.log(y) / libm.log(x))
    is_inexact = is_float(m, a) or is_float(m, b)
    if (name == _POWER or name == _RAISE) and is_inexact and _has_finite_power(x, y):
        return make_float(m, libm.power(x, y))
    return 0
