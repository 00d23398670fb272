import os
import signal
import socket
import subprocess
import sys
import time
from contextlib import closing
from functools import partial
from pathlib import Path

import msgpack
import pytest

from fcp_orpar.backends import BackendError, open_team
from fcp_orpar.backends.cluster.frames import Frame, LinkedSite
from fcp_orpar.queue import SCHEDULERS, Policy
from fcp_orpar.queue.driver import Driver
from fcp_orpar.queue.messages import DRIVER, Reports
from tests.toy import ROOT, ToyExplorer, drain, leaves, leaves_in

pytestmark = pytest.mark.slow

TREE = (3, 7, [1, 2, 3, 4])
ENDLESS = partial(ToyExplorer, (0, 200, [2]), seconds_per_node=0.001, report_leaves=False)
PRELUDE = """
import sys
from functools import partial
from fcp_orpar.backends import open_team
from tests.toy import ROOT, ToyExplorer, drain, leaves_in

def count(**options):
    team = open_team(partial(ToyExplorer, (0, 5, [2])), workers=1, scheduler="central", **options)
    team.submit(ROOT)
    print(len(leaves_in(drain(team))), flush=True)
    return team
"""


@pytest.fixture
def on_ray(ray_address):
    return lambda make, **options: closing(open_team(make, backend="ray", address=ray_address, **options))


def python(script, **environment):
    return subprocess.Popen(
        [sys.executable, "-c", PRELUDE + script],
        cwd=Path(__file__).parents[2],
        env=os.environ | environment,
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
        stderr=subprocess.PIPE,
        text=True,
    )


@pytest.mark.parametrize("scheduler", SCHEDULERS)
def test_explorers_on_both_nodes_do_work(on_ray, scheduler):
    with on_ray(ENDLESS, scheduler=scheduler) as team:
        assert team.size == 2
        team.submit(ROOT)
        while not all(worker["inferences"] for worker in team.statistics()["workers"]):
            team.poll(0.05)
    statistics = team.close()
    assert len({worker["node"] for worker in statistics["workers"]}) == 2
    assert os.getpid() not in {worker["pid"] for worker in statistics["workers"]}
    assert statistics["tasks"] == 2


@pytest.mark.parametrize("scheduler", SCHEDULERS)
@pytest.mark.parametrize(("workers", "buffer"), [(1, 0), (2, 2), (5, 0)])
def test_each_leaf_is_explored_once_in_each_round(on_ray, scheduler, workers, buffer):
    with on_ray(
        partial(ToyExplorer, TREE), workers=workers, scheduler=scheduler, policy=Policy(buffer)
    ) as team:
        for _ in range(2):
            team.submit(ROOT)
            assert leaves_in(drain(team)) == leaves(TREE)


def test_teams_share_actors_but_no_messages(on_ray):
    with on_ray(partial(ToyExplorer, (0, 200, [2]), seconds_per_node=0.001), workers=2) as noisy:
        noisy.submit(ROOT)
        assert noisy.poll(60)
        with on_ray(partial(ToyExplorer, TREE), workers=2) as beside:
            beside.submit(ROOT)
            assert leaves_in(drain(beside)) == leaves(TREE)
    with on_ray(partial(ToyExplorer, TREE), workers=2) as after:
        after.submit(ROOT)
        assert leaves_in(drain(after)) == leaves(TREE)
    assert len({tuple(w["pid"] for w in team.close()["workers"]) for team in (noisy, beside, after)}) == 1


def test_large_and_small_notices_keep_their_order(on_ray):
    sizes = [8 << 20, 1, 200_000, 2, 3]
    with on_ray(partial(ToyExplorer, TREE), workers=2) as team:
        for size in sizes:
            team.notify(bytes(size))
        heard = []
        while len(heard) < 2 * len(sizes):
            heard += map(msgpack.unpackb, team.poll(1))
    for index in range(2):
        assert [report[2] for report in heard if report[0] == index] == sizes


@pytest.mark.parametrize(("notice", "message"), [(b"raise", "ZeroDivisionError"), (b"exit", "was lost")])
def test_a_failure_surfaces_quietly_and_the_next_team_works(on_ray, capfd, notice, message):
    with on_ray(partial(ToyExplorer, TREE), workers=2) as team:
        team.notify(notice, 1)
        with pytest.raises(BackendError, match=message):
            drain(team)
    with on_ray(partial(ToyExplorer, TREE), workers=2) as team:
        team.submit(ROOT)
        assert leaves_in(drain(team)) == leaves(TREE)
    assert capfd.readouterr() == ("", "")


def test_an_unreachable_cluster_is_one_clear_error():
    with socket.socket() as closed:
        closed.bind(("127.0.0.1", 0))
        address = f"127.0.0.1:{closed.getsockname()[1]}"
        with pytest.raises(BackendError, match=f"cannot reach a Ray cluster at {address}"):
            open_team(ENDLESS, address=address)


def test_auto_joins_the_cluster_that_ray_start_recorded(ray_address, tmp_path):
    (tmp_path / "ray").mkdir()
    (tmp_path / "ray" / "ray_current_cluster").write_text(ray_address)
    process = python("count(); print('ray' in sys.modules)", RAY_TMPDIR=str(tmp_path))
    assert process.communicate() == ("32\nTrue\n", "")


def test_a_ray_of_the_callers_is_used_and_left_running(ray_address):
    process = python(f"""
import ray
from fcp_orpar.backends.cluster.connection import disconnect
ray.init({ray_address!r})
count(backend="ray").close()
disconnect()
print(len(ray.nodes()))
""")
    assert process.communicate()[0].split() == ["32", "2"]


def processes_with(marker):
    found = []
    for folder in Path("/proc").glob("[0-9]*"):
        try:
            if marker.encode() in (folder / "environ").read_bytes():
                found.append(int(folder.name))
        except OSError:
            continue
    return found


@pytest.mark.skipif(sys.platform != "linux", reason="reads /proc")
@pytest.mark.parametrize("ending", [None, signal.SIGTERM])
def test_a_private_cluster_is_silent_and_leaves_nothing_behind(tmp_path, ending):
    marker = str(tmp_path)
    process = python("count(backend='ray'); sys.stdin.read()", HOME=marker, MARKER=marker, SPT_NOENV="1")
    assert process.stdout.readline() == "32\n"
    assert len(processes_with(marker)) > 3
    if ending:
        process.send_signal(ending)
        while processes_with(marker):
            time.sleep(0.1)
    assert process.communicate() == ("", "")
    assert processes_with(marker) == []
    assert list(tmp_path.iterdir()) == []


def test_frames_are_put_in_order_and_repeats_dropped():
    frames = []
    sender = LinkedSite("a", 0, 0, [0], lambda place, frame: frames.append(frame))
    for number in range(3):
        sender.send([(DRIVER, Reports([bytes([number])], []))])
    receiver = LinkedSite("b", 0, DRIVER, [0], print)
    driver = receiver.nodes[DRIVER] = Driver(root=1, queue=1)
    for index in [2, 0, 0, 2, 1, 1]:
        receiver.arrive(Frame.unpack(frames[index]))
    assert driver.take_reports() == [b"\0", b"\1", b"\2"]
