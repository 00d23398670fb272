"""Output streams: to a sink of text, or to a file of bytes."""

from __future__ import annotations

from typing import BinaryIO, Protocol

from fcp_orpar.engine.streams.stream import CODECS, Position, Stream
from fcp_orpar.machine.text.channels import ANY_CODE
from fcp_orpar.terms.errors import PrologError

_HIGHEST = {"ascii": 127, "latin-1": 255}


class Sink(Protocol):
    def write(self, text: str, /) -> object: ...

    def flush(self) -> object: ...


class Output(Stream):
    """A stream that takes text."""

    def __init__(self, mode: str = "append", file_name: str | None = None, encoding: str = "utf8") -> None:
        super().__init__(mode, file_name, encoding)

    @property
    def column(self) -> int:
        return self.position.column

    @property
    def column_for_kernels(self) -> int:
        return self._position.column

    @property
    def highest_code(self) -> int:
        """Kernels may draft text with no higher code, which reaches the stream some calls later."""
        return ANY_CODE

    def write(self, text: str) -> None:
        raise NotImplementedError

    def write_drafted(self, text: str) -> None:
        """Raises no Prolog error, since the call that wrote the text is over."""
        self.write(text)

    def write_unseen(self, text: str) -> None:
        """Text that takes no room on a terminal."""
        column = self.position.column
        self.write(text)
        self.position.column = column

    def flush(self) -> None:
        """Pass on whatever is buffered."""


class TextOutput(Output):
    """Standard output or error. A broken pipe is left for the application to handle."""

    def __init__(self, sink: Sink) -> None:
        super().__init__()
        self.sink = sink

    @property
    def is_terminal(self) -> bool:
        is_declared = self.declared_terminal is not None
        return bool(self.declared_terminal if is_declared else getattr(self.sink, "isatty", bool)())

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
    def __init__(self, file: BinaryIO, mode: str, file_name: str | None, encoding: str) -> None:
        super().__init__(mode, file_name, encoding)
        self.file = file
        self._unreported: PrologError | None = None  # the next use of the stream raises it

    @property
    def highest_code(self) -> int:
        return 0 if self._unreported else _HIGHEST.get(CODECS[self.encoding], ANY_CODE)

    def write_drafted(self, text: str) -> None:
        try:
            self.write(text)
        except PrologError as problem:
            self._unreported = problem

    def _report(self) -> None:
        problem, self._unreported = self._unreported, None
        if problem is not None:
            raise problem

    def write(self, text: str) -> None:
        self._report()
        try:
            self.file.write(text.encode(CODECS[self.encoding]))
        except UnicodeEncodeError:
            raise self.failure("write", f"the encoding {self.encoding} lacks a character") from None
        except OSError as problem:
            raise self.failure("write", str(problem.strerror)) from None
        self._position.advance(text, self.encoding)

    def seek(self, position: Position) -> None:
        self.file.seek(position.bytes)
        self._position = position

    def flush(self) -> None:
        self._report()
        try:
            self.file.flush()
        except OSError as problem:
            raise self.failure("write", str(problem.strerror)) from None

    def close(self) -> None:
        try:
            self.file.close()
        except OSError as problem:
            raise self.failure("write", str(problem.strerror)) from None
        self._report()
