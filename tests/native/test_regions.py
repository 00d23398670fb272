"""Machine code gives the interpreter's answers, output, errors, paths and counts, with each setting."""

import os
from unittest import mock

import pytest

from fcp_orpar.machine.run import INFERENCES
from tests.machine.harness import heat, is_native, load, values
from tests.machine.random_programs import Recursive, canonical, samples
from tests.native import mixed_programs
from tests.native.mixed_programs import SETTINGS


def behaviour(program, goal):
    before = program.engine.memory[INFERENCES]
    answers = [(canonical(solution["X"]), solution.path) for solution in program.solve(goal)]
    written = program.once(f"with_output_to(string(S), forall(({goal}), (numbervars(X, 0, _), print(X))))")[
        "S"
    ]
    return answers, written, program.engine.memory[INFERENCES] - before


def check(sample, without):
    goal = f"{sample.name}(X)"
    expected = behaviour(load(sample.source), goal)
    assert [answer for answer, _ in expected[0]] == sample.answers, sample.source
    program = load(sample.source, native=True, without=without)
    for warming in (f"once({sample.name}(_))", f"{sample.name}(_)"):  # after the first, the code must miss
        heat(program, warming)
        assert is_native(program, sample.name, 1)
        assert behaviour(program, goal) == expected, sample.source


@pytest.mark.slow_after(1)
@pytest.mark.parametrize("number", range(len(SETTINGS)))
def test_random_recursive_programs(number):
    check(samples(5000 + 100 * number, 1, Recursive)[0], SETTINGS[number % len(SETTINGS)])


# Each is compiled for its first goal, and then meets the second. The values are SWI-Prolog's.
SURPRISES = {
    "one variable under two names": (
        "p(a, B, X) :- ( var(B) -> X = free ; X = B ).",
        "p(_, _, X)",
        "p(V, V, X)",
        ["a"],
    ),
    "a new term under two names": ("p(f(_), B, X) :- functor(B, X, _).", "p(_, g, X)", "p(V, V, X)", ["f"]),
    "a computed place in a new term": (
        "p(N, A, X) :- T = g(A, b), arg(N, T, X).",
        "p(1, a, X)",
        "p(1, c, X)",
        ["c"],
    ),
    "a term that is kept under a new choice point": (
        "p(N, X) :- ( nb_setval(k, f(N)), fail ; Y = g(a, b, c), same(Y), nb_getval(k, f(X)) ).\nsame(_).",
        "p(1, X)",
        "p(2, X)",
        [2],
    ),
    "an overflow": ("p(A, X) :- q(A, B), X is B + B.\nq(A, A).", "p(1, X)", "p(1 << 59, X)", [1 << 60]),
    "a float": ("p(A, X) :- X is A * 2 + 1.", "p(1, X)", "p(0.25, X)", [1.5]),
    "another mode": (
        "p([], L, L).\np([H|T], L, [H|R]) :- p(T, L, R).",
        "p([1], [2], X)",
        "p(X, _, [1])",
        [[], [1]],
    ),
    "another caller": ("p(X) :- q(X), X > 1.\nq(1).\nq(2).\nq(3).", "p(X)", "q(X), X < 3", [1, 2]),
    "an error": (
        "p(A, X) :- X is 6 // A.",
        "p(2, X)",
        "catch(p(0, _), error(evaluation_error(X), _), true)",
        ["zero_divisor"],
    ),
}


@pytest.mark.parametrize("name", SURPRISES)
def test_what_no_sample_saw_is_left_to_the_interpreter(name):
    source, usual, unusual, expected = SURPRISES[name]
    program = load(source, native=True)
    heat(program, usual)
    assert values(program, unusual) == expected
    heat(program, unusual)
    assert values(program, unusual) == expected


def test_a_region_is_dropped_when_a_predicate_that_it_took_in_changes(tmp_path):
    file = tmp_path / "inner.pl"
    file.write_text("inner(1).\n")
    program = load("outer(X) :- inner(Y), X is Y + 1.", native=True)
    program.consult(file)
    heat(program, "outer(_)")
    assert is_native(program, "outer", 1)
    file.write_text("inner(41).\n")
    program.consult(file)
    assert values(program, "outer(X)") == [42]


def test_cached_code_is_not_used_for_a_caller_whose_callee_was_edited():
    for number in (1, 2):
        program = load(f"outer(X) :- inner(Y), X is Y + 1.\ninner({number}).", native=True)
        heat(program, "outer(_)")
        assert values(program, "outer(X)") == [number + 1]


def test_a_second_machine_gets_the_code_of_a_predicate_that_a_region_took_in():
    for _ in range(2):
        program = load(
            "first(1). first(2). outer(X) :- inner(Y), X is Y + 3. inner(Y) :- Y is 2 * 19.", native=True
        )
        for goal in ("first(_)", "outer(_)", "inner(_)"):
            heat(program, goal)
        assert is_native(program, "inner", 1)


def test_an_unknown_optimisation_is_refused_by_name():
    with pytest.raises(ValueError, match=r"unrolling.*inlining"):
        load(without="unrolling")


def test_regions_can_be_printed(capfd):
    program = load("printed(X) :- X is 6 * 7.", native=True, without="contexts,laziness")
    with (
        mock.patch.dict(os.environ, FCP_ORPAR_PRINT="1"),
        mock.patch("fcp_orpar.native.cache.folder", lambda: None),
    ):
        heat(program, "printed(_)")
    assert "define dso_local" in capfd.readouterr().err


@pytest.mark.slow
@pytest.mark.parametrize("seed", [502, 504, 505, 507, 509, 511, 512, 517])
def test_random_programs_with_built_ins(seed):
    assert mixed_programs.check(seed) > 0
