"""Small programs on checked memory and under constant collection, and the collector's limits."""

import pytest

from fcp_orpar import String, Term
from tests.machine.harness import load, values

SOURCE = """
app([], Ys, Ys).
app([X|Xs], Ys, [X|Zs]) :- app(Xs, Ys, Zs).
rev([], []).
rev([X|Xs], R) :- rev(Xs, T), app(T, [X], R).
fact(0, 1) :- !.
fact(N, F) :- M is N - 1, fact(M, G), F is N * G.
junk(0) :- !.
junk(N) :- id(f(N, [N, 1.5, "text"]), _), M is N - 1, junk(M).
id(X, X).
nest(0, T, T) :- !.
nest(N, T0, T) :- M is N - 1, nest(M, f(T0, N), T).
grow(List) :- grow([x|List]), id(List, _).
choices :- ( choices ; true ).
"""
ANSWERS = {
    "rev([1, 2, 3, 4], X)": [[4, 3, 2, 1]],
    "app(X, _, [a, b])": [[], ["a"], ["a", "b"]],
    "fact(22, X)": [1124000727777607680000],
    'A is 2 ** 70, B is 1 / 4.0, junk(3), X = [A, B, "s"]': [[1 << 70, 0.25, String("s")]],
    "X = f(A), member(A, [1, 2]), junk(3)": [Term("f", 1), Term("f", 2)],
    "findall(N-L, (between(1, 2, N), findall(M, between(1, N, M), L)), X)": [
        [Term("-", 1, [1]), Term("-", 2, [1, 2])]
    ],
    "catch((member(A, [1, 2]), junk(2), A > 1, throw(found(A))), found(X), true)": [2],
    "catch(atom_length(_, _), error(X, _), true)": ["instantiation_error"],
    "T = s(0), ( setarg(1, T, g(1)), junk(2), arg(1, T, X) ; junk(2), arg(1, T, X) )": [Term("g", 1), 0],
    "T = s(0), ( id(1, A), nb_setarg(1, T, g(A)), fail ; junk(2), arg(1, T, X) )": [Term("g", 1)],
    "b_setval(v, [1]), ( b_setval(v, [2]), junk(2) ; junk(2) ), b_getval(v, X)": [[2], [1]],
    "( id(1, A), nb_setval(v, k(A)), fail ; junk(2), nb_getval(v, X) )": [Term("k", 1)],
    "freeze(A, X = woken(A)), junk(2), member(A, [1, 2])": [Term("woken", 1), Term("woken", 2)],
    "dif(X, b), junk(2), member(X, [a, b, c])": ["a", "c"],
    "( member(X, [1, 2]) *-> junk(1) ; X = none )": [1, 2],
    "assertz((q(A, B) :- junk(2), app(A, _, B))), q(X, [1])": [[], [1]],
    "functor(T, f, 2), T =.. [_, A, A], copy_term(T, f(1, X)), var(A)": [1],
    "setof(K-Vs, setof(V, member(K-V, [b-2, a-3, b-1]), Vs), X)": [
        [Term("-", "a", [3]), Term("-", "b", [1, 2])]
    ],
}


@pytest.mark.parametrize("goal", ANSWERS)
@pytest.mark.parametrize(("checked", "collecting"), [(True, False), (False, True), (True, True)])
def test_answers_do_not_depend_on_how_the_machine_runs(goal, checked, collecting):
    program = load(SOURCE, checked=checked, collecting=collecting, memory_limit="4M")
    assert values(program, goal) == ANSWERS[goal]


def test_collections_can_be_forced():
    program = load(SOURCE, collecting=True)
    program.once("junk(50)")
    assert program.engine.usage()["collections"] >= 50


def test_a_loop_makes_far_more_garbage_than_the_memory_limit():
    assert load(SOURCE, memory_limit="2M").count("junk(500000)") == 1


def test_a_deep_term_is_collected_copied_compared_and_unified():
    goal = "nest(300000, _, T), garbage_collect, copy_term(T, U), T \\== U, T = U, findall(T, true, [_])"
    assert load(SOURCE).count(goal) == 1


@pytest.mark.parametrize(
    "goal", ["grow([])", "choices", "findall(N, between(1, inf, N), _)", "length(_L, 9999999), id(_L, _)"]
)
def test_passing_the_limit_is_an_error_that_can_be_caught(goal):
    program = load(SOURCE, memory_limit="8M")
    assert values(program, f"catch(({goal}, fail), error(resource_error(_), _), fact(5, X))") == [120]
