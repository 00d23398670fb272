"""Errors say where they happened. The expected lines are read off the programs here."""

import pickle

import pytest

from fcp_orpar import Program, PrologError

SOURCE = """\
top(X) :- middle(X), true, nl.
middle(X) :-
    atom(a),
    maplist(last_call, [1, X]).
last_call(X) :- ( X == 1 -> true ; sum(X) ).
sum(X) :-
    Y is 1 + 1,  % Z is the one that goes wrong
    Z is Y + X,
    Z > 0.
passing :- setup_call_cleanup(true, catch(top(a), other, true), true), nl.
either(X) :- choose(X), nl.
choose(X) :- var(X), !, atom_length(X, _).
choose(X) :- atom_length(X, _).
ball(N) :- pick(N), nl.
pick(0) :- throw(zero(0)).
pick(1) :- throw(one(1)).
through(X) :- in_library(X), nl.
in_library(X) :- length(_, X).
search(N) :- between(1, 100000, X), between(1, 3, _), divide(X, N), fail.
divide(X, N) :- _ is 1 // (N - X).
guarded(N) :- between(1, 100000, X), catch(divide(X, N), other, true), fail.
deep(N) :- M is N + 1, deep(M), nl.
start :- deep(0), nl.
spin(X) :- spin(X).
lambda(Xs) :-
    maplist([X]>>( atom(X),
                   X > 0 ), Xs).
"""
IN_SUM = [("sum/1", 8), ("last_call/1", 5), ("middle/1", 4), ("top/1", 1)]


@pytest.fixture(scope="module")
def program():
    return Program.from_text(SOURCE, workers=1, memory_limit="32M")


def raised(program, goal, **options):
    with pytest.raises(PrologError) as caught:
        program.once(goal, **options)
    return caught.value


def places(error):
    return [(each.predicate, each.line) for each in error.backtrace]


@pytest.mark.parametrize(
    ("goal", "expected"),
    [
        ("top(a)", IN_SUM),
        ("passing", [*IN_SUM, ("passing/0", 10)]),
        ("catch(top(a), _, true), ball(1)", [("pick/1", 16), ("ball/1", 14)]),
        ("through(a)", [("in_library/1", 18), ("through/1", 17)]),
        ("lambda([a])", [("lambda/1", 27)]),
        ("assertz((added :- sum(a), nl)), added", [("sum/1", 8), ("added/0", None)]),
        ("atom_length(_, _)", []),
    ],
)
def test_an_error_names_its_goal_and_its_callers(program, goal, expected):
    assert places(raised(program, goal)) == expected


def test_the_message_and_a_copy_have_the_backtrace(program):
    error = raised(program, "top(a)")
    assert str(error).splitlines()[1] == "  <text>:8: in sum/1: Z is Y+X"
    assert pickle.loads(pickle.dumps(error)).backtrace == error.backtrace


def test_last_calls_that_cannot_be_told_apart_are_both_named(program):
    frames = raised(program, "either(_)").backtrace
    assert [(each.line, each.is_certain) for each in frames if each.line] == [
        (12, False),
        (13, False),
        (11, True),
    ]


@pytest.mark.slow_after(1)
@pytest.mark.parametrize(("name", "line"), [("search", 19), ("guarded", 21)])
@pytest.mark.parametrize("tier", ["off", "eager"])
def test_it_is_the_same_from_a_worker_and_in_machine_code(name, line, tier, monkeypatch):
    monkeypatch.setenv("FCP_ORPAR_NATIVE", tier)
    solutions = Program.from_text(SOURCE, workers=2, grain=1000).solve(f"{name}(90000)")
    with pytest.raises(PrologError) as caught:
        next(solutions)
    assert places(caught.value) == [("divide/2", 20), (f"{name}/1", line)]
    assert solutions.stats["tasks"] > 0


def test_running_out_of_memory_names_the_recursion_and_what_began_it(program):
    recursion, start = raised(program, "start").backtrace
    assert (recursion.line, start.line) == (22, 23)
    assert recursion.depth > 100_000


def test_a_time_limit_says_what_was_running(program):
    with pytest.raises(TimeoutError) as caught:
        program.once("spin(seven)", timeout=0.05)
    assert caught.value.__notes__ == ["  goal: spin(seven)\n  <text>:24: in spin/1"]


@pytest.mark.slow
def test_a_time_limit_names_the_loop_of_a_worker_and_repeats_no_output(program, capsys):
    solutions = program.solve(
        "between(1, 9, X), write(X), (X = 1 -> search(0) ; spin(X))", workers=2, grain=100, timeout=3
    )
    with pytest.raises(TimeoutError) as caught:
        next(solutions)
    assert "goal: spin(2)" in caught.value.__notes__[0] and solutions.stats["tasks"] > 0
    assert capsys.readouterr().out in ("1", "12")
    assert program.once("write(again)") and capsys.readouterr().out == "again"


def test_catch_with_backtrace_gives_print_message_the_frames(program, capsys):
    assert program.once(
        "catch_with_backtrace(top(a), error(type_error(T, _), context(prolog_stack(_), _)), true)"
    )
    assert program.once("catch_with_backtrace(top(a), error(_, context(_:(is)/2, _)), true)")
    assert program.once("catch_with_backtrace(throw(a), B, true)")["B"] == "a"
    program.once("catch_with_backtrace(top(a), E, print_message(error, E))")
    assert "<text>:4: in middle/1" in capsys.readouterr().err


def test_the_exception_of_a_python_function_is_the_cause():
    program = Program.from_text("p(X) :- catch(look_up(a_b, X), other, true).")
    program.add_function("look_up", lambda key: {}[key])
    error = raised(program, "p(X)")
    assert isinstance(error.__cause__, KeyError) and error.__cause__.__traceback__ is not None
    assert "'a_b'" in str(error) and ("p/1", 1) in places(error)
    assert raised(program, "catch(p(_), _, true), throw(later)").__cause__ is None


def test_an_unfinished_directive_says_where(capsys):
    Program.from_text("p(X) :- X > 1.\n:- p(_).")
    assert capsys.readouterr().err.splitlines()[1] == "  <text>:1: in p/1: X>1"
