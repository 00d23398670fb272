import pytest

from fcp_orpar.engine.flags import default_flags, set_flag
from fcp_orpar.terms import Term
from fcp_orpar.terms.errors import PrologError


@pytest.mark.parametrize(
    ("name", "value"),
    [("occurs_check", "true"), ("iso", "true"), ("prefer_rationals", "on"), ("float_overflow", "infinity")],
)
def test_a_value_that_is_not_implemented_is_refused(name, value):
    flags = default_flags()
    with pytest.raises(PrologError) as caught:
        set_flag(flags, name, value)
    assert caught.value.term.args[0] == Term("domain_error", "flag_value", Term("+", name, value))
    assert flags == default_flags()


def test_a_harmless_flag_is_set_in_one_table_only():
    flags = default_flags()
    set_flag(flags, "optimise", "on")
    assert (flags["optimise"], default_flags()["optimise"]) == ("true", "false")
