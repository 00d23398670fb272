"""Reading a text clause by clause."""

from __future__ import annotations

import re
from collections.abc import Mapping

from fcp_orpar.parser.builder import TermBuilder
from fcp_orpar.parser.errors import Fault, PrologSyntaxError, make_excerpt
from fcp_orpar.parser.facts import LAYOUT, FactMatcher, match_goal
from fcp_orpar.parser.nested import match_nested
from fcp_orpar.parser.nesting import nest
from fcp_orpar.parser.scanner import Scan, likely_cause, scan_clause
from fcp_orpar.terms.operator_table import DEFAULT_OPERATORS, OperatorTable
from fcp_orpar.terms.term import Value, Var

_NOTHING_MORE = re.compile(rf"{LAYOUT}\Z", re.ASCII)


class _Lines:
    """Line numbers, counted on demand from the offset that was last asked about."""

    def __init__(self, text: str) -> None:
        self._text = text
        self._offset = 0
        self._line = 1

    def at(self, offset: int) -> int:
        if offset >= self._offset:
            self._line += self._text.count("\n", self._offset, offset)
        else:
            self._line -= self._text.count("\n", offset, self._offset)
        self._offset = offset
        return self._line


class Read:
    """A term as it was read.

    `singletons` are the named variables that occur once, as read_term/2 lists them: `_A` is among them.
    """

    __slots__ = ("_lines", "has_dots", "offset", "singletons", "term", "variable_names")

    def __init__(
        self, term: Value, variable_names: dict[str, Var], singletons: list[str], offset: int, lines: _Lines
    ) -> None:
        self.term = term
        self.variable_names = variable_names
        self.singletons = singletons
        self.offset = offset
        self._lines = lines
        self.has_dots = False  # it uses functional notation on dicts

    @property
    def line(self) -> int:
        return self._lines.at(self.offset)


class Reader:
    """The clauses of `text` from `position` on. Operators and flags may change between two reads."""

    def __init__(
        self,
        text: str,
        operators: OperatorTable,
        flags: Mapping[str, Value],
        file: str = "<text>",
        position: int = 0,
    ) -> None:
        self.text = text
        self.operators = operators
        self.flags = flags
        self.file = file
        self.position = position
        self._lines = _Lines(text)
        self._facts = FactMatcher("string")
        if position == 0 and text.startswith("#!"):
            self.position = text.find("\n") + 1 or len(text)

    def read(self) -> Read | None:
        """The next clause, or None at the end. After a syntax error, the next read takes the next clause."""
        if (double_quotes := self.flags.get("double_quotes", "string")) != self._facts.double_quotes:
            self._facts = FactMatcher(double_quotes)
        fact = self._facts.match(self.text, self.position)
        fact = fact or match_nested(self.text, self.position, double_quotes, self.operators)
        if fact is None:
            return self._read_by_grammar(needs_stop=True)
        term, start, self.position = fact
        return Read(term, {}, [], start, self._lines)

    def _read_by_grammar(self, needs_stop: bool) -> Read | None:
        if _NOTHING_MORE.match(self.text, self.position):
            self.position = len(self.text)
            return None
        scan = scan_clause(self.text, self.position)
        self.position = scan.end
        if len(scan.tokens) == 1 and not scan.stopped and not scan.fault:
            return None
        try:
            return self._build(scan, needs_stop)
        except Fault as fault:
            raise self._locate(likely_cause(fault, scan.tokens), incomplete=not scan.stopped) from None

    def _build(self, scan: Scan, needs_stop: bool) -> Read:
        if scan.fault:
            raise scan.fault
        if needs_stop and not scan.stopped:
            raise Fault(
                "end_of_file", "expected a full stop before the end of the text", scan.tokens[-1].start_pos
            )
        builder = TermBuilder(self.operators, self.flags)
        term = builder.build(nest(scan.tokens))
        singletons = [name for name in builder.variables if name not in builder.repeated]
        read = Read(term, builder.variables, singletons, scan.tokens[0].start_pos, self._lines)
        read.has_dots = builder.has_dots
        return read

    def _locate(self, fault: Fault, incomplete: bool) -> PrologSyntaxError:
        line = self._lines.at(fault.offset)
        column = fault.offset - self.text.rfind("\n", 0, fault.offset)
        excerpt = make_excerpt(self.text, fault.offset)
        return PrologSyntaxError(fault.what, fault.message, self.file, line, column, excerpt, incomplete)

    def read_whole(self) -> Read:
        """The one term that is the rest of the text, with or without a full stop."""
        read = self._read_by_grammar(needs_stop=False)
        if read is None:
            raise self._locate(Fault("end_of_file", "expected a term", self.position), incomplete=True)
        if (extra := self._read_by_grammar(needs_stop=False)) is not None:
            fault = Fault("end_of_clause_expected", "expected nothing after the full stop", extra.offset)
            raise self._locate(fault, incomplete=False)
        return read


def parse_term(
    text: str,
    operators: OperatorTable | None = None,
    flags: Mapping[str, Value] | None = None,
    file: str = "<text>",
) -> Read:
    """The one term in `text`, whose final full stop is optional."""
    if goal := match_goal(text):
        term, occurrences = goal
        singletons = [var.name for var in occurrences if occurrences.count(var) == 1]
        return Read(term, {var.name: var for var in occurrences}, singletons, 0, _Lines(text))
    reader = Reader(text, operators or DEFAULT_OPERATORS, flags or {}, file)
    reader.position = 0  # in a term, unlike a file, `#!` starts no comment
    return reader.read_whole()
