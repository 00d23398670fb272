"""The streams of an explorer, which may be ahead of its turn or on a branch that will be cut."""

from __future__ import annotations

from typing import NoReturn

from fcp_orpar.engine.hosted import NeedsDriver
from fcp_orpar.engine.streams.output import Output
from fcp_orpar.engine.streams.stream import Position, column_after
from fcp_orpar.engine.streams.table import Streams
from fcp_orpar.machine.text.channels import GUESSED_COLUMN, NO_COLUMN
from fcp_orpar.terms import Value

_LONGEST_LINE = 32  # records


class _Recording(Output):
    def __init__(self, designator: str | None, records: list[tuple[str | None, str]]) -> None:
        super().__init__()
        self._designator = designator
        self._records = records
        self.may_guess = False  # nothing that the driver has yet to hear of can have moved the column

    @property
    def position(self) -> Position:
        raise NeedsDriver

    @property
    def is_terminal(self) -> bool:
        raise NeedsDriver

    @property
    def column(self) -> int:
        if (column := self.column_for_kernels) < 0:
            raise NeedsDriver
        return column

    @property
    def column_for_kernels(self) -> int:
        # Two designators may name one stream, so only an unbroken run of records shows the column.
        line = []
        for designator, text in reversed(self._records[-_LONGEST_LINE:]):
            if designator != self._designator:
                break
            line.append(text)
            if "\n" in text:
                return column_after(0, "".join(reversed(line)))
        return GUESSED_COLUMN if self.may_guess and not self._records else NO_COLUMN

    def write(self, text: str) -> None:
        if text:
            self._records.append((self._designator, text))


class Recorder(Streams):
    """Keeps what is written to the current and the standard outputs; all else raises `NeedsDriver`."""

    def __init__(self) -> None:
        self._records: list[tuple[str | None, str]] = []
        self.named_outputs = {}
        self._outputs = {
            name: _Recording(name, self._records) for name in (None, "user_output", "user_error")
        }

    def __getattr__(self, name: str) -> NoReturn:
        # A recorder has none of the table's state, so every inherited method that needs it ends here.
        if name.startswith("__"):
            raise AttributeError(name)
        raise NeedsDriver

    def output(self, designator: Value = None) -> Output:
        if (designator is None or type(designator) is str) and designator in self._outputs:
            return self._outputs[designator]
        raise NeedsDriver

    def allow_guess(self, allowed: bool) -> None:
        """Whether kernels may take it that the current output is at the start of a line."""
        self._outputs[None].may_guess = allowed

    def take(self) -> list[tuple[str | None, str]]:
        """The (designator, text) pairs written since the last call, in order."""
        records = self._records[:]
        self._records.clear()
        return records

    def flush(self) -> None:
        """The driver flushes what it releases."""

    def close(self) -> None:
        """A recorder opens nothing."""
