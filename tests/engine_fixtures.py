import pytest

from fcp_orpar.loader.prolog import Prolog
from fcp_orpar.parser import parse_term
from fcp_orpar.terms import Term


@pytest.fixture
def engine():
    return Prolog()


@pytest.fixture
def answers(engine):
    """The values of X in all solutions of a goal."""

    def find(text):
        read = parse_term(f"findall(X, ({text}), _)", engine.operators, engine.flags)
        solved = engine.once(engine.loader.prepare_goal(read.term))
        assert type(solved) is Term
        return solved.args[2]

    return find
