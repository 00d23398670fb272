"""Arithmetic in full: every evaluable function, unbounded integers, and the errors of both.

Native code does small integers and the common float operations itself and comes here for the rest.
"""

from __future__ import annotations

import math
import operator
import sys
import time
from collections.abc import Callable
from random import Random
from typing import TypeAlias

from fcp_orpar.engine.division import floor_divmod
from fcp_orpar.engine.effort import effort
from fcp_orpar.engine.hosted import NeedsDriver
from fcp_orpar.machine.numbers.functions import MAX_TAGGED_INTEGER
from fcp_orpar.terms import CONS, String, Term, Value, Var
from fcp_orpar.terms.errors import (
    PrologError,
    evaluation_error,
    indicator,
    instantiation_error,
    resource_error,
    type_error,
)

Number: TypeAlias = int | float
Function: TypeAlias = Callable[..., Number]

MAX_INTEGER_BITS = 800_000_000


def evaluate(term: Value, random: Random | None = None, spend: Callable[[int], None] | None = None) -> Number:
    """The value of an expression. Without `random`, the clock and random numbers raise `NeedsDriver`.

    `spend` is told the effort of each operation before it is begun.
    """
    if type(term) is int or type(term) is float:
        return term
    values: list[Number] = []
    pending = [term]
    while pending:
        item = pending.pop()
        kind = type(item)
        if kind is int or kind is float:
            values.append(item)
        elif kind is tuple:
            arguments = [values.pop() for _ in range(item[1])]
            if spend is not None:
                spend(effort(item[0], arguments))
            values.append(_apply(item, arguments, random))
        elif kind is str:
            values.append(_apply((item, 0), [], random))
        elif kind is Term and item.name != CONS:
            # The last argument is evaluated first, which decides between two errors as SWI-Prolog does.
            pending.append((item.name, len(item.args)))
            pending.extend(item.args)
        else:
            values.append(_character_code(item))
    return values[0]


def compare_numbers(left: Number, right: Number) -> int:
    """-1, 0 or 1, or 2 if either is NaN: then only `=\\=` holds. An integer meets a float as a float."""
    if type(left) is not type(right) and max(abs(left), abs(right)) <= sys.float_info.max:
        left, right = float(left), float(right)
    return 0 if left == right else -1 if left < right else 1 if left > right else 2


def _apply(key: tuple[str, int], arguments: list[Number], random: Random | None) -> Number:
    function = FUNCTIONS.get(key)
    if function is not None:
        return function(*arguments)
    if key not in _CHANGING:
        raise type_error("evaluable", indicator(*key))
    if random is None:
        raise NeedsDriver
    return _CHANGING[key](random, *arguments)


def _character_code(term: Value) -> int:
    """The value of `"a"` or `[a]`."""
    if type(term) is Var:
        raise instantiation_error()
    if type(term) is list and not term:
        raise type_error("evaluable", term)
    if type(term) is Term or len(term) != 1:
        raise type_error([], term)
    item = term[0]
    if type(item) is Var:
        raise instantiation_error()
    if type(item) in (str, String) and len(item) == 1:
        return ord(item)
    if type(item) is int and item >= 0:
        return item
    raise type_error("character", item)


def _failure(name: str, arity: int, formal: Term) -> PrologError:
    return PrologError(Term("error", formal, Term("context", indicator(name, arity), Var())))


def _zero_divisor(name: str) -> PrologError:
    return _failure(name, 2, Term("evaluation_error", "zero_divisor"))


def _finite(number: float) -> float:
    if math.isfinite(number):
        return number
    raise evaluation_error("undefined" if math.isnan(number) else "float_overflow")


def _on_floats(function: Callable[..., float], poles: Callable[[float], bool] | None = None) -> Function:
    """`function` on finite floats. At its `poles` the result is infinite rather than undefined."""

    def checked(*arguments: Number) -> float:
        try:
            return _finite(function(*(_finite(float(argument)) for argument in arguments)))
        except OverflowError:
            raise evaluation_error("float_overflow") from None
        except ValueError:
            at_pole = poles is not None and poles(arguments[0])
            raise evaluation_error("float_overflow" if at_pole else "undefined") from None

    return checked


def _on_numbers(function: Function) -> Function:
    def checked(left: Number, right: Number) -> Number:
        try:
            result = function(left, right)
        except OverflowError:
            raise evaluation_error("float_overflow") from None
        return result if type(result) is int else _finite(result)

    return checked


