"""The table holds what portray_clause/1 prints in SWI-Prolog 9.0.4."""

import pytest

from fcp_orpar.parser import parse_term
from fcp_orpar.terms.clauses import format_clause

CLAUSES = [
    ("f(X,_,X,Y,\"s\",'A b',[1,2],a+b,(a,b))", "f(A, _, A, _, \"s\", 'A b', [1, 2], a+b, (a, b)).\n"),
    ("a:-true", "a.\n"),
    ("a:-b,!,X is Y+1,c(X,Y)", "a :-\n    b,\n    !,\n    A is B+1,\n    c(A, B).\n"),
    (
        "a:-(b->c,d;e*->f;g)",
        "a :-\n    (   b\n    ->  c,\n        d\n    ;   e\n    *-> f\n    ;   g\n    ).\n",
    ),
    ("a:-((b;c);d)", "a :-\n    (   (   b\n        ;   c\n        )\n    ;   d\n    ).\n"),
    ("a:-(b->(c;d))", "a :-\n    (   b\n    ->  (   c\n        ;   d\n        )\n    ).\n"),
    (r"a:- \+b,\+ (c,d)", "a :-\n    \\+ b,\n    \\+ ( c,\n         d\n       ).\n"),
    ("a:-forall(b,(c,d))", "a :-\n    forall(b,\n           ( c,\n             d\n           )).\n"),
    (
        "a:-findall(X,(b(X);c),_)",
        "a :-\n    findall(A,\n            (   b(A)\n            ;   c\n            ),\n            _).\n",
    ),
    (
        "a:-catch(findall(A,B,C),error(D,_),f(A,B,C,D))",
        "a :-\n    catch(findall(A, B, C),\n          error(D, _),\n          f(A, B, C, D)).\n",
    ),
    ("a,[x]-->[y],{b,c}", "a, [x] -->\n    [y],\n    { b,\n      c\n    }.\n"),
    ("a,g=>b", "a, g =>\n    b.\n"),
    (":-a,b", ":- a,\n   b.\n"),
    (":-dynamic a/1", ":- (dynamic a/1).\n"),
    ("a:-b= #", "a :-\n    b= # .\n"),
    (
        "a:-f([aaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaa,bbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbb|_],x)",
        "a :-\n    f([ aaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaa,\n"
        "        bbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbb\n      | _\n      ],\n      x).\n",
    ),
]


@pytest.mark.parametrize(("text", "expected"), CLAUSES)
def test_layout(text, expected):
    assert format_clause(parse_term(text).term) == expected


@pytest.mark.parametrize(("opener", "closer"), [("f(", ")"), ("(", "->b;c)"), ("\\+ (a,", ")")])
def test_a_deep_clause_stays_small_and_reads_back(opener, closer):
    clause = parse_term(f"a :- {opener * 3000}x{closer * 3000}").term
    text = format_clause(clause)
    assert len(text) < 200_000
    assert parse_term(text).term == clause
