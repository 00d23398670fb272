"""format/1,2,3."""

from __future__ import annotations

import math
import re
from collections.abc import Callable
from functools import lru_cache

from fcp_orpar.builtins.arguments import any_text, as_text, atomic_text, filled, is_code, is_sink, serving
from fcp_orpar.builtins.columns import Columns
from fcp_orpar.builtins.registry import Context, builtin
from fcp_orpar.builtins.writing import MAX_REPEAT, STYLES, captured, number_of, text_with_options
from fcp_orpar.engine.evaluation import FUNCTIONS
from fcp_orpar.engine.hosted import Effect, Result
from fcp_orpar.engine.streams import Output
from fcp_orpar.machine.heap.weighing import COPIED_CHARACTER
from fcp_orpar.terms import String, Term, Value, Var
from fcp_orpar.terms.cycles import spread
from fcp_orpar.terms.errors import (
    PrologError,
    domain_error,
    error,
    existence_error,
    resource_error,
    type_error,
)

_DIRECTIVE = re.compile(r"~(\d+|\*|`.)?:?(.?)", re.DOTALL | re.ASCII)
_STYLE_OF = {"w": "write", "q": "writeq", "p": "print", "k": "write_canonical"}
_DIGITS = "0123456789abcdefghijklmnopqrstuvwxyz"


class _GoalFailed(Exception):
    """The goal of a `~@` failed, and so does the call."""


@lru_cache(maxsize=512)
def _parse(template: str) -> tuple[list[tuple[str, str | None, str]], str]:
    """The (text before, numeric argument, letter) of each directive, and the text after the last."""
    parts = _DIRECTIVE.split(template)
    return list(zip(parts[0::3], parts[1::3], parts[2::3], strict=False)), parts[-1]


def _complaint(message: str) -> PrologError:
    return error(Term("format", message))


def _wrong_type(letter: str, argument: Value) -> PrologError:
    return error(Term("format_argument_type", letter, argument))


def _grouped(digits: str, size: int, separator: str) -> str:
    first = len(digits) % size or size
    return separator.join(
        [digits[:first], *(digits[at : at + size] for at in range(first, len(digits), size))]
    )


def _in_radix(number: int, radix: int) -> str:
    if not 2 <= radix <= len(_DIGITS):
        raise domain_error("radix", radix)
    digits: list[str] = []
    while number or not digits:
        number, digit = divmod(number, radix)
        digits.append(_DIGITS[digit])
    return "".join(reversed(digits))


def _integer(letter: str, count: int | None, number: int) -> str:
    """The digits of a number that is not negative."""
    if letter in "rR":
        digits = _in_radix(number, 8 if count is None else count)
        return digits.upper() if letter == "R" else digits
    digits = atomic_text(number)
    if letter == "I":
        return _grouped(digits, count or 3, "_")
    fraction = ""
    if count:
        digits = digits.rjust(count + 1, "0")
        digits, fraction = digits[:-count], "." + digits[-count:]
    return (_grouped(digits, 3, ",") if letter == "D" else digits) + fraction


def _float(letter: str, count: int | None, number: int | float) -> str:
    places = 6 if count is None else count
    if type(number) is int and letter == "f":
        return atomic_text(number) + ("." + "0" * places if places else "")
    if type(number) is float and not math.isfinite(number):
        return str(number)
    return format(FUNCTIONS["float", 1](number), f".{places}{letter}")