def _on_integers(name: str, function: Callable[..., int], least: tuple[int, ...] = ()) -> Function:
    """`function` on integers, of which the first ones must reach `least`."""

    def checked(*arguments: Number) -> int:
        for argument in arguments:
            if type(argument) is not int:
                raise _failure(name, len(arguments), Term("type_error", "integer", argument))
        for argument, bound in zip(arguments, least, strict=False):
            if argument < bound:
                domain = "not_less_than_one" if bound else "not_less_than_zero"
                raise _failure(name, len(arguments), Term("domain_error", domain, argument))
        try:
            return function(*arguments)
        except ZeroDivisionError:
            raise _zero_divisor(name) from None

    return checked


def _reserve(bits: Number) -> None:
    if bits > MAX_INTEGER_BITS:
        raise resource_error("memory")


def _multiply(left: Number, right: Number) -> Number:
    if type(left) is int and type(right) is int:
        _reserve(left.bit_length() + right.bit_length())
    return left * right


def _divide(left: Number, right: Number) -> Number:
    exact = type(left) is int and type(right) is int
    if right == 0:
        if not exact and left == 0:
            raise evaluation_error("undefined")
        _finite(float(0 if exact else left))
        raise _zero_divisor("/")
    if type(left) is int and type(right) is int:
        whole, rest = floor_divmod(left, right)
        if rest == 0:
            return whole
    return float(left) / float(right)


def _quotient(left: int, right: int) -> int:
    whole = floor_divmod(abs(left), abs(right))[0]
    return whole if (left < 0) == (right < 0) else -whole


def _power(base: Number, exponent: Number) -> Number:
    if exponent == 0 or (type(base) is int and base == 1):
        return 1
    if base == 0 and exponent < 0:
        raise _zero_divisor("**")
    if type(base) is int and base == 0:
        return 0
    if type(base) is int and type(exponent) is int:
        if base == -1:
            return -1 if exponent % 2 else 1
        if exponent > 0:
            _reserve(exponent)
            _reserve(exponent * math.log2(abs(base)))
            return int(base**exponent)
    try:
        return math.pow(base, exponent)
    except ValueError:
        raise evaluation_error("undefined") from None


def _shift_left(number: int, places: int) -> int:
    if places < 0 or number == 0:
        return number >> abs(places)
    _reserve(number.bit_length() + places)
    return number << places


def _extreme(wanted: int) -> Function:
    """max/2 for 1 and min/2 for -1. NaN always loses; of equal numbers the float wins."""

    def pick(left: Number, right: Number) -> Number:
        order = compare_numbers(left, right)
        if order == 2:
            return right if left != left else left
        if order == 0 and left == 0:
            order = compare_numbers(math.copysign(1, left), math.copysign(1, right))
        if order == 0:
            return left if type(left) is float else right
        return left if order == wanted else right

    return pick


def _sign(number: Number) -> Number:
    return number if number != number else type(number)((number > 0) - (number < 0))


def _copysign(magnitude: Number, sign: Number) -> Number:
    negative = sign < 0 if type(sign) is int else math.copysign(1, sign) < 0
    return -abs(magnitude) if negative else abs(magnitude)


def _rounding(function: Callable[[float], int]) -> Function:
    return lambda number: function(number) if type(number) is float and math.isfinite(number) else number


def _nearest(number: float) -> int:
    whole = math.trunc(number)
    return whole + int(_sign(number)) if abs(number - whole) >= 0.5 else whole


def _integer_part(number: Number) -> Number:
    return number if type(number) is int else math.modf(_finite(number))[1]


def _fractional_part(number: Number) -> Number:
    return 0 if type(number) is int else math.modf(_finite(number))[0]


def _ratio(function: Callable[..., float]) -> Function:
    """A float function that divides, so that it is undefined where the divisor is zero."""

    def checked(*arguments: float) -> float:
        try:
            return function(*arguments)
        except ZeroDivisionError:
            raise ValueError from None

    return _on_floats(checked)


def _random_below(random: Random, limit: Number) -> Number:
    whole = int(limit) if type(limit) is float and limit.is_integer() else limit
    return _on_integers("random", random.randrange, (1,))(whole)


