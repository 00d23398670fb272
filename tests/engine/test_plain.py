from array import array

import pytest

from fcp_orpar.engine.plain import plain_value
from fcp_orpar.machine.cells import LIST, NIL, STRUCT, small
from fcp_orpar.terms import Term, Var, make_list


def read(engine, term):
    return plain_value(engine.heap.encode(term, 0, {}).tobytes(), engine.atoms.by_number)


@pytest.mark.parametrize("term", [0, [], "[]", [[], [1, "a"], Term("f", Term("g"), [-2])]])
def test_a_plain_term_is_read(engine, term):
    assert read(engine, term) == term


@pytest.mark.parametrize("term", [[Var()], [1.5], make_list([1], "tail"), list(range(1000))])
def test_any_other_is_declined(engine, term):
    assert read(engine, term) is None


def test_cycles_and_shared_parts_are_declined(engine):
    pair = engine.heap.functor("-", 2)
    for words in (
        [8 + LIST, small(1), 8 + LIST],
        [8 + STRUCT, pair, small(1), 8 + STRUCT],
        [8 + STRUCT, pair, 32 + LIST, 32 + LIST, small(1), NIL],
    ):
        assert plain_value(array("q", words).tobytes(), engine.atoms.by_number) is None
