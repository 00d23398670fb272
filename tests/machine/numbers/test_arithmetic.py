"""Integers where they stop fitting a cell (61 bits) and a word (64 bits), against Python's."""

import math
import operator
from random import Random

import pytest

from fcp_orpar import Term
from tests.machine.harness import heat, is_native, load, values

EDGES = sorted(
    {
        sign * ((1 << bits) + step)
        for bits in (0, 30, 32, 59, 60, 61, 63, 64)
        for step in (-1, 0, 1)
        for sign in (1, -1)
    }
)
SHIFTS = [0, 1, 2, 3, 29, 59, 60, 61, 62, 63, 64, 65, 128]


def truncated(a, b):
    return abs(a) // abs(b) * (1 if (a < 0) == (b < 0) else -1)


# An expression, its value, and what B may be.
EXPRESSIONS = {
    "A + B": (operator.add, EDGES),
    "A - B": (operator.sub, EDGES),
    "A * B": (operator.mul, EDGES),
    "A // B": (truncated, EDGES),
    "A rem B": (lambda a, b: a - b * truncated(a, b), EDGES),
    "A div B": (operator.floordiv, EDGES),
    "A mod B": (operator.mod, EDGES),
    "A /\\ B": (operator.and_, EDGES),
    "A \\/ B": (operator.or_, EDGES),
    "A xor B": (operator.xor, EDGES),
    "min(A, B)": (min, EDGES),
    "max(A, B)": (max, EDGES),
    "gcd(A, B)": (math.gcd, EDGES),
    "A << B": (operator.lshift, SHIFTS),
    "A >> B": (operator.rshift, SHIFTS),
    "A ^ B": (operator.pow, [0, 1, 2, 3]),
    "-A": (lambda a, b: -a, [0]),
    "abs(A)": (lambda a, b: abs(a), [0]),
    "\\A": (lambda a, b: ~a, [0]),
    "sign(A)": (lambda a, b: (a > 0) - (a < 0), [0]),
    "A + 1": (lambda a, b: a + 1, [0]),
    "A * 8 // 2 - 1": (lambda a, b: a * 4 - 1, [0]),
    "A * B - B * A + A": (lambda a, b: a, EDGES),
}
SOURCE = "".join(
    f"inline{number}(A, B, X) :- integer(B), X is {expression}.\n"
    f"built{number}(A, B, X) :- integer(B), evaluate({expression}, X).\n"
    for number, expression in enumerate(EXPRESSIONS)
)
SOURCE += """
evaluate(Term, X) :- X is Term.
attempt(Name, Pairs, X) :-
    member([A, B], Pairs), catch(call(Name, A, B, X), error(evaluation_error(X), _), true).
relations(A, B, [L, E, G, U]) :-
    ( A < B -> L = 1 ; L = 0 ), ( A =:= B -> E = 1 ; E = 0 ), ( A >= B -> G = 1 ; G = 0 ),
    C is A + 1 - 1, ( C = B -> U = 1 ; U = 0 ).
"""


@pytest.fixture(scope="module", params=["interpreted", "native", "checked"])
def way(request):
    return request.param


@pytest.fixture(scope="module")
def program(way):
    return load(SOURCE, native=way == "native", checked=way == "checked", without="pruning,inlining")


def operands(seconds, way):
    random = Random(61)
    pairs = [[a, b] for a in EDGES for b in seconds]
    pairs += [
        [random.getrandbits(random.randint(55, 66)) - (1 << 58), random.choice(seconds)] for _ in range(99)
    ]
    return random.sample(pairs, 30) if way == "checked" else pairs


def attempt(program, way, name, pairs):
    if way == "native":
        heat(program, "call(Name, 1, 1, _)", {"Name": name})
        assert is_native(program, name, 3)
    return values(program, "attempt(Name, Pairs, X)", {"Name": name, "Pairs": pairs})


@pytest.mark.parametrize("expression", EXPRESSIONS)
def test_no_result_is_wrapped(program, way, expression):
    function, seconds = EXPRESSIONS[expression]
    number, pairs = list(EXPRESSIONS).index(expression), operands(seconds, way)
    for name in (f"inline{number}", f"built{number}")[: 1 if way == "native" else 2]:
        for (a, b), found in zip(pairs, attempt(program, way, name, pairs), strict=True):
            try:
                expected = function(a, b)
            except ZeroDivisionError:
                expected = "zero_divisor"
            assert (type(found), found) == (type(expected), expected), (name, a, b)


def test_equal_integers_compare_equal_and_unify_however_they_were_made(program, way):
    pairs = operands(EDGES, way)
    assert attempt(program, way, "relations", pairs) == [[a < b, a == b, a >= b, a == b] for a, b in pairs]


def test_floats_mix_with_integers(program, way):
    pairs = [[0.1, 3], [-2.5, 1 << 60], [1e300, -(1 << 64)], [1e308, 10]]
    assert attempt(program, way, "inline2", pairs) == [
        0.1 * 3,
        -2.5 * 2**60,
        "float_overflow",
        "float_overflow",
    ]


@pytest.mark.slow
def test_a_deep_expression_is_evaluated():
    term = 0
    for number in range(100_000):
        term = Term("+", term, number)
    assert values(load(), "X is Term", {"Term": term}) == [sum(range(100_000))]
