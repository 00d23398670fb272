"""Goals whose usual cases are instructions, in each tier. The expected values are SWI-Prolog's."""

import pytest

from tests.machine.harness import heat, load

SOURCE = r"""
given(T, N, A) :- T =.. [N|A].
apart(T, N-A) :- T =.. [M|B], N = M, A = B.
built(N, A, T) :- U =.. [N|A], T = U.
pair(T, N, X) :- T =.. [N, A, B], X = B-A.
same(T, X) :- T =.. [N|N], X = N.
tests(A, B, [L, LE, E, NE, GE, G]) :-
    ( A < B -> L = 1 ; L = 0 ), ( A =< B -> LE = 1 ; LE = 0 ), ( A =:= B -> E = 1 ; E = 0 ),
    ( A =\= B -> NE = 1 ; NE = 0 ), ( A >= B -> GE = 1 ; GE = 0 ), ( A > B -> G = 1 ; G = 0 ).
ratio(A, B, X) :- X is A / B.
root(A, X) :- X is sqrt(A).
power(A, B, X) :- X is A ^ B.
outcome(Goal, X, Text) :-
    catch(( Goal -> Result = X ; Result = no ), error(Result, _), true), format(atom(Text), "~q", [Result]).
"""
CASES = {
    "apart(f(a, b), X)": "f-[a,b]",
    "apart(a, X)": "a-[]",
    "apart(1.5, X)": "1.5-[]",
    "apart([a], X)": "'[|]'-[a,[]]",
    "apart(_, X)": "instantiation_error",
    "built('[|]', [a, []], X)": "[a]",
    "built(1, [], X)": "1",
    "built(1, [a], X)": "type_error(atom,1)",
    "built(f(a), [], X)": "type_error(atomic,f(a))",
    "built(f, [a|_], X)": "instantiation_error",
    "built(f, [a|b], X)": "type_error(list,[f,a|b])",
    "built(_, [a], X)": "instantiation_error",
    "numlist(1, 16, L), built(f, L, T), apart(T, f-L), arg(16, T, X)": "16",
    "numlist(1, 17, L), built(f, L, T), apart(T, f-L), arg(17, T, X)": "17",
    "given(f(a), X, [a])": "f",
    "given(f(a), g, X)": "no",
    "given(X, f, [a])": "f(a)",
    "catch(given(f(a), _, foo), error(type_error(X, _), _), true)": "list",
    "pair(f(1, 2), _, X)": "2-1",
    "pair(f(1), _, X)": "no",
    "pair(X, g, 1-2)": "g(2,1)",
    "same([], X)": "[]",
    "A is nan, tests(A, 1, X)": "[0,0,0,1,0,0]",
    "A is inf, tests(A, 1.0, X)": "[0,0,0,1,1,1]",
    "tests(1, 1.0, X)": "[0,1,1,0,1,0]",
    "tests(-0.0, 0.0, X)": "[0,1,1,0,1,0]",
    "tests(0.5, 1, X)": "[1,1,0,1,0,0]",
    "ratio(1, 4.0, X)": "0.25",
    "ratio(6, 3, X)": "2",
    "ratio(0, 0.0, X)": "evaluation_error(undefined)",
    "ratio(1, 0.0, X)": "evaluation_error(zero_divisor)",
    "ratio(1.0e308, 0.1, X)": "evaluation_error(float_overflow)",
    "root(2.25, X)": "1.5",
    "root(-0.0, X)": "-0.0",
    "root(-1.0, X)": "evaluation_error(undefined)",
    "power(-2, 3, X)": "-8",
    "power(2, 64, X)": "18446744073709551616",
}


@pytest.mark.parametrize("tier", ["checked", "interpreted", "patched", "regions"])
def test_each_case(tier):
    is_native, without = tier in ("patched", "regions"), "regions" if tier == "patched" else ""
    program = load(SOURCE, native=is_native, checked=tier == "checked", without=without)
    if is_native:
        goals = ", ".join(f"({goal})" for goal in CASES).replace("X", "_")
        heat(program, f"member(G, [{goals}]), catch(G, _, fail)", rounds=300)
    assert {goal: program.once(f"outcome(({goal}), X, Text)")["Text"] for goal in CASES} == CASES
