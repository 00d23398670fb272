import subprocess
import sys
import threading
from contextlib import closing
from functools import partial

import msgpack
import pytest

from fcp_orpar.backends import BackendError, open_team
from fcp_orpar.queue.policy import Policy
from fcp_orpar.queue.schedulers import SCHEDULERS
from tests.toy import ROOT, ToyExplorer, drain, leaves, leaves_in

TREE = (3, 7, [1, 2, 3, 4])
ENDLESS = (0, 200, [2])


def local(make_explorer, workers, **options):
    return closing(open_team(make_explorer, backend="local", workers=workers, **options))


@pytest.mark.parametrize("scheduler", SCHEDULERS)
@pytest.mark.parametrize("workers", [1, 2, 9])
@pytest.mark.parametrize("buffer", [0, 3])
def test_each_leaf_is_explored_once_in_each_round(scheduler, workers, buffer):
    with local(partial(ToyExplorer, TREE), workers, scheduler=scheduler, policy=Policy(buffer)) as team:
        for _ in range(2):
            team.submit(ROOT)
            assert leaves_in(drain(team)) == leaves(TREE)


@pytest.mark.parametrize("scheduler", ["tree", "steal"])
def test_reports_that_relays_hold_back_arrive_when_their_alarms_ring(scheduler):
    with local(partial(ToyExplorer, TREE), 12, scheduler=scheduler, policy=Policy(remote=True)) as team:
        team.submit(ROOT)
        assert leaves_in(drain(team)) == leaves(TREE)


def test_statistics_count_the_work_and_closing_twice_is_harmless():
    with local(partial(ToyExplorer, (0, 8, [2])), 1) as team:
        team.submit(ROOT)
        drain(team)
        running = team.statistics()
    assert team.close() == running
    assert (running["tasks"], running["task_bytes"]) == (1, len(ROOT))
    assert running["workers"][0]["inferences"] == 2**9 - 1
    assert {"pid", "node", "busy_seconds"} <= running["workers"][0].keys()


def test_explorer_0_searches_only_while_the_driver_waits():
    with local(partial(ToyExplorer, TREE), 3) as team:
        team.submit(ROOT)
        reports = []
        while not team.quiescent:
            reports += map(msgpack.unpackb, team.poll(0))
    assert leaves_in(reports) == leaves(TREE)
    assert team.close()["workers"][0]["inferences"] == 0


def test_the_others_go_on_while_the_driver_is_away():
    stepped = threading.Event()

    class Signalling(ToyExplorer):
        def step(self, now):
            stepped.set()
            super().step(now)

    gate = threading.Event()

    def make(index):
        if index:
            gate.wait()
        return Signalling(TREE, index)

    with local(make, 2) as team:
        team.poll(0.01)  # leaves explorer 0's request first in the queue
        gate.set()
        team.submit(ROOT)
        assert stepped.wait(60)


def test_a_claim_and_closing_both_interrupt_a_slice():
    class Stubborn(ToyExplorer):
        def __init__(self, index):
            super().__init__(ENDLESS, index)
            self.stop = threading.Event()

        def step(self, now):
            if self.index and self.visited:
                self.stop.wait()
                self.stop.clear()
            super().step(now)

        def interrupt(self):
            self.stop.set()

    before = set(threading.enumerate())
    with local(Stubborn, 4) as team:
        team.submit(ROOT)
        while not all(worker["inferences"] for worker in team.statistics()["workers"]):
            team.poll(0.01)
    assert set(threading.enumerate()) <= before


def test_notices_reach_one_or_all_and_a_held_explorer_is_not_quiescent():
    with local(partial(ToyExplorer, TREE), 3) as team:
        team.notify(b"hello", 2)
        assert drain(team) == [[2, "notice", 5, b"hello"]]
        team.notify(b"hold")
        team.submit(ROOT)
        heard = []
        while len(heard) < 3:
            heard += map(msgpack.unpackb, team.poll(0.01))
        assert sorted(heard) == [[index, "notice", 4, b"hold"] for index in range(3)]
        assert not team.quiescent
        team.notify(b"go")
        assert leaves_in(drain(team)) == leaves(TREE)


@pytest.mark.parametrize("worker", [0, 1])
def test_an_exception_in_an_explorer_surfaces_from_poll(worker):
    with local(partial(ToyExplorer, TREE), 2) as team:
        team.notify(b"raise", worker)
        with pytest.raises(BackendError, match=f"worker {worker} failed: ZeroDivisionError: as asked"):
            drain(team)


def test_an_explorer_that_cannot_be_made_surfaces_from_poll():
    with local(lambda index: ToyExplorer(TREE, 0 // (index - 1)), 2) as team, pytest.raises(BackendError):
        team.poll(60)


@pytest.mark.parametrize("options", [{"workers": 0}, {"scheduler": "x"}, {"backend": "x"}])
def test_bad_options_are_refused(options):
    with pytest.raises(ValueError, match=r"at least|unknown"):
        open_team(partial(ToyExplorer, TREE), **options)


def test_local_does_not_import_ray():
    script = (
        "import sys; from fcp_orpar.backends import open_team;"
        "open_team(print, backend='local', workers=1).close(); sys.exit('ray' in sys.modules)"
    )
    assert subprocess.run([sys.executable, "-c", script]).returncode == 0
