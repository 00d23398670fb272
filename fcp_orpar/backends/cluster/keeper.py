"""The process that owns a private cluster. Its arguments are a scratch folder and each node's CPUs.

It prints the cluster's address, or why there is none, and lasts until its standard input closes or
it gets SIGTERM. A line there gives the CPUs of a node to add.
It leads a session of its own, so the session's members are exactly the cluster.
"""

from __future__ import annotations

import contextlib
import os
import shutil
import signal
import sys
import threading
import time
from typing import Any

_OBJECT_STORE_BYTES = 512 << 20
_START_SECONDS = 120
_KILL_SECONDS = 5
_PR_SET_CHILD_SUBREAPER = 36


def main(folder: str, cpus_of_nodes: list[int]) -> None:
    answer = os.fdopen(os.dup(1), "w")
    os.dup2(2, 1)
    signal.signal(signal.SIGTERM, _stop)
    signal.signal(signal.SIGALRM, _give_up)
    try:
        additions: list[int] = []
        threading.Thread(target=_watch, args=(os.dup(0), additions), daemon=True).start()
        os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
        _adopt_orphans()
        signal.alarm(_START_SECONDS)
        cluster = _start(cpus_of_nodes)
        signal.alarm(0)
        signal.signal(signal.SIGTERM, _stop)  # Ray has put its own, slower handler in
        print(cluster.address, file=answer, flush=True)
        while True:
            time.sleep(0.1)  # a signal that lands on another thread does not end a longer sleep
            if additions:
                _add_node(cluster, additions.pop(0))
    except Exception as error:
        print(" ".join(f"{type(error).__name__}: {error}".split()), file=answer, flush=True)
    finally:
        signal.signal(signal.SIGTERM, signal.SIG_IGN)
        kill_session(os.getpid())
        shutil.rmtree(folder, ignore_errors=True)
        with contextlib.suppress(ChildProcessError):
            while os.waitpid(-1, os.WNOHANG)[0]:
                pass
        os._exit(0)


def _start(cpus_of_nodes: list[int]) -> Any:
    import inspect

    from ray.cluster_utils import Cluster

    # Where the class has no such option, the environment decides, or this Ray has no tokens.
    has_option = "enable_token_auth" in inspect.signature(Cluster).parameters
    cluster = Cluster(enable_token_auth=True) if has_option else Cluster()
    for cpus in cpus_of_nodes:
        _add_node(cluster, cpus)
    return cluster


def _add_node(cluster: Any, cpus: int) -> None:
    cluster.add_node(num_cpus=cpus, include_dashboard=False, object_store_memory=_OBJECT_STORE_BYTES)


def _stop(*_: object) -> None:
    sys.exit()


def _give_up(*_: object) -> None:
    raise TimeoutError(f"it was not up after {_START_SECONDS} seconds")


def _watch(pipe: int, additions: list[int]) -> None:
    while lines := os.read(pipe, 4096):
        additions.extend(map(int, lines.split()))
    os.kill(os.getpid(), signal.SIGTERM)


def _adopt_orphans() -> None:
    """In a container without an init process, nobody else would reap the workers."""
    if sys.platform == "linux":
        import ctypes

        with contextlib.suppress(AttributeError):
            ctypes.CDLL(None).prctl(_PR_SET_CHILD_SUBREAPER, 1, 0, 0, 0)


def kill_session(leader: int) -> None:
    """Kill all of a session but its leader. Nothing in a private cluster is worth a graceful stop."""
    if not os.path.isfile("/proc/self/stat"):  # other systems have no /proc, or one of another form
        with contextlib.suppress(OSError):
            os.killpg(leader, signal.SIGTERM)
        return
    deadline = time.monotonic() + _KILL_SECONDS
    while (members := _session_members(leader)) and time.monotonic() < deadline:
        for pid in members:
            with contextlib.suppress(ProcessLookupError):
                os.kill(pid, signal.SIGKILL)
        time.sleep(0.02)


def _session_members(leader: int) -> list[int]:
    """Ray puts each worker in a process group of its own, so one `killpg` would miss them."""
    members = []
    for pid in map(int, filter(str.isdecimal, os.listdir("/proc"))):
        with contextlib.suppress(OSError, ValueError), open(f"/proc/{pid}/stat", "rb") as file:
            state, _, _, session, *_ = file.read().rpartition(b")")[2].split()
            if int(session) == leader != pid and state != b"Z":
                members.append(pid)
    return members


if __name__ == "__main__":
    main(sys.argv[1], [int(cpus) for cpus in sys.argv[2:]])
