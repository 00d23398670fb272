"""Evaluation beyond the inline small-integer cases: larger integers and floats.

Each kernel returns a number's cell, or 0. Whatever is unusual here, most errors included, is
evaluated again by Python.
"""

from __future__ import annotations

from fcp_orpar.machine import areas as A
from fcp_orpar.machine import registers as R
from fcp_orpar.machine.cells import (
    ATOM,
    BIG,
    BOX,
    FLOAT,
    INT,
    NIL,
    REF,
    SMALL_MIN,
    STRUCT,
    functor,
    functor_arity,
    kind_of,
    known_atom,
    small,
    tag,
)
from fcp_orpar.machine.errors import EVALUATION_ERROR, TYPE_ERROR, UNBOUND, error_ball, indicator, structure
from fcp_orpar.machine.frames import FAULT_GOAL
from fcp_orpar.machine.heap.collector import poll_if_due
from fcp_orpar.machine.heap.weighing import LONGEST_STEP, begin_step, is_overlong
from fcp_orpar.machine.kernel import (
    WORD_MIN,
    Memory,
    add_overflows,
    call_host,
    float_of_bits,
    inline,
    kernel,
    light,
    multiply_overflows,
    quotient,
    remainder,
    subtract_overflows,
    unlikely,
)
from fcp_orpar.machine.numbers import bigs, division, functions
from fcp_orpar.machine.numbers.values import (
    compare_numbers,
    float_value,
    is_float,
    is_word,
    make_float,
    make_integer,
    word_value,
)
from fcp_orpar.machine.standby import BIGNUMS, EVALUATE, EXTRAS, RAISED, ask
from fcp_orpar.machine.state import (
    ARITHMETIC,
    IN_HOST,
    TOIL,
    deref,
    fault,
    has_room,
)
from fcp_orpar.machine.words import MACHINE, QUERY

HOST_FUNCTION = MACHINE.word()
HOST_ARGUMENT = QUERY.word()
HOST_RESULT = QUERY.word()


_BINARY = r"+ - * / // mod rem div min max << >> /\ \/ xor ** ^"
_UNARY = r"- abs sign \ sqrt sin cos exp log float integer round truncate floor ceiling msb popcount"
BINARY, UNARY = [*_BINARY.split(), "gcd"], _UNARY.split()  # these have an instruction
_FUNCTORS = functions.functors(_BINARY, 2)
ADD, SUBTRACT, MULTIPLY, DIVIDE, QUOTIENT, MOD, REM, DIV, MIN, MAX = _FUNCTORS[:10]
LEFT, RIGHT, AND, OR, XOR, POWER, RAISE = _FUNCTORS[10:]
NEGATE, ABS = functions.NEGATE, functions.ABS
_EVALUABLE = known_atom("evaluable")
_NAN, _CPUTIME, _REALTIME, _RANDOM_FLOAT = map(known_atom, ("nan", "cputime", "realtime", "random_float"))
ZERO_DIVISOR = known_atom("zero_divisor")
ASK_AGAIN = 2
FAULTED = 3
_QUICK_LEVELS = 4
_NODE_TOIL = 8
_LONGEST_SHIFT = 1 << 23


@inline
def modulo(a: int, b: int) -> int:
    rest = remainder(a, b)
    return rest + b if rest != 0 and rest ^ b < 0 else rest


@kernel
def _power(m: Memory, base: int, exponent: int) -> int:
    result = 1
    while exponent > 0:
        if exponent & 1 != 0:
            if multiply_overflows(result, base):
                return 0
            result *= base
        exponent >>= 1
        if exponent > 0:
            if multiply_overflows(base, base):
                return 0
            base *= base
    return make_integer(m, result)


@inline
def divides(name: int) -> bool:
    return name == DIVIDE or name == QUOTIENT or name == MOD or name == REM or name == DIV


@inline
def _divide(m: Memory, name: int, a: int, b: int) -> int:
    if b == 0 or a == WORD_MIN:
        return 0
    if name == MOD:
        return make_integer(m, modulo(a, b))
    if name == REM:
        return make_integer(m, remainder(a, b))
    if name == DIV:
        return make_integer(m, quotient(a, b) - (1 if modulo(a, b) != remainder(a, b) else 0))
    if name == QUOTIENT or remainder(a, b) == 0:
        return make_integer(m, quotient(a, b))
    return make_float(m, float(a) / float(b))


