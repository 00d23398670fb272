"""The benchmark's searches give one list of answers, however they are run."""

import json
import shutil
from functools import cache
from pathlib import Path

import pytest

from fcp_orpar import Program
from fcp_orpar.terms.writer import format_term

WORKLOADS = Path(__file__).parents[2] / "benchmarks" / "workloads"
EXPECTED = json.loads((WORKLOADS / "expected.json").read_text())
each_workload = pytest.mark.parametrize("name", EXPECTED)


def load(name):
    return Program.from_file(WORKLOADS / f"{name}.pl")


def search(program, **options):
    with program.solve("small(X)", **options) as solutions:
        return [(solution["X"], solution.path) for solution in solutions], solutions.stats


@cache
def sequential(name):
    return search(load(name), workers=1)[0]


@each_workload
def test_one_worker_gives_the_known_answers(name):
    answers = sequential(name)
    assert len(answers) == EXPECTED[name]["small"]
    assert format_term(answers[0][0], quoted=True) == EXPECTED[name]["small_first"]


@each_workload
def test_local_workers_give_the_sequential_list(name):
    program = load(name)
    assert search(program, workers=2)[0] == sequential(name)
    for workers, scheduler in ((2, "central"), (5, "tree")):
        answers, stats = search(program, workers=workers, scheduler=scheduler, grain=100)
        assert answers == sequential(name)
        assert stats["tasks"] > 0


@pytest.mark.slow_after(4)
@each_workload
def test_the_interpreter_alone_gives_the_sequential_list(name, monkeypatch):
    expected = sequential(name)
    monkeypatch.setenv("FCP_ORPAR_NATIVE", "off")
    program = load(name)
    for workers, scheduler in ((1, "tree"), (2, "tree"), (5, "central")):
        assert search(program, workers=workers, scheduler=scheduler, grain=100)[0] == expected


@pytest.mark.slow_after(3)
@each_workload
def test_a_ray_cluster_gives_the_sequential_list(name, ray_address):
    program = load(name)
    for scheduler, grain in (("tree", 100), ("central", None)):
        answers, stats = search(program, address=ray_address, workers=2, scheduler=scheduler, grain=grain)
        assert answers == sequential(name)
        assert stats["backend"] == "ray"


@pytest.mark.slow
@pytest.mark.parametrize("workers", [1, 5])
def test_ray_may_be_asked_for_fewer_or_more_workers_than_it_has_cores(workers, ray_address):
    assert search(load("queens"), address=ray_address, workers=workers, grain=100)[0] == sequential("queens")


def test_both_nodes_work_without_the_source_file(ray_address, tmp_path):
    file = Path(shutil.copy(WORKLOADS / "queens.pl", tmp_path))
    program = Program.from_file(file)
    file.unlink()
    with program.solve("queens(11, _)", address=ray_address, workers=2) as solutions:
        assert sum(1 for _ in solutions) == 2680
    assert len({worker["node"] for worker in solutions.stats["workers"] if worker["inferences"] > 0}) == 2


@pytest.mark.slow
def test_a_task_on_twelve_queens_is_under_200_bytes():
    with load("queens").solve("search(_)", workers=2) as solutions:
        assert sum(1 for _ in solutions) == EXPECTED["queens"]["search"]
    assert 0 < solutions.stats["task_bytes"] < 200 * solutions.stats["tasks"]
