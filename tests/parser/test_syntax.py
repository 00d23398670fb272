"""The tables hold what SWI-Prolog 9.0.4 makes of each text."""

import pytest

from fcp_orpar.parser import PrologSyntaxError, parse_number, parse_term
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

TERMS = [
    ("- 1", "-(1)"),
    ("-1", "-1"),
    ("-(1)", "-(1)"),
    ("+1", "+(1)"),
    ("a- -1", "-(a,-1)"),
    ("a -1", "-(a,1)"),
    ("a- - 1", "-(a,-(1))"),
    ("-1^2", "^(-1,2)"),
    ("- 1^2", "-(^(1,2))"),
    ("-(a)^2", "^(-(a),2)"),
    ("1-2-3", "-(-(1,2),3)"),
    ("2^3^4", "^(2,^(3,4))"),
    ("a:-b,c;d->e", ":-(a,;(','(b,c),->(d,e)))"),
    (r"\+a=b", r"\+(=(a,b))"),
    (r"\+ (a,b)", r"\+(','(a,b))"),
    (r"\+(a,b)", r"\+(a,b)"),
    ("- - -", "-(-(-))"),
    ("* = *", "=(*,*)"),
    ("- = a", "=(-,a)"),
    (r"a= \+", r"=(a,\+)"),
    (r"\+ , a", r"','(\+,a)"),
    ("mod mod mod", "mod(mod,mod)"),
    ("- mod a", "mod(-,a)"),
    ("mod -1", "-(mod,1)"),
    ("a mod(b)", "mod(a,b)"),
    ("a-(b:-c,d)", "-(a,:-(b,','(c,d)))"),
    ("dynamic a,b", "dynamic(','(a,b))"),
    ("f(dynamic a,b)", "f(dynamic(a),b)"),
    ("f(a:-b,c)", "f(:-(a,b),c)"),
    ("[a:-b|c:-d]", "[:-(a,b)|:-(c,d)]"),
    ("f(+,-,:-)", "f(+,-,:-)"),
    ("[-|-]", "[-|-]"),
    ("a|b", "'|'(a,b)"),
    ("f(a|b)", "f('|'(a,b))"),
    ("a ',' b", "','(a,b)"),
    ("a 'A b' c", "'A b'(a,c)"),
    ("a pf pf", "pf(pf(a))"),
    ("-a pf", "pf(-(a))"),
    ("a ip", "ip(a)"),
    ("a ip b", "ip(a,b)"),
    ("a ip = b", "=(ip(a),b)"),
    ("a$$ + b", "+($$(a),b)"),
    ("{a,b}", "{}(','(a,b))"),
    ("{}(a)", "{}(a)"),
    ("{ }", "{}"),
    ("[ ]", "[]"),
    ("'[]'", "'[]'"),
    ("[a|[b]]", "[a,b]"),
    ("'[|]'(a,[])", "[a]"),
    ("f()", "f()"),
    ("f(X,_,Y,X,_)", "f(A,_,_,A,_)"),
    ("a/*x*/ + /* % */b", "+(a,b)"),
    ("a;;", ";(a,;)"),
    ("0'a", "97"),
    ("0'''", "39"),
    ("0''", "39"),
    (r"0'\n", "10"),
    ("0'\\x41\\", "65"),
    ("0'%", "37"),
    ("-0'a", "-97"),
    ("0xfF", "255"),
    ("0o17", "15"),
    ("0b1_0", "2"),
    ("36'z", "35"),
    ("16'f_f", "255"),
    ("1_000", "1000"),
    ("1 000 000", "1000000"),
    ("1e10", "10000000000.0"),
    ("1.5E-3", "0.0015"),
    ("1.0Inf", "1.0Inf"),
    ("-1.0Inf", "-1.0Inf"),
    ("1.5NaN", "1.5NaN"),
    ("'a''b'", r"'a\'b'"),
    ('"a""b"', r'"a\"b"'),
    ("`ab`", "[97,98]"),
    (r"'\a\b\f\n\r\t\v\e\s\0\'", r"'\a\b\f\n\r\t\v\x1B\ \x0\'"),
    (r"'\x41\\101\\u0041\U00000041'", "'AAAA'"),
    (r"'a\c   b'", "ab"),
    ("café+Éa+Éa+日本語", "+(+(+(café,A),A),'日本語')"),
    ("f(→,∀∀,²)", "f('→','∀∀',²)"),
]

ERRORS = [
    ("a b", "operator_expected"),
    ("f (a)", "operator_expected"),
    ("X(a)", "operator_expected"),
    ("a '=' b", "operator_expected"),
    ("a=b=c", "operator_clash"),
    ("2**3**4", "operator_clash"),
    (":- :- a", "operator_clash"),
    (r"a= \+b", "operator_clash"),
    ("dynamic = a", "operator_expected"),
    ("a+", "operator_balance"),
    ("a,", "punct(',','.')"),
    ("f(a", "operator_expected"),
    ("f(", "end_of_clause"),
    ("f(a,)", "cannot_start_term"),
    ("f(,a)", "quoted_punctuation"),
    ("[a|b,c]", "list_rest"),
    ("[a|]", "cannot_start_term"),
    ("()", "cannot_start_term"),
    ("a)", "cannot_start_term"),
    ("(a]", "cannot_start_term"),
    ("'abc", r"end_of_file_in_quoted('\'')"),
    ('"abc', "end_of_file_in_quoted('\"')"),
    ("/* a", "end_of_file_in_block_comment"),
    (r"'\z'", "undefined_char_escape(z)"),
    (r"'\u12'", r"'Illegal \\u or \\U sequence'"),
    (r"'\x110000\'", "'Illegal character code'"),
    (r"'\xd800\'", "'Illegal character code'"),
    ("0xg", "illegal_number"),
    (r"0'\z", "illegal_number"),
    ("1.0e400", "float_overflow"),
    ("1.0e", "operator_expected"),
]


@pytest.mark.parametrize(("text", "canonical"), TERMS)
def test_text_reads_as_its_term(text, canonical):
    assert format_canonical(parse_term(text, OPERATORS).term) == canonical


@pytest.mark.parametrize(("text", "what"), ERRORS)
def test_bad_text_raises_its_error_term(text, what):
    with pytest.raises(PrologSyntaxError) as caught:
        parse_term(text, OPERATORS)
    assert format_term(caught.value.term.args[0], quoted=True) == f"syntax_error({what})"


@pytest.mark.parametrize(
    ("text", "number"),
    [("+1", 1), ("-1", -1), ("0x1A", 26), ("-0'a", -97), ("1e10", 1e10), ("1_000", 1000), ("2'101", 5)],
)
def test_a_whole_text_is_a_number(text, number):
    assert repr(parse_number(text)) == repr(number)


@pytest.mark.parametrize(
    "text", ["", "-", "- 1", " 1", "1 ", "--1", "1.", "inf", "1e400", "1.5e", "0x", "2'2"]
)
def test_other_text_is_no_number(text):
    assert parse_number(text) is None
