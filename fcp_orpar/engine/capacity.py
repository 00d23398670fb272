"""What the system allows this process: memory, in a container too, and address space."""

from __future__ import annotations

import mmap
import os
from collections.abc import Iterator
from contextlib import suppress
from functools import cache

PROC, CGROUPS = "/proc", "/sys/fs/cgroup"
_OVERHEAD = 160 << 20  # Python, LLVM and the library
_SPARE_ADDRESSES = 600 << 20  # for threads and the compiler
_STRICT = "2"


def read(path: str) -> str:
    """Empty if there is no such file."""
    try:
        with open(path, "rb") as file:
            return file.read().decode(errors="replace").strip()
    except OSError:
        return ""


def cgroup_folders(controller: str, mount: str, membership: str) -> Iterator[str]:
    """Those of this process's cgroup and of all above it, in either version of cgroups."""
    for line in read(membership).splitlines() or ["0::/"]:
        _, controllers, group = line.split(":", 2)
        if not controllers or controller in controllers.split(","):
            names = [name for name in group.split("/") if name]
            for depth in range(len(names) + 1):
                yield os.path.join(mount, controller if controllers else "", *names[:depth])


@cache
def usable_memory() -> int:
    """The bytes that a process's machines can have between them: the computer's, or its container's."""
    limits = [1 << 60]
    with suppress(ValueError, OSError):
        limits.append(os.sysconf("SC_PHYS_PAGES") * mmap.PAGESIZE)
    for folder in cgroup_folders("memory", CGROUPS, f"{PROC}/self/cgroup"):
        limit = read(f"{folder}/memory.max") or read(f"{folder}/memory.limit_in_bytes")
        if limit.isdigit():
            limits.append(int(limit))
    total = min(limit for limit in limits if limit > 0)
    return max(total - _OVERHEAD, total // 4)


def free_address_space() -> int | None:
    """What may still be reserved; None if there is no limit."""
    return min((free for free in (_left_by_ulimit(), _left_to_commit()) if free is not None), default=None)


def explain_refusal(size: int) -> str:
    """Why so much address space could not be reserved, and what to do."""
    need = f"a worker reserves {size >> 20} MB of addresses, though it uses few of them"
    if _left_to_commit() is not None:
        cause = "strict overcommit counts them all: lower the memory limit, or set vm.overcommit_memory to 0"
    elif _left_by_ulimit() is not None:
        cause = "ulimit -v counts them all: raise it, or lower the memory limit"
    else:
        cause = "the system refused: lower the memory limit"
    return f"{need}, and {cause}"


def _left_by_ulimit() -> int | None:
    try:
        from resource import RLIM_INFINITY, RLIMIT_AS, getrlimit
    except ImportError:
        return None
    allowed = getrlimit(RLIMIT_AS)[0]
    if allowed == RLIM_INFINITY:
        return None
    pages = read(f"{PROC}/self/statm").partition(" ")[0] or 0
    return allowed - int(pages) * mmap.PAGESIZE - _SPARE_ADDRESSES


@cache
def _is_strict(proc: str) -> bool:
    """Every query asks, and reading it takes longer than a small one does."""
    return read(f"{proc}/sys/vm/overcommit_memory") == _STRICT


def _left_to_commit() -> int | None:
    """Under strict overcommit all programs draw on one allowance, so half of what is left is left to them."""
    if not _is_strict(PROC):
        return None
    kilobytes = dict(line.split()[:2] for line in read(f"{PROC}/meminfo").splitlines())
    return (int(kilobytes.get("CommitLimit:", 0)) - int(kilobytes.get("Committed_AS:", 0))) * 1024 // 2
