"""The tables hold what dcg_translate_rule/2 gives in SWI-Prolog 9.0.4."""

import pytest

from fcp_orpar.compiler.dcg import translate_body, translate_rule
from fcp_orpar.parser import parse_term
from fcp_orpar.terms import Term, Var
from fcp_orpar.terms.errors import PrologError
from fcp_orpar.terms.writer import format_canonical, format_term


@pytest.mark.parametrize(
    ("rule", "clause"),
    [
        ("a --> []", "a(A,B) :- A=B"),
        ("a(X) --> [X,y]", "a(X,A,B) :- A=[X,y|B]"),
        ('a --> "ab", b', "a(A,B) :- A=[97,98|C], b(C,B)"),
        ("a --> b, !, c", "a(A,B) :- b(A,C), (!, D=C), c(D,B)"),
        ("a --> !", "a(A,B) :- !, B=A"),
        ("a --> {x}, b", "a(A,B) :- (x, C=A), b(C,B)"),
        ("a --> \\+b", "a(A,B) :- \\+b(A,_), B=A"),
        ("a --> b -> c ; d", "a(A,B) :- b(A,C) -> c(C,B) ; d(A,B)"),
        ("a --> b *-> c | []", "a(A,B) :- b(A,C) *-> c(C,B) ; A=B"),
        ("a --> call(f,x)", "a(A,B) :- call(f,x,A,B)"),
        ("a --> X", "a(A,B) :- phrase(X,A,B)"),
        ("a --> m:(b,[x])", "a(A,B) :- m:b(A,C), C=[x|B]"),
        ("a --> m:X", "a(A,B) :- phrase(m:X,A,B)"),
        ("m:a --> b", "m:a(A,B) :- b(A,B)"),
        ("a, [x] --> b", "a(A,B) :- b(A,C), B=[x|C]"),
    ],
)
def test_translation(rule, clause):
    assert format_canonical(translate_rule(parse_term(rule).term)) == format_canonical(
        parse_term(clause).term
    )


@pytest.mark.parametrize(
    ("rule", "formal"),
    [
        ("_ --> a", "instantiation_error"),
        ("1 --> a", "type_error(callable,1)"),
        ("a --> b, 1", "type_error(callable,1)"),
        ("a --> [x|y]", "type_error(list_or_partial_list,[x|y])"),
        ("[a] --> b", "permission_error(define,dcg_nonterminal,[a])"),
        ("(a;b) --> c", "permission_error(define,dcg_nonterminal,(a;b))"),
        ("! --> a", "permission_error(define,dcg_nonterminal,!)"),
    ],
)
def test_errors(rule, formal):
    with pytest.raises(PrologError) as caught:
        translate_rule(parse_term(rule).term)
    assert format_term(caught.value.term.args[0]) == formal


def test_a_long_body_needs_no_python_stack():
    body = "a"
    for _ in range(5000):
        body = Term(";", body, "a")
    assert format_term(translate_body(body, Var("S"), [])).count("a(S,[])") == 5001
