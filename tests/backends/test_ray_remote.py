"""Drivers away from the cluster. These need more of Ray than the package does: `ray[client,default]`."""

import json
import os
import socket
import subprocess
import sys
import tempfile
import time
from importlib.util import find_spec
from pathlib import Path

import pytest

from fcp_orpar.backends.cluster.keeper import kill_session
from fcp_orpar.backends.cluster.private import child_environment

pytestmark = [
    pytest.mark.slow,
    pytest.mark.skipif(not (find_spec("grpc") and find_spec("aiohttp")), reason="needs ray[client,default]"),
]

EXAMPLES = Path(__file__).parents[2] / "examples"
RAY = [sys.executable, "-m", "ray.scripts.scripts"]
SOLVE = [sys.executable, "-m", "fcp_orpar", "solve", "queens.pl", "-g", "queens(11, _)", "--count"]


def free_port():
    with socket.create_server(("127.0.0.1", 0)) as server:
        return server.getsockname()[1]


def is_open(port):
    with socket.socket() as probe:
        return probe.connect_ex(("127.0.0.1", port)) == 0


@pytest.fixture(scope="module")
def head(no_outside_ray):
    """`ray start --head` with the private cluster's settings. Gives its ports, and its users' environment."""
    ports = {name: free_port() for name in ("port", "dashboard-port", "ray-client-server-port")}
    ports["dashboard-agent-listen-port"] = free_port()
    with tempfile.TemporaryDirectory(prefix="orpar-", dir="/tmp") as home:
        Path(home, "ray_bootstrap_config.yaml").write_text("{}\n")
        Path(home, "token").write_text(os.urandom(32).hex())
        environment = child_environment() | {"HOME": home, "RAY_TMPDIR": home}
        environment |= {"RAY_USAGE_STATS_ENABLED": "0", "RAY_ENABLE_WINDOWS_OR_OSX_CLUSTER": "0"}
        environment |= {"RAY_AUTH_MODE": "token", "RAY_AUTH_TOKEN_PATH": f"{home}/token"}
        options = [f"--{name}={port}" for name, port in ports.items()]
        options += [
            "--num-cpus=2",
            "--object-store-memory=200000000",
            "--min-worker-port=0",
            "--max-worker-port=0",
        ]
        command = [*RAY, "start", "--head", "--block", *options]
        with subprocess.Popen(command, env=environment, start_new_session=True) as process:
            try:
                while not all(map(is_open, ports.values())):
                    assert process.poll() is None
                    time.sleep(0.5)
                yield ports, environment
            finally:
                process.kill()
                kill_session(process.pid)


def check_that_actors_searched(file):
    stats = json.loads(file.read_text())
    assert stats["backend"] == "ray"
    assert any(each["inferences"] and each["pid"] != stats["driver"]["pid"] for each in stats["workers"])


def test_a_driver_reaches_the_cluster_through_ray_client(head, tmp_path):
    ports, environment = head
    address = f"ray://127.0.0.1:{ports['ray-client-server-port']}"
    command = [*SOLVE, "--address", address, "--stats", tmp_path / "run.json"]
    result = subprocess.run(command, env=environment, cwd=EXAMPLES, capture_output=True, text=True)
    assert (result.stdout, result.stderr) == ("2680\n", "")
    check_that_actors_searched(tmp_path / "run.json")


def test_a_submitted_job_searches_on_its_cluster(head, tmp_path):
    ports, environment = head
    job = [*SOLVE, "--backend", "ray", "--stats", tmp_path / "run.json"]
    result = subprocess.run(
        [*RAY, "job", "submit", "--working-dir", EXAMPLES, "--", *job],
        env=environment | {"RAY_ADDRESS": f"http://127.0.0.1:{ports['dashboard-port']}"},
        capture_output=True,
        text=True,
    )
    assert (result.returncode, "2680" in result.stdout.splitlines()) == (0, True), result.stdout
    check_that_actors_searched(tmp_path / "run.json")
