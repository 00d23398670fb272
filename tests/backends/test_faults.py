"""Lost and joining workers, on the simulator."""

from collections import Counter
from pathlib import Path

import pytest

from fcp_orpar import BackendError, Program
from fcp_orpar.backends.faults import Faults, FaultyTeam
from fcp_orpar.queue.schedulers import SCHEDULERS
from fcp_orpar.search.driver import archive
from tests.backends import faulty

QUEENS = Path(__file__).parents[2] / "benchmarks" / "workloads" / "queens.pl"
ITEMS = faulty.DELAY + "item(X) :- between(1, 60, X), delay(300), visit(X)."


@pytest.fixture(scope="module")
def queens():
    return Program.from_file(QUEENS, memory_limit="16M")


@pytest.mark.slow_after(1)
@pytest.mark.parametrize("first", range(0, 80, 16))
def test_crashes_stalls_and_joins_change_no_answer_under_any_scheduler(first, monkeypatch):
    monkeypatch.setenv("FCP_ORPAR_NATIVE", "off")
    monkeypatch.setattr(archive, "_SMALL_CHAIN", 0)
    befell = sum((faulty.check(seed, 4) for seed in range(first, first + 16)), Counter())
    assert min(befell["crashes"], befell["joins"], befell["shared"]) > 3


@pytest.mark.slow
@pytest.mark.parametrize("run", [(777, 40), (303, 20)], ids=str)
def test_an_incremental_copy_is_whole_after_an_assignment_has_kept_the_heap(run, monkeypatch):
    monkeypatch.setenv("FCP_ORPAR_NATIVE", "off")
    assert faulty.check(*run)["shared"]


@pytest.mark.slow
@pytest.mark.parametrize("scheduler", SCHEDULERS)
def test_a_loss_costs_only_what_its_worker_had_not_reported(queens, scheduler):
    options = {"workers": 12, "speed": 8000, "node_size": 4, "scheduler": scheduler}
    calm = queens.simulate("queens(9, _)", **options)
    run = queens.simulate("queens(9, _)", faults=Faults(0.4, lasting=0.05), **options)
    assert (run["solutions"], run["driver"]["freezes"]) == (352, calm["driver"]["freezes"])
    assert run["losses"] > 3
    assert run["inferences"] - calm["inferences"] < run["losses"] * 0.25 * options["speed"]


def test_steady_losses_do_not_end_a_search_that_advances(queens):
    run = queens.simulate("queens(7, _)", workers=2, speed=3000, faults=Faults(0.05, lasting=0.01))
    assert run["solutions"] == 40
    assert run["losses"] > 50


def test_a_search_begins_before_its_workers_are_ready(queens):
    run = queens.simulate("queens(8, _)", workers=10, speed=10_000, faults=Faults(starting=0.2))
    assert run["solutions"] == 92
    assert run["driver"]["inferences"] > 10
    assert sum(each["inferences"] > 0 for each in run["workers"]) > 7


def poisoned(monkeypatch, is_noticed=True, times=100):
    """The worker that visits item 40 crashes. The result has the program, and the list of those deaths."""
    program, deaths, running = Program.from_text(ITEMS, memory_limit="16M"), [], []
    start_worker = FaultyTeam._start_worker

    def start_frail_worker(team, node):
        place = start_worker(team, node)
        worker = team._network.places[place].worker
        step = worker.step

        def fatal_step(now):
            running[:] = [place]
            out = step(now)
            running.clear()
            if place not in deaths:
                return out
            worker.step = worker.receive = lambda *arguments: []
            worker.explorer._leased = False
            if is_noticed:
                team._plan(0.01, lambda: team._replace({place: "it was killed"}, [node]))
                team._plan(0, lambda: team._end(place))
            return []

        worker.step = fatal_step
        return place

    def visit(item):
        deaths.extend(running if item == 40 and len(deaths) < times else [])
        return True

    monkeypatch.setattr(FaultyTeam, "_start_worker", start_frail_worker)
    program.add_test("visit", visit)
    return program, deaths


def items(program, goal="item(X)", **options):
    return program.simulating(goal, workers=3, speed=10_000, faults=Faults(), **options)


def test_a_task_that_keeps_killing_ends_the_query_after_the_answers_to_its_left(monkeypatch):
    (program, deaths), found = poisoned(monkeypatch), []
    with pytest.raises(BackendError, match=r"died 6 times in a row, .* path \d+:\d+.* \(it was killed\)"):
        found.extend(each["X"] for each in items(program))
    assert found == list(range(1, 40))
    assert 6 <= len(deaths) < 20


def test_a_task_that_keeps_killing_does_no_harm_if_it_is_cut(monkeypatch):
    program, deaths = poisoned(monkeypatch)
    goal = "once((item(X), X =:= 39, delay(30000)))"
    assert [each["X"] for each in items(program, goal)] == [39]
    assert deaths


def test_the_work_of_a_silent_worker_is_given_to_another(monkeypatch):
    program, deaths = poisoned(monkeypatch, is_noticed=False, times=1)
    with items(program) as solutions:
        assert [each["X"] for each in solutions] == list(range(1, 61))
    assert (len(deaths), solutions.stats["losses"], solutions.stats["driver"]["freezes"]) == (1, 0, 1)


@pytest.mark.slow
def test_kept_terms_survive_a_fence_below_private_choice_points(monkeypatch):
    monkeypatch.setenv("FCP_ORPAR_NATIVE", "off")
    assert sum(faulty.check(seed)["shared"] for seed in (861, 865, 875)) == 3
