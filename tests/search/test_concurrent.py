"""library(thread) shares its goals, and gives the same on any number of workers."""

from random import Random

import pytest

from fcp_orpar import Program, PrologError
from tests.search.shuffle import transcript
from tests.search.test_conjunctions import without_paths

SOURCE = """
:- dynamic seen/1.
delay(0) :- !.
delay(N) :- M is N - 1, delay(M).
item(X, Y) :- delay(40), step(X, Y).
item(X) :- item(X, _).
step(say, said) :- !, write(say).
step(note, N) :- !, assertz(seen(x)), aggregate_all(count, seen(_), N).
step(two, Y) :- !, member(Y, [a, b]).
step(none, _) :- !, fail.
step(X, f(Y, Z, Z)) :- Y is X + 1.
once_item(X, Y) :- once(item(X, Y)).
goal(X, Y, item(X, Y)).
spin :- spin.
thrash :- between(1, inf, X), between(1, 1000, Y), X + Y < 0.
search(X) :- between(1, 3000, X), between(1, 1000, Y), X + Y >= 4000.
"""
PAIRS = [
    ("concurrent_maplist(item, Xs, Ys)", "maplist(once_item, Xs, Ys)"),
    ("maplist(goal, Xs, Ys, _Gs), concurrent(2, _Gs, [])", "maplist(once_item, Xs, Ys)"),
    ("concurrent_forall(member(X, Xs), item(X), [threads(2)])", "forall(member(X, Xs), item(X))"),
    ("concurrent_and(member(X, Xs), item(X, Y))", "member(X, Xs), item(X, Y)"),
]


@pytest.mark.parametrize(("concurrent", "in_turn"), PAIRS)
def test_goals_are_shared_and_mean_what_they_do_in_turn(concurrent, in_turn):
    shared = 0
    for seed, odd in enumerate(["two", "none", "foo"]):
        random = Random(seed)
        items = [*random.choices(["1", "2", "3", "say", "note", "two"], k=12), odd, "say"]
        given = f"Xs = [{', '.join(items)}], "
        text, tasks = transcript(SOURCE, given + concurrent, seed, grain=10)
        assert without_paths(text) == without_paths(transcript(SOURCE, given + in_turn)[0])
        shared += tasks
    assert shared > 3


@pytest.fixture(scope="module")
def program():
    return Program.from_text(SOURCE, workers=1, backend="local")


@pytest.mark.parametrize(
    "goal",
    [
        "concurrent_maplist(succ, [1, A], [A, B]), B == 3",
        "concurrent_maplist(member, [X, X], [[1, 2], [2]]), X == 2",
        "concurrent_maplist(=(X), [Y, 1]), X-Y == 1-1",
        "concurrent(2, [X = 1, Y is X + 1], []), Y == 2",
        "length(L, 600), maplist(=([1]), L), length(Xs, 600), "
        "concurrent_maplist(member, [X, X|Xs], [[1, 2], [2]|L]), X == 2",
    ],
)
def test_dependent_items_run_in_turn(program, goal):
    assert program.once(goal) is not None


def test_attributed_variables_link_items():
    program = Program.from_text("", workers=1, backend="local")
    assert program.once("dif(X, Y), concurrent_maplist(between(1, 2), [X, Y])")["Y"] == 2


def test_goals_are_those_of_the_calling_module(tmp_path):
    (tmp_path / "m.pl").write_text(
        """:- module(m, [run/1]).
        own(1). own(2).
        run([A, B, C, D]) :-
            concurrent_maplist(own, [A]), concurrent(2, [own(B), own(_)], []),
            first_solution(C, [own(C)], []),
            concurrent_forall(own(X), own(X), []), concurrent_and(own(D), own(D), [])."""
    )
    assert Program.from_file(tmp_path / "m.pl", workers=1).once("run(L)")["L"] == [1, 1, 1, 1]


@pytest.mark.parametrize("workers", [2, 4])
@pytest.mark.parametrize("endless", ["spin", "thrash"])
def test_an_endless_goal_does_not_hold_up_a_solution(program, endless, workers):
    goal = f"first_solution(X, [{endless}, search(X)], [])"
    assert program.once(goal, workers=workers, timeout=20)["X"] == 3000


def test_the_first_goal_to_end_decides_unless_the_options_say_otherwise(program):
    options = {"workers": 2, "timeout": 20}
    assert program.once("first_solution(_, [spin, search(0)], [])", **options) is None
    with pytest.raises(PrologError, match="ball"):
        program.once("first_solution(_, [spin, throw(ball)], [])", **options)
    goal = "first_solution(X, [spin, fail, throw(ball), X = 1], [on_fail(continue), on_error(continue)])"
    assert program.once(goal, **options)["X"] == 1


@pytest.mark.parametrize("seed", range(4))
def test_a_winner_gives_its_own_first_solution(seed):
    goals = "[(delay(900), X = left), ((delay(300), assertz(seen(1)) -> X = right) ; X = wrong), "
    goals += "(delay(300) -> X = right ; X = wrong)]"
    text, tasks = transcript(SOURCE, f"first_solution(X, {goals}, [])", seed)
    assert without_paths(text) in ("<[[],left]>\n", "<[[],right]>\n")
    assert tasks
