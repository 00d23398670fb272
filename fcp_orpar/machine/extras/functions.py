"""The less usual cases of the evaluable functions, and the usual errors, as `engine.evaluation` has them."""

from __future__ import annotations

import math

from fcp_orpar.machine import cells as C
from fcp_orpar.machine.cells import BOX, INT, LIST, NIL, STRUCT, functor_arity, known_atom, small, tag
from fcp_orpar.machine.errors import EVALUATION_ERROR, TYPE_ERROR, structure
from fcp_orpar.machine.heap.copying import copy_words
from fcp_orpar.machine.heap.unification import character
from fcp_orpar.machine.kernel import (
    WORD_MAX,
    WORD_MIN,
    Memory,
    bits_of_float,
    float_of_bits,
    inline,
    kernel,
    quotient,
)
from fcp_orpar.machine.numbers import arithmetic as E
from fcp_orpar.machine.numbers import bigs, libm
from fcp_orpar.machine.numbers import functions as F
from fcp_orpar.machine.numbers.values import float_value, is_float, make_float, make_integer
from fcp_orpar.machine.standby import RAISED
from fcp_orpar.machine.state import ARITHMETIC, allocate, deref, fault, has_room
from fcp_orpar.machine.text import texts as T
from fcp_orpar.machine.text.characters import code_of

_GCD, _LCM, _PLUS, _COPYSIGN = F.functors("gcd lcm plus copysign", 2)
_SQRT, _LOG, _SIGN, _WHOLE, _FRACTION = F.functors(
    "sqrt log sign float_integer_part float_fractional_part", 1
)
(_POWER_MODULO,) = F.functors("powm", 3)
_INTEGER, _UNDEFINED = map(known_atom, ("integer", "undefined"))
_LAST_KNOWN = known_atom(C.KNOWN_NAMES[-1])  # every evaluable's name is known
_DEEPEST = 4
_MOST_WORDS = 64
_LARGEST_WORD = 9e18


@kernel
def simple_integer(m: Memory, cell: int, depth: int) -> int:
    """The value of a short expression of +, -, * and //, which can raise no error; else 0."""
    cell = deref(m, cell)
    if tag(cell) != STRUCT:
        is_short = C.kind_of(m, cell) == C.BIG and bigs.words_in(m, cell) < _MOST_WORDS
        return cell if tag(cell) == INT or is_short else 0
    name = m[cell - STRUCT]
    if depth == _DEEPEST or not (
        name == E.ADD or name == E.SUBTRACT or name == E.MULTIPLY or name == E.QUOTIENT
    ):
        return 0
    a = simple_integer(m, m[cell - STRUCT + 8], depth + 1)
    b = simple_integer(m, m[cell - STRUCT + 16], depth + 1)
    if a == 0 or b == 0 or (name == E.QUOTIENT and b == small(0)) or not has_room(m, 1 << 16):
        return 0
    return simple_integer(m, E.apply_function(m, name, a, b), 0)


@inline
def _or_raised(value: int) -> int:
    return RAISED if value == 0 else value


@inline
def _power_modulo(m: Memory, term: int) -> int:
    """Evaluate its arguments, and ask again."""
    plain = allocate(m, 32)
    copy_words(m, term, 32, plain)
    has_operation = False
    for offset in range(8, 32, 8):
        value = simple_integer(m, m[term + offset], 0)
        if value == 0:
            return 0
        has_operation = has_operation or tag(deref(m, m[term + offset])) == STRUCT
        m[plain + offset] = value
    return _or_raised(E.ask_elsewhere(m, plain + STRUCT)) if has_operation else 0


@kernel
def _raise(m: Memory, operator: int, formal: int) -> int:
    fault(m, ARITHMETIC, operator, formal)
    return RAISED


@inline
def _of_one(m: Memory, name: int, a: int) -> int:
    x = float_value(m, a)
    if C.kind_of(m, a) == C.BIG or not (x > -_LARGEST_WORD and x < _LARGEST_WORD):
        return (
            make_float(m, math.inf)
            if is_float(m, a) and x == -math.inf and (name == E.NEGATE or name == E.ABS)
            else 0
        )
    if (name == _SQRT or name == _LOG) and x < 0.0:
        return _raise(m, 0, structure(m, EVALUATION_ERROR, _UNDEFINED, 0))
    if not is_float(m, a):
        return a if name == _WHOLE else (small(0) if name == _FRACTION else 0)
    if F.rounds(name):
        return make_integer(m, F.rounded(name, x))
    if name == _SIGN and x == 0.0:
        return make_float(m, 0.0)
    if name == _WHOLE or name == _FRACTION:
        part = float(int(x)) if name == _WHOLE else x - float(int(x))
        return make_float(m, float_of_bits(bits_of_float(part) | bits_of_float(x) & WORD_MIN))
    return 0


