"""Python's values, functions and signals, on their way into and out of a program."""

import copy
import json
import os
import pickle
import signal
import threading
import time

import pytest

from fcp_orpar import Halted, Program, PrologError, String, Term, Var

ENDLESS = ["repeat, fail", "sleep(1000)", "numlist(1, 50000, L), repeat, msort(L, _), fail"]


@pytest.fixture
def program():
    return Program()


@pytest.mark.slow_after(1)
@pytest.mark.parametrize("wrap", [lambda inner: Term("s", inner, "x"), lambda inner: [1, inner]])
def test_deep_values_convert_print_compare_and_pickle(program, wrap):
    value = String("z")
    for _ in range(20_000):
        value = wrap(value)
    solution = program.once("Y = f(X)", {"X": value})
    assert solution["Y"] == Term("f", value) == copy.deepcopy(solution["Y"])
    assert repr(solution).count(",") >= 20_000
    restored = pickle.loads(pickle.dumps(solution))
    assert (restored, restored.path) == (solution, solution.path)


def test_a_term_prints_as_the_expression_that_makes_it():
    assert repr(Term("f", [1, [], Term("g")], String("s"))) == "Term('f', [1, [], Term('g')], String('s'))"


def test_an_input_with_a_variable_shows_in_the_solution(program):
    found = program.once("append(A, B, [1, 2, 3])", {"A": [1], "B": [Var(), 3]})
    assert found == {"B": [2, 3]}


def test_data_frames_go_in_and_come_out(program):
    pandas = pytest.importorskip("pandas")
    frame = pandas.DataFrame({"Name": ["b", "a"], "Age": [30, 4]})
    program.add_facts("person", frame)
    assert pandas.DataFrame(program.solve("person(Name, Age)")).equals(frame)


@pytest.mark.parametrize("rows", [["ab"], [1], [(b"x",)], [(1,), (1, 2)]])
def test_bad_rows_add_nothing(program, rows):
    with pytest.raises((TypeError, ValueError)):
        program.add_facts("row", rows)
    assert program.once("current_predicate(row/_)") is None


def test_texts_add_up_unless_they_have_the_same_name():
    program = Program.from_text("a(1).")
    program.consult_text("b(2).")
    program.consult_text("c(3).", "mine")
    program.consult_text("c(4).", "mine")
    assert list(program.solve("a(A), b(B), c(C)")) == [{"A": 1, "B": 2, "C": 4}]


def test_a_query_takes_a_memory_limit_and_a_statistics_file(program, tmp_path):
    with pytest.raises(PrologError, match="memory"):
        program.once("numlist(1, 1000000, _L), length(_L, N)", memory_limit="4M")
    assert program.once("numlist(1, 1000000, _L), length(_L, N)") == {"N": 1_000_000}
    with pytest.raises(ValueError, match="from_file"):
        program.solve("true", memory_limit="900G")
    program.count("between(1, 7, _)", stats=tmp_path / "run.json")
    assert json.loads((tmp_path / "run.json").read_text())["solutions"] == 7


def test_once_has_the_same_answer_and_path_however_long_it_takes(program, capsys):
    for size in (3, 3_000_000):
        goal = f"write(a), between(1, {size}, X), X >= {size}"
        quick, searched = program.once(goal), next(program.solve(goal))
        assert (quick, quick.path) == ({"X": size}, searched.path)
    assert capsys.readouterr().out == "aaaa"


def test_halt_ends_only_the_query():
    program = Program.from_text(":- initialization((assertz(ran), halt)). :- halt. p(1).")
    solutions = program.solve("ran, p(X) ; halt ; X = 2")
    assert list(solutions) == [{"X": 1}] and solutions.halted
    with pytest.raises(Halted) as raised:
        program.once("halt(3)")
    assert raised.value.status == 3
    with pytest.raises(Halted):
        program.consult_text(":- halt(1).")


def test_a_function_is_a_predicate_that_can_be_replaced(program):
    program.add_function("join", lambda a, b, glue="-": f"{a}{glue}{b}")
    assert program.once("join(a, 1, X)") == {"X": "a-1"}
    program.add_function("join", lambda a, b: (a, b))
    assert list(program.solve("join(a, 1, X)")) == [{"X": ["a", 1]}]
    program.add_function("larger", max, inputs=2)
    assert program.once("foldl(larger, [3, 9, 4], 0, X)") == {"X": 9}


def test_a_functions_exceptions_are_prolog_errors(program):
    program.add_function("invert", lambda x: 1 / x)
    program.add_function("nested", lambda: program.count("true"))
    caught = "catch(G, error(E, _), true)"
    assert program.once(caught, {"G": Term("invert", 0, 0)})["E"].args[0] == "ZeroDivisionError"
    assert program.once(caught, {"G": Term("invert", Var(), 0)})["E"] == "instantiation_error"
    with pytest.raises(PrologError, match="cannot use the program"):
        program.once("nested(_)")


def process_of(number):
    time.sleep(1e-4)  # lets other threads have the GIL
    return [number * number, os.getpid(), threading.get_ident()]


@pytest.mark.slow
def test_functions_run_on_other_threads_and_on_a_cluster(program, ray_address):
    program.add_function("process", process_of)
    goal = "between(1, 4000, N), process(N, [Square, Pid, Thread])"
    for column, options in (("Thread", {"workers": 3}), ("Pid", {"address": ray_address})):
        found = list(program.solve(goal, grain=100, **options))
        assert [each["Square"] for each in found] == [n * n for n in range(1, 4001)]
        assert len({each[column] for each in found}) > 1


@pytest.mark.parametrize("goal", ENDLESS)
def test_a_time_limit_stops_queries_and_directives(goal):
    program = Program(timeout=0.1)
    with pytest.raises(TimeoutError):
        program.once(f"with_output_to(string(_), catch(({goal}), _, true))")
    with pytest.raises(TimeoutError):
        program.consult_text(f":- {goal}.")
    with pytest.raises(TimeoutError):
        program.consult_text(f":- if(({goal})). :- endif.")
    assert program.once("current_output(_S), stream_property(_S, alias(user_output))", timeout=60)


@pytest.mark.parametrize("goal", ENDLESS)
def test_an_interrupt_leaves_the_program_usable(program, goal):
    with pytest.raises(KeyboardInterrupt):
        threading.Timer(0.2, signal.pthread_kill, [threading.get_ident(), signal.SIGINT]).start()
        program.once(goal, workers=2)
    assert program.count("between(1, 9, _)") == 9


@pytest.mark.slow_after(1)
@pytest.mark.parametrize(
    "goal", ["A == B", "A = B", "\\+ A \\= B", "ground(A)", "length(A, _)", "copy_term(A, _)"]
)
def test_a_loop_over_huge_terms_is_polled_after_a_few_calls(goal):
    lists = "numlist(1, 300000, A), numlist(1, 300000, B)"
    solutions = Program(workers=1).solve(f"{lists}, ( true ; repeat, {goal}, fail )", lookahead=1)
    next(solutions)
    driver = solutions._search._driver
    before = driver.runner.inferences
    driver.step(0)
    assert driver.runner.inferences - before < 100
