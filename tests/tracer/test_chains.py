"""Long lists, whose only alternative at each element is all the rest."""

import math

import pytest

from fcp_orpar import Program
from fcp_orpar.queue.schedulers import SCHEDULERS

SOURCE = """
delay(0) :- !.
delay(N) :- M is N - 1, delay(M).
own(X, [X|_]).
own(X, [_|Xs]) :- own(X, Xs).
range(L, H, L) :- L =< H.
range(L, H, X) :- L < H, M is L + 1, range(M, H, X).
last_is_final(Goal) :- call_cleanup(Goal, Final = true), Final == true.
"""
SIZES = [1, 2, 64, 65, 66, 67, 98, 99, 100, 101, 140, 141, 142, 700]


@pytest.fixture(scope="module")
def program():
    return Program.from_text(SOURCE, workers=1, backend="local")


def rows(program, goal, items, **options):
    return [tuple(each.values()) for each in program.solve(goal, {"Items": items}, **options)]


@pytest.mark.parametrize("size", SIZES)
def test_runs_give_every_element_in_order(program, size):
    items = list(range(size))
    assert rows(program, "member(X, Items)", items) == [(x,) for x in items]
    assert rows(program, "nth0(I, Items, X)", items) == [(x, x) for x in items]
    assert rows(program, "nth1(I, Items, X)", items) == [(x + 1, x) for x in items]
    assert rows(program, "select(X, Items, R)", items) == [(x, items[:x] + items[x + 1 :]) for x in items]
    for goal in ("member(X, Items)", "nth1(_, Items, X)", "select(X, Items, _)"):
        assert rows(program, f"last_is_final({goal})", items) == [(size - 1,)]


@pytest.mark.parametrize("goal", ["member(x, _L)", "nth1(_, _L, x)", "select(x, _L, _)"])
def test_a_partial_list_is_extended(program, goal):
    query = (
        f"length(_Front, 150), append(_Front, _, _L), limit(400, {goal}), once((nth1(N, _L, _X), _X == x))"
    )
    assert [each["N"] for each in program.solve(query)] == list(range(1, 401))


@pytest.mark.parametrize("goal", ["member(_, _L)", "nth1(_, _L, _)", "select(_, _L, _)"])
def test_a_long_list_is_shared_in_runs(program, goal):
    run = program.simulate(f"numlist(1, 20000, _L), {goal}, delay(3000)", workers=2)
    assert run["solutions"] == 20000
    assert run["speedup"] > 1.5


@pytest.mark.slow_after(1)
@pytest.mark.parametrize("scheduler", SCHEDULERS)
def test_a_chain_of_the_programs_own_is_dealt_in_strides(program, scheduler):
    goal = "numlist(1, 20000, _L), own(_, _L), delay(1000)"
    run = program.simulate(goal, workers=4, scheduler=scheduler, speed=5e6)
    assert run["solutions"] == 20000
    assert run["tasks"] < 1000
    assert run["speedup"] > 3


def test_strides_past_the_end_of_a_chain_cost_little(program):
    """The second chain goes on with the steps of the first, so a guess can be followed some way into it."""
    goal = "range(1, 200, A), range(A, 200, B), range(B, 200, C), A * A + B * B =:= C * C"
    triples = sum(
        math.hypot(a, b) % 1 == 0 and math.hypot(a, b) <= 200 for b in range(201) for a in range(1, b)
    )
    run = program.simulate(goal, workers=16, speed=1e5)
    assert run["solutions"] == triples
    assert run["tasks"] > 16
    assert run["retraced"] < run["inferences"] / 2


def test_the_driver_follows_a_path_that_is_too_long_to_keep(program):
    goal = "numlist(1, 1500000, _L), own(_, _L), delay(50)"
    assert program.count(goal, workers=2, timeout=60) == 1_500_000


@pytest.mark.parametrize("start", ["", "> "])
@pytest.mark.parametrize("end", ["\n", ","])
def test_columns_count_from_where_the_line_is(capsys, start, end):
    program = Program.from_text(SOURCE, backend="local")  # a used one would start in mid-line
    goal = 'write(Start), forall((between(1, 300, N), delay(300)), format("~w~t~6|~w", [N, End]))'
    program.once(goal, {"Start": start, "End": end}, workers=2, grain=1000)
    text = start
    for number in range(1, 301):
        text += str(number)
        text += " " * (6 - len(text.rpartition("\n")[2])) + end
    assert capsys.readouterr().out == text
