import msgpack
import pytest

from fcp_orpar.terms.errors import PrologError
from fcp_orpar.terms.operators import Operators
from fcp_orpar.terms.writer import format_term


def test_a_changed_table_survives_msgpack():
    operators = Operators()
    operators.define(700, "xfx", "likes")
    operators.define(0, "fy", "-")
    copy = Operators(msgpack.unpackb(msgpack.packb(operators.rows())))
    assert copy.infix["likes"] == (700, "xfx")
    assert copy.infix["-"] == (500, "yfx")
    assert "-" not in copy.prefix
    assert "likes" not in Operators()


@pytest.mark.parametrize(
    ("row", "formal"),
    [
        ((1201, "xfx", "a"), "domain_error(operator_priority,1201)"),
        ((200, "foo", "a"), "domain_error(operator_specifier,foo)"),
        ((200, "xfx", ","), "permission_error(modify,operator,',')"),
        ((200, "xfx", "|"), "permission_error(create,operator,'|')"),
        ((1100, "fx", "|"), "permission_error(create,operator,'|')"),
    ],
)
def test_bad_definitions_are_refused(row, formal):
    with pytest.raises(PrologError) as caught:
        Operators().define(*row)
    assert format_term(caught.value.term.args[0], quoted=True) == formal
