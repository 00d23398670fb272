import json
from contextlib import closing
from functools import partial
from pathlib import Path

import pytest
from click.testing import CliRunner

from fcp_orpar import Program
from fcp_orpar.backends.network import Cluster
from fcp_orpar.backends.simulated import SimulatedTeam
from fcp_orpar.cli.commands import commands
from fcp_orpar.cuts.ledger import Ledger
from fcp_orpar.queue.policy import Policy
from fcp_orpar.queue.schedulers import SCHEDULERS
from fcp_orpar.search.driver.driver import Driver
from fcp_orpar.tracer import messages as M
from tests.toy import ROOT, ToyExplorer, drain, leaves, leaves_in

QUEENS = Path(__file__).parents[2] / "benchmarks" / "workloads" / "queens.pl"
TREE = (3, 7, [1, 2, 3, 4])


@pytest.fixture(scope="module")
def queens():
    return Program.from_file(QUEENS, memory_limit="16M")


def toy_team(workers, scheduler, **cluster):
    return closing(
        SimulatedTeam(partial(ToyExplorer, TREE), workers, scheduler, Policy(), Cluster(**cluster))
    )


def test_a_round_trip_costs_two_flights_two_sends_two_receipts_and_a_report():
    with toy_team(1, "central", latency_ms=7, message_cost_ms=2, report_cost_ms=3, jitter_ms=0) as team:
        team.poll(1)
        began = team.now
        team.notify(b"ping", 0)
        assert team.poll(1)
        assert team.now - began == pytest.approx((2 * 7 + 4 * 2 + 3) / 1000, abs=1e-6)


@pytest.mark.parametrize("scheduler", SCHEDULERS)
def test_a_large_team_explores_each_leaf_once_and_sees_the_end(scheduler):
    with toy_team(100, scheduler, speed=100, jitter_ms=3) as team:
        team.submit(ROOT)
        assert leaves_in(drain(team)) == leaves(TREE)
    assert sum(worker["inferences"] > 0 for worker in team.close()["workers"]) > 30


def test_one_worker_takes_its_inferences_over_the_speed(queens):
    with queens.counting("queens(7, _)", workers=1) as real:
        list(real)
    run = queens.simulate("queens(7, _)", workers=1, speed=1000)
    assert run["seconds"] == pytest.approx(real.stats["inferences"] / 1000)
    assert (run["solutions"], run["speedup"]) == (40, pytest.approx(1))


def test_a_seed_repeats_a_run_and_another_does_not(queens):
    first, again, other = (
        queens.simulate("queens(8, _)", workers=12, speed=20_000, seed=n) for n in (1, 1, 2)
    )
    assert first == again
    assert first["seconds"] != other["seconds"]


def test_the_defaults_scale_and_slow_messages_show(queens):
    fast, slow = (queens.simulate("queens(9, _)", workers=8, speed=10_000, latency_ms=n) for n in (1, 200))
    assert fast["solutions"] == slow["solutions"] == 352
    assert slow["speedup"] < 7 < fast["speedup"] < 8


@pytest.mark.slow
def test_a_task_of_a_large_team_costs_the_driver_fewer_than_two_reports(queens, monkeypatch):
    reports, receive = [], Driver.receive
    monkeypatch.setattr(Driver, "receive", lambda *arguments: reports.append(1) or receive(*arguments))
    run = queens.simulate("queens(9, _)", workers=40, speed=30_000, latency_ms=1)
    assert run["solutions"] == 352
    assert len(reports) < 1.75 * run["tasks"]


@pytest.mark.slow
def test_gifts_that_were_never_reported_are_stopped_when_their_giver_is(monkeypatch):
    """The second clause spreads over a large team and is cut. No report of it may stay unread."""
    source = """
        spin(0) :- !.
        spin(N) :- M is N - 1, spin(M).
        first :- spin(3000).
        first :- between(1, 60, _), spin(100000000).
        main :- first, !, spin(3000).
    """
    withdrawn, ledgers, receive = [], [], Ledger.receive

    def spy(ledger, batch):
        withdrawn.extend(each for event in batch.events if event[0] == M.WITHDRAWN for each in event[1])
        receive(ledger, batch)
        ledgers[:] = [ledger]

    monkeypatch.setattr(Ledger, "receive", spy)
    program = Program.from_text(source, memory_limit="16M")
    assert program.simulate("main", workers=34, speed=20_000, transfer="copy")["solutions"] == 1
    assert withdrawn
    assert not ledgers[0]._early


def test_work_that_a_cut_throws_away_is_no_speedup():
    program = Program.from_text("spin(0) :- !. spin(N) :- M is N - 1, spin(M).", memory_limit="16M")
    run = program.simulate("between(1, 8, _), spin(20000), !", workers=4, speed=100_000)
    assert run["inferences"] > 30_000
    assert run["speedup"] <= 1


@pytest.mark.parametrize(
    "options", [{"speed": 0}, {"latency_ms": -1}, {"seed": 1.5}, {"speed": float("nan")}, {"workers": 10**6}]
)
def test_an_impossible_cluster_is_refused(queens, options):
    with pytest.raises(ValueError, match=next(iter(options))):
        queens.simulate("true", **{"workers": 2} | options)


def test_the_command_labels_its_results_as_simulated():
    arguments = ["simulate", str(QUEENS), "-g", "queens(6, _)", "-j", "3", "--speed", "1e4"]
    text = CliRunner().invoke(commands, arguments, obj=[])
    assert text.exit_code == 0
    assert "simulated" in text.stdout.splitlines()[0]
    run = json.loads(CliRunner().invoke(commands, [*arguments, "--format", "json"], obj=[]).stdout)
    assert (run["backend"], run["solutions"], len(run["workers"])) == ("simulated", 4, 3)
    assert 1 < run["speedup"] < 3
