"""The text of one call of format/2, with its column stops."""

from __future__ import annotations

from collections.abc import Callable

from fcp_orpar.engine.streams.stream import column_after


class Columns:
    """Collects text and pads it. `start` gives the stream's column, and is asked only if that matters."""

    def __init__(self, start: Callable[[], int]) -> None:
        self._start = start
        self._pieces: list[str] = []
        self._fills: list[tuple[int, str]] = []  # an empty piece to be padded, and the character for it
        self._stop = 0
        self._stop_piece: int | None = None  # where the text after the last stop begins

    def write(self, text: str) -> None:
        self._pieces.append(text)

    def fill_here(self, char: str) -> None:
        self._fills.append((len(self._pieces), char))
        self._pieces.append("")

    @property
    def column(self) -> int:
        """After a stop, columns count from that stop even if the text before it overran."""
        text = "".join(self._pieces[self._stop_piece :])
        if "\n" in text:
            column, text = 0, text.rpartition("\n")[2]
        else:
            column = self._start() if self._stop_piece is None else self._stop
        first, *tabbed = text.split("\t")
        column = column_after(column, first)
        for run in tabbed:
            # SWI-Prolog's format counts a tab as reaching the column just before the tab stop.
            column = column_after(column | 7, run)
        return column

    def stop_at(self, column: int | None) -> None:
        """Pad to `column`, or set a stop where the text now ends."""
        current = self.column
        if column is not None and column > current:
            self._pad(column - current)
        self._fills.clear()
        self._stop = current if column is None else column
        self._stop_piece = len(self._pieces)

    def stop_after(self, width: int) -> None:
        self.stop_at(self._stop + width)

    def text(self) -> str:
        return "".join(self._pieces)

    def settled_text(self) -> str:
        """The text that no longer waits for padding."""
        return "".join(self._pieces[: self._fills[0][0] if self._fills else None])

    def _pad(self, amount: int) -> None:
        if not self._fills:
            self.fill_here(" ")
        share, spare = divmod(amount, len(self._fills))
        middle = len(self._fills) // 2
        outwards = sorted(range(len(self._fills)), key=lambda index: (abs(index - middle), index < middle))
        for rank, index in enumerate(outwards):
            piece, char = self._fills[index]
            self._pieces[piece] = char * (share + (rank < spare))