@inline
def _wants_integers(name: int) -> bool:
    is_bitwise = name == E.LEFT or name == E.RIGHT or name == E.AND or name == E.OR or name == E.XOR
    return is_bitwise or name == _GCD or (E.divides(name) and name != E.DIVIDE)


@inline
def _power(m: Memory, name: int, a: int, b: int) -> int:
    x = float_value(m, a)
    y = float_value(m, b)
    if y == 0.0 or a == small(1):
        return small(1)
    if a == small(0) and y > 0.0:
        return a
    is_plain = (x == 0.0 and y > 0.0) or x == 1.0 or (x == -1.0 and tag(b) == INT)
    if is_float(m, a) and is_plain and y > -_LARGEST_WORD and y < _LARGEST_WORD:
        return make_float(m, libm.power(x, y))
    is_inverse = tag(a) == INT and tag(b) == INT and b < 0 and a > small(1)
    return F.of_two(m, name, make_float(m, x), b) if is_inverse else 0


@inline
def _of_two(m: Memory, name: int, a: int, b: int) -> int:
    if name == _PLUS:
        return _or_raised(E.apply_function(m, E.ADD, a, b))
    if _wants_integers(name) and (is_float(m, a) or is_float(m, b)):
        return _raise(m, name, structure(m, TYPE_ERROR, _INTEGER, a if is_float(m, a) else b))
    if C.kind_of(m, a) == C.BIG or C.kind_of(m, b) == C.BIG:
        return 0
    x = float_value(m, a)
    y = float_value(m, b)
    if name == E.DIVIDE and y == 0.0 and x >= -F.LARGEST_FLOAT and x <= F.LARGEST_FLOAT:
        problem = _UNDEFINED if x == 0.0 else E.ZERO_DIVISOR
        return _raise(m, 0 if x == 0.0 else name, structure(m, EVALUATION_ERROR, problem, 0))
    if name == _COPYSIGN and is_float(m, a):
        return make_float(m, float_of_bits(bits_of_float(x) & WORD_MAX | bits_of_float(y) & WORD_MIN))
    if (name == E.MIN or name == E.MAX) and x == 0.0 and y == 0.0:
        if bits_of_float(x) == bits_of_float(y):
            return a if is_float(m, a) else b
        return a if (bits_of_float(x) < 0) == (name == E.MIN) else b
    if name == E.POWER or name == E.RAISE:
        return _power(m, name, a, b)
    if is_float(m, a) or is_float(m, b):
        return 0
    if name == _COPYSIGN:
        return make_integer(m, a >> 3 if (a < 0) == (b < 0) else -(a >> 3))
    if name == _LCM and a > small(0) and b > small(0):
        share = quotient(a >> 3, F.of_two(m, _GCD, a, b) >> 3)
        return _or_raised(E.apply_function(m, E.MULTIPLY, small(share), b))
    return 0


@inline
def evaluate(m: Memory, term: int) -> int:
    """An operation on numbers, or a leaf."""
    if C.kind_of(m, term) == C.STRING:
        return small(character(m, term - BOX, 0)) if T.length(m, term - BOX) == 1 else 0
    if tag(term) == LIST:
        code = code_of(m, deref(m, m[term - LIST]))
        return small(code) if code >= 0 and deref(m, m[term - LIST + 8]) == NIL else 0
    if tag(term) != STRUCT or not has_room(m, 1 << 16):
        return 0
    name = m[term - STRUCT]
    if name == _POWER_MODULO:
        return _power_modulo(m, term - STRUCT)
    arity = functor_arity(name)
    if arity != 1 and arity != 2:
        return 0
    a = deref(m, m[term - STRUCT + 8])
    b = deref(m, m[term - STRUCT + 8 * arity])
    if not E.is_number(m, a) or not E.is_number(m, b):
        return 0
    if C.functor_name(name) > _LAST_KNOWN:
        return _raise(m, 0, E.not_evaluable(m, name))
    return _of_one(m, name, a) if arity == 1 else _of_two(m, name, a, b)