_CONSTANTS: dict[str, Number] = {
    "pi": math.pi,
    "e": math.e,
    "inf": math.inf,
    "infinite": math.inf,
    "nan": math.nan,
    "epsilon": sys.float_info.epsilon,
    "max_integer": 2**63 - 1,
    "min_integer": -(2**63),
    "max_tagged_integer": MAX_TAGGED_INTEGER,
    "min_tagged_integer": -MAX_TAGGED_INTEGER - 1,
}
_SMOOTH = "sqrt exp sin cos tan asin acos atan sinh cosh tanh asinh acosh erf erfc"
_ON_INTEGERS: dict[tuple[str, int], tuple[Callable[..., int], tuple[int, ...]]] = {
    ("//", 2): (_quotient, ()),
    ("rem", 2): (lambda left, right: left - right * _quotient(left, right), ()),
    ("div", 2): (lambda left, right: floor_divmod(left, right)[0], ()),
    ("mod", 2): (lambda left, right: floor_divmod(left, right)[1], ()),
    ("gcd", 2): (math.gcd, ()),
    ("lcm", 2): (math.lcm, ()),
    ("<<", 2): (_shift_left, ()),
    (">>", 2): (lambda number, places: _shift_left(number, -places), ()),
    ("/\\", 2): (operator.and_, ()),
    ("\\/", 2): (operator.or_, ()),
    ("xor", 2): (operator.xor, ()),
    ("\\", 1): (operator.invert, ()),
    ("succ", 1): (lambda number: number + 1, (0,)),
    ("msb", 1): (lambda number: number.bit_length() - 1, (1,)),
    ("lsb", 1): (lambda number: (number & -number).bit_length() - 1, (1,)),
    ("popcount", 1): (int.bit_count, (0,)),
    ("getbit", 2): (lambda number, place: number >> place & 1, (0, 0)),
    ("powm", 3): (pow, (0, 0, 1)),
    ("numerator", 1): (int, ()),
    ("denominator", 1): (lambda _: 1, ()),
}

FUNCTIONS: dict[tuple[str, int], Function] = {
    **{(name, 0): value.__pos__ for name, value in _CONSTANTS.items()},
    **{(name, 1): _on_floats(getattr(math, name)) for name in _SMOOTH.split()},
    **{(name, 1): _on_floats(getattr(math, name), operator.not_) for name in ("log", "log2", "log10")},
    **{key: _on_integers(key[0], function, least) for key, (function, least) in _ON_INTEGERS.items()},
    ("+", 2): _on_numbers(operator.add),
    ("plus", 2): _on_numbers(operator.add),
    ("-", 2): _on_numbers(operator.sub),
    ("*", 2): _on_numbers(_multiply),
    ("/", 2): _on_numbers(_divide),
    ("**", 2): _on_numbers(_power),
    ("^", 2): _on_numbers(_power),
    ("+", 1): operator.pos,
    ("eval", 1): operator.pos,
    ("-", 1): operator.neg,
    ("abs", 1): abs,
    ("sign", 1): _sign,
    ("copysign", 2): _copysign,
    ("max", 2): _extreme(1),
    ("min", 2): _extreme(-1),
    ("float", 1): _on_floats(float),
    ("integer", 1): _rounding(_nearest),
    ("round", 1): _rounding(_nearest),
    ("truncate", 1): _rounding(math.trunc),
    ("trunc", 1): _rounding(math.trunc),
    ("floor", 1): _rounding(math.floor),
    ("ceiling", 1): _rounding(math.ceil),
    ("ceil", 1): _rounding(math.ceil),
    ("float_integer_part", 1): _integer_part,
    ("float_fractional_part", 1): _fractional_part,
    ("nexttoward", 2): _on_numbers(math.nextafter),
    ("atan", 2): _on_floats(math.atan2),
    ("atan2", 2): _on_floats(math.atan2),
    ("atanh", 1): _on_floats(math.atanh, lambda number: abs(number) == 1),
    ("lgamma", 1): _on_floats(math.lgamma, lambda _: True),
    ("log", 2): _ratio(lambda base, number: math.log(number) / math.log(base)),
    ("cot", 1): _ratio(lambda angle: 1 / math.tan(angle)),
    ("acot", 1): _ratio(lambda number: math.atan(1 / number) if number else math.pi / 2),
    ("acoth", 1): _ratio(lambda number: math.atanh(1 / number)),
}

# The functions whose value depends on when they are called.
_CHANGING: dict[tuple[str, int], Function] = {
    ("random", 1): _random_below,
    ("random_float", 0): lambda random: random.random() or sys.float_info.min,
    ("cputime", 0): lambda _: time.process_time(),
    ("realtime", 0): lambda _: int(time.time()),
}

EVALUABLES = [*FUNCTIONS, *_CHANGING]
