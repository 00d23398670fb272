"""The Python interface as a user meets it."""

import gc
import threading
from concurrent.futures import ThreadPoolExecutor
from itertools import islice
from pathlib import Path

import pytest

from fcp_orpar import Program, PrologError, PrologSyntaxError, String, Term, Var

QUEENS = Path(__file__).parents[2] / "examples" / "queens.pl"


@pytest.fixture
def program():
    return Program.from_file(QUEENS)


def search_threads():
    return {thread for thread in threading.enumerate() if "compiler" not in thread.name}


def test_solve_once_and_count(program):
    assert [each["Qs"] for each in program.solve("queens(N, Qs)", {"N": 4})] == [[3, 1, 4, 2], [2, 4, 1, 3]]
    assert program.once("queens(4, Qs)") == {"Qs": [3, 1, 4, 2]}
    assert program.once("queens(3, _)") is None
    assert program.once("queens(4, _)")
    assert program.count("queens(8, _)") == 92
    assert program.count("queens(8, _)", limit=5) == 5


def test_a_solution_is_a_read_only_mapping_of_the_named_variables(program):
    solution = program.once("X = 1, _Hidden = 2, Y = Given", {"Given": 3})
    assert dict(solution) == {"X": 1, "Y": 3}
    with pytest.raises(TypeError):
        solution["X"] = 2


@pytest.mark.parametrize(
    "value",
    [
        "a",
        "X",
        "it's). halt. %",
        "",
        "[]",
        "é😀",
        0,
        -(1 << 200),
        0.1,
        [],
        [[1], ["a"]],
        String("s"),
        Term("f", [1]),
    ],
    ids=repr,
)
def test_inputs_are_data(program, value):
    assert Term("t", program.once("Out = In", {"In": value})["Out"]) == Term("t", value)


def test_a_variable_keeps_its_identity_in_an_answer(program):
    shared = Var()
    a, b, c = program.once("Out = In", {"In": [shared, shared, Var()]})["Out"]
    assert type(a) is Var and a is b and a is not c


def test_nothing_runs_until_an_answer_is_asked_for(program, capsys):
    solutions = program.solve("member(X, [1, 2]), write(X)", workers=1)
    assert capsys.readouterr().out == ""
    assert next(solutions)["X"] == 1
    solutions.close()
    assert capsys.readouterr().out == "1"
    assert list(solutions) == []


@pytest.mark.parametrize("ending", ["close", "with", "drop"])
def test_an_endless_search_ends_with_its_iterator(program, ending):
    before = search_threads()
    solutions = program.solve("between(1, inf, X), queens(5, _)", workers=3, grain=100)
    assert [each["X"] for each in islice(solutions, 200)] == [1 + n // 10 for n in range(200)]
    if ending == "close":
        solutions.close()
    elif ending == "with":
        with solutions:
            pass
    else:
        del solutions
        gc.collect()
    for thread in search_threads() - before:
        thread.join(10)
    assert search_threads() <= before
    assert program.count("queens(6, _)") == 4


def test_iterators_of_one_program_can_take_turns(program):
    pairs = zip(program.solve("between(1, 3, X)"), program.solve("member(X, [a, b, c])"), strict=True)
    assert [(a["X"], b["X"]) for a, b in pairs] == [(1, "a"), (2, "b"), (3, "c")]


def test_threads_can_share_a_program(program):
    with ThreadPoolExecutor(4) as pool:
        counts = pool.map(lambda n: program.count("queens(N, _)", {"N": n}), range(1, 9))
    assert list(counts) == [1, 0, 0, 2, 10, 4, 40, 92]


def test_programs_do_not_share_a_database():
    first, second = (Program.from_text(":- dynamic edge/2.") for _ in range(2))
    first.add_facts("edge", [("a", "b"), ("b", "c")])
    assert first.once("edge(a, _Y), edge(_Y, Z)") == {"Z": "c"}
    assert second.count("edge(_, _)") == 0


def test_unordered_answers_are_the_sequential_set(program):
    ordered = [each["Qs"] for each in program.solve("queens(8, Qs)", workers=1)]
    found = [each["Qs"] for each in program.solve("queens(8, Qs)", workers=3, grain=100, unordered=True)]
    assert sorted(found) == sorted(ordered)


def test_an_uncaught_ball_comes_after_the_answers_before_it(program):
    solutions = program.solve("member(X, [1, 2, 3]), ( X < 2 -> true ; throw(stop(X)) )")
    assert next(solutions)["X"] == 1
    with pytest.raises(PrologError) as raised:
        next(solutions)
    assert raised.value.term == Term("stop", 2)
    assert list(solutions) == []


def test_a_time_limit_leaves_the_program_usable(program):
    with pytest.raises(TimeoutError):
        program.once("repeat, fail", timeout=0.1)
    assert program.count("queens(6, _)") == 4


@pytest.mark.parametrize(
    ("goal", "inputs", "options", "error"),
    [
        ("queens(8", None, {}, PrologSyntaxError),
        ("X = 1", {"Y": 1}, {}, ValueError),
        ("X = 1", {"X": object()}, {}, TypeError),
        ("true", None, {"workers": 0}, ValueError),
        ("true", None, {"scheduler": "fastest"}, ValueError),
        ("true", None, {"wokers": 2}, TypeError),
    ],
)
def test_a_bad_query_is_refused_before_it_runs(program, goal, inputs, options, error):
    with pytest.raises(error):
        program.solve(goal, inputs, **options)
