"""How many cores this process may keep busy."""

from __future__ import annotations

import math
import os
from functools import cache

from fcp_orpar.engine.capacity import cgroup_folders, read


def usable_cores() -> int:
    """The cores in the affinity mask, or fewer under a cgroup's CPU quota."""
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
    return max(1, math.ceil(min(cores, cgroup_quota())))


@cache
def cgroup_quota(mount: str = "/sys/fs/cgroup", membership: str = "/proc/self/cgroup") -> float:
    """The tightest quota, in cores, of this process's cgroup and those above it."""
    return min(map(_quota, cgroup_folders("cpu", mount, membership)), default=math.inf)


def _quota(folder: str) -> float:
    version_2 = read(f"{folder}/cpu.max").split()
    limit, period = version_2 or (read(f"{folder}/cpu.cfs_quota_us"), read(f"{folder}/cpu.cfs_period_us"))
    return int(limit) / int(period) if limit.isdigit() and period.isdigit() else math.inf
