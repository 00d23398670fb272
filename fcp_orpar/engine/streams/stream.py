"""What input and output streams have in common: a name, an encoding and a position."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass

from fcp_orpar.terms import Term, Value, Var
from fcp_orpar.terms.errors import PrologError

# Prolog's names for encodings, with Python's.
CODECS = {
    "utf8": "utf-8",
    "text": "utf-8",
    "octet": "latin-1",
    "iso_latin_1": "latin-1",
    "ascii": "ascii",
    "utf16be": "utf-16-be",
    "utf16le": "utf-16-le",
    "unicode_be": "utf-16-be",
    "unicode_le": "utf-16-le",
}


def column_after(column: int, text: str) -> int:
    """The column that `text` ends in if it starts in `column`."""
    start = max(text.rfind("\n"), text.rfind("\r")) + 1
    if start:
        column, text = 0, text[start:]
    if "\t" not in text and "\b" not in text:
        return column + len(text)
    for char in text:
        column = (column | 7) + 1 if char == "\t" else max(column - 1, 0) if char == "\b" else column + 1
    return column


@dataclass(slots=True, eq=False, repr=False)
class Position:
    characters: int = 0
    line: int = 1
    column: int = 0
    bytes: int = 0

    def advance(self, text: str, encoding: str) -> None:
        self.characters += len(text)
        self.line += text.count("\n")
        self.column = column_after(self.column, text)
        plain = encoding == "utf8" and text.isascii()
        self.bytes += len(text) if plain else len(text.encode(CODECS[encoding], "replace"))

    def as_term(self) -> Term:
        return Term("$stream_position", self.characters, self.line, self.column, self.bytes)


class Stream:
    """An open stream. A binary one holds its bytes as the characters 0 to 255."""

    def __init__(self, mode: str, file_name: str | None, encoding: str) -> None:
        self.handle = ""  # the atom that stands for the stream, given by the table
        self.mode = mode
        self.file_name = file_name
        self.encoding = encoding
        self.binary = False
        self.eof_action = "eof_code"
        self.resumes: str | None = None  # if see/1 or tell/1 opened it, the stream that was current
        self.after_closing: Callable[[], object] | None = None
        self.declared_terminal: bool | None = None  # by set_stream/2
        self._position = Position()

    @property
    def is_terminal(self) -> bool:
        return bool(self.declared_terminal)

    @property
    def position(self) -> Position:
        return self._position

    @property
    def holds_bytes(self) -> bool:
        return CODECS[self.encoding] == "latin-1"

    def place(self) -> Term:
        """As the context of a syntax error."""
        at, kind = self.position, "file" if self.file_name else "stream"
        return Term(kind, self.file_name or self.handle, at.line, at.column, at.characters)

    def set_encoding(self, encoding: str) -> None:
        self.encoding = encoding

    def close(self) -> None:
        """Release the file, if the stream has one."""

    def failure(self, action: str, reason: Value) -> PrologError:
        formal = Term("io_error", action, self.handle)
        return PrologError(Term("error", formal, Term("context", Var(), reason)))
