import operator
import random

import pytest

from fcp_orpar.loader.prolog import Prolog
from fcp_orpar.terms import Term, Var


def truncated(a, b):
    return abs(a) // abs(b) * (1 if (a < 0) == (b < 0) else -1)


OPERATIONS = {
    "+": operator.add,
    "-": operator.sub,
    "*": operator.mul,
    "//": truncated,
    "rem": lambda a, b: a - b * truncated(a, b),
    "div": operator.floordiv,
    "mod": operator.mod,
    "^": operator.pow,
}


def integer(chance):
    bits = chance.choice(
        [1, 15, 16, 17, 32, 60, 63, 64, 65, 127, 128, 200, 1000, 8190, 8191, 8192, 20_000, 31]
    )
    size = chance.choice([chance.getrandbits(bits), (1 << bits) + chance.randint(-2, 1)])
    return size * chance.choice([1, -1])


@pytest.mark.parametrize("name", OPERATIONS)
def test_large_integers_agree_with_python(name):
    chance = random.Random(name)
    pairs = [(integer(chance), integer(chance) or 1) for _ in range(1500)]
    if name == "^":
        pairs = [(a, chance.randrange(1 + 9000 // (a.bit_length() + 1))) for a, _ in pairs]
    # Unification compares the words, so it also finds a result that is longer than it must be.
    cases = [Term("-", Term(name, a, b), OPERATIONS[name](a, b)) for a, b in pairs]
    expression, value = Var(), Var()
    wrong = Term(
        ",", Term("member", Term("-", expression, value), cases), Term("\\+", Term("is", value, expression))
    )
    assert Prolog().once(Term("findall", expression, wrong, Var())).args[2] == []
