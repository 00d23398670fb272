"""This process's one connection to Ray, kept from query to query."""

from __future__ import annotations

import atexit
import logging
import os
import signal
import sys
import threading
import warnings
from collections.abc import Iterator, Mapping
from contextlib import ExitStack, contextmanager
from typing import TYPE_CHECKING

from fcp_orpar.backends.cluster.private import PrivateCluster
from fcp_orpar.backends.cores import usable_cores
from fcp_orpar.backends.discovery import check_reachable
from fcp_orpar.backends.errors import BackendError, summary

if TYPE_CHECKING:
    from fcp_orpar.backends.cluster.pool import Pool

_REACH_SECONDS = 4.0
# Ray reads these as it is imported or connects. The user's own settings win.
_DRIVER_DEFAULTS = {
    "RAY_ENABLE_UV_RUN_RUNTIME_ENV": "0",  # or `uv run` would upload the working directory
    "RAY_USAGE_STATS_ENABLED": "0",
    "RAY_DISABLE_FAILURE_SIGNAL_HANDLER": "1",
    "RAY_NUM_REDIS_GET_RETRIES": "3",
}


class _Connection:
    def __init__(self) -> None:
        self.lock = threading.RLock()
        self.pool: Pool | None = None
        self.address: str | None = None  # of a cluster that we joined or started; None for the caller's
        self.undo = ExitStack()


_current = _Connection()


def connect(address: str | None) -> Pool:
    """The actors on the cluster at `address`; with none, on the connected cluster or a private one."""
    with _current.lock:
        if _current.pool is not None:
            elsewhere = address and _current.address and address != _current.address
            if _current.pool.connected and not elsewhere:
                return _current.pool
            if elsewhere:
                assert address is not None
                check_reachable(address, _REACH_SECONDS)
                if _current.pool.in_use:
                    raise BackendError(f"cannot join {address}: a query is running on {_current.address}")
            disconnect()
        with ExitStack() as undo:
            ours = "ray" not in sys.modules or not sys.modules["ray"].is_initialized()
            joined = _join(address, undo) if ours else None

            from fcp_orpar.backends.cluster.pool import Pool

            pool = Pool()
            undo.callback(pool.close, disconnect_ray=ours)
            _current.pool, _current.address, _current.undo = pool, joined, undo.pop_all()
        # Registered last so as to run before Ray's own handler, which sleeps for half a second.
        atexit.unregister(disconnect)
        atexit.register(disconnect)
        return pool


def disconnect() -> None:
    """Release the actors, and stop what `connect` started. A Ray of the caller's is left running."""
    with _current.lock:
        _current.pool = _current.address = None
        _current.undo.close()


def _join(address: str | None, undo: ExitStack) -> str:
    private = None
    undo.callback(_reread_settings)
    if address is None:
        private = PrivateCluster([usable_cores()])
        undo.callback(private.stop)
        undo.enter_context(_environment(private.driver_environment))
    else:
        check_reachable(address, _REACH_SECONDS)
    defaults = {name: value for name, value in _DRIVER_DEFAULTS.items() if name not in os.environ}
    with _environment(defaults), warnings.catch_warnings(action="ignore"):
        import ray

        _reread_settings()
        # Even without `log_to_driver`, Ray prints its nodes' warnings among the answers.
        ray._private.worker._worker_logs_enabled = False
        undo.callback(setattr, ray._private.worker, "_worker_logs_enabled", True)
        address = private.address if private else address
        assert address is not None
        try:
            with _holding_signals(), _no_stderr():
                ray.init(address, log_to_driver=False, logging_level=logging.CRITICAL)
        except BaseException as error:
            ray.shutdown()
            if not isinstance(error, Exception):
                raise
            raise BackendError(f"cannot join the Ray cluster at {address}: {_explain(error)}") from error
    return address


def _explain(error: Exception) -> str:
    text = f"{type(error).__name__} {error}".lower()
    if "authentic" in text:
        return "it did not accept the token: copy the cluster's ~/.ray/auth_token here, or set RAY_AUTH_TOKEN"
    if "version mismatch" in text:
        return f"install the cluster's versions of Ray and Python here ({' '.join(str(error).split())})"
    return summary(error)


def _reread_settings() -> None:
    """Ray caches its token and its loopback setting, which differ from one cluster to the next."""
    ray = sys.modules.get("ray")
    if ray is None or ray.is_initialized():
        return
    constants = ray._private.ray_constants
    default = not constants.IS_WINDOWS_OR_OSX
    constants.ENABLE_RAY_CLUSTER = constants.env_bool(constants.ENABLE_RAY_CLUSTERS_ENV_VAR, default)
    ray._raylet.Config.initialize("")
    ray._raylet.AuthenticationTokenLoader.instance().reset_cache()


@contextmanager
def _environment(settings: Mapping[str, str]) -> Iterator[None]:
    before = {name: os.environ.get(name) for name in settings}
    os.environ.update(settings)
    try:
        yield
    finally:
        for name, value in before.items():
            if value is None:
                os.environ.pop(name, None)
            else:
                os.environ[name] = value


@contextmanager
def _holding_signals() -> Iterator[None]:
    """Ray crashes if it is interrupted while it connects, and it replaces the SIGTERM handler."""
    with ExitStack() as held, ExitStack() as restore:
        if threading.current_thread() is threading.main_thread():
            for number in (signal.SIGINT, signal.SIGTERM):
                if (handler := signal.getsignal(number)) is not None:
                    restore.callback(signal.signal, number, handler)
            signal.signal(signal.SIGINT, lambda number, _: held.callback(signal.raise_signal, number))
        yield


@contextmanager
def _no_stderr() -> Iterator[None]:
    """Until it has a log folder, Ray's C++ side logs to standard error."""
    sys.stderr.flush()
    saved = os.dup(2)
    try:
        with open(os.devnull, "wb") as nowhere:
            os.dup2(nowhere.fileno(), 2)
        yield
    finally:
        os.dup2(saved, 2)
        os.close(saved)
