"""What `&` saves, what it costs, and when it is only a comma."""

import json
import subprocess
import sys
from itertools import islice, product
from pathlib import Path

import pytest

from fcp_orpar import Program, PrologError
from fcp_orpar.parser import parse_term

EXAMPLES = Path(__file__).parents[2] / "examples"
SOURCE = """
:- dynamic fact/1.
delay(0) :- !.
delay(N) :- M is N - 1, delay(M).
costly(X) :- between(1, 100, X), delay(3000).
nat(0).
nat(N) :- nat(M), N is M + 1.
never :- delay(20000), fail.
two_then_loop(X) :- member(X, [a, b]).
two_then_loop(_) :- repeat, fail.
bound(X, Seen) :- delay(20000), ( var(X) -> Seen = no ; Seen = yes ).
spin :- spin.
twice(X) :- member(X, [a, a, b, a]), delay(20000).
set(X) :- delay(20000), X = 1.
peek([], _).
peek([X-Seen|Xs], X) :- bound(X, Seen) & peek(Xs, 1).
"""


@pytest.fixture(scope="module")
def program():
    return Program.from_text(SOURCE, workers=1, backend="local")


def inferences(program, goal, **options):
    with program.solve(goal, **options) as solutions:
        return len(list(solutions)), solutions.stats["inferences"]


def first(program, goal, count):
    with program.solve(goal) as solutions:
        return [tuple(solution.values()) for solution in islice(solutions, count)]


@pytest.mark.parametrize("goal", ["costly(X) & costly(Y)", "G = costly(X), G & costly(Y)"])
def test_answers_are_memoed(program, goal):
    answers, made = inferences(program, goal)
    assert answers == 100 * 100
    assert made < 101 * 100 * 3000 / 20


