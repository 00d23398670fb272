import math
import socket

import pytest

from fcp_orpar import Program
from fcp_orpar.backends import BackendError, resolve_backend
from fcp_orpar.backends.cluster import connection
from fcp_orpar.backends.cores import cgroup_quota
from fcp_orpar.backends.discovery import check_reachable, find_cluster


@pytest.fixture
def address_file(tmp_path, monkeypatch):
    monkeypatch.setenv("RAY_TMPDIR", str(tmp_path))
    monkeypatch.delenv("RAY_ADDRESS", raising=False)
    (tmp_path / "ray").mkdir()
    return tmp_path / "ray" / "ray_current_cluster"


def test_auto_follows_the_address_and_the_environment(address_file, monkeypatch):
    assert resolve_backend("auto", None) == "local"
    assert resolve_backend("ray", None) == "ray"
    assert resolve_backend("auto", "127.0.0.1:1") == "ray"
    monkeypatch.setenv("RAY_ADDRESS", "127.0.0.1:1")
    assert resolve_backend("auto", None) == "ray"
    assert resolve_backend("local", None) == "local"


def test_auto_trusts_the_address_file_only_while_its_cluster_lives(address_file):
    with socket.create_server(("127.0.0.1", 0)) as server:
        address_file.write_text(f"127.0.0.1:{server.getsockname()[1]}")
        assert resolve_backend("auto", None) == "ray"
    assert resolve_backend("auto", None) == "local"
    address_file.write_bytes(b"\xff")
    assert resolve_backend("auto", None) == "local"
    with pytest.raises(BackendError, match="no Ray runs"):
        resolve_backend("auto", "auto")


def test_an_address_for_the_job_command_is_passed_over(address_file, monkeypatch):
    monkeypatch.setenv("RAY_ADDRESS", "http://127.0.0.1:1")
    with Program().solve("between(1, 3, X)") as solutions:
        assert [each["X"] for each in solutions] == [1, 2, 3]
    assert solutions.stats["backend"] == "local"
    with socket.create_server(("127.0.0.1", 0)) as server:
        address_file.write_text(started := f"127.0.0.1:{server.getsockname()[1]}")
        assert find_cluster(None) == started
        check_reachable(f"ray://{started}")


def test_a_short_query_does_not_join_the_cluster_that_is_there(address_file, monkeypatch):
    """This one listens, and would never answer."""
    with socket.create_server(("127.0.0.1", 0)) as server:
        monkeypatch.setenv("RAY_ADDRESS", f"127.0.0.1:{server.getsockname()[1]}")
        monkeypatch.setattr(connection, "connect", lambda address: pytest.fail("it began to join"))
        assert Program().once("X is 6 * 7")["X"] == 42
        assert Program().count("between(1, 300, _), between(1, 100, _)") == 30_000
    monkeypatch.setenv("RAY_ADDRESS", "127.0.0.1:1")
    with pytest.raises(BackendError, match="cannot reach"):
        Program().once("true")


@pytest.mark.parametrize(
    "address", ["127.0.0.1", "127.0.0.1:x", ":1", "127.0.0.1:70000", "ray://", "http://127.0.0.1:1"]
)
def test_a_malformed_address_is_named(address):
    with pytest.raises(BackendError, match="HOST:PORT"):
        check_reachable(address, 1)


@pytest.mark.parametrize(
    ("membership", "files", "cores"),
    [
        ("0::/", {"cpu.max": "max 100000"}, math.inf),
        ("0::/a/b", {"a/cpu.max": "150000 100000", "a/b/cpu.max": "400000 100000"}, 1.5),
        ("3:cpu,cpuacct:/x", {"cpu/cpu.cfs_quota_us": "200000", "cpu/cpu.cfs_period_us": "100000"}, 2),
        ("3:cpu:/", {"cpu/cpu.cfs_quota_us": "-1", "cpu/cpu.cfs_period_us": "100000"}, math.inf),
    ],
)
def test_cgroup_quotas(tmp_path, membership, files, cores):
    for name, text in {"membership": membership, **files}.items():
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / name).write_text(text + "\n")
    assert cgroup_quota(str(tmp_path), str(tmp_path / "membership")) == cores
