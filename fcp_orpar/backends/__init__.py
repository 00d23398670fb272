"""Carrying the queues' messages: between threads, between Ray actors, or on a simulated cluster."""

from __future__ import annotations

from collections.abc import Callable
from typing import TYPE_CHECKING

from fcp_orpar.backends.cores import usable_cores
from fcp_orpar.backends.discovery import find_cluster
from fcp_orpar.backends.errors import BackendError
from fcp_orpar.queue.policy import DEFAULT_SCHEDULER, SCHEDULER_NAMES, Policy

if TYPE_CHECKING:
    from fcp_orpar.queue.roles import Explorer, Team

__all__ = ["BACKENDS", "BackendError", "open_team", "resolve_backend", "usable_cores"]

BACKENDS = ("auto", "local", "ray")


def resolve_backend(backend: str, address: str | None = None) -> str:
    """`local` or `ray`. Does not import Ray."""
    if backend not in BACKENDS:
        raise ValueError(f"unknown back end {backend!r}: choose from {', '.join(BACKENDS)}")
    if backend == "auto":
        return "ray" if find_cluster(address) else "local"
    return backend


def open_team(
    make_explorer: Callable[[int], Explorer],
    *,
    backend: str = "auto",
    workers: int | None = None,
    scheduler: str = DEFAULT_SCHEDULER,
    policy: Policy | None = None,
    address: str | None = None,
    wait: bool = True,
) -> Team:
    """Start the explorers and queues of one query.

    On Ray, `make_explorer` must be picklable, and without `wait` the team begins with no workers.
    """
    if scheduler not in SCHEDULER_NAMES:
        raise ValueError(f"unknown scheduler {scheduler!r}: choose from {', '.join(SCHEDULER_NAMES)}")
    if workers is not None and workers < 1:
        raise ValueError(f"workers must be at least 1, not {workers}")
    policy = policy or Policy()
    if resolve_backend(backend, address) == "local":
        from fcp_orpar.backends.local import LocalTeam

        return LocalTeam(make_explorer, workers or usable_cores(), scheduler, policy)

    from fcp_orpar.backends.cluster.connection import connect
    from fcp_orpar.backends.cluster.team import RayTeam

    team = RayTeam(
        connect(find_cluster(address)), make_explorer, workers, scheduler, policy._replace(remote=True)
    )
    try:
        if wait:
            team.wait_for_workers()
    except BaseException:
        team.close()
        raise
    return team
