"""Searches that call tabled predicates are shared, and do what they do sequentially."""

import json
from pathlib import Path
from random import Random

import pytest

from fcp_orpar import Program
from fcp_orpar.search.options import TRANSFERS
from tests.machine.tabling.datalog import Datalog
from tests.search.shuffle import transcript

WORKLOADS = Path(__file__).parents[2] / "benchmarks" / "workloads" / "tabling"
EXPECTED = json.loads((WORKLOADS / "expected.json").read_text())
HELPERS = """
:- table loud/2, some(_, first), stuck/1, text/2.
loud(A, X) :- write(A), e(A, X).
some(A, X) :- e(A, B), ( some(B, X) ; X = A-B ).
stuck(A) :- e(A, B), ( B =:= 2 -> throw(at(A)) ; stuck(B) ).
text(A, T) :- findall(B, e(A, B), Bs), member(B, Bs), atom_concat(A, B, T).
change(A) :- ( retract(e(A, _)) -> true ; assertz(e(A, 1)) ).
"""
STEPS = [
    "X = A",
    "loud(A, X)",
    "( some(A, X) -> true ; X = no )",
    "catch(\\+ stuck(A), X, true)",
    "text(A, X)",
]
STEPS += [
    "( A =:= 2 -> abolish_all_tables ; true )",
    "( A =:= 1 -> abolish_table_subgoals(loud(_, _)) ; true )",
]


def random_search(seed):
    datalog, random = Datalog(seed, 0.3 * (seed % 2)), Random(seed)
    is_dynamic = random.random() < 0.5
    source = ":- dynamic e/2.\n" * is_dynamic + datalog.source(random.choice(["variant", "incremental"]))
    steps = STEPS + ["( A =:= 3 -> change(B) ; true )"] * 4 * is_dynamic
    calls = [f"( {str(goal).replace('X', 'B')} ; true )" for goal in datalog.goals()[:2]]
    body = f"d(B), d(A), call_delays({calls[0]}, C), {random.choice(steps)}"
    body += f", once(( {calls[1]}, Z \\== 1 ; true ))"
    return f"{source}{HELPERS}top([A, B, C, X, Y, Z]) :- {body}.\n"


@pytest.mark.slow_after(1)
@pytest.mark.parametrize("first", range(0, 96, 12))
def test_random_searches_keep_their_answers_paths_and_output(first, monkeypatch):
    monkeypatch.setenv("FCP_ORPAR_NATIVE", "off")
    shared = 0
    for seed in range(first, first + 12):
        source, random = random_search(seed), Random(seed)
        settings = {"grain": random.choice([1, 2, 5, 20]), "transfer": random.choice(TRANSFERS)}
        text, tasks = transcript(source, "top(X)", seed, workers=random.randint(1, 4), **settings)
        assert text == transcript(source, "top(X)")[0], (seed, settings)
        shared += tasks
    assert shared > 12


def search(name, **options):
    with Program.from_file(WORKLOADS / f"{name}.pl").solve("small(X)", **options) as solutions:
        return [(solution["X"], solution.path) for solution in solutions], solutions.stats


def explored(stats):
    return sum(worker["inferences"] for worker in stats["workers"])


@pytest.mark.parametrize("name", EXPECTED)
def test_a_workload_gives_its_known_answers_at_any_worker_count(name):
    answers, _ = search(name, workers=1)
    assert len(answers) == EXPECTED[name]["small"]
    assert answers[0][0] == EXPECTED[name].get("small_value", answers[0][0])
    for options in ({"workers": 2}, {"workers": 4, "grain": 100}):
        assert search(name, **options)[0] == answers


def knights(dynamic):
    return Program.from_text(":- dynamic offset/2.\n" * dynamic + (WORKLOADS / "knight_walks.pl").read_text())


def check_that_workers_do_the_search(program, **options):
    with program.counting("corner_to_corner(6, 12, _)", workers=2, **options) as solutions:
        assert sum(solution["count"] for solution in solutions) == EXPECTED["knight_walks"]["search"]
    assert explored(solutions.stats) > solutions.stats["inferences"] / 4


@pytest.mark.slow
@pytest.mark.parametrize("dynamic", [False, True])
def test_a_tabled_helper_leaves_the_search_to_the_workers(dynamic):
    check_that_workers_do_the_search(knights(dynamic))


@pytest.mark.slow
def test_tables_work_on_ray(ray_address):
    for dynamic in (False, True):
        check_that_workers_do_the_search(knights(dynamic), address=ray_address)
    for name in EXPECTED:
        assert search(name, address=ray_address, workers=2, grain=100)[0] == search(name, workers=1)[0]


def test_a_checkpoint_resumes_among_the_answers_of_a_table(tmp_path):
    program, found = knights(False), []
    expected = [each["X"] for each in program.solve("small(X)", workers=1)]
    for limit in (10, 20, None):
        options = {"checkpoint": tmp_path / "walks", "limit": limit, "workers": 2, "grain": 100}
        found += [each["X"] for each in knights(False).solve("small(X)", **options)]
    assert found == expected
