"""How many cores this process may keep busy."""

from __future__ import annotations

import math
import os
from functools import cache


def usable_cores() -> int:
    """The cores in the affinity mask, or fewer under a cgroup's CPU quota."""
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
    return max(1, math.ceil(min(cores, cgroup_quota())))


@cache
def cgroup_quota(mount: str = "/sys/fs/cgroup", membership: str = "/proc/self/cgroup") -> float:
    """The tightest quota, in cores, of this process's cgroup and those above it."""
    quota = math.inf
    for line in _read(membership).splitlines() or ["0::/"]:
        _, controllers, group = line.split(":", 2)
        if controllers and "cpu" not in controllers.split(","):
            continue
        names = [name for name in group.split("/") if name]
        for depth in range(len(names) + 1):
            quota = min(quota, _quota(os.path.join(mount, "cpu" if controllers else "", *names[:depth])))
    return quota


def _quota(folder: str) -> float:
    version_2 = _read(f"{folder}/cpu.max").split()
    limit, period = version_2 or (_read(f"{folder}/cpu.cfs_quota_us"), _read(f"{folder}/cpu.cfs_period_us"))
    return int(limit) / int(period) if limit.isdigit() and period.isdigit() else math.inf


def _read(path: str) -> str:
    try:
        with open(path, encoding="utf-8", errors="replace") as file:
            return file.read().strip()
    except OSError:
        return ""
