"""Where a clause, and a goal in it, were written."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from functools import cached_property

from fcp_orpar.engine.database.images import Batch
from fcp_orpar.loader.errors import Place
from fcp_orpar.loader.program import Definition, Entry, Program
from fcp_orpar.terms import Term, Value
from fcp_orpar.terms.keys import Key

_LONGEST_TEXT = 1 << 20
# Enough of the syntax to find the names in a clause that has been read before.
_TOKEN = (
    r"""(?s)%[^\n]*|/\*.*?\*/|0'(?:\\.|''|.)|'(?:[^'\\]|\\.)*'|"(?:[^"\\]|\\.)*"|`[^`]*`|\d+\.\d\w*|\w+"""
    r"|[-+*/\\^<>=~:.?@#&$]+|[!\n]"
)


def _in_written_order(term: Value) -> Iterator[Value]:
    """Atoms and compounds. An operator comes before its left operand, where the same one is rare."""
    pending = [term]
    while pending:
        term = pending.pop()
        if type(term) in (Term, str):
            yield term
        pending += reversed(term.args if type(term) is Term else term if type(term) is list else ())


def _arguments(term: Value) -> Sequence[Value]:
    return term.args if type(term) is Term else ()


class SourceText:
    """Only a checkpoint needs its digest, so that is put off, unless the text is too long to keep."""

    def __init__(self, text: str) -> None:
        self._text = text
        if len(text) > _LONGEST_TEXT:
            _ = self.digest

    @cached_property
    def digest(self) -> str:
        from hashlib import sha256

        text, self._text = self._text, ""
        return sha256(text.encode("utf-8", "surrogatepass")).hexdigest()


class Places:
    def __init__(self, program: Program) -> None:
        self._program = program
        self._texts: dict[str, str] = {}

    def keep_text(self, file: str, text: str) -> None:
        """A longer one is mostly data."""
        self._texts[file] = text if len(text) <= _LONGEST_TEXT else ""

    def _definition(self, key: Key) -> Definition | None:
        modules = self._program.modules
        module, name = modules.owners.get(key, (modules.user, key[0]))
        return self._program.definitions.get((module, (name, key[1])))

    def entries(self, key: Key) -> Sequence[Entry]:
        """Of the predicate with this symbol."""
        definition = self._definition(key)
        return () if definition is None else definition.entries

    def is_matching(self, key: Key) -> bool:
        definition = self._definition(key)
        return definition is not None and definition.matching

    def of_clause(self, key: Key, number: int) -> Entry | None:
        """None once clauses have been asserted or retracted."""
        entries, database = self.entries(key), self._program.database
        sizes = [entry.head.size if type(entry.head) is Batch else 1 for entry in entries]
        if self._program.is_dynamic(key) and database.stored.clause_count(database.predicates[key]) != sum(
            sizes
        ):
            return None
        for entry, size in zip(entries, sizes, strict=True):
            number -= size
            if number < 0:
                return entry
        return None

    def has_goal(self, entry: Entry, args: Sequence[Value]) -> bool:
        return any(type(each) is Term and each.args is args for each in _in_written_order(entry.body))

    def of_goal(self, entry: Entry, name: str, args: Sequence[Value]) -> tuple[Place, Sequence[Value]]:
        """With its arguments as they were written. The clause's place must do if several are alike."""
        terms = _in_written_order([entry.head, entry.body])
        named = [each for each in terms if (each.name if type(each) is Term else each) == name]
        likeness = {
            number: sum(a is b for a, b in zip(_arguments(each), args, strict=True))
            + (_arguments(each) is args)
            for number, each in enumerate(named)
            if len(_arguments(each)) == len(args) and (number or each is not entry.head)
        }
        best = [number for number, score in likeness.items() if score == max(likeness.values())]
        if len(best) != 1:
            return entry.place, args
        lines = list(self._lines_with(name, entry.place))
        line = lines[best[0]] if len(lines) == len(named) else entry.place.line
        return Place(entry.place.file, line), _arguments(named[best[0]])

    def _lines_with(self, name: str, place: Place) -> Iterator[int]:
        """A line for each time that the clause there has this name."""
        text, line = self._texts.get(place.file, "").split("\n", place.line - 1)[-1], place.line
        for token in re.finditer(_TOKEN, text):
            if token[0] == ".":
                return
            if token[0] == name or token[0] == f"'{name}'":
                yield line
            line += token[0].count("\n")
