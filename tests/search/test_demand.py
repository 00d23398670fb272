"""Demand-driven search (Shapiro, section 5), and answers out of order."""

import gc
import threading
import time
from itertools import islice

from fcp_orpar import Program

SOURCE = """
delay(0) :- !.
delay(N) :- M is N - 1, delay(M).
spin :- spin.
stream(X) :- between(1, inf, X), delay(50).
hidden(left) :- spin.
hidden(X) :- member(X, [a, b]).
guarded(X) :- delay(3000000), !, X = left.
guarded(right).
:- sequential private/1.
private(X) :- member(X, [1]), delay(20000).
private(2) :- delay(20000).
private(3) :- delay(20000).
late(X) :- member(_, [1, 2]), delay(5000000), between(1, 200, X), delay(20000).
"""


def settled(solutions):
    """The number of inferences, once the workers have stopped making any."""
    before = None
    for _ in range(100):
        time.sleep(0.15)
        if (now := solutions.stats["inferences"]) == before:
            return now
        before = now
    raise AssertionError("the workers never went idle")


def test_nothing_runs_until_an_answer_is_asked_for(capsys):
    solutions = Program().solve("member(X, [1, 2]), write(X)", workers=2, grain=1)
    assert capsys.readouterr().out == ""
    next(solutions)
    assert capsys.readouterr().out == "1"


def test_workers_stop_within_the_look_ahead_and_go_on_when_asked():
    with Program.from_text(SOURCE).solve("stream(X)", workers=3, grain=100, lookahead=20) as solutions:
        assert [each["X"] for each in islice(solutions, 300)] == list(range(1, 301))
        assert settled(solutions) < (300 + 3 * 3 * 20) * 55
        assert [each["X"] for each in islice(solutions, 300)] == list(range(301, 601))


def test_workers_that_find_nothing_stop_too_when_nobody_is_reading():
    goal = "delay(1000), X = first ; spin"
    with Program.from_text(SOURCE).solve(f"member(_, [1]), ({goal})", workers=2, grain=100) as solutions:
        assert next(solutions)["X"] == "first"
        assert settled(solutions) >= 1000


def test_dropping_the_iterator_ends_the_search():
    program = Program.from_text(SOURCE)
    assert program.count("delay(100000)", workers=1) == 1  # starts the compiler's thread
    before = threading.active_count()
    solutions = program.solve("stream(X)", workers=3, grain=100)
    assert len(list(islice(solutions, 50))) == 50
    assert threading.active_count() > before
    del solutions
    gc.collect()
    assert threading.active_count() == before
    assert program.count("member(_, [a, b])") == 2


def test_unordered_answers_pass_an_endless_branch():
    solutions = Program.from_text(SOURCE).solve("hidden(X)", workers=2, unordered=True, limit=2, timeout=60)
    assert sorted(each["X"] for each in solutions) == ["a", "b"]


def test_unordered_answers_still_wait_for_a_cut_to_their_left():
    solutions = Program.from_text(SOURCE).solve("guarded(X)", workers=2, unordered=True, grain=100)
    assert [each["X"] for each in solutions] == ["left"]


def test_unordered_answers_are_the_sequential_set():
    goal = "between(1, 40, X), between(1, 40, Y), delay(20)"
    solutions = Program.from_text(SOURCE).solve(goal, workers=4, unordered=True, grain=100)
    assert sorted((each["X"], each["Y"]) for each in solutions) == [
        (x, y) for x in range(1, 41) for y in range(1, 41)
    ]


def test_a_sequential_predicate_is_never_shared():
    solutions = Program.from_text(SOURCE).solve("private(X), X > 1", workers=2, grain=100)
    assert [each["X"] for each in solutions] == [2, 3]
    assert solutions.stats["workers"][1]["inferences"] < 20000


def test_a_long_deterministic_phase_is_frozen_and_not_traced():
    solutions = Program.from_text(SOURCE).counting("late(X)", workers=3)
    assert [each["count"] for each in solutions] == [400]
    assert solutions.stats["tasks"] > 2
    assert solutions.stats["retraced"] < 1000000
