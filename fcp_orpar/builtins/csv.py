"""The syntax of comma-separated values, for `library/csv.pl`. `machine.reading.csv` reads most records."""

from __future__ import annotations

import re
from collections.abc import Callable
from functools import lru_cache

from fcp_orpar.builtins.registry import Context, builtin
from fcp_orpar.engine.hosted import Effect, Result
from fcp_orpar.parser.literals import parse_number
from fcp_orpar.terms import Term, Value, Var
from fcp_orpar.terms.errors import PrologError

_CASES: dict[str, Callable[[str], str]] = {"preserve": str, "up": str.upper, "down": str.lower}
_QUOTED = r'"((?>(?:[^"]++|"")*))"'


class _Malformed(Exception):
    def __init__(self, what: str, offset: int) -> None:
        self.what, self.offset = what, offset


class _Syntax:
    """What `csv_options/2` has chosen."""

    def __init__(self, separator: str, strip: str, literal: str, convert: str, case: str) -> None:
        self._strips, self._has_quotes, self._converts = strip == "true", literal != "true", convert == "true"
        self._recase = _CASES[case]
        quoted = f'{_QUOTED}|(?!")' if self._has_quotes else "(?!)()|"
        separator = re.escape(separator)
        self._field = re.compile(rf"(?:{quoted}([^\r\n{separator}]*))(?:({separator})|\r\n?|\n|\Z)").match

    def _value(self, text: str) -> Value:
        if self._converts and text < ":" and (number := parse_number(text)) is not None:
            return number
        return self._recase(text)

    def record(self, text: str, start: int, keeps_returns: bool) -> tuple[list[Value], int]:
        """The fields of one record, and where the next starts."""
        fields = []
        while field := self._field(text, start):
            quoted, plain, more = field.groups()
            if quoted is None:
                fields.append(self._value(plain.strip(" \t") if self._strips else plain))
            else:
                quoted = quoted if keeps_returns else quoted.replace("\r\n", "\n")
                fields.append(self._value(quoted.replace('""', '"')))
            start = field.end()
            if not more:
                return fields, start
        if closed := re.compile(_QUOTED).match(text, start):
            raise _Malformed("csv_separator_expected_after_quote", closed.end())
        raise _Malformed("csv_quote_not_closed", start)


_syntax_of = lru_cache(maxsize=8)(_Syntax)


@builtin("$csv_record", "+++-", Effect.ORDERED)
def read_record(context: Context, designator: Value, settings: Term, keeps_returns: str) -> Result:
    """The fields of the next record, or `end_of_file`."""
    stream, syntax = context.streams.input(designator), _syntax_of(*settings.args[:5])
    while stream.peek():
        try:
            fields, end = syntax.record(stream.text, stream.cursor, keeps_returns == "true")
        except _Malformed as fault:
            if fault.what == "csv_quote_not_closed" and stream.fill():
                continue
            stream.cursor = fault.offset
            place = stream.place()
            stream.read_until(re.compile("\n"))
            raise PrologError(Term("error", Term("syntax_error", fault.what), place)) from None
        if end < len(stream.text) or stream.text[-1] == "\n" or not stream.fill():
            stream.cursor = end
            return (fields,)
    return ("end_of_file",)


@builtin("$csv_ragged", "+++", Effect.ORDERED)
def refuse_ragged(context: Context, designator: Value, expected: Value, found: int) -> Result:
    stream = context.streams.input(designator)
    where = f"line {stream.position.line - (stream.position.column == 0)}"
    context_term = Term("context", Var(), f"{where} of {stream.file_name}" if stream.file_name else where)
    raise PrologError(Term("error", Term("domain_error", Term("row_arity", expected), found), context_term))