@kernel
def _on_words(m: Memory, name: int, a: int, b: int) -> int:
    if name == ADD:
        return 0 if add_overflows(a, b) else make_integer(m, a + b)
    if name == SUBTRACT:
        return 0 if subtract_overflows(a, b) else make_integer(m, a - b)
    if name == MULTIPLY:
        return 0 if multiply_overflows(a, b) else make_integer(m, a * b)
    if divides(name):
        return _divide(m, name, a, b)
    if name == MIN or name == MAX:
        return make_integer(m, min(a, b) if name == MIN else max(a, b))
    if name == AND or name == OR or name == XOR:
        return make_integer(m, a & b if name == AND else (a | b if name == OR else a ^ b))
    if b < 0:
        return 0
    if name == RIGHT:
        return make_integer(m, a >> min(b, 63))
    if name == LEFT:
        return 0 if b > 62 or multiply_overflows(a, 1 << b) else make_integer(m, a * (1 << b))
    return _power(m, a, b) if name == POWER or name == RAISE else 0


@kernel
def _on_bigs(m: Memory, name: int, a: int, b: int) -> int:
    size = bigs.words_in(m, a) + bigs.words_in(m, b)
    if not has_room(m, 8 * (size + bigs.MOST_WORDS)):
        return 0
    m[TOIL] += size
    if name == ADD or name == SUBTRACT:
        return bigs.add_bigs(m, a, b, name == SUBTRACT)
    if name == MULTIPLY:
        return bigs.multiply_bigs(m, a, b)
    if (name == QUOTIENT or name == MOD or name == REM or name == DIV) and b != small(0):
        return division.divide_bigs(m, a, b, name == MOD or name == DIV, name == MOD or name == REM)
    if name == AND or name == OR or name == XOR:
        return bigs.combine_bits(m, a, b, 0 if name == XOR else -1, 0 if name == AND else -1)
    if name == MIN or name == MAX:
        return a if (compare_numbers(m, a, b) < 0) == (name == MIN) else b
    if tag(b) == INT and (name == LEFT or name == RIGHT):
        places = b >> 3 if name == RIGHT else -(b >> 3)
        if places < -_LONGEST_SHIFT or not has_room(m, 8 * size + (_LONGEST_SHIFT >> 3)):
            return 0
        m[TOIL] += max(-places, 0) >> 6
        return bigs.shift_big(m, a, places)
    if tag(b) != INT or b < 0 or b > small(64 * bigs.MOST_WORDS):
        return 0
    return _big_power(m, a, b >> 3) if name == POWER or name == RAISE else 0


@inline
def _big_power(m: Memory, base: int, exponent: int) -> int:
    result = small(1)
    for bit in range(14, -1, -1):
        if max(bigs.words_in(m, result), bigs.words_in(m, base)) * 2 > bigs.MOST_WORDS:
            return 0
        if result != small(1):
            result = bigs.multiply_bigs(m, result, result)
        if exponent >> bit & 1 != 0:
            result = bigs.multiply_bigs(m, result, base)
    return result


@inline
def _finite(m: Memory, value: float) -> int:
    return (
        make_float(m, value) if value >= -functions.LARGEST_FLOAT and value <= functions.LARGEST_FLOAT else 0
    )


@inline
def _on_floats(m: Memory, name: int, x: float, y: float) -> int:
    if name == ADD:
        return _finite(m, x + y)
    if name == SUBTRACT:
        return _finite(m, x - y)
    if name == MULTIPLY:
        return _finite(m, x * y)
    if name == DIVIDE and y != 0.0:
        return _finite(m, x / y)
    if (name == POWER or name == RAISE) and y == 2.0 and x != 0.0 and x != 1.0:
        return _finite(m, x * x)
    return 0


@inline
def _on_mixed(m: Memory, name: int, a: int, b: int) -> int:
    x = float_value(m, a)
    y = float_value(m, b)
    if (name == MIN or name == MAX) and (x < y or x > y):
        return a if (x < y) == (name == MIN) else b
    if (name == MIN or name == MAX) and x == y and x != 0.0:
        return a if is_float(m, a) else b
    return _on_floats(m, name, x, y)


@kernel
def arithmetic_ball(m: Memory, operator: int, formal: int) -> int:
    """It names the functor `operator`, or with none the goal."""
    return error_ball(m, formal, functor(m[FAULT_GOAL], 2) if operator == 0 else operator, operator == 0)


