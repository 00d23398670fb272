"""Containers and strict overcommit, as files that stand for /proc and /sys describe them."""

import mmap
import subprocess
import sys

import pytest

from fcp_orpar import Program, PrologError
from fcp_orpar.engine import capacity, memory

MB = 1 << 20
CONTAINER = 512 * MB
STRICT = {
    "proc/sys/vm/overcommit_memory": "2",
    "proc/meminfo": "CommitLimit: 12582912 kB\nCommitted_AS: 4194304 kB",
}


def describe(folder, files):
    for name, text in files.items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_text(f"{text}\n")


@pytest.fixture
def system(tmp_path, monkeypatch):
    monkeypatch.setattr(capacity, "PROC", str(tmp_path / "proc"))
    monkeypatch.setattr(capacity, "CGROUPS", str(tmp_path / "cgroup"))
    monkeypatch.setattr(capacity, "usable_memory", capacity.usable_memory.__wrapped__)
    return lambda files: describe(tmp_path, files)


@pytest.mark.parametrize(
    "files",
    [
        {"cgroup/memory.max": 460 * MB},
        {"proc/self/cgroup": "0::/a/b", "cgroup/a/memory.max": 460 * MB, "cgroup/a/b/memory.max": "max"},
        {"proc/self/cgroup": "4:memory:/a\n1:cpu:/", "cgroup/memory/a/memory.limit_in_bytes": 460 * MB},
    ],
)
def test_the_default_limit_is_a_third_of_what_a_container_leaves(system, files):
    system(files)
    assert memory.default_limit() == (460 - 160) * MB // 3


def test_strict_overcommit_lowers_the_limit_and_the_workers(system):
    system(STRICT)
    limit = memory.default_limit()
    assert 2048 * MB < len(memory.Memory(limit, print).bytes) <= 4096 * MB
    assert memory.machines_that_fit(8, limit) == 1


def test_a_refusal_under_strict_overcommit_says_what_to_do(system, monkeypatch):
    def refuse(*arguments, **options):
        raise OSError("Cannot allocate memory")

    system(STRICT)
    monkeypatch.setattr(mmap, "mmap", refuse)
    with pytest.raises(
        PrologError, match=r"strict overcommit.*lower the memory limit.*vm\.overcommit_memory"
    ):
        Program(memory_limit="1G")


HUNGRY = """
deep(N) :- M is N + 1, deep(M), M > 0.
hoard :- between(1, inf, X), assertz(p(X, X, X)), fail.
spin(0) :- !.
spin(N) :- M is N - 1, spin(M).
wide(X) :- between(1, 48, X), spin(300000), N is 45000 * X, numlist(1, N, L), spin(300000), length(L, N).
data :- between(1, 250000, X), assertz(p(X, X, X)), fail.
data.
busy(X) :- between(1, 64, X), spin(500000), p(X, _, _).
"""
IN_A_CONTAINER = """
import resource, sys
from fcp_orpar.engine import capacity
capacity.PROC, capacity.CGROUPS = sys.argv[1] + "/proc", sys.argv[1] + "/cgroup"
from fcp_orpar import Program
with Program.from_text(sys.argv[2]).solve(sys.argv[3], workers=12, backend="local") as solutions:
    print(next(solutions)["R"])
peak = next(line for line in open("/proc/self/status") if line.startswith("VmHWM"))
print(int(peak.split()[1]) * 1024, solutions.stats["tasks"] > 0)
"""


@pytest.mark.slow
@pytest.mark.skipif(sys.platform != "linux", reason="reads /proc")
@pytest.mark.parametrize(
    ("goal", "result", "is_shared"),
    [
        ("catch(deep(0), error(resource_error(_), _), R = caught)", "caught", False),
        ("catch(hoard, error(resource_error(_), _), R = caught)", "caught", False),
        ("aggregate_all(count, wide(_), R)", "48", True),
        ("data, aggregate_all(count, busy(_), R)", "64", False),
    ],
)
def test_all_workers_together_stay_inside_a_container(tmp_path, goal, result, is_shared):
    describe(tmp_path, {"cgroup/memory.max": CONTAINER})
    command = [sys.executable, "-c", IN_A_CONTAINER, tmp_path, HUNGRY, goal]
    found, peak, shared = subprocess.run(command, capture_output=True, text=True, check=True).stdout.split()
    assert (found, int(peak) < CONTAINER) == (result, True), peak
    assert shared == "True" or not is_shared
