"""Real Ray nodes come and go in mid-search, and clusters that cannot be used say why."""

import os
import re
import signal
import subprocess
import sys
import time
from contextlib import closing, contextmanager
from functools import partial
from importlib.metadata import version
from itertools import islice
from pathlib import Path

import pytest

from fcp_orpar import BackendError, Program
from fcp_orpar.backends import open_team
from fcp_orpar.backends.cluster import connection, keeper
from fcp_orpar.backends.cluster.private import PrivateCluster
from fcp_orpar.tracer.explorer import Explorer
from fcp_orpar.tracer.settings import Settings

pytestmark = pytest.mark.slow

ROOT = Path(__file__).parents[2]
HAS_TOKENS = tuple(map(int, version("ray").split(".")[:2])) >= (2, 52)
PROGRAM = """
spin(0) :- !.
spin(N) :- M is N - 1, spin(M).
item(X) :- between(0, inf, A), between(0, 49, B), spin(50000), X is 50 * A + B, writeln(X).
"""
linux = pytest.mark.skipif(sys.platform != "linux", reason="reads /proc")


@contextmanager
def own_cluster(cpus_of_nodes, monkeypatch):
    connection.disconnect()
    cluster = PrivateCluster(cpus_of_nodes)
    try:
        for name, value in cluster.driver_environment.items():
            monkeypatch.setenv(name, value)
        yield cluster
    finally:
        connection.disconnect()
        cluster.stop()


@contextmanager
def searching(address, capsys, **options):
    """Gives a function that takes answers until its argument holds of the statistics. All must be exact."""
    found = []

    def until(holds):
        while True:
            found.extend(solution["X"] for solution in islice(solutions, 200))
            if holds(stats := solutions.stats):
                return stats

    with Program.from_text(PROGRAM).solve("item(X)", address=address, lookahead=20, **options) as solutions:
        yield until
        until(bool)
    assert found == list(range(len(found)))
    assert capsys.readouterr() == ("".join(f"{n}\n" for n in found), "")


def at_work(stats):
    """The node of each process."""
    return {each["pid"]: each["node"] for each in stats["workers"] if each["inferences"]}


@pytest.mark.parametrize("scheduler", ["steal", "tree"])
def test_a_killed_explorer_is_replaced_and_the_other_stays(ray_address, capsys, scheduler):
    """Under `tree`, its node's queues die with it."""
    with searching(ray_address, capsys, scheduler=scheduler) as until:
        killed, other = at_work(until(lambda stats: len(at_work(stats)) == 2))
        os.kill(killed, signal.SIGKILL)
        stats = until(lambda stats: len(at_work(stats).keys() - {killed}) == 2)
    assert other in at_work(stats)
    assert stats["losses"] == 1 or scheduler == "tree"


def test_another_version_of_the_package_is_named(ray_address):
    make = partial(Explorer, Settings(1 << 24, version="another"))
    with (
        pytest.raises(BackendError, match="another version of fcp-orpar than the driver"),
        closing(open_team(make, address=ray_address)) as team,
    ):
        team.poll(60)


def test_a_node_without_a_dependency_is_named(tmp_path, monkeypatch):
    (tmp_path / "llvmlite.py").write_text("raise ModuleNotFoundError(\"No module named 'llvmlite'\")")
    program = Program()
    monkeypatch.syspath_prepend(tmp_path)
    with own_cluster([1], monkeypatch) as cluster:
        for _ in range(2):
            with pytest.raises(BackendError, match=r"install fcp-orpar's dependencies there.*llvmlite"):
                program.count("between(1, inf, _), between(1, 100, _)", address=cluster.address, timeout=100)


