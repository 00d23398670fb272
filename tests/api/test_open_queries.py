"""Many open queries on one program, and changes made between their answers."""

import gc
import threading
from concurrent.futures import ThreadPoolExecutor
from itertools import islice

import pytest

from fcp_orpar import Program, PrologError, Term
from fcp_orpar.api.solution import Converter
from fcp_orpar.tracer import spares

TEAMS = [{"workers": 1}, {"workers": 3, "grain": 100}]
PAIRS = "pair(X, Y) :- between(1, 60, X), between(1, 60, Y)."


@pytest.fixture(params=TEAMS, ids=["alone", "team"])
def program(request):
    return Program.from_text(f":- dynamic level/1, seen/1. {PAIRS}", **request.param)


@pytest.mark.parametrize("goal", ["pair(X, Y)", "pair(_A, Y), X = f(_A)"])
def test_answers_found_in_bulk_have_the_values_and_paths_of_single_ones(program, goal):
    bulk = list(program.solve(goal))
    single = list(program.solve(goal, workers=1, unordered=True))
    assert [each["Y"] for each in bulk] == list(range(1, 61)) * 60
    assert [(each, each.path) for each in bulk] == [(each, each.path) for each in single]


@pytest.mark.parametrize("how", ["facts", "query"])
def test_an_open_query_sees_changes_from_its_next_answer_on(program, how):
    program.add_facts("level", [(0,)])
    found = []
    for number, each in enumerate(program.solve("pair(X, Y), aggregate_all(max(_L), level(_L), L)"), 1):
        found.append((each["X"], each["Y"], each["L"]))
        if number % 500 == 0 and how == "facts":
            program.add_facts("level", [(number,)])
        elif number % 500 == 0:
            program.once("assertz(level(N))", {"N": number})
    assert found == [(n // 60 + 1, n % 60 + 1, n // 500 * 500) for n in range(3600)]


def test_a_fact_added_between_answers_reaches_the_next_call(program):
    program.add_facts("level", [(0,)])
    found = []
    for number, each in enumerate(program.solve("pair(X, Y), \\+ level(X)"), 1):
        found.append((each["X"], each["Y"]))
        if number % 310 == 0:
            program.add_facts("level", [(each["X"],)])
    expected, barred = [], set()
    for x, y in ((x, y) for x in range(1, 61) for y in range(1, 61) if x not in barred):
        expected.append((x, y))
        if len(expected) % 310 == 0:
            barred.add(x)
    assert found == expected


def test_nothing_observable_happens_ahead_of_the_reader(program, capsys):
    goal = "between(1, inf, X), ( X mod 700 =:= 0 -> write(X), assertz(seen(X)) ; true )"
    with program.solve(goal) as solutions:
        assert [each["X"] for each in islice(solutions, 1399)] == list(range(1, 1400))
        assert solutions.stats["solutions"] == 1399
    assert capsys.readouterr().out == "700"
    assert list(program.solve("seen(X)")) == [{"X": 700}]


@pytest.mark.parametrize("trouble", ["throw(stop)", "Y = f(Y), atom_length(Y, _)"])
def test_an_error_keeps_its_place_among_many_answers(program, trouble):
    found = []
    with pytest.raises(PrologError):
        for each in program.solve(f"between(1, 900, X), ( X =:= 777 -> {trouble} ; Y = 0 )"):
            found.append(each["X"])
    assert found == list(range(1, 777))


@pytest.mark.parametrize("size", [300, 140_000])
def test_queries_advance_in_any_order(program, size):
    lists = [list(range(start, start + size)) for start in (0, 7, 99)]
    queries = [program.solve("member(X, L)", {"L": each}) for each in lists]
    found = [[], [], []]
    for turn in range(90):
        found[turn * turn % 7 % 3] += [each["X"] for each in islice(queries[turn * turn % 7 % 3], turn % 5)]
        assert program.once("atom_length(abc, N)") == {"N": 3}
    assert found == [whole[: len(part)] for whole, part in zip(lists, found, strict=True)]
    assert sum(map(len, found)) == 180


@pytest.mark.parametrize("size", [3, 140_000])
def test_global_variables_outlive_the_query_that_set_them(program, size):
    reader = program.solve("member(_, L), ( nb_current(v, V) -> true ; V = none )", {"L": range(size)})
    assert next(reader) == {"V": "none"}
    program.once("nb_setval(v, f([1, 2.5])), nb_setval(w, kept)")
    assert next(reader) == {"V": Term("f", [1, 2.5])}
    program.once("nb_delete(v)")
    assert next(reader) == {"V": "none"}
    reader.close()
    assert program.once("nb_getval(w, W)") == {"W": "kept"}


def test_threads_can_share_one_iterator(program):
    solutions = program.solve("between(1, 5000, X)")
    with ThreadPoolExecutor(3) as pool:
        parts = list(pool.map(lambda _: [each["X"] for each in solutions], range(3)))
    assert sorted(number for part in parts for number in part) == list(range(1, 5001))


def test_closing_from_another_thread_ends_an_endless_search(program):
    solutions = program.solve("true ; repeat, fail")
    next(solutions)
    threading.Timer(0.1, solutions.close).start()
    assert list(solutions) == []


def test_the_code_of_old_goals_is_reused():
    program = Program(workers=1)
    held = program.solve("member(X, [a, b]), Y = f(X)")
    next(held)
    tops = []
    for number in range(800):
        assert next(program.solve(f"between({number}, inf, X)")) == {"X": number}
        tops.append(program.engine.database.linker.mark())
    assert max(tops[300:]) <= max(tops[:300])
    assert next(held)["Y"] == Term("f", "b")
    assert program.once("between(0, inf, X)") == {"X": 0}


def test_machines_are_reused_by_other_programs(monkeypatch):
    def count(size):
        source = f"p(X) :- between(1, {size}, N), atom_concat(a{size}, N, X)."
        return len({each["X"] for each in Program.from_text(source).solve("p(X)", workers=2, grain=100)})

    assert count(3000) == 3000
    gc.collect()
    monkeypatch.setattr(spares, "new_core", None)
    assert [count(2000), count(2500)] == [2000, 2500]


def test_a_scan_of_facts_stays_in_bulk_when_it_is_time_to_share(monkeypatch):
    program, singly, one = Program(backend="local"), [], Converter.one
    program.add_facts("n", [(n,) for n in range(20_000)])
    monkeypatch.setattr(Converter, "one", lambda self, answer: singly.append(answer) or one(self, answer))
    assert [each["X"] for each in program.solve("n(X)", workers=2, grain=1000)] == list(range(20_000))
    assert len(singly) < 1000
