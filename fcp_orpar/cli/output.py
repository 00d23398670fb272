"""Standard output as a search sees it."""

from __future__ import annotations

import select
import sys
import time
from contextlib import suppress

_GRACE_SECONDS = 0.1


class Output:
    """Takes the program's own output. A search flushes it often, which sends the answers on too."""

    def __init__(self, to_stderr: bool) -> None:
        self._stream = sys.stderr if to_stderr else sys.stdout
        self._gone = 0.0
        self._poll = select.poll() if hasattr(select, "poll") else None
        if self._poll is not None:
            with suppress(OSError, ValueError):
                self._poll.register(sys.stdout.fileno(), select.POLLERR)

    def write(self, text: str, /) -> None:
        self._stream.write(text)

    def isatty(self) -> bool:
        return self._stream.isatty()

    def flush(self) -> None:
        """Also notices that the reader has gone, which a search that prints nothing more never would.

        A search that ends just then has not been cut short, so it gets a moment to finish. Without
        `poll`, the search ends at its next write.
        """
        sys.stdout.flush()
        sys.stderr.flush()
        if self._poll is not None and any(events & select.POLLERR for _, events in self._poll.poll(0)):
            self._gone = self._gone or time.monotonic()
            if time.monotonic() - self._gone > _GRACE_SECONDS:
                raise BrokenPipeError
