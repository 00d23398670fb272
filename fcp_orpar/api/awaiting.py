"""Waiting for solutions under asyncio. The search runs on another thread, so the event loop goes on."""

from __future__ import annotations

import asyncio
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from threading import get_ident
from typing import Any, Protocol, TypeVar
from weakref import WeakKeyDictionary, WeakSet

from fcp_orpar.api.turns import Turns

Result = TypeVar("Result")


class Cancellable(Protocol):
    def cancel(self) -> None: ...


_read_by: WeakKeyDictionary[asyncio.Task[Any], WeakSet[Cancellable]] = WeakKeyDictionary()


def _after_task(searches: WeakSet[Cancellable], task: asyncio.Task[Any]) -> None:
    """A task can be cancelled between two solutions too, while it waits for something else."""
    for search in list(searches) if task.cancelled() else ():
        search.cancel()


class Waiter:
    """Each search has a thread of its own, as endless ones would fill the event loop's pool."""

    def __init__(self, turns: Turns) -> None:
        self._turns = turns
        self._thread = ThreadPoolExecutor(1, "fcp-orpar-reader")

    async def run(self, search: Cancellable, step: Callable[[], Result]) -> Result:
        if (task := asyncio.current_task()) is not None:
            if task not in _read_by:
                task.add_done_callback(partial(_after_task, _read_by.setdefault(task, WeakSet())))
            _read_by[task].add(search)
        self._turns.awaiting.append(thread := get_ident())
        try:
            return await asyncio.get_running_loop().run_in_executor(self._thread, step)
        except asyncio.CancelledError:
            search.cancel()
            raise
        finally:
            self._turns.awaiting.remove(thread)

    def close(self) -> None:
        self._thread.shutdown(wait=False)