@kernel
def ask_elsewhere(m: Memory, expression: int) -> int:
    """Python answers ASK_AGAIN if it has loaded a unit, which is then asked."""
    while True:
        value = ask(m, BIGNUMS, EVALUATE, expression, 0, 0)
        value = ask(m, EXTRAS, EVALUATE, expression, 0, 0) if value == 0 else value
        if value != 0:
            return 0 if value == RAISED else value
        m[HOST_ARGUMENT] = expression
        m[HOST_RESULT] = 0
        call_host(m)
        if m[HOST_RESULT] == 0:
            fault(m, IN_HOST, 0, 0)
        if m[HOST_RESULT] != ASK_AGAIN:
            return m[HOST_RESULT]


@inline
def _binary(m: Memory, name: int, a: int, b: int) -> int:
    result = 0
    are_integers = not is_float(m, a) and not is_float(m, b)
    if (is_float(m, a) or is_word(m, a)) and (is_float(m, b) or is_word(m, b)):
        if are_integers:
            result = _on_words(m, name, word_value(m, a), word_value(m, b))
        else:
            result = _on_mixed(m, name, a, b)
        if result == 0:
            result = functions.of_two(m, name, a, b)
    return _on_bigs(m, name, a, b) if result == 0 and are_integers else result


@kernel
def apply_function(m: Memory, name: int, a: int, b: int) -> int:
    result = 0
    if functor_arity(name) == 1:
        result = functions.of_one(m, name, a)
        if result == 0 and (name == NEGATE or name == ABS) and not is_float(m, a):
            result = _on_bigs(m, SUBTRACT if name == NEGATE or bigs.is_negative(m, a) else ADD, small(0), a)
    else:
        result = _binary(m, name, a, b)
    if result != 0:
        return result
    if b == small(0) and tag(a) == INT and divides(name):
        fault(m, ARITHMETIC, name, structure(m, EVALUATION_ERROR, ZERO_DIVISOR, 0))
        return 0
    return ask_elsewhere(m, structure(m, name, a, b))


@inline
def is_number(m: Memory, cell: int) -> bool:
    kind = kind_of(m, cell)
    return kind == INT or kind == FLOAT or kind == BIG


@inline
def on_smalls(name: int, a: int, b: int) -> int:
    """The result if it is small and cheap to find, else 0."""
    if name == ADD:
        return 0 if unlikely(add_overflows(a - INT, b)) else a - INT + b
    if name == SUBTRACT:
        return 0 if unlikely(subtract_overflows(a, b - INT)) else a - (b - INT)
    if name == MULTIPLY:
        return 0 if unlikely(multiply_overflows(a - INT, b >> 3)) else (a - INT) * (b >> 3) + INT
    if name == MIN or name == MAX:
        return min(a, b) if name == MIN else max(a, b)
    if name == AND or name == OR or name == XOR:
        return a & b if name == AND else (a | b if name == OR else a ^ b | INT)
    if name == NEGATE or name == ABS:
        negated = 0 if unlikely(a == small(SMALL_MIN)) else 2 * INT - a
        return a if name == ABS and a >= 0 else negated
    if name == DIVIDE or unlikely(b <= INT):
        return 0
    if name == QUOTIENT:
        return small(quotient(a >> 3, b >> 3))
    if name == MOD or name == REM:
        rest = remainder(a >> 3, b >> 3)
        return small(rest + (b >> 3) if name == MOD and rest < 0 else rest)
    if name == RIGHT:
        return small(a >> 3 >> min(b >> 3, 63))
    if name == LEFT and b < small(60) and not multiply_overflows(a - INT, 1 << (b >> 3)):
        return (a - INT) * (1 << (b >> 3)) + INT
    return 0


@kernel
def _everyday_value(m: Memory, cell: int, levels: int) -> int:
    """Of a shallow expression whose every part is a small integer; else 0."""
    if tag(cell) != STRUCT or levels == 0 or functor_arity(m[cell - STRUCT]) != 2:
        return 0
    name = m[cell - STRUCT]
    a = deref(m, m[cell - STRUCT + 8])
    b = deref(m, m[cell - STRUCT + 16])
    a = a if tag(a) == INT else _everyday_value(m, a, levels - 1)
    b = b if tag(b) == INT or a == 0 else _everyday_value(m, b, levels - 1)
    return 0 if a == 0 or b == 0 else on_smalls(name, a, b)


@inline
def _value(m: Memory, cell: int) -> int:
    cell = deref(m, cell)
    if is_number(m, cell):
        return cell
    value = _everyday_value(m, cell, _QUICK_LEVELS)
    return _expression(m, cell) if value == 0 else value


