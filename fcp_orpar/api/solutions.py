"""What `Program.solve` returns."""

from __future__ import annotations

from collections import deque
from collections.abc import Callable, Iterator
from contextlib import suppress
from itertools import islice
from typing import TYPE_CHECKING, Any

from fcp_orpar.api.halting import Halt, Halted
from fcp_orpar.api.solution import Converter, Solution
from fcp_orpar.api.turns import Turns
from fcp_orpar.engine.world import out_of_time
from fcp_orpar.search.options import Options
from fcp_orpar.search.search import Search
from fcp_orpar.search.statistics import write_statistics
from fcp_orpar.terms.errors import PrologError
from fcp_orpar.tracer.answers import Logged

if TYPE_CHECKING:
    from fcp_orpar.api.awaiting import Waiter


class Solutions(Iterator[Solution]):
    """A lazy iterator: nothing runs until an answer is asked for. Closing or dropping it ends the search."""

    def __init__(
        self,
        start: Callable[[], Search],
        converter: Converter,
        options: Options,
        turns: Turns,
    ) -> None:
        self.variables = tuple(converter.names)
        self.resumed = 0  # answers that were given before the checkpoint; known once one is asked for
        self.halted = False  # the search ended with halt(0)
        self.passes_halt = False  # halt/1 raises `SystemExit`, as on the command line
        self.about: Callable[[], dict[str, Any]] = dict  # what the statistics say of the goal and the program
        self.on_error: Callable[[PrologError], None] | None = None  # before the search is closed
        self._start = start
        self._converter = converter
        self._options = options
        self._left = -1 if options.limit is None else options.limit
        self._turns = turns
        self._search: Search | None = None
        self._ready: deque[Solution] = deque()  # found and converted, but not yet read
        self._failure: PrologError | None = None  # what comes after those
        self._found = 0
        self._converted = 0  # of the latest batch
        self._ended = False
        self._cancelled = False  # set from any thread
        self._waiter: Waiter | None = None

    def __next__(self) -> Solution:
        try:
            return self._ready.popleft()
        except IndexError:
            pass
        if not self._turns.take(self._options.timeout):
            raise out_of_time(self._options.timeout or 0)
        try:
            return self._advance()
        except Halt as halt:
            self._end()
            if self.passes_halt:
                raise
            self.halted = not halt.code
            raise (StopIteration if self.halted else Halted(halt.code)) from None
        except BaseException as error:
            try:
                if isinstance(error, PrologError) and error.backtrace and self.on_error is not None:
                    self.on_error(error)
            finally:
                self._end()
            raise
        finally:
            self._turns.__exit__()

    def __aiter__(self) -> Solutions:
        return self

    async def __anext__(self) -> Solution:
        """Cancelling the task ends the search."""
        try:
            return self._ready.popleft()
        except IndexError:
            pass
        if not (self._ended or self._cancelled):
            from fcp_orpar.api.awaiting import Waiter

            self._waiter = self._waiter or Waiter(self._turns)
            solution: Solution | None = await self._waiter.run(self, lambda: next(self, None))
            if solution is not None:
                return solution
            self._waiter.close()
        raise StopAsyncIteration

    def _advance(self) -> Solution:
        if self._ready:  # another thread has had the turn
            with suppress(IndexError):
                return self._ready.popleft()
        failure, self._failure = self._failure, None
        if failure is not None:
            raise failure
        if self._left == 0 or self._ended or self._cancelled:
            raise StopIteration
        self._turns.settle(False, but=self)
        if self._search is None:
            self._search = self._start()
            self._search.cancelled |= self._cancelled
            self.resumed = self._search.resumed if self._left < 0 else min(self._search.resumed, self._left)
            self._left -= self.resumed
            if self._left == 0:
                raise StopIteration
        self._search.delivered = self._found
        answer = self._search.next_answer()
        if answer is None:
            raise StopIteration
        first, *others = (
            self._convert(answer) if isinstance(answer, Logged) else [self._converter.one(answer)]
        )
        self._ready += others
        self._found += 1 + len(others)
        self._left -= 1 + len(others)
        if self._left == 0 and not others:
            self._end()
        return first

    def _convert(self, logged: Logged) -> list[Solution]:
        self._turns.ahead.add(self)
        solutions: list[Solution] = []
        try:
            made = self._converter.many(logged)
            solutions += made if self._left < 0 else islice(made, self._left)
        except PrologError as failure:
            if not solutions:
                raise
            self._failure = failure
        self._converted = len(solutions)
        return solutions

    def settle(self, certainly: bool) -> None:
        """Take back the answers that have not been read, as they may not hold for long."""
        assert self._search is not None
        if self._search.is_ahead(certainly):
            unread = self._drop_unread()
            self._left += unread
            self._search.rewind(self._converted - unread)
        if certainly or not self._search.is_ahead(True):
            self._turns.ahead.discard(self)

    def _drop_unread(self) -> int:
        """One by one, as other threads may be reading."""
        count, self._failure = 0, None
        with suppress(IndexError):
            while self._ready.pop():
                count += 1
        self._found -= count
        return count

    def cancel(self) -> None:
        """As `close`, without waiting: if another thread is using the program, that one ends the search."""
        self._cancelled = True
        if self._search is not None:
            self._search.cancelled = True
        if not self._ended:
            self._turns.when_free(self._end)

    def close(self) -> None:
        """End the search, even one that another thread is running."""
        self.cancel()
        if not self._ended and not self._turns.would_block_a_loop:
            with self._turns:
                self._end()

    def _end(self) -> None:
        ended, self._ended = self._ended, True
        self._drop_unread()
        if not ended and self._search is not None:
            self._turns.ahead.discard(self)
            self._search.delivered = self._found
            self._search.close()
            if self._options.stats is not None:
                write_statistics(self._options.stats, self.stats)

    @property
    def may_have_more(self) -> bool:
        """False once it is known, with no further search, that there is no other answer."""
        with self._turns:
            if self._ready or self._failure is not None:
                return True
            return (
                not self._ended and self._left != 0 and (self._search is None or self._search.may_have_more)
            )

    @property
    def stats(self) -> dict[str, Any]:
        """The statistics so far; empty until the search has begun."""
        with self._turns:
            if self._search is None:
                return {}
            return self._search.statistics() | self.about() | {"solutions": self._found - len(self._ready)}

    def __enter__(self) -> Solutions:
        return self

    def __exit__(self, *exception: object) -> None:
        self.close()

    async def __aenter__(self) -> Solutions:
        return self

    async def __aexit__(self, *exception: object) -> None:
        self.cancel()

    def __del__(self) -> None:
        if self._search is not None and not self._ended:
            self._turns.when_free(self._end)
