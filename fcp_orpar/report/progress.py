"""The progress bar: one line on a terminal's standard error, or one output of a notebook's cell."""

from __future__ import annotations

import os
import stat
import sys
from contextlib import suppress
from typing import Any, NamedTuple, Protocol

from fcp_orpar.engine.streams import Streams
from fcp_orpar.engine.streams.output import Sink, TextOutput

_ERASE = "\r\x1b[K"


class Reading(NamedTuple):
    seconds: float
    answers: int | None  # None where workers only count them
    rate: float  # inferences a second
    busy: int
    workers: int
    share: float | None

    @property
    def percent(self) -> str:
        return "  ?%" if self.share is None else f"{'~' + str(int(100 * self.share)):>3}%"

    def __str__(self) -> str:
        rate = f"{self.rate / 1e6:.1f}M" if self.rate >= 1e5 else f"{self.rate:,.0f}"
        found = [] if self.answers is None else [f"{self.answers:,} answer{'s' * (self.answers != 1)}"]
        elapsed = "{}:{:02}".format(*divmod(int(self.seconds), 60))
        return ", ".join([*found, f"{rate} inferences/s", f"{self.busy}/{self.workers} busy", elapsed])


class Bar(Protocol):
    def show(self, reading: Reading) -> None: ...

    def make_way(self) -> None:
        """The caller is about to have an answer, and may print it."""

    def close(self) -> None: ...


class Estimate:
    """The share explored: the work done, over what the part that is wholly finished predicts for the tree."""

    def __init__(self) -> None:
        self._finished = self._total = 0.0

    def share(self, finished: float, its_inferences: int, all_inferences: int) -> float | None:
        if finished > self._finished:
            self._finished, self._total = finished, its_inferences / finished
        return min(all_inferences / self._total, 0.99) if self._total else None


def open_bar(streams: Streams) -> Bar | None:
    """None in a pipe, whose reader may be writing to the same terminal."""
    shell = sys.modules["IPython"].get_ipython() if {"IPython", "ipykernel"} <= sys.modules.keys() else None
    if hasattr(shell, "kernel"):
        return NotebookBar()
    with suppress(OSError, ValueError, AttributeError):
        to_file = stat.S_ISREG(mode := os.fstat(sys.stdout.fileno()).st_mode)
        capable = sys.stderr.isatty() and os.environ.get("TERM") != "dumb"
        if capable and (to_file or stat.S_ISCHR(mode)):
            return TerminalBar(streams, sys.stdout.isatty())
    return None


class _Guarded:
    """Stands before a sink while the bar is showing."""

    def __init__(self, sink: Sink, bar: Bar) -> None:
        self.sink, self._bar = sink, bar

    def write(self, text: str) -> None:
        self._bar.close()
        self.sink.write(text)

    def flush(self) -> None:
        self.sink.flush()


class TerminalBar:
    """It is drawn only on an empty line, and is erased before anything else is written."""

    def __init__(self, streams: Streams, shares_screen: bool) -> None:
        self._streams = streams
        self._shares_screen = shares_screen
        self._guarded: list[tuple[TextOutput, Sink]] | None = None

    def _on_screen(self) -> set[TextOutput]:
        """The program's own output may have been sent to the terminal while answers go to a file."""
        error, output = map(self._streams.named, ("user_error", "user_output"))
        sink = getattr(output, "sink", None)
        shown = self._shares_screen or getattr(sink, "isatty", bool)()
        return {each for each in (error, output if shown else None) if isinstance(each, TextOutput)}

    def show(self, reading: Reading) -> None:
        from tqdm import tqdm

        outputs = self._on_screen()
        if any(output.column for output in outputs):
            return
        with suppress(OSError):
            if os.tcgetpgrp(sys.stderr.fileno()) != os.getpgrp():
                return  # a background job
        if self._guarded is None:
            sys.stdout.flush()
            self._guarded = [(output, output.sink) for output in outputs]
            for output in outputs:
                output.sink = _Guarded(output.sink, self)
        width = min(os.get_terminal_size(sys.stderr.fileno()).columns or 80, 110) - 3  # room for an echoed ^C
        layout = f"{reading.percent} |{{bar}}| {reading}"
        line = tqdm.format_meter(reading.share or 0, 1, 0, ncols=width, bar_format=layout)
        sys.stderr.write(f"\r{line[:width]}\x1b[K")
        sys.stderr.flush()

    def make_way(self) -> None:
        if self._shares_screen:
            self.close()

    def close(self) -> None:
        if self._guarded is not None:
            for output, sink in self._guarded:
                output.sink = sink
            self._guarded = None
            sys.stderr.write(_ERASE)
            sys.stderr.flush()


class NotebookBar:
    def __init__(self) -> None:
        self._handle: Any = None

    def show(self, reading: Reading) -> None:
        value = "" if reading.share is None else f' value="{reading.share:.3f}"'
        text = f"{reading.percent.strip()} of the tree, {reading}"
        self._display({"text/html": f"<progress{value}></progress> {text}", "text/plain": text})

    def _display(self, content: dict[str, str]) -> None:
        if self._handle is None:
            self._handle = sys.modules["IPython"].display.display(content, raw=True, display_id=True)
        else:
            self._handle.update(content, raw=True)

    def make_way(self) -> None:
        """It has an output of its own."""

    def close(self) -> None:
        if self._handle is not None:
            self._display({"text/html": "", "text/plain": ""})
