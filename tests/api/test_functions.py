"""Python's tests and generators as predicates."""

import itertools

import pytest

from fcp_orpar import Program, PrologError


@pytest.fixture
def program():
    return Program(backend="local")


def column(solutions):
    return [solution["X"] for solution in solutions]


def test_a_test_succeeds_if_its_result_is_true(program):
    program.add_test("is_open", lambda day: day < 5)
    program.add_test("has_any", lambda items: items)
    program.add_test("never", lambda: None)
    assert column(program.solve("between(3, 7, X), is_open(X)")) == [3, 4]
    assert column(program.solve("member(X, [[], [0], @(none)]), has_any(X), \\+ never")) == [[0]]
    with pytest.raises(PrologError, match="is_open/1"):
        program.once("is_open(_)")


def test_none_and_dicts_reach_a_function(program):
    program.add_function("lookup", lambda table, key: table.get(key))
    assert column(program.solve("member(K, [a, b]), lookup(_{a: 1}, K, X)")) == [1, None]


def test_a_generator_gives_a_solution_for_each_value(program):
    program.add_function("below", lambda n: (each for each in range(n)))
    assert column(program.solve("below(3000, X)")) == list(range(3000))
    pairs = [(each["A"], each["B"]) for each in program.solve("below(3, A), below(3, B), \\+ below(0, _)")]
    assert pairs == list(itertools.product(range(3), repeat=2))
    assert program.count("below(9, 4)") == 1


def test_a_generator_runs_once_and_only_as_far_as_is_wanted(program):
    made = []

    def naturals():
        for n in itertools.count():
            made.append(n)
            yield n

    program.add_function("natural", naturals)
    assert program.once("natural(X), X >= 5", workers=1)["X"] == 5
    assert made == [0, 1, 2, 3, 4, 5]


def test_an_exception_comes_after_the_values_before_it(program):
    program.add_function("inverse", lambda: (1 / n for n in range(500, -1, -1)))
    found = []
    with pytest.raises(PrologError, match="ZeroDivisionError"):
        found.extend(program.solve("inverse(X)"))
    assert column(found) == [1 / n for n in range(500, 0, -1)]


def test_workers_share_the_values_of_a_generator(program):
    program.add_function("below", lambda n: iter(range(n)))
    goal = "below(60, X), below(X, Y), X =:= 2 * Y, \\+ ( between(1, 5000, Z), Z < 0 )"
    with program.solve(goal, workers=3, grain=100) as solutions:
        assert column(solutions) == list(range(2, 60, 2))
    assert solutions.stats["tasks"] > 0


def test_what_cannot_be_a_predicate_is_refused(program):
    async def later(x):
        return x

    with pytest.raises(TypeError, match="async"):
        program.add_function("later", later)
    program.add_test("lazy", lambda: iter([]))
    with pytest.raises(PrologError, match="generator"):
        program.once("lazy")
