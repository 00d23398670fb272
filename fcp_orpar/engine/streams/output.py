"""Output streams: to a sink of text, or to a file of bytes."""

from __future__ import annotations

from typing import BinaryIO, Protocol

from fcp_orpar.engine.streams.stream import CODECS, Position, Stream


class Sink(Protocol):
    def write(self, text: str, /) -> object: ...

    def flush(self) -> object: ...


class Output(Stream):
    """A stream that takes text."""

    never_fails = True  # with a Prolog error, so text may reach it some calls after it was written

    def __init__(self, mode: str = "append", file_name: str | None = None, encoding: str = "utf8") -> None:
        super().__init__(mode, file_name, encoding)

    @property
    def column(self) -> int:
        return self.position.column

    @property
    def column_for_kernels(self) -> int:
        return self._position.column

    def write(self, text: str) -> None:
        raise NotImplementedError

    def flush(self) -> None:
        """Pass on whatever is buffered."""


class TextOutput(Output):
    """Standard output or error. A broken pipe is left for the application to handle."""

    def __init__(self, sink: Sink) -> None:
        super().__init__()
        self.sink = sink

    def write(self, text: str) -> None:
        if self.holds_bytes and (raw := getattr(self.sink, "buffer", None)) is not None:
            self.sink.flush()
            raw.write(text.encode("latin-1", "backslashreplace"))
        else:
            self.sink.write(text)
        self._position.advance(text, self.encoding)

    def flush(self) -> None:
        self.sink.flush()


class Capture(Output):
    """Output that is kept in memory, in place of the stream that was current before."""

    def __init__(self, previous: Output) -> None:
        super().__init__("write")
        self.previous = previous
        self.pieces: list[str] = []

    def write(self, text: str) -> None:
        self.pieces.append(text)
        self._position.advance(text, self.encoding)


class Discard(Output):
    def write(self, text: str) -> None:
        self._position.advance(text, self.encoding)


class FileOutput(Output):
    never_fails = False

    def __init__(self, file: BinaryIO, mode: str, file_name: str, encoding: str) -> None:
        super().__init__(mode, file_name, encoding)
        self._file = file

    def write(self, text: str) -> None:
        try:
            self._file.write(text.encode(CODECS[self.encoding]))
        except UnicodeEncodeError:
            raise self.failure("write", f"the encoding {self.encoding} lacks a character") from None
        except OSError as problem:
            raise self.failure("write", str(problem.strerror)) from None
        self._position.advance(text, self.encoding)

    def seek(self, position: Position) -> None:
        self._file.seek(position.bytes)
        self._position = position

    def flush(self) -> None:
        try:
            self._file.flush()
        except OSError as problem:
            raise self.failure("write", str(problem.strerror)) from None

    def close(self) -> None:
        try:
            self._file.close()
        except OSError as problem:
            raise self.failure("write", str(problem.strerror)) from None
