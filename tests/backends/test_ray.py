import os
import shutil
import signal
import socket
import subprocess
import sys
import time
from contextlib import closing
from functools import partial
from pathlib import Path
from types import SimpleNamespace

import msgpack
import pytest

import fcp_orpar
from fcp_orpar import Program
from fcp_orpar.backends import BackendError, open_team, usable_cores
from fcp_orpar.backends.cluster.frames import LinkedSite
from fcp_orpar.queue.messages import DRIVER, Failure
from fcp_orpar.queue.policy import Policy
from fcp_orpar.queue.schedulers import SCHEDULERS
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
    def opened(make, **options):
        team = open_team(make, backend="ray", address=ray_address, **options)
        while team.size < min(options.get("workers", 2), 2):
            team.poll(1)
        return closing(team)

    return opened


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


@pytest.mark.parametrize("scheduler", ["tree", "steal"])
def test_actors_that_meet_by_way_of_the_driver_go_on_without_it(on_ray, scheduler, monkeypatch):
    with on_ray(partial(ToyExplorer, TREE), workers=2, scheduler=scheduler) as team:
        passed_on, arrive = [], team._arrive
        monkeypatch.setattr(
            team, "_arrive", lambda by, frame: (passed_on.append(frame.target != DRIVER), arrive(by, frame))
        )
        for _ in range(6):
            team.submit(ROOT)
            assert leaves_in(drain(team)) == leaves(TREE)
    assert team.close()["tasks"] > 6
    assert not any(passed_on[len(passed_on) // 2 :])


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


def test_a_failure_surfaces_quietly_and_the_next_team_works(on_ray, capfd):
    with on_ray(partial(ToyExplorer, TREE), workers=2) as team:
        team.notify(b"raise", 1)
        with pytest.raises(BackendError, match="ZeroDivisionError"):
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


def test_auto_joins_the_cluster_that_ray_start_recorded(free_address, tmp_path):
    (tmp_path / "ray").mkdir()
    (tmp_path / "ray" / "ray_current_cluster").write_text(free_address)
    process = python("print(type(count()).__name__, 'ray' in sys.modules)", RAY_TMPDIR=str(tmp_path))
    assert process.communicate() == ("32\nRayTeam False\n", "")


def test_a_cluster_that_was_not_asked_for_is_joined_during_the_search(free_address, monkeypatch):
    monkeypatch.setenv("RAY_ADDRESS", free_address)
    program = Program.from_text("spin(0) :- !. spin(N) :- M is N - 1, spin(M).")
    with program.solve("between(1, inf, X), spin(2000000)") as solutions:
        for number, solution in enumerate(solutions, 1):
            assert solution["X"] == number
            workers = [each for each in solutions.stats["workers"] if each["inferences"]]
            if len(workers) == 2:
                break
    assert number > 1
    assert solutions.stats["joining_seconds"] == 0
    assert os.getpid() not in {each["pid"] for each in workers}


def test_a_ray_of_the_callers_is_used_and_left_running(free_address):
    process = python(f"""
import ray
from fcp_orpar.backends.cluster.connection import disconnect
for _ in range(2):
    ray.init({free_address!r})
    count(backend="ray").close()
    ray.shutdown()
ray.init({free_address!r})
count(backend="ray").close()
disconnect()
print(len(ray.nodes()))
""")
    assert process.communicate()[0].split() == ["32", "32", "32", "2"]


def test_nodes_without_the_drivers_package_get_it(free_address, tmp_path):
    copy = Path(shutil.copytree(Path(fcp_orpar.__file__).parent, tmp_path / "fcp_orpar"))
    (copy / "only_here.py").write_text("")
    script = """
import os, fcp_orpar
def look():
    import fcp_orpar.only_here as module
    return module.__file__
program = fcp_orpar.Program()
program.add_function("look", look)
found = program.solve("between(1, 5000, _), look(File)", address=os.environ["ADDRESS"], grain=100)
print(*{each["File"] for each in found})
"""
    environment = os.environ | {"PYTHONPATH": str(tmp_path), "ADDRESS": free_address}
    (tmp_path / "elsewhere").mkdir()
    result = subprocess.run(
        [sys.executable, "-c", script],
        cwd=tmp_path / "elsewhere",
        env=environment,
        capture_output=True,
        text=True,
    )
    (shipped,) = set(result.stdout.split()) - {str(copy / "only_here.py")}
    assert result.stderr == ""
    shutil.rmtree(Path(shipped).parents[1])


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


def test_a_private_cluster_may_have_more_workers_than_cores():
    process = python(
        """
team = open_team(partial(ToyExplorer, (0, 5, [2])), backend="ray", workers=CORES + 1)
while team.size <= CORES:
    team.poll(1)
print(len({each["pid"] for each in team.close()["workers"]}))
""".replace("CORES", str(usable_cores()))
    )
    assert process.communicate() == (f"{usable_cores() + 1}\n", "")


def test_frames_are_put_in_order_and_repeats_dropped():
    frames, heard = [], []
    sender = LinkedSite("a", "central", 0, frames.append)
    for number in range(3):
        sender.send([(DRIVER, Failure(str(number)))])
    receiver = LinkedSite("b", "central", DRIVER, print)
    receiver.nodes[DRIVER] = SimpleNamespace(receive=lambda messages, now: heard.extend(messages) or [])
    for index in [2, 0, 0, 2, 1, 1]:
        receiver.arrive(frames[index])
    assert [message.reason for message in heard] == ["0", "1", "2"]
