"""Finding a Ray cluster without importing Ray."""

from __future__ import annotations

import os
import sys

from fcp_orpar.backends.errors import BackendError

_STALE_AFTER_SECONDS = 0.3


def find_cluster(address: str | None) -> str | None:
    """The given address, else `RAY_ADDRESS`, else that of a live `ray start` on this machine.

    As in Ray, `auto` stands for the last of these, and `local` for no cluster.
    """
    address = address or os.environ.get("RAY_ADDRESS")
    if address == "local":
        return None
    if address and address != "auto":
        return address
    try:
        with open(_address_file(), encoding="utf-8") as file:
            started = file.read().strip()
        check_reachable(started, _STALE_AFTER_SECONDS)
    except (OSError, UnicodeError, BackendError):
        if address:
            raise BackendError("the Ray address is 'auto', but no Ray runs on this machine") from None
        return None
    return started


def check_reachable(address: str, timeout: float) -> None:
    """Ray itself would retry a dead address for minutes."""
    import socket

    host, _, port = address.rpartition(":")
    if not host or "/" in host or not port.isdecimal() or int(port) > 65535:
        raise BackendError(f"a Ray address has the form HOST:PORT, not {address!r}")
    try:
        socket.create_connection((host.strip("[]"), int(port)), timeout).close()
    except (OSError, UnicodeError) as error:
        reason = getattr(error, "strerror", None) or error
        raise BackendError(f"cannot reach a Ray cluster at {address}: {reason}") from None


def _address_file() -> str:
    default = os.environ.get("TMPDIR", "/tmp") if sys.platform == "linux" else "/tmp"
    return os.path.join(os.environ.get("RAY_TMPDIR", default), "ray", "ray_current_cluster")
