"""What a search does outside its machine: output, which a resumed run skips, and what it cannot repeat."""

from __future__ import annotations

from fcp_orpar.engine.streams.output import FileOutput, TextOutput
from fcp_orpar.loader.prolog import Prolog
from fcp_orpar.search.checkpoint.record import Written
from fcp_orpar.search.checkpoint.signals import gate

_UNREPEATABLE = {"shell", "rename_file", "delete_file", "delete_directory", "make_directory"}
_UNREPEATABLE |= {"process_create", "process_kill", "copy_file", "copy_directory", "link_file", "chmod"}
_UNREPEATABLE |= {"delete_directory_and_contents", "delete_directory_contents"}


class Meter:
    """Stands before a standard stream's sink, counts what is written, and drops what was written before.

    It counts lines first, so that a line with a time or a variable's name in it may differ in length.
    """

    def __init__(self, stream: TextOutput, written: Written) -> None:
        self.stream = stream
        self.seen: Written = (0, 0)
        self._before = written
        self._sink = stream.sink

    @property
    def written(self) -> Written:
        return max(self.seen, self._before)

    @property
    def has_caught_up(self) -> bool:
        return self.seen >= self._before

    def attach(self) -> None:
        self._sink, self.stream.sink = self.stream.sink, self

    def detach(self) -> None:
        if self.stream.sink is self:
            self.stream.sink = self._sink

    def write(self, text: str, /) -> None:
        was = gate.set(True)
        try:
            if fresh := text if self.has_caught_up else self._unwritten(text):
                self._sink.write(fresh)
            lines, characters = self.seen
            line = len(text) - text.rfind("\n") - 1
            self.seen = (lines + text.count("\n"), line if line < len(text) else characters + line)
        finally:
            gate.set(was)

    def _unwritten(self, text: str) -> str:
        lines = self._before[0] - self.seen[0]
        parts = text.split("\n", min(lines, len(text)))
        if len(parts) <= lines:
            return ""
        characters = self._before[1] - (0 if lines else self.seen[1])
        return parts[-1][min(characters, len(parts[-1].partition("\n")[0])) :]

    def flush(self) -> None:
        self._sink.flush()


class Outside:
    """Watches for effects that would be wrong a second time."""

    def __init__(self, engine: Prolog) -> None:
        self._streams = streams = engine.output
        self._earlier = {
            stream: stream.position.characters
            for stream in streams.all()
            if not isinstance(stream, TextOutput)
        }
        self._obstacle: str | None = None

    def note(self, builtin: str) -> None:
        """A built-in that only the driver runs has run."""
        if builtin in _UNREPEATABLE:
            self._obstacle = f"has called {builtin}"
        for stream in self._streams.all():
            if stream.after_closing is not None and stream not in self._earlier:
                self._obstacle = "has opened a pipe to a command"
            if isinstance(stream, FileOutput) and stream.mode != "write" and stream not in self._earlier:
                self._obstacle = f"has opened {stream.file_name} to {stream.mode}"

    @property
    def obstacle(self) -> str | None:
        for stream, characters in self._earlier.items():
            if stream.position.characters != characters:
                return f"has used {stream.file_name or 'standard input'}, which was open before it began"
        return self._obstacle