class _Formatter:
    def __init__(self, context: Context, arguments: Value, start: Callable[[], int]) -> None:
        self.context = context
        self.columns = Columns(start)
        arguments = spread(arguments)
        self._unused = arguments[::-1] if type(arguments) is list else [arguments]

    def run(self, template: Value) -> None:
        directives, rest = _parse(as_text(template))
        for before, numeral, letter in directives:
            self.columns.write(before)
            count = None if numeral is None else self._count(numeral)
            if count and letter != "t":  # whose argument is a character
                self.context.spend(COPIED_CHARACTER * count)
            if not self._lay_out(letter, count):
                self.columns.write(self._convert(letter, count))
        self.columns.write(rest)
        if self._unused:
            raise _complaint("too many arguments")

    def _next(self) -> Value:
        if not self._unused:
            raise _complaint("not enough arguments")
        return self._unused.pop()

    def _count(self, numeral: str) -> int:
        count = (
            self._next() if numeral == "*" else ord(numeral[1]) if numeral[0] == "`" else int(numeral[:20])
        )
        if type(count) is not int or count < 0:
            raise _complaint("no or negative integer for `*' argument")
        if count > MAX_REPEAT:
            raise resource_error("memory")
        return count

    def _lay_out(self, letter: str, count: int | None) -> bool:
        """Obey a directive that takes no argument, if this is one."""
        match letter:
            case "n":
                self.columns.write("\n" * (1 if count is None else count))
            case "N":
                self.columns.write("\n" if self.columns.column else "")
            case "~":
                self.columns.write("~")
            case "t":
                self.columns.fill_here(chr(count) if count is not None and is_code(count) else " ")
            case "|":
                self.columns.stop_at(count)
            case "+":
                self.columns.stop_after(8 if count is None else count)
            case _:
                return False
        return True

    def _convert(self, letter: str, count: int | None) -> str:
        match letter:
            case "w" | "q" | "p" | "k":
                return STYLES[_STYLE_OF[letter]](self.context, self._next())
            case "W":
                return text_with_options(self.context, self._next(), self._next())
            case "a" | "s" | "c":
                return self._text(letter, count, self._next())
            case "d" | "D" | "I" | "r" | "R":
                number = number_of(self.context, argument := self._next())
                if type(number) is not int:
                    raise _wrong_type(letter, argument)
                return "-" * (number < 0) + _integer(letter, count, abs(number))
            case "e" | "f" | "g" | "E" | "G":
                return _float(letter, count, number_of(self.context, self._next()))
            case "i":
                self._next()
                return ""
            case "@":
                text = captured(self.context, self._next())
                if text is None:
                    raise _GoalFailed
                return text
        return self._own_directive(letter or "\0", count)

    def _own_directive(self, letter: str, count: int | None) -> str:
        """One that the program has defined with format_predicate/2."""
        found = self.context.once(Term("$format_directive", letter, Var(), Var()))
        if found is None:
            raise existence_error("format_character", letter)
        _, closure, taken = found.args
        arguments = ["default" if count is None else count, *(self._next() for _ in range(taken))]
        return captured(self.context, Term("call", closure, *arguments)) or ""

    def _text(self, letter: str, count: int | None, argument: Value) -> str:
        if letter == "c" and is_code(argument):
            return chr(argument) * (1 if count is None else count)
        if letter == "a" and type(argument) in (str, String, int, float):
            return atomic_text(argument)
        if letter == "s" and type(argument) in (str, String, list):
            try:
                return any_text(argument)[:count]
            except PrologError:
                pass
        raise _wrong_type(letter, argument)


def formatted(context: Context, template: Value, arguments: Value) -> str | None:
    """The text of a format that starts in column 0, or None if it fails."""
    formatter = _Formatter(context, arguments, lambda: 0)
    try:
        formatter.run(template)
    except _GoalFailed:
        return None
    return formatter.columns.text()


def _format_to(context: Context, output: Output, template: Value, arguments: Value) -> bool:
    # Nothing is written until the end, because a call that raises NeedsDriver is repeated from the start.
    formatter = _Formatter(context, arguments, lambda: output.column)
    try:
        formatter.run(template)
    except _GoalFailed:
        output.write(formatter.columns.settled_text())
        return False
    except PrologError:
        output.write(formatter.columns.settled_text())
        raise
    output.write(formatter.columns.text())
    return True


@builtin("format", "+", Effect.OUTPUT)
def format_plain(context: Context, template: Value) -> Result:
    return _format_to(context, context.streams.output(), template, [])


@builtin("format", "++", Effect.OUTPUT)
def format_current(context: Context, template: Value, arguments: Value) -> Result:
    return _format_to(context, context.streams.output(), template, arguments)


@builtin("$format_stream", "+++", Effect.OUTPUT)
@serving("format", 3)
def format_stream(context: Context, stream: Value, template: Value, arguments: Value) -> Result:
    return _format_to(context, context.streams.output(stream), template, arguments)


@builtin("$format_sink", "?++")
@serving("format", 3)
def format_sink(context: Context, sink: Value, template: Value, arguments: Value) -> Result:
    if not is_sink(sink):
        raise type_error("output", sink)
    text = formatted(context, template, arguments)
    return text is not None and (filled(sink, text),)
