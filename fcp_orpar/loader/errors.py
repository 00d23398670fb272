"""What stops a load."""

from __future__ import annotations

from typing import NamedTuple

from fcp_orpar.terms import Term, Value, Var
from fcp_orpar.terms.errors import PrologError


class Place(NamedTuple):
    file: str
    line: int

    def __str__(self) -> str:
        return f"{self.file}:{self.line}"


class LoadError(PrologError):
    """A program that cannot be loaded. `str()` is the finished message."""

    def __init__(self, term: Value, message: str, place: Place | None = None) -> None:
        super().__init__(term)
        self.args = (term, message, place)  # copying and pickling call the class with these
        self.message = message
        self.place = place

    def __str__(self) -> str:
        return f"{self.place}: {self.message}" if self.place else self.message


def refusal(formal: Value, message: str, place: Place | None = None) -> LoadError:
    return LoadError(Term("error", formal, Term("context", Var(), message)), message, place)
