import pytest

from fcp_orpar.parser import parse_term
from fcp_orpar.terms.messages import describe
from fcp_orpar.terms.operators import Operators


@pytest.mark.parametrize(
    ("ball", "line"),
    [
        ("error(existence_error(procedure, foo/2), foo/2)", "unknown procedure foo/2"),
        ("error(existence_error(procedure, foo/2), context(foo/2, _))", "unknown procedure foo/2"),
        (
            "error(type_error(integer, 'A'), context(system:tab/1, _))",
            "tab/1: type error: expected integer, found 'A'",
        ),
        ("error(instantiation_error, _)", "an argument is unbound where a value is needed"),
        ("error(evaluation_error(zero_divisor), _)", "arithmetic error: division by zero"),
        (
            "error(permission_error(modify, static_procedure, a/1), _)",
            "no permission to modify static procedure a/1",
        ),
        (
            "error(existence_error(source_sink, 'a.pl'), context(_, 'No such\\nfile'))",
            "cannot open 'a.pl' (No such file)",
        ),
        (
            'error(syntax_error(operator_expected), string("a b", 2))',
            'syntax error: operator expected, in "a b"',
        ),
        ("error(mine(1), here)", "unhandled exception: error(mine(1),here)"),
        ("'My ball'", "unhandled exception: 'My ball'"),
    ],
)
def test_a_ball_is_described_in_one_line(ball, line):
    assert describe(parse_term(ball).term, Operators()) == line


def test_a_large_ball_is_cut_short():
    assert len(describe(["x" * 1000] * 1000, Operators())) < 400