@pytest.mark.parametrize(
    ("name", "text", "advice"),
    [
        ("token", 64 * "0", "copy the cluster's ~/.ray/auth_token"),
        (
            "sitecustomize.py",
            "import ray; ray.__version__ = '2.0.0'",
            "install the cluster's versions of Ray",
        ),
    ],
    ids=["token", "version"],
)
def test_a_driver_that_the_cluster_turns_away_is_told_what_to_do(ray_address, tmp_path, name, text, advice):
    if name == "token" and not HAS_TOKENS:
        pytest.skip("this Ray has no tokens")
    (tmp_path / name).write_text(text)
    change = {"RAY_AUTH_TOKEN_PATH": tmp_path / name} if name == "token" else {"PYTHONPATH": tmp_path}
    command = [sys.executable, "-m", "fcp_orpar", "solve", "-g", "true", "--address", ray_address]
    result = subprocess.run(
        command, capture_output=True, text=True, timeout=120, env=os.environ | change, cwd=ROOT
    )
    assert (result.returncode, result.stdout, result.stderr.count("\n")) == (2, "", 1), result.stderr
    assert advice in result.stderr


def listening_addresses(pids):
    """As /proc spells them."""
    links = {
        os.path.realpath(each).rpartition("/")[2]
        for pid in pids
        for each in Path(f"/proc/{pid}/fd").glob("*")
    }
    tables = [each for each in (Path("/proc/net/tcp"), Path("/proc/net/tcp6")) if each.exists()]
    rows = [line.split() for table in tables for line in table.read_text().splitlines()[1:]]
    return {row[1].partition(":")[0] for row in rows if row[3] == "0A" and f"socket:[{row[9]}]" in links}


def await_demand(address, actors):
    """Until the autoscaler's report has so many pending."""
    command = [sys.executable, "-m", "ray.scripts.scripts", "status", "--address", address]
    while True:
        report = subprocess.run(command, capture_output=True, text=True).stdout
        pending = sum(map(int, re.findall(r"'CPU': 1(?:\.0)?}: (\d+)\+ pending", report)))
        if "Demands" in report and pending == actors:
            return
        time.sleep(0.5)


def parent_of(pid):
    return int(Path(f"/proc/{pid}/stat").read_text().rpartition(")")[2].split()[1])


@linux
def test_a_cluster_is_asked_for_workers_gains_nodes_and_loses_one(monkeypatch, capsys):
    monkeypatch.setenv("RAY_health_check_initial_delay_ms", "0")
    monkeypatch.setenv("RAY_health_check_period_ms", "300")
    monkeypatch.setenv("AUTOSCALER_UPDATE_INTERVAL_S", "1")
    with own_cluster([0], monkeypatch) as cluster:
        with searching(cluster.address, capsys, workers=3) as until:
            assert at_work(until(bool)) == {}
            await_demand(cluster.address, 3)
            for count in (1, 2):
                cluster.add_node(1)
                workers = at_work(until(lambda stats, count=count: len(at_work(stats)) == count))
            assert len(set(workers.values())) == 2
            await_demand(cluster.address, 1)

            ours = keeper._session_members(cluster._keeper.pid)
            loopback = {"0100007F", "0000000000000000FFFF00000100007F", "00000000000000000000000001000000"}
            assert set() < listening_addresses(ours) <= loopback

            killed, other = workers
            assert parent_of(killed) in ours
            for pid in (parent_of(killed), killed):
                os.kill(pid, signal.SIGKILL)
            (before,) = until(lambda stats: stats["losses"] and len(stats["workers"]) == 1)["workers"]
            stats = until(lambda stats: stats["workers"][0]["inferences"] > before["inferences"] + 10**7)
            assert (list(at_work(stats)), stats["losses"]) == ([other], 1)
            await_demand(cluster.address, 2)
        await_demand(cluster.address, 0)


def test_without_a_number_of_workers_a_node_that_appears_is_put_to_work(monkeypatch, capsys):
    with own_cluster([1], monkeypatch) as cluster, searching(cluster.address, capsys) as until:
        (first,) = at_work(until(at_work))
        cluster.add_node(1)
        assert first in at_work(until(lambda stats: len(set(at_work(stats).values())) == 2))
