"""The values and errors in the tables are SWI-Prolog 9.0.4's."""

import math
from random import Random

import pytest

from fcp_orpar.engine.evaluation import compare_numbers, evaluate
from fcp_orpar.engine.hosted import NeedsDriver
from fcp_orpar.parser import parse_term
from fcp_orpar.terms import Term
from fcp_orpar.terms.errors import PrologError
from fcp_orpar.terms.writer import format_term

TABLE = r"""
7 / 2                        => 3.5
6 / 2                        => 3
-7 // 2                      => -3
7 // -2                      => -3
-7 rem 2                     => -1
-7 mod 2                     => 1
7 mod -2                     => -1
-7 div 2                     => -4
10**20 / 10**18              => 100
4 / 2.0                      => 2.0
2 ** 100                     => 1267650600228229401496703205376
2 ** -1                      => 0.5
2 ^ -2                       => 0.25
-1 ^ -3                      => -1
0 ** 0                       => 1
2.0 ** 0                     => 1
1 ** 2.0                     => 1
2 ** 0.5                     => 1.4142135623730951
2 ^ 3.0                      => 8.0
9223372036854775807 + 1      => 9223372036854775808
0.1 + 0.2                    => 0.30000000000000004
-(-9223372036854775808)      => 9223372036854775808
abs(-2.5)                    => 2.5
sign(-3)                     => -1
sign(-0.0)                   => 0.0
copysign(2.0, -0.0)          => -2.0
max(1, 1.0)                  => 1.0
min(1, 1.0)                  => 1.0
max(3, 2.0)                  => 3
min(0.0, -0.0)               => -0.0
max(nan, 1)                  => 1
max(1, inf)                  => 1.0Inf
gcd(12, -18)                 => 6
lcm(-2, 3)                   => 6
msb(1000)                    => 9
lsb(12)                      => 2
popcount(255)                => 8
getbit(5, 2)                 => 1
powm(3, 1000, 1007)          => 434
1 << 64                      => 18446744073709551616
1 << -1                      => 0
-5 >> 1                      => -3
1 >> -3                      => 8
1 >> (1 << 70)               => 0
-5 /\ 0xff                   => 251
12 \/ 10                     => 14
12 xor 10                    => 6
\ 5                          => -6
round(2.5)                   => 3
integer(-2.5)                => -3
round(0.49999999999999994)   => 0
truncate(1.0e20)             => 100000000000000000000
floor(-3.2)                  => -4
ceiling(-0.5)                => 0
floor(inf)                   => 1.0Inf
float_integer_part(-3.75)    => -3.0
float_fractional_part(-3.75) => -0.75
float(2 ** 70)               => 1.1805916207174113e+21
sqrt(16)                     => 4.0
exp(0)                       => 1.0
log10(1000)                  => 3.0
atan2(1, 0)                  => 1.5707963267948966
cos(0)                       => 1.0
nexttoward(1, 2)             => 1.0000000000000002
pi                           => 3.141592653589793
e                            => 2.718281828459045
epsilon                      => 2.220446049250313e-16
-inf                         => -1.0Inf
"a"                          => 97
[0'a] + 1                    => 98
[a]                          => 97
1 / 0                        => evaluation_error(zero_divisor)
1 / 0.0                      => evaluation_error(zero_divisor)
0 / 0.0                      => evaluation_error(undefined)
1 // 0                       => evaluation_error(zero_divisor)
1 rem 0                      => evaluation_error(zero_divisor)
0 ** -1                      => evaluation_error(zero_divisor)
1.0 // 2                     => type_error(integer,1.0)
1 << 1.0                     => type_error(integer,1.0)
msb(0)                       => domain_error(not_less_than_one,0)
popcount(-1)                 => domain_error(not_less_than_zero,-1)
powm(2, 3, 0)                => domain_error(not_less_than_one,0)
sqrt(-1)                     => evaluation_error(undefined)
log(0)                       => evaluation_error(float_overflow)
log(-1)                      => evaluation_error(undefined)
acos(2)                      => evaluation_error(undefined)
atanh(1)                     => evaluation_error(float_overflow)
exp(1000)                    => evaluation_error(float_overflow)
-8.0 ** 0.5                  => evaluation_error(undefined)
2.0 ** 10000                 => evaluation_error(float_overflow)
1.0e308 * 10                 => evaluation_error(float_overflow)
inf + 1                      => evaluation_error(float_overflow)
inf - inf                    => evaluation_error(undefined)
10 ** 400 + 1.0              => evaluation_error(float_overflow)
float(10 ** 400)             => evaluation_error(float_overflow)
foo                          => type_error(evaluable,foo/0)
foo(1, 2)                    => type_error(evaluable,foo/2)
_ + 1                        => instantiation_error
foo + _                      => instantiation_error
[]                           => type_error(evaluable,[])
[1, 2]                       => type_error([],[1,2])
[1.5]                        => type_error(character,1.5)
"ab"                         => type_error([],"ab")
"""
CASES = [tuple(map(str.strip, line.split(" => "))) for line in TABLE.strip().splitlines()]


def value_of(text, random=None):
    return evaluate(parse_term(text).term, random)


def ball_of(text):
    with pytest.raises(PrologError) as caught:
        value_of(text)
    return caught.value.term


@pytest.mark.parametrize(("expression", "expected"), CASES)
def test_an_expression_has_the_value_or_error_that_swipl_gives(expression, expected):
    try:
        outcome = value_of(expression)
    except PrologError as error:
        outcome = error.term.args[0]
    assert format_term(outcome, quoted=True) == expected


@pytest.mark.parametrize(
    ("expression", "expected"),
    [("log2(8)", 3), ("log(2, 1024)", 10), ("cot(pi/4)", 1), ("acot(1)", math.pi / 4), ("succ(3)", 4)],
)
def test_functions_of_later_versions_are_there_too(expression, expected):
    assert value_of(expression) == pytest.approx(expected)


def test_division_by_zero_names_the_function():
    assert ball_of("1 + 1 mod 0").args[1].args[0] == Term("/", "mod", 2)


@pytest.mark.parametrize(
    "expression", ["2 ** (2 ** 40)", "1 << (1 << 70)", "9 ^ (9 ^ 9)", "3 ** (10 ** 400)"]
)
def test_an_enormous_integer_is_refused_before_it_is_computed(expression):
    assert ball_of(expression).args[0].name == "resource_error"


def test_depth_is_not_limited_by_the_python_stack():
    expression = 0
    for _ in range(50_000):
        expression = Term("+", expression, 1)
    assert evaluate(expression) == 50_000


@pytest.mark.parametrize("expression", ["random(6)", "1 + random_float", "cputime", "realtime"])
def test_values_that_change_are_left_to_the_driver(expression):
    with pytest.raises(NeedsDriver):
        value_of(expression)


def test_random_covers_its_range_and_no_more():
    random = Random(1)
    assert {value_of("random(3)", random) for _ in range(100)} == {0, 1, 2}


@pytest.mark.parametrize(
    ("left", "right", "order"),
    [(1, 1.0, 0), (1, 2, -1), (2.5, 2, 1), (2**53 + 1, 2.0**53, 0), (10**400, 1.0, 1), (math.nan, 1, 2)],
)
def test_numbers_compare_by_value(left, right, order):
    assert compare_numbers(left, right) == order
