"""Real Ray processes die in mid-search, and clusters that cannot be used say why."""

import os
import signal
import subprocess
import sys
from contextlib import closing
from functools import partial
from pathlib import Path
from types import ModuleType

import pytest

from fcp_orpar import BackendError, Program
from fcp_orpar.backends import open_team
from fcp_orpar.backends.cluster import connection, keeper
from fcp_orpar.backends.cluster.private import PrivateCluster
from fcp_orpar.tracer.explorer import Explorer
from fcp_orpar.tracer.settings import Settings

pytestmark = pytest.mark.slow

PROGRAM = """
spin(0) :- !.
spin(N) :- M is N - 1, spin(M).
item(X) :- between(0, 39, A), between(0, 49, B), spin(5000), X is 50 * A + B, writeln(X).
"""
linux = pytest.mark.skipif(sys.platform != "linux", reason="reads /proc")


def search_through(trouble, address, capsys, **options):
    """`trouble` is given the statistics, once every explorer has worked. Returns the last statistics."""
    found, is_due = [], True
    with Program.from_text(PROGRAM).solve("item(X)", address=address, lookahead=20, **options) as solutions:
        for solution in solutions:
            found.append(solution["X"])
            if (
                is_due
                and len(found) % 50 == 0
                and all(each["inferences"] for each in solutions.stats["workers"])
            ):
                is_due = False
                trouble(solutions.stats)
    assert found == list(range(2000))
    assert capsys.readouterr() == ("".join(f"{n}\n" for n in range(2000)), "")
    return solutions.stats


def test_an_explorer_is_killed_and_replaced(ray_address, capsys):
    killed = []

    def kill(stats):
        killed.append(stats["workers"][0]["pid"])
        os.kill(killed[0], signal.SIGKILL)

    stats = search_through(kill, ray_address, capsys)
    assert (stats["losses"], len({each["pid"] for each in stats["workers"]} - set(killed))) == (1, 2)


def test_a_queue_actor_is_killed(ray_address, capsys):
    def kill(stats):
        host = connection.connect(ray_address).queue_host(stats["workers"][0]["node"])
        sys.modules["ray"].kill(host.handle)

    assert search_through(kill, ray_address, capsys, scheduler="tree")["losses"] == 1


def test_a_node_that_appears_is_put_to_work(ray_address, capsys, monkeypatch):
    pool = connection.connect(ray_address)
    monkeypatch.setattr("fcp_orpar.backends.cluster.team._ROOM_SECONDS", 0)
    cpus = pool._cpus()
    listed = dict([next(iter(cpus.items()))])
    monkeypatch.setattr(pool, "_cpus", lambda: listed)
    pool._release_all()
    stats = search_through(lambda stats: listed.update(cpus), ray_address, capsys)
    assert {each["node"] for each in stats["workers"] if each["inferences"]} == cpus.keys()


def test_another_version_of_the_package_is_named(ray_address):
    make = partial(Explorer, Settings(1 << 24, version="another"))
    with closing(open_team(make, address=ray_address)) as team, pytest.raises(BackendError) as raised:
        team.poll(30)
    assert "another version of fcp-orpar than the driver: install the same one" in str(raised.value)


def test_a_node_without_the_package_is_named(ray_address, monkeypatch):
    pool, module = connection.connect(ray_address), ModuleType("only_on_the_driver")
    module.Host = type("Host", (sys.modules["fcp_orpar.backends.cluster.host"].Host,), {})
    module.Host.__module__ = module.__name__
    monkeypatch.setitem(sys.modules, module.__name__, module)
    monkeypatch.setattr(pool, "_host_class", sys.modules["ray"].remote(module.Host))
    monkeypatch.setattr(pool, "_explorers", [])
    monkeypatch.setattr(pool, "_create", lambda node, cpus, create=pool._create: create(node, 0))
    with pytest.raises(BackendError, match="every node needs the same versions of fcp-orpar"):
        Program().once("true", address=ray_address, workers=1)
    pool._release(pool._explorers)


@pytest.mark.parametrize(
    ("change", "advice"),
    [
        ("import os; os.environ['RAY_AUTH_TOKEN'] = 64 * '0'", "copy the cluster's ~/.ray/auth_token"),
        ("import ray; ray.__version__ = '2.0.0'", "install the cluster's versions of Ray and Python"),
    ],
)
def test_a_driver_that_the_cluster_turns_away_is_told_what_to_do(ray_address, change, advice):
    script = f"{change}\nfrom fcp_orpar.cli import main; main()"
    command = [sys.executable, "-c", script, "solve", "-g", "true", "--address", ray_address]
    result = subprocess.run(command, capture_output=True, text=True, timeout=120)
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


@linux
def test_a_private_cluster_keeps_to_loopback_and_outlives_a_node(monkeypatch, capsys):
    connection.disconnect()
    monkeypatch.setenv("RAY_health_check_initial_delay_ms", "0")
    monkeypatch.setenv("RAY_health_check_period_ms", "200")
    cluster = PrivateCluster([1, 1])

    def kill_the_other_node(stats):
        ours = keeper._session_members(cluster._keeper.pid)
        loopback = {"0100007F", "0000000000000000FFFF00000100007F", "00000000000000000000000001000000"}
        assert set() < listening_addresses(ours) <= loopback
        own = sys.modules["ray"].get_runtime_context().get_node_id()
        (worker,) = (each["pid"] for each in stats["workers"] if each["node"] != own)
        raylet = int(Path(f"/proc/{worker}/stat").read_text().rpartition(")")[2].split()[1])
        assert raylet in ours
        for pid in (raylet, worker):
            os.kill(pid, signal.SIGKILL)

    try:
        for name, value in cluster.driver_environment.items():
            monkeypatch.setenv(name, value)
        stats = search_through(kill_the_other_node, cluster.address, capsys)
        assert (stats["losses"] > 0, len(stats["workers"])) == (True, 1)
    finally:
        connection.disconnect()
        cluster.stop()
