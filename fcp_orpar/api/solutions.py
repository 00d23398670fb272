"""What `Program.solve` returns."""

from __future__ import annotations

import threading
from collections.abc import Callable, Iterator, Mapping, Sequence
from typing import Any

from fcp_orpar.api.search import Search
from fcp_orpar.terms import Value
from fcp_orpar.tracer.paths import AnswerPath


class Solution(Mapping[str, Value]):
    """The goal's variables and their values. `residuals` are the goals, such as `dif/2`, still waiting."""

    __slots__ = ("_bindings", "_path", "residuals")

    def __init__(self, bindings: dict[str, Value], residuals: list[Value], path: AnswerPath | None) -> None:
        self._bindings = bindings
        self._path = path
        self.residuals = residuals

    @property
    def path(self) -> str | None:
        """The answer's place in the search tree; None if it took more choices than a path holds."""
        return None if self._path is None else str(self._path)

    def __getitem__(self, name: str) -> Value:
        return self._bindings[name]

    def __iter__(self) -> Iterator[str]:
        return iter(self._bindings)

    def __len__(self) -> int:
        return len(self._bindings)

    def __bool__(self) -> bool:
        """A solution is true even if it binds nothing, so that `if program.once(goal)` works."""
        return True

    def __repr__(self) -> str:
        return f"Solution({self._bindings!r})"


class Solutions(Iterator[Solution]):
    """A lazy iterator: nothing runs until an answer is asked for. Closing or dropping it ends the search."""

    def __init__(
        self,
        start: Callable[[], Search],
        decode: Callable[[bytes], Value],
        names: Sequence[str],
        limit: int | None,
        turns: Turns,
    ) -> None:
        self._start = start
        self._decode = decode
        self._names = names
        self._left = -1 if limit is None else limit
        self._turns = turns
        self._search: Search | None = None

    def __next__(self) -> Solution:
        with self._turns:
            if self._left == 0:
                raise StopIteration
            try:
                self._search = self._search or self._start()
                answer = self._search.next_answer()
                if answer is None:
                    raise StopIteration
                residuals, *values = self._decode(answer.image)
            except BaseException:
                self.close()
                raise
            self._left -= 1
            if self._left == 0:
                self.close()
        return Solution(dict(zip(self._names, values, strict=True)), residuals, answer.path)

    def close(self) -> None:
        with self._turns:
            self._left = 0
            if self._search is not None:
                self._search.close()

    @property
    def stats(self) -> dict[str, Any]:
        """The statistics so far; empty until the search has begun."""
        with self._turns:
            return {} if self._search is None else self._search.statistics()

    def __enter__(self) -> Solutions:
        return self

    def __exit__(self, *exception: object) -> None:
        self.close()

    def __del__(self) -> None:
        if self._search is not None and self._left != 0:
            self._turns.when_free(self._search.close)


class Turns:
    """One thread at a time uses a program's machine.

    Python can drop an iterator at any moment, even while that machine is in use, so its search is then
    closed by whoever has the turn, on leaving.
    """

    def __init__(self) -> None:
        self._lock = threading.RLock()
        self._nesting = 0
        self._deferred: list[Callable[[], None]] = []

    def __enter__(self) -> None:
        self._lock.acquire()
        self._nesting += 1

    def __exit__(self, *exception: object) -> None:
        try:
            while self._deferred and self._nesting == 1:
                self._deferred.pop()()
        finally:
            self._nesting -= 1
            self._lock.release()

    def when_free(self, action: Callable[[], None]) -> None:
        self._deferred.append(action)
        if self._lock.acquire(blocking=False):
            self._nesting += 1
            self.__exit__()