@inline
def not_evaluable(m: Memory, name: int) -> int:
    return structure(m, TYPE_ERROR, _EVALUABLE, indicator(m, name))


@kernel
def _unusual_leaf(m: Memory, cell: int) -> int:
    is_for_host = (
        cell == NIL or cell == _NAN or cell == _CPUTIME or cell == _REALTIME or cell == _RANDOM_FLOAT
    )
    if is_for_host or (tag(cell) != ATOM and tag(cell) != REF):
        return ask_elsewhere(m, cell)
    fault(m, ARITHMETIC, 0, UNBOUND if tag(cell) == REF else not_evaluable(m, functor(cell, 0)))
    return 0


@inline
def _leaf(m: Memory, cell: int) -> int:
    if is_number(m, cell):
        return cell
    value = functions.constant(m, cell) if tag(cell) == ATOM else 0
    return _unusual_leaf(m, cell) if value == 0 else value


@inline
def _apply_quickly(m: Memory, name: int, a: int, b: int) -> int:
    if tag(a) == INT and tag(b) == INT and (name == ADD or name == SUBTRACT):
        return make_integer(m, (a >> 3) + (b >> 3) if name == ADD else (a >> 3) - (b >> 3))
    return apply_function(m, name, a, b)


@kernel
def _expression(m: Memory, cell: int) -> int:
    """Its stack holds each open operation, and its first value or 0. Big integers use the start of WORK."""
    bottom = m[A.WORK] + m[A.HEAP_END] - m[A.HEAP] & -16
    top = bottom
    while True:
        arity = functor_arity(m[cell - STRUCT]) if tag(cell) == STRUCT else 0
        if arity == 1 or arity == 2:
            m[TOIL] += _NODE_TOIL  # shared parts can make a small term a vast expression
            is_cyclic = top != bottom and m[bottom + ((top - bottom) >> 5 << 4)] == cell
            if is_cyclic or m[R.H] > m[A.HEAP_END] or is_overlong(m, LONGEST_STEP):
                return ask_elsewhere(m, cell if top == bottom else m[bottom])
            m[top] = cell
            m[top + 8] = 0
            top += 16
            cell = deref(m, m[cell - STRUCT + 8])
            continue
        value = _leaf(m, cell)
        while value != 0 and top != bottom:
            name = m[m[top - 16] - STRUCT]
            if functor_arity(name) == 2 and m[top - 8] == 0:
                break
            top -= 16
            value = _apply_quickly(m, name, value if m[top + 8] == 0 else m[top + 8], value)
        if value == 0 or top == bottom:
            return value
        m[top - 8] = value
        cell = deref(m, m[m[top - 16] - STRUCT + 16])


@light
def calculate(m: Memory, name: int, a: int, b: int) -> int:
    """Apply the evaluable `name` to two expressions, or to one given twice. With no name, evaluate."""
    result = 0
    if are_plain_floats(m, a, b):
        result = a if name == 0 else _on_floats(m, name, plain_value(m, a), plain_value(m, b))
    elif (
        tag(a) == INT and tag(b) == INT and (name == POWER or name == RAISE or name == DIVIDE or name == DIV)
    ):
        result = _on_words(m, name, a >> 3, b >> 3)
    if result == 0:
        result = _calculate_slowly(m, name, a, b)
    poll_if_due(m)
    return result


@inline
def are_plain_floats(m: Memory, a: int, b: int) -> bool:
    """One is a float, and the other is a float or a small integer."""
    return (is_float(m, b) or tag(b) == INT) if is_float(m, a) else (tag(a) == INT and is_float(m, b))


@inline
def plain_value(m: Memory, cell: int) -> float:
    return float(cell >> 3) if tag(cell) == INT else float_of_bits(m[cell - BOX + 8])


@light
def _calculate_slowly(m: Memory, name: int, a: int, b: int) -> int:
    begin_step(m)
    x = _value(m, a)
    if x == 0 or name == 0:
        return x
    y = _value(m, b) if functor_arity(name) == 2 else x
    return 0 if y == 0 else apply_function(m, name, x, y)


@light
def compare_expressions(m: Memory, a: int, b: int) -> int:
    """As `compare_numbers`, or FAULTED."""
    begin_step(m)
    x = _value(m, a)
    y = 0 if x == 0 else _value(m, b)
    poll_if_due(m)
    return FAULTED if y == 0 else compare_numbers(m, x, y)
