"""Syntax errors, and how they are shown."""

from __future__ import annotations

import unicodedata
from collections.abc import Sequence

from fcp_orpar.terms.errors import PrologError
from fcp_orpar.terms.term import Term, Value, Var

EXCERPT_MARGIN = 100  # characters shown on each side of the caret


class Fault(Exception):
    """A syntax error at an offset, before the reader has given it a file and a line."""

    def __init__(self, what: Value, message: str, offset: int) -> None:
        super().__init__(what, message, offset)
        self.what = what
        self.message = message
        self.offset = offset


class PrologSyntaxError(PrologError):
    """Text that is not Prolog. Lines and columns count from 1.

    `incomplete` says that the text ended too soon, so that more of it might have made a clause.
    """

    def __init__(
        self,
        what: Value,
        message: str,
        file: str = "<text>",
        line: int = 1,
        column: int = 1,
        excerpt: str = "",
        incomplete: bool = False,
    ) -> None:
        super().__init__(Term("error", Term("syntax_error", what), Var()))
        # Copying and pickling call the class with `args`.
        self.args = (what, message, file, line, column, excerpt, incomplete)
        self.message = message
        self.file = file
        self.line = line
        self.column = column
        self.excerpt = excerpt
        self.incomplete = incomplete
        self._parts: list[PrologSyntaxError] = []

    @classmethod
    def of(cls, errors: Sequence[PrologSyntaxError]) -> PrologSyntaxError:
        """One error that shows all of `errors`, and has the term and position of the first."""
        combined = cls(*errors[0].args)
        combined._parts = [part for error in errors for part in error.errors]
        return combined

    @property
    def errors(self) -> list[PrologSyntaxError]:
        return self._parts or [self]

    def __str__(self) -> str:
        return "\n".join(error._describe() for error in self.errors)

    def _describe(self) -> str:
        heading = f"{self.file}:{self.line}:{self.column}: syntax error: {self.message}"
        return f"{heading}\n{self.excerpt}" if self.excerpt else heading


def make_excerpt(text: str, offset: int) -> str:
    """The line of `text` around `offset`, and under it a caret."""
    before = text[max(0, offset - EXCERPT_MARGIN - 1) : offset].rpartition("\n")[2]
    after = text[offset : offset + EXCERPT_MARGIN + 1].partition("\n")[0]
    if len(before) > EXCERPT_MARGIN:
        before = "..." + before[1:]
    if len(after) > EXCERPT_MARGIN:
        after = after[:-1] + "..."
    before, after = _displayable(before), _displayable(after)
    return f"    {before}{after}\n    {' ' * sum(map(_width, before))}^"


def _displayable(text: str) -> str:
    """`text` without the control characters that a terminal would act on."""
    text = text.replace("\t", "    ")
    return "".join(char if char.isprintable() else " " if char.isspace() else "?" for char in text)


def _width(char: str) -> int:
    if unicodedata.combining(char):
        return 0
    return 2 if unicodedata.east_asian_width(char) in "WF" else 1
