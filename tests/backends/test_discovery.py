import math
import socket

import pytest

from fcp_orpar.backends import BackendError, resolve_backend
from fcp_orpar.backends.cores import cgroup_quota
from fcp_orpar.backends.discovery import check_reachable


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


@pytest.mark.parametrize(
    "address", ["127.0.0.1", "127.0.0.1:x", ":1", "127.0.0.1:70000", "ray://127.0.0.1:1"]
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
