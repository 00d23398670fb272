"""Kernels give the value of each function that Python's definition gives, or leave it to that."""

import math
from itertools import product

import pytest

from fcp_orpar import PrologError, Term
from fcp_orpar.engine.evaluation import FUNCTIONS, evaluate
from tests.machine.harness import load, values

SIZES = [0, 1, 2, 3, 12, 63, 64, 700, (1 << 60) - 1, 1 << 60, (1 << 63) - 1, 1 << 63, 1 << 70]
SIZES += [0.0, 0.3, 0.5, 1.0, 1.5, 2.0, 2.5, 3.0, 699.0, 711.0, 1e15, 1e18, 1e300, 1e-300, math.inf]
NUMBERS = [*SIZES, *(-size for size in SIZES), math.nan]
GROWING = {"**", "^", "<<", ">>"}


def exact(value):
    return hex(value) if type(value) is int else repr(value)


def expected(expression):
    try:
        return evaluate(expression)
    except PrologError as error:
        return error.term.args[0].name


@pytest.mark.slow
@pytest.mark.parametrize("checked", [False, True])
def test_every_function_agrees_with_its_definition(checked):
    program = load(checked=checked)
    numbers = NUMBERS[::5] if checked else NUMBERS
    for name, arity in (key for key in FUNCTIONS if key[1] < 3):
        operands = [
            args
            for args in product(numbers, repeat=arity)
            if not (name in GROWING and type(args[1]) is int and abs(args[1]) > 700)
        ]
        terms = [Term(name, *args) if arity else name for args in operands]
        found = values(program, "member(E, Es), catch(X is E, error(F, _), functor(F, X, _))", {"Es": terms})
        assert dict(zip(map(repr, operands), map(exact, found), strict=True)) == {
            repr(args): exact(expected(term)) for args, term in zip(operands, terms, strict=True)
        }, name
