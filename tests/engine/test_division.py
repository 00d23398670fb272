from random import Random

import pytest

from fcp_orpar.engine import division
from fcp_orpar.engine.evaluation import evaluate
from fcp_orpar.terms import Term


def test_dividing_by_halves_agrees_with_python(monkeypatch):
    monkeypatch.setattr(division, "_FEW_BITS", 80)
    random = Random(1)

    def number(most):
        bits = random.randrange(2, most)
        return random.choice([1, -1]) * random.choice([random.getrandbits(bits) + 1, 2**bits, 2**bits - 1])

    for _ in range(3000):
        right = number(1500)
        left = random.choice([number(4000), right * number(2500) + random.randrange(-1, 2)])
        assert division.floor_divmod(left, right) == divmod(left, right)


@pytest.mark.parametrize(
    ("name", "expected"), [("//", 106583), ("div", 106582), ("mod", 530961), ("rem", 674516)]
)
def test_huge_quotients_are_those_of_swi_prolog(name, expected):
    assert evaluate(Term(name, -(7**30000) - 5, 3**20000)) % 1000003 == expected
