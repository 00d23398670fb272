"""This process's one connection to Ray, kept from query to query."""

from __future__ import annotations

import atexit
import os
import subprocess
import sys
import threading
from collections.abc import Callable
from contextlib import ExitStack, suppress
from queue import SimpleQueue
from typing import Any

from fcp_orpar.backends.cluster.orders import News, Order, read_all, write_all
from fcp_orpar.backends.cluster.pool import Pool
from fcp_orpar.backends.cluster.private import PrivateCluster, child_environment
from fcp_orpar.backends.cores import usable_cores
from fcp_orpar.backends.discovery import CLIENT, check_reachable
from fcp_orpar.backends.errors import BackendError

_PARTING_SECONDS = 3.0
# Ray reads these as it is imported or connects. The user's own settings win.
_DRIVER_DEFAULTS = {
    "RAY_ENABLE_AUTO_CONNECT": "0",
    "RAY_ENABLE_UV_RUN_RUNTIME_ENV": "0",  # or `uv run` would upload the working directory
    "RAY_USAGE_STATS_ENABLED": "0",
    "RAY_NUM_REDIS_GET_RETRIES": "3",
}


class _Connection:
    def __init__(self) -> None:
        self.lock = threading.RLock()
        self.pool: Pool | None = None
        self.address: str | None = None  # of a cluster that we joined or started; None for the caller's
        self.is_live: Callable[[], bool] = lambda: True
        self.undo = ExitStack()


_current = _Connection()


def connect(address: str | None) -> Pool:
    """The actors on the cluster at `address`; with none, on the connected cluster or a private one.

    Joining goes on in the background. If it fails, so do the pool's teams.
    """
    with _current.lock:
        if (pool := _current.pool) is not None:
            elsewhere = address and _current.address and address != _current.address
            if pool.ended is None and _current.is_live() and not elsewhere:
                return pool
            if elsewhere:
                assert address is not None
                check_reachable(address)
                if pool.in_use:
                    raise BackendError(f"cannot join {address}: a query is running on {_current.address}")
            disconnect()
        with ExitStack() as undo:
            is_callers = "ray" in sys.modules and sys.modules["ray"].is_initialized()
            pool = _borrow(undo) if is_callers else _join(address, undo)
            undo.callback(pool.hear, [News.ENDED, "the connection to Ray was closed"])
            _current.pool, _current.undo = pool, undo.pop_all()
        # Registered last so as to run before the handler of a Ray that the caller has imported.
        atexit.unregister(disconnect)
        atexit.register(disconnect)
        return pool


def disconnect() -> None:
    """Release the actors, and stop what `connect` started. A Ray of the caller's is left running."""
    with _current.lock:
        _current.pool, _current.address, _current.is_live = None, None, lambda: True
        _current.undo.close()


def _forget() -> None:
    """A forked child must neither use nor end its parent's connection."""
    global _current
    _current = _Connection()


os.register_at_fork(after_in_child=_forget)


def _borrow(undo: ExitStack) -> Pool:
    from fcp_orpar.backends.cluster.fleet import Fleet

    pool = Pool(lambda order: fleet.order(order))
    fleet = Fleet(pool.hear, is_callers=True)
    undo.callback(fleet.close)
    _current.is_live = lambda: fleet.connected
    return pool


def _join(address: str | None, undo: ExitStack) -> Pool:
    environment, private = _DRIVER_DEFAULTS | child_environment(), None
    if address is None:
        private = PrivateCluster([usable_cores()])
        undo.callback(private.stop)
        environment |= private.driver_environment
    else:
        check_reachable(address)
    script, kind = next(iter(sys.argv), ""), "private" if private else "joined"
    liaison = subprocess.Popen(
        [sys.executable, "-P", "-m", "fcp_orpar.backends.cluster.liaison", script, kind],
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
        stderr=subprocess.DEVNULL,
        env=environment,
        process_group=0,  # Ctrl-C is for the query
    )
    outbox: SimpleQueue[list[Any] | None] = SimpleQueue()
    pool = Pool(outbox.put)
    for work, arguments in ((write_all, (outbox, liaison.stdin)), (_listen, (liaison, pool))):
        threading.Thread(target=work, args=arguments, name="fcp-orpar-ray", daemon=True).start()
    undo.callback(_dismiss, liaison, outbox, (address or "").startswith(CLIENT))
    _current.address = private.address if private else address
    outbox.put([Order.JOIN, _current.address])
    return pool


def _listen(liaison: subprocess.Popen[bytes], pool: Pool) -> None:
    assert liaison.stdout is not None
    reason = "the connection to Ray was lost; is the head node still running?"
    try:
        with liaison.stdout:
            for news in read_all(liaison.stdout.fileno()):
                pool.hear(news)
    except Exception as error:
        reason = f"a message from Ray could not be handled: {error!r}"
    pool.hear([News.ENDED, reason])


def _dismiss(liaison: subprocess.Popen[bytes], outbox: SimpleQueue[Any], is_client: bool) -> None:
    """Ray ends the actors of a driver that has died, but Ray Client must be told that we have left."""
    outbox.put(None)
    with suppress(subprocess.TimeoutExpired):
        liaison.wait(_PARTING_SECONDS if is_client else 0)
    liaison.kill()
    liaison.wait()
