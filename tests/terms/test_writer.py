"""The tables hold what SWI-Prolog 9.0.4 prints."""

import random
import struct

import pytest

from fcp_orpar.parser import parse_term
from fcp_orpar.terms import String, Term, Var, make_list
from fcp_orpar.terms.operators import Operators
from fcp_orpar.terms.writer import format_canonical, format_term

OPERATORS = Operators(
    [
        *Operators().rows(),
        (200, "xf", "$$"),
        (300, "yf", "pf"),
        (700, "xfx", "A b"),
        (600, "xfx", "ip"),
        (600, "xf", "ip"),
    ]
)

QUOTED = [
    ("1+2*3", "1+2*3"),
    ("(1+2)*3", "(1+2)*3"),
    ("1-(2-3)", "1-(2-3)"),
    ("(2^3)^4", "(2^3)^4"),
    ("-(1)", "- 1"),
    ("-(-(1))", "- - 1"),
    ("-(-1)", "- -1"),
    ("-(a)", "-a"),
    ("-(-(a))", "- -a"),
    ("-(1+2)", "- (1+2)"),
    ("-(1^2)", "- 1^2"),
    ("(-1)^2", "-1^2"),
    ("(-a)^2", "(-a)^2"),
    ("1-(-1)", "1- -1"),
    ("-({a})", "- {a}"),
    ("-([1])", "-[1]"),
    ("-(-)", "- (-)"),
    ("+(1)", "+1"),
    (r"\+ (a,b)", r"\+ (a,b)"),
    (r"a=(\+b)", r"a=(\+b)"),
    (r"a=(\+)", r"a=(\+)"),
    ("(*)*(*)", "(*)*(*)"),
    ("a mod b", "a mod b"),
    ("a mod (b,c)", "a mod (b,c)"),
    ("(a+b) mod (c+d)", "(a+b)mod(c+d)"),
    ("f(x) mod b", "f(x)mod b"),
    ("# - a", "# - a"),
    ("X is Y", "X is Y"),
    ("dynamic(a/1)", "dynamic a/1"),
    ("a:-b,c;d", "a:-b,c;d"),
    ("a|b", "a|b"),
    ("f((a,b),(a:-b),(a;b),+)", "f((a,b),(a:-b),(a;b),+)"),
    ("[(a,b),-|T]", "[(a,b),-|T]"),
    ("{a,b}", "{a,b}"),
    ("'{}'(a,b)", "{}(a,b)"),
    ("f()", "f()"),
    ("0 'A b' 1", "0 'A b' 1"),
    ("a pf pf", "a pf pf"),
    ("# $$", "# $$"),
    ("(a,b)$$", "(a,b)$$"),
    (
        "f([],'[]',{},'',' ',',','|',;,!,'.','..','/*',a_B,'Ab','_a','9a','a.b')",
        "f([],'[]',{},'',' ',',','|',;,!,'.',..,'/*',a_B,'Ab','_a','9a','a.b')",
    ),
    ("f(é,'É',→,'a→b')", "f(é,'É',→,'a→b')"),
    (r"'it''s\n\\'", r"'it\'s\n\\'"),
    ('"a\\"b\'"', '"a\\"b\'"'),
    (
        "f(1.0e14,1.0e15,1234567890123456.0,1.0e22,0.0001,1.0e-5,-0.0,0.1)",
        "f(100000000000000.0,1.0e+15,1.234567890123456e+15,1.0e+22,0.0001,1.0e-5,-0.0,0.1)",
    ),
    ("f(1.0Inf,-1.0Inf,1.5NaN)", "f(1.0Inf,-1.0Inf,1.5NaN)"),
]

OPTIONS = [
    ("f('A',\"s\",'')", {}, "f(A,s,)"),
    ("[1+2,{a}]", {"ignore_ops": True}, "[+(1,2),{a}]"),
    ("f(a,[b,c],(d,e))", {"spacing": "next_argument"}, "f(a, [b, c], (d, e))"),
    ("a=b", {"priority": 699}, "(a=b)"),
    ("[1,2,3,4,5]", {"max_depth": 4}, "[1,2,3|...]"),
    ("f(g(h(i)),[a,b|c])", {"max_depth": 3}, "f(g(h(...)),[a|...])"),
    ("1+2+3+4+5", {"max_depth": 3}, "... + ... + 4+5"),
    ("f('$VAR'(1),'$VAR'(27),'$VAR'(x))", {"numbervars": True}, "f(B,B1,$VAR(x))"),
    ("[a,b]", {"dotlists": True}, ".(a,.(b,[]))"),
    ("[a|b]", {"no_lists": True, "quoted": True}, "'[|]'(a,b)"),
    (r"'\x1\'", {"quoted": True, "unicode_escapes": True}, r"'\u0001'"),
]


@pytest.mark.parametrize(("text", "expected"), QUOTED)
def test_spaces_brackets_and_quotes(text, expected):
    assert format_term(parse_term(text, OPERATORS).term, OPERATORS, quoted=True) == expected


@pytest.mark.parametrize(("text", "options", "expected"), OPTIONS)
def test_options(text, options, expected):
    assert format_term(parse_term(text).term, **options) == expected


def test_distinct_anonymous_variables_get_distinct_names():
    one, other = Var(), Var()
    first, second, third = format_term([one, other, one])[1:-1].split(",")
    assert first == third != second


def test_integers_have_no_limit_on_digits():
    text = "-" + "1234567890" * 2000
    number = -1234567890 * (10**20000 - 1) // (10**10 - 1)
    assert format_term([number]) == f"[{text}]"
    assert parse_term(text).term == number


def test_depth_is_not_bounded_by_the_python_stack():
    term = "a"
    for _ in range(20_000):
        term = Term("f", [Term("-", term, 1)])
    assert format_term(term) == "f([" * 20_000 + "a" + "-1])" * 20_000


NAMES = [*sorted({name for _, _, name in OPERATORS.rows()} - {"ip"}), "-", "-", ",", "f", "{}", "[]", "!", ""]
CHARACTERS = "aZ_0 '\"`\\\n\0\x7f%/*.|é É→\xa0\u0301\U0001f600"


def random_term(rng, depth, variables):
    def terms(least):
        return [random_term(rng, depth - 1, variables) for _ in range(rng.choice([least, 1, 1, 2, 2, 2, 3]))]

    text = "".join(rng.choices(CHARACTERS, k=rng.randrange(4)))
    if depth and rng.random() < 0.8:
        if rng.random() < 0.15:
            return make_list(terms(1), rng.choice([[], *terms(1)]))
        return Term(rng.choice([*NAMES, text]), *terms(0))
    any_float = struct.unpack("d", rng.randbytes(8))[0]
    numbers = [rng.randint(-2, 17), rng.randint(-(2**70), 2**70), any_float]
    return rng.choice([*numbers, *rng.choices(NAMES, k=3), text, String(text), [], rng.choice(variables)])


@pytest.mark.parametrize("spacing", ["standard", "next_argument"])
def test_what_writeq_prints_reads_back_as_the_same_term(spacing):
    rng = random.Random(spacing)
    variables = [Var("X"), Var("_1"), Var()]
    for _ in range(1500):
        term = random_term(rng, rng.randrange(5), variables)
        text = format_term(term, OPERATORS, quoted=True, spacing=spacing)
        assert format_canonical(parse_term(text, OPERATORS).term) == format_canonical(term), text