def test_endless_goals_give_their_answers_one_at_a_time(program):
    assert first(program, "nat(X) & member(Y, [a, b])", 5) == [(n // 2, "ab"[n % 2]) for n in range(5)]
    assert first(program, "member(Y, [a, b]) & nat(X)", 3) == [("a", 0), ("a", 1), ("a", 2)]
    assert first(program, "nat(X) & two_then_loop(Y)", 2) == [(0, "a"), (0, "b")]


def test_a_goal_without_answers_ends_the_conjunction(program):
    assert program.once("nat(_) & never") is None
    assert program.once("never & (repeat, fail)", workers=2) is None


@pytest.mark.parametrize(
    "goal", ["spin & never", "(between(1, inf, _), fail) & fail", "nat(_) & spin & never & spin"]
)
def test_a_goal_without_answers_stops_the_goals_to_its_left(program, goal):
    assert program.once(f"({goal}) -> X = yes ; X = no", workers=3, timeout=60)["X"] == "no"


@pytest.mark.parametrize("left", ["delay(60000000), _ is 1 // 0", "delay(100000000), throw(late)"])
def test_a_failure_does_not_hide_an_exception_to_its_left(program, left):
    with pytest.raises(PrologError):
        program.once(f"({left}) & never", workers=2)


@pytest.mark.parametrize(
    ("goal", "risk"),
    [
        ("spin", "quiet"),
        ("two_then_loop(X), \\+ atom(X)", "quiet"),
        ("between(1, inf, _), spin", "quiet"),
        ("between(1, inf, Given), spin", "raises"),
        ("between(1, X, _), spin", "raises"),
        ("nat(_)", "raises"),
        ("maplist(nat, [X])", "raises"),
        ("nat(X), throw(X)", "throws"),
    ],
)
def test_only_a_goal_that_can_raise_nothing_is_quiet(program, goal, risk):
    program.once("true & true")
    read = parse_term(f"p(Given) :- {goal}", program.engine.operators, program.engine.flags, "<goal>").term
    assert program.engine.database.plan.purity.risk(read.args[1], read) == risk


@pytest.mark.parametrize("options", [{}, {"workers": 2, "grain": 1000}])
def test_answers_like_the_first_are_not_lost(program, options):
    found = [tuple(each.values()) for each in program.solve("twice(X) & twice(Y) & twice(Z)", **options)]
    assert found == list(product("aaba", repeat=3))


def test_goals_backtrack_side_by_side_without_repeating_work(program):
    goal = "costly(X) & costly(Y)"
    alone = inferences(program, goal)[1]
    run = program.simulate(goal, workers=4, speed=100_000)
    assert run["solutions"] == 100 * 100
    assert run["inferences"] < 1.1 * alone
    assert run["speedup"] > 3


@pytest.mark.parametrize("raising", ["X > 1, throw(late)", "_ is 1 // (X - 2)"])
def test_a_later_answer_still_raises_before_a_failure(program, raising):
    with pytest.raises(PrologError):
        program.once(f"(member(X, [1, 2]), (X = 1 ; {raising})) & never")


@pytest.mark.parametrize(
    "goal",
    [
        "set(X) & bound(X, Seen)",
        "Y = f(X), Z = X, set(Z) & (Y = f(W), bound(W, Seen))",
        "(delay(20000), assertz(fact(yes))) & fact(Seen)",
        "peek([X-_, X-Seen], X)",
    ],
)
def test_dependent_goals_run_in_turn(program, goal):
    assert program.once(goal)["Seen"] == "yes"


def test_attributed_variables_link_goals():
    program = Program.from_text(SOURCE, workers=1, backend="local")
    assert program.once("freeze(X, Y = 1), set(X) & bound(Y, Seen)")["Seen"] == "yes"


def test_a_goal_that_gains_an_effect_stops_forking(tmp_path):
    (tmp_path / "more.pl").write_text("step :- flag(steps, N, N + 1).\n")
    source = ":- multifile step/0.\nstep.\nboth :- member(_, [a, b, c]) & (between(1, 2, _), step).\n"
    program = Program.from_text(source, workers=1, backend="local")
    assert program.count("both") == 6
    program.once("consult(File)", {"File": str(tmp_path / "more.pl")})
    assert program.once("forall(both, true), flag(steps, N, N)")["N"] == 6


def test_a_program_may_define_its_own():
    program = Program.from_text("A & B :- B, A.\np(X, Y) :- member(X, [1, 2]) & member(Y, [a, b]).")
    assert first(program, "p(X, Y)", 2) == [(1, "a"), (2, "a")]


@pytest.mark.parametrize(("name", "goal"), [("fibo", "fibo(27, _)"), ("mmat", "product_sum(80, _)")])
def test_forks_add_few_calls(name, goal):
    source = (EXAMPLES / f"{name}.pl").read_text()
    forks, commas = (
        inferences(Program.from_text(text, workers=1, backend="local"), goal)[1]
        for text in (source, source.replace(" & ", ", "))
    )
    assert commas < forks < 1.1 * commas


def test_small_goals_run_inline():
    program = Program.from_file(EXAMPLES / "fibo.pl", workers=1, backend="local")
    assert inferences(program, "fibo(12, 144)")[1] < 465 + 20  # 2 * F(13) - 1 calls of fibo/2


# What SWI-Prolog prints with commas in place of `&`.
@pytest.mark.parametrize(
    ("name", "printed"),
    [
        ("fibo", "17711"),
        ("mmat", "351156250"),
        ("qsort", "sorted"),
        ("qsort_nd", "5"),
        ("checkfiles", "24\n48"),
        ("illumination", "[1,8,3,7,2,6,1,5]"),
    ],
)
def test_the_examples_on_two_workers(name, printed, capsys):
    program = Program.from_file(EXAMPLES / f"{name}.pl", backend="local")
    assert program.once("main", workers=2, grain=500) is not None
    assert capsys.readouterr().out == printed + "\n"


def test_nested_goals_are_not_run_twice_on_many_workers():
    command = [sys.executable, "-m", "fcp_orpar", "simulate", EXAMPLES / "fibo.pl", "-g", "fibo(33, _)"]
    run = subprocess.run([*command, "-j", "8", "--format", "json"], capture_output=True, check=True)
    stats = json.loads(run.stdout)
    calls = 2 * 5702887 - 1  # 2 * F(34) - 1
    assert stats["inferences"] < 1.02 * calls
    assert stats["driver"]["inferences"] < calls / 2


@pytest.mark.slow
def test_goals_run_on_ray(ray_address):
    program = Program.from_file(EXAMPLES / "fibo.pl")
    with program.solve("fibo(37, F)", backend="ray", address=ray_address, workers=2) as solutions:
        assert [solution["F"] for solution in solutions] == [24157817]
        assert solutions.stats["backend"] == "ray"
        assert any(worker["inferences"] for worker in solutions.stats["workers"])
