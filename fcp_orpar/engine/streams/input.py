"""Input streams: a buffer of text, refilled from a file in whole lines, and from a pipe as it arrives."""

from __future__ import annotations

import codecs
import re
from collections.abc import Callable
from io import BufferedReader
from select import select
from typing import BinaryIO

from fcp_orpar.engine.streams.stream import CODECS, Position, Stream
from fcp_orpar.machine.text.channels import WINDOW_AT, WINDOW_TEXT
from fcp_orpar.terms.errors import permission_error

_AT, _LENGTH = WINDOW_AT >> 3, WINDOW_TEXT + 8 >> 3
_CHUNK_BYTES = 1 << 18
_SINGLE_LINES = 100  # before a pipe is read ahead, as others may want to read what follows
_PATIENCE = 0.02  # seconds, for more of a text that is long already
_STRAY_BYTES = "fcp_orpar.latin_1"


def _as_latin_1(problem: UnicodeError) -> tuple[str, int]:
    assert isinstance(problem, UnicodeDecodeError)
    return problem.object[problem.start : problem.end].decode("latin-1"), problem.end


codecs.register_error(_STRAY_BYTES, _as_latin_1)


class Input(Stream):
    """Reads `source`, after `text`. What has not been consumed is `text[cursor:]`.

    With `before_waiting` the source is a terminal or a pipe: nothing is asked for until it is needed,
    and that function is called first.
    """

    def __init__(
        self,
        source: BinaryIO | None,
        text: str = "",
        file_name: str | None = None,
        encoding: str = "utf8",
        before_waiting: Callable[[], None] | None = None,
    ) -> None:
        super().__init__("read", file_name, encoding)
        self.text = text
        self._cursor = 0  # while text is lent, where the window starts
        self._window: memoryview | None = None
        self._fills = 0
        self.source = source
        self.before_waiting = before_waiting
        self._counted = 0  # the position is brought up to date only on demand, from here to the cursor
        self._ended = False
        self._decoder = codecs.getincrementaldecoder(CODECS[encoding])(_STRAY_BYTES)

    @property
    def cursor(self) -> int:
        return self._cursor if self._window is None else self._cursor + self._window[_AT]

    @cursor.setter
    def cursor(self, place: int) -> None:
        if self._window is not None and 0 <= place - self._cursor <= self._window[_LENGTH]:
            self._window[_AT] = place - self._cursor
        else:
            self.take_back()
            self._cursor = place

    @property
    def is_lent(self) -> bool:
        return self._window is not None

    def ahead(self, count: int) -> str:
        """As `peek`, but it never waits."""
        return (
            self.peek(count) if self.before_waiting is None else self.text[self.cursor : self.cursor + count]
        )

    def lend(self, window: memoryview) -> None:
        """Kernels may read on from the cursor, in the window that starts with these words."""
        self._window, window[_AT] = window, 0

    def take_back(self) -> None:
        if self._window is not None:
            self._cursor += self._window[_AT]
            self._window[_LENGTH], self._window = 0, None

    @property
    def position(self) -> Position:
        self._position.advance(self.text[self._counted : self.cursor], self.encoding)
        self._counted = self.cursor
        return self._position

    def set_encoding(self, encoding: str) -> None:
        self._drop_consumed()
        unread = self.text.encode(CODECS[self.encoding], "replace")
        self.encoding = encoding
        self._decoder = codecs.getincrementaldecoder(CODECS[encoding])(_STRAY_BYTES)
        self.text = self._decoder.decode(unread)

    def fill(self) -> bool:
        """Extend the unread text, which may move it. False at the end of the source."""
        if self.source is None:
            return False
        try:
            if self.before_waiting is None:
                data = self.source.read(max(_CHUNK_BYTES, len(self.text) - self.cursor))
                data += self.source.readline()
            else:
                self.before_waiting()
                data = self._arrived(self.source)
        except OSError as problem:
            raise self.failure("read", str(problem.strerror or problem)) from None
        more = self._decoder.decode(data, not data)
        if more:
            self._drop_consumed()
            self.text += more
        return bool(data or more)

    def _arrived(self, source: BinaryIO) -> bytes:
        """Waits only for the first byte."""
        if not isinstance(source, BufferedReader):
            return source.readline()
        self._fills += 1
        if self._fills <= _SINGLE_LINES:
            waiting = source.peek(1)
            return source.read(waiting.find(b"\n") + 1 or len(waiting)) if waiting else b""
        data, unread = bytearray(source.read1(_CHUNK_BYTES)), len(self.text) - self.cursor
        # A reader that starts again after each piece of a long text would take quadratic time.
        while data and unread > max(len(data), _CHUNK_BYTES) and select([source], [], [], _PATIENCE)[0]:
            if not (more := source.read1(_CHUNK_BYTES)):
                break
            data += more
        return bytes(data)

    def peek(self, count: int = 1) -> str:
        while len(self.text) - self.cursor < count and self.fill():
            pass
        return self.text[self.cursor : self.cursor + count]

    def read(self, count: int) -> str:
        text = self.peek(count)
        self.cursor += len(text)
        return text

    def read_until(self, stop: re.Pattern[str] | None) -> tuple[str, str]:
        """The text before the first character that matches `stop`, and that character or ""."""
        pieces = []
        while True:
            found = stop.search(self.text, self.cursor) if stop else None
            pieces.append(self.text[self.cursor : found.start() if found else None])
            self.cursor = found.end() if found else len(self.text)
            if found or not self.fill():
                return "".join(pieces), found.group() if found else ""

    def reach_end(self) -> None:
        """Note that the end of the file is being returned, which some streams allow only once."""
        if self._ended and self.eof_action == "error":
            raise permission_error("input", "past_end_of_stream", self.handle)
        self._ended = True

    def seek(self, position: Position) -> None:
        self.take_back()
        if self.source is None:
            self.cursor = self._counted = min(position.characters, len(self.text))
        else:
            self.source.seek(position.bytes)
            self._decoder.reset()
            self.text, self.cursor, self._counted = "", 0, 0
        self._position, self._ended = position, False

    def close(self) -> None:
        self._drop_consumed()
        self.text = ""
        if self.source is not None:
            self.source.close()

    def _drop_consumed(self) -> None:
        self.take_back()
        self._position = self.position
        self.text, self.cursor, self._counted = self.text[self.cursor :], 0, 0
