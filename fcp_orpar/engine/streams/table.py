"""The open streams of one Prolog, with their aliases and the current input and output."""

from __future__ import annotations

from typing import BinaryIO, TypeVar

from fcp_orpar.engine.streams.input import Input
from fcp_orpar.engine.streams.output import Capture, Output, Sink, TextOutput
from fcp_orpar.engine.streams.stream import Stream
from fcp_orpar.machine.text.channels import MOST_DESIGNATORS
from fcp_orpar.terms import Value, Var
from fcp_orpar.terms.errors import domain_error, existence_error, instantiation_error, permission_error

AnyStream = TypeVar("AnyStream", bound=Stream)


class Streams:
    """A stream is designated by its handle or an alias, both atoms; None is the current one."""

    def __init__(self, stdin: BinaryIO | None, stdout: Sink, stderr: Sink) -> None:
        self.prompt = "|: "
        self._open: dict[str, Stream] = {}
        self._opened = 0
        self._renamings = 0
        self.named_outputs: dict[str, Output] = {}  # those lately written to by name, which kernels may use
        self._captures: list[Capture] = []
        self._terminal = stdin is not None and hasattr(stdin, "isatty") and stdin.isatty()
        self._stdin = self.add(Input(stdin, before_waiting=self._ask))
        self._stdin.declared_terminal = self._terminal
        self._stdin.eof_action = "reset"
        self._stdout = self.add(TextOutput(stdout))
        self._stderr = self.add(TextOutput(stderr))
        self._standard: dict[str, Stream] = {
            "user_input": self._stdin,
            "user_output": self._stdout,
            "user_error": self._stderr,
        }
        self._aliases = dict(self._standard)
        self.current_input: Input = self._stdin
        self.current_output: Output = self._stdout

    @property
    def state(self) -> object:
        """It is another whenever a designator may mean another stream."""
        return self._renamings, self.current_input, self.current_output

    def _rename(self) -> None:
        self._renamings += 1
        self.named_outputs.clear()

    def redirect(self, stdout: Sink) -> None:
        self._stdout.sink = stdout

    def output(self, designator: Value = None) -> Output:
        if designator is None:
            return self.current_output
        stream = self.find("user_output" if designator == "user" else designator)
        if not isinstance(stream, Output):
            raise permission_error("output", "stream", designator)
        if designator != "current_output":
            if len(self.named_outputs) == MOST_DESIGNATORS:
                self.named_outputs.clear()
            self.named_outputs[designator] = stream
        return stream

    def input(self, designator: Value = None) -> Input:
        if designator is None:
            return self.current_input
        stream = self.find("user_input" if designator == "user" else designator)
        if not isinstance(stream, Input):
            raise permission_error("input", "stream", designator)
        return stream

    def find(self, designator: Value) -> Stream:
        if type(designator) is Var:
            raise instantiation_error()
        if type(designator) is not str:
            raise domain_error("stream_or_alias", designator)
        stream = self.named(designator)
        if stream is None:
            raise existence_error("stream", designator)
        return stream

    def named(self, name: str) -> Stream | None:
        if name == "current_input":
            return self.current_input
        if name == "current_output":
            return self.current_output
        return self._aliases.get(name) or self._open.get(name)

    def all(self) -> list[Stream]:
        return list(self._open.values())

    def aliases(self, stream: Stream) -> list[str]:
        return [alias for alias, target in self._aliases.items() if target is stream]

    def set_alias(self, alias: str, stream: Stream) -> None:
        if alias in self._standard and isinstance(stream, Input) != (alias == "user_input"):
            raise permission_error("input" if alias == "user_input" else "output", "stream", stream.handle)
        self._aliases[alias] = stream
        self._rename()

    def add(self, stream: AnyStream) -> AnyStream:
        # Handles are never reused, so a closed stream stays closed.
        self._opened += 1
        stream.handle = f"<stream>({self._opened:#x})"
        self._open[stream.handle] = stream
        return stream

    def remove(self, stream: Stream) -> None:
        """Close a stream. The three standard ones stay open."""
        if stream in self._standard.values():
            return
        self._open.pop(stream.handle, None)
        self._rename()
        kept = {alias: target for alias, target in self._aliases.items() if target is not stream}
        self._aliases = self._standard | kept
        if stream is self.current_input:
            self.current_input = self.input("user_input")
        if stream is self.current_output:
            self.current_output = self.output("user_output")
        try:
            stream.close()
        finally:
            if stream.after_closing is not None:
                stream.after_closing()

    def begin_capture(self) -> None:
        """Keep the current output in memory until the matching `end_capture`."""
        self.current_output = capture = self.add(Capture(self.current_output))
        self._captures.append(capture)

    def end_capture(self) -> str:
        capture = self._captures.pop()
        self.remove(capture)
        if capture.previous.handle in self._open:
            self.current_output = capture.previous
        return "".join(capture.pieces)

    def drop_captures(self) -> None:
        """Restore the output after a query that was stopped inside with_output_to/2."""
        while self._captures:
            self.end_capture()

    def flush(self) -> None:
        for stream in self.all():
            if isinstance(stream, Output):
                stream.flush()

    def close(self) -> None:
        """Close every file, and flush the rest."""
        self.drop_captures()
        for stream in self.all():
            self.remove(stream)
        self.flush()

    def flush_standard(self) -> None:
        self._stdout.flush()

    def _ask(self) -> None:
        if self._terminal and self._stdout.column == 0:
            self._stdout.write(self.prompt)
        self._stdout.flush()
        if self._terminal:
            self._stdout.position.column = 0  # the terminal echoes the newline that ends the input
