"""library(clpfd) among workers, in Python, and with the rest of the machine."""

import json
from functools import cache
from pathlib import Path

import pytest

from fcp_orpar import Program, PrologError, Term
from fcp_orpar.terms.writer import format_term
from tests.machine.harness import load, values
from tests.search.checkpoint.test_resuming import Stopper

ROOT = Path(__file__).parents[2]
MODELS = ROOT / "benchmarks" / "models"
EXPECTED = json.loads((MODELS / "expected.json").read_text())
CASES = sorted((ROOT / "tests" / "cases" / "constraints").glob("*.pl"))
CLPFD = ":- use_module(library(clpfd)).\n"


@cache
def model(name):
    return Program.from_file(MODELS / f"{name}.pl")


def search(name, goal, **options):
    with model(name).solve(goal, **options) as solutions:
        return [(solution["X"], solution.path) for solution in solutions], solutions.stats


@pytest.mark.parametrize("name", EXPECTED)
def test_a_small_model_has_the_known_answers(name):
    answers, expected = search(name, "small(X)", workers=1)[0], EXPECTED[name]
    assert len(answers) == expected["small"]
    if known := expected.get("small_first", expected.get("small_optimum")):
        assert format_term(answers[0][0]) == str(known)


@pytest.mark.slow_after(2)
@pytest.mark.parametrize("name", ["golomb", "nonogram", "knapsack", "magic_square", "queens", "sudoku"])
def test_workers_share_a_model_and_give_the_sequential_list(name):
    expected = search(name, "search(X)", workers=1)[0]
    assert len(expected) == EXPECTED[name]["search"]
    assert expected[0][0] == EXPECTED[name].get("optimum", expected[0][0])
    for workers in (2, 4):
        answers, stats = search(name, "search(X)", workers=workers, grain=100, backend="local")
        assert answers == expected
        assert stats["tasks"] > 0


@pytest.mark.slow
@pytest.mark.parametrize("name", EXPECTED)
def test_a_ray_cluster_gives_the_sequential_list(name, ray_address):
    answers, stats = search(name, "search(X)", address=ray_address, workers=2, grain=100)
    assert answers == search(name, "search(X)", workers=1)[0]
    assert len(answers) == EXPECTED[name]["search"]
    assert stats["backend"] == "ray"


@pytest.mark.slow
@pytest.mark.parametrize("file", CASES, ids=lambda file: file.stem)
def test_a_case_prints_the_same_on_several_workers(file, ray_address, capsys):
    program = Program.from_file(file)
    for options in ({"workers": 2}, {"workers": 4}, {"workers": 2, "address": ray_address}):
        assert program.once("main", grain=100, **options) is not None
        assert capsys.readouterr().out == file.with_suffix(".out").read_text(encoding="utf-8")


def test_constrained_variables_come_back_from_workers_with_their_constraints():
    program = Program.from_text(CLPFD + "above(Ys) :- findall(Y, ( between(1, 3000, N), Y #> N ), Ys).")
    goal = "above(_Ys), last(_Ys, _Y), member(X, [3000, 3001]), _Y = X"
    with program.solve(goal, workers=3, grain=100, backend="local") as solutions:
        assert [solution["X"] for solution in solutions] == [3001]
    assert solutions.stats["tasks"] > 0


@pytest.mark.slow_after(1)
@pytest.mark.parametrize("way", [{"collecting": True}, {"collecting": True, "checked": True}], ids=str)
def test_the_collector_keeps_the_store_whole(way):
    program = load((MODELS / "queens.pl").read_text(), **way)
    assert values(program, "queens(4, X)") == [[2, 4, 1, 3], [3, 1, 4, 2]]


def test_a_search_resumes_from_its_checkpoint(tmp_path, monkeypatch):
    stopper, options = Stopper(monkeypatch, 500), {"checkpoint": tmp_path / "saved", "workers": 1}
    stopper.left = 20
    with pytest.raises(KeyboardInterrupt):
        Program.from_file(MODELS / "queens.pl").count("queens(8, _)", **options)
    assert Program.from_file(MODELS / "queens.pl").count("queens(8, _)", **options) == 92


def test_an_answer_has_a_proof():
    program = Program.from_text(CLPFD + "p(X, Y) :- X #> 1, !, Y #= X + 1, Y #< 5, label([Y]).\np(0, 0).")
    for goal, comparison in (("p(X, Y)", "3#>1"), ("p(2, Y)", "2>1")):
        proof = str(program.explain(goal, list(program.solve(goal))[-1].path))
        assert comparison in proof.replace("#>(3,1)", "3#>1")


def test_residual_goals_reach_python():
    solution = Program.from_text(CLPFD).once("X #> 3, X #< 9")
    assert solution.residuals == [Term("in", solution["X"], Term("..", 4, 8))]


@pytest.mark.parametrize(
    ("goal", "answers"),
    [
        ("X in 1..3, dif(X, 2), label([X])", [1, 3]),
        ("freeze(Y, X = Y), Y in 1..5, Y #> 4", [5]),
        ("[X, Y] ins 1..3, freeze(X, Y #= X + 1), label([X]), Y > 2", [2]),
        ("X in 1..3, Y in 2..5, Z #= X + Y, f(X, Z) = f(Y, 6)", [3]),
        ("X in 1..3, X #\\= Y, X = Y", []),
        ("X in 1..2, when(ground(X), Y = X), copy_term(X-Y, 2-X)", [2]),
        ("Y in 1..3, nb_setval(kept, Y), Y = 1, nb_getval(kept, X), X #> 2", [3]),
        ("[A, B] ins 0..4, A #< 2, labeling([upto_in(X)], [A, B])", [10]),
        ("X in 1..3000000, Y #= X + 1, ( X #> Y -> fail ; X = 7 )", [7]),
    ],
)
def test_constraints_work_with_unification_and_the_other_attributes(goal, answers):
    assert values(load(CLPFD), goal) == answers


def test_endless_propagation_stays_small_and_can_be_stopped():
    program = Program.from_text(CLPFD, memory_limit=4 << 20, workers=1)
    assert program.once("[X, Y] ins 0..5000000, X #> Y, Y #> X") is None
    with pytest.raises(TimeoutError):
        program.once("[X, Y] ins 0..1000000000000000, X #> Y, Y #> X", timeout=0.1)
    assert program.once("X in 0..5, X #> 4")["X"] == 5


def test_an_error_in_a_propagator_leaves_the_store_usable():
    program = Program.from_text(CLPFD)
    with pytest.raises(PrologError, match="msb"):
        program.once("Y #= msb(X), Z #> X, X = 0")
    assert program.once("Y #= msb(X), Z #> X, catch(X = 0, _, true), X = 8, Z #< 10")["Z"] == 9


def test_a_module_passes_the_operators_on(tmp_path):
    (tmp_path / "base.pl").write_text(":- module(base, []).\n:- reexport(library(clpfd)).\n")
    (tmp_path / "main.pl").write_text(":- use_module(base).\np(X) :- X + 1 #= 3.\n")
    assert Program.from_file(tmp_path / "main.pl").once("p(X)")["X"] == 2
