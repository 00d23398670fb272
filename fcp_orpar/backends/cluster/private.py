"""A private Ray cluster: on loopback, with a token and a home of its own, and gone when we are.

A keeper process starts the cluster and stops it when its standard input closes. The system closes
that pipe however this process ends, so no signal handler is needed; and Ray's changes to the
process group and the environment stay out of the caller's process.
"""

from __future__ import annotations

import os
import secrets
import shutil
import subprocess
import sys
import tempfile
from collections.abc import Sequence
from pathlib import Path

from fcp_orpar.backends.cluster.keeper import kill_session
from fcp_orpar.backends.errors import BackendError

_STOP_SECONDS = 15
_LONGEST_TEMP_FOLDER = 12  # Ray's socket paths go under it, and may have about 100 bytes in all


class PrivateCluster:
    def __init__(self, cpus_of_nodes: Sequence[int]) -> None:
        """Begin to start the cluster. `address` waits for it."""
        parent = tempfile.gettempdir()
        self.home = Path(
            tempfile.mkdtemp(prefix="orpar-", dir=parent if len(parent) <= _LONGEST_TEMP_FOLDER else "/tmp")
        )
        # Unless this file exists, a head asks cloud metadata addresses where it runs.
        (self.home / "ray_bootstrap_config.yaml").write_text("{}\n")
        (self.home / "token").write_text(secrets.token_hex(32))
        self.driver_environment = {
            "RAY_AUTH_MODE": "token",
            "RAY_AUTH_TOKEN_PATH": str(self.home / "token"),
            "RAY_USAGE_STATS_ENABLED": "0",
            "RAY_ENABLE_WINDOWS_OR_OSX_CLUSTER": "0",  # despite its name, binds to loopback on Linux too
        }
        self._address = ""
        keeper = [sys.executable, "-P", "-m", "fcp_orpar.backends.cluster.keeper"]
        with open(self.home / "log", "wb") as log:
            self._keeper = subprocess.Popen(
                [*keeper, str(self.home), *map(str, cpus_of_nodes)],
                stdin=subprocess.PIPE,
                stdout=subprocess.PIPE,
                stderr=log,
                env=self._keeper_environment(),
                start_new_session=True,
                text=True,
            )

    @property
    def address(self) -> str:
        assert self._keeper.stdout is not None
        self._address = self._address or self._keeper.stdout.readline().strip()
        if not self._address.rpartition(":")[2].isdecimal():
            raise BackendError(f"cannot start a private Ray: {self._address or 'its process died'}")
        return self._address

    def add_node(self, cpus: int) -> None:
        """Returns before it has joined."""
        print(cpus, file=self._keeper.stdin, flush=True)

    def stop(self) -> None:
        for pipe in (self._keeper.stdin, self._keeper.stdout):
            assert pipe is not None
            pipe.close()
        self._keeper.terminate()  # a forked child of ours may be holding the pipe open
        try:
            # While it is starting Ray, the keeper can be deaf to signals for seconds.
            self._keeper.wait(_STOP_SECONDS if self._address else 0)
        except subprocess.TimeoutExpired:
            self._keeper.kill()
            kill_session(self._keeper.pid)
            self._keeper.wait()
        shutil.rmtree(self.home, ignore_errors=True)

    def _keeper_environment(self) -> dict[str, str]:
        environment = child_environment()
        # The home changes, but workers must still find our code cache.
        environment.setdefault("XDG_CACHE_HOME", os.path.expanduser("~/.cache"))
        return environment | self.driver_environment | {"HOME": str(self.home), "RAY_TMPDIR": str(self.home)}


def child_environment() -> dict[str, str]:
    """For a Python that finds our packages, and no cluster but the one that it is given."""
    environment = {name: value for name, value in os.environ.items() if name != "RAY_ADDRESS"}
    return environment | {"PYTHONPATH": os.pathsep.join(os.path.abspath(folder) for folder in sys.path)}
