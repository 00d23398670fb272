"""Lost and joining workers, on the simulator."""

from collections import Counter

import pytest

from fcp_orpar import BackendError, Program
from fcp_orpar.backends.faults import Faults
from fcp_orpar.search import recovery
from fcp_orpar.search.simulation import SimulatedPlacement
from tests.backends import faulty

SEARCH = "between(1, 3000, X), between(1, 30, _)"


def test_crashes_stalls_and_joins_change_no_answer_under_any_scheduler(monkeypatch):
    monkeypatch.setattr(recovery, "MOST_STRIKES", 10**9)
    befell = sum(map(faulty.check, range(24)), Counter())
    assert min(befell["crashes"], befell["joins"]) > 10


def test_workers_that_keep_dying_end_the_run_with_a_path():
    with pytest.raises(BackendError, match=r"died 6 times in a row, the last at or after path \d+:\d+"):
        Program().simulate("between(1, inf, _)", workers=2, speed=1000, faults=Faults(0.5, lasting=0.1))


def test_a_cluster_that_has_no_workers_left_is_given_up_on(monkeypatch):
    def refuse(placement):
        raise BackendError("there are no nodes")

    monkeypatch.setattr(SimulatedPlacement, "open_team", refuse)
    monkeypatch.setattr(recovery, "WAIT_SECONDS", 0)
    with pytest.raises(BackendError, match="no new ones could be had in 0 seconds: there are no nodes"):
        Program().simulate(SEARCH, workers=2, speed=1000, faults=Faults(0.5))


def test_nodes_that_join_but_are_unfit_are_left_out(monkeypatch, capsys):
    def refuse(placement):
        raise BackendError("it has another Python")

    monkeypatch.setattr(SimulatedPlacement, "open_team", refuse)
    stats = Program().simulate(SEARCH, workers=2, speed=100_000, faults=Faults(join_every=0.01))
    assert (stats["solutions"], len(stats["workers"])) == (90_000, 2)
    assert capsys.readouterr().err.count("it has another Python") == 1
