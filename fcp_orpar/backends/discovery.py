"""Finding a Ray cluster without importing Ray."""

from __future__ import annotations

import os
import sys

from fcp_orpar.backends.errors import BackendError

CLIENT = "ray://"
_CLIENT_PORT = 10001
_REACH_SECONDS = 4.0
_STALE_AFTER_SECONDS = 0.3


def find_cluster(address: str | None) -> str | None:
    """The given address, else `RAY_ADDRESS`, else that of a live `ray start` on this machine.

    As in Ray, `auto` stands for the last of these, and `local` for no cluster.
    """
    address = address or _from_environment()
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


def _from_environment() -> str | None:
    """An address such as `http://head:8265` is there for `ray job`, and names nothing that we could join."""
    address = os.environ.get("RAY_ADDRESS", "")
    return None if "://" in address and not address.startswith(CLIENT) else address


def check_reachable(address: str, timeout: float = _REACH_SECONDS) -> None:
    """Ray itself would retry a dead address for minutes."""
    import socket

    host, _, port = address.removeprefix(CLIENT).rpartition(":")
    if address.startswith(CLIENT) and not host:
        host, port = port, str(_CLIENT_PORT)
    if address.startswith(("http://", "https://")):
        raise BackendError(
            f"{address} is for `ray job submit`: give the head's HOST:PORT, or ray://HOST:PORT"
        )
    if not host or "/" in host or not port.isdecimal() or int(port) > 65535:
        raise BackendError(f"a Ray address has the form HOST:PORT or ray://HOST:PORT, not {address!r}")
    try:
        socket.create_connection((host.strip("[]"), int(port)), timeout).close()
    except (OSError, UnicodeError) as error:
        reason = getattr(error, "strerror", None) or error
        raise BackendError(f"cannot reach a Ray cluster at {address}: {reason}") from None


def _address_file() -> str:
    default = os.environ.get("TMPDIR", "/tmp") if sys.platform == "linux" else "/tmp"
    return os.path.join(os.environ.get("RAY_TMPDIR", default), "ray", "ray_current_cluster")
