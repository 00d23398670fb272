"""Reading characters, bytes and lines."""

from __future__ import annotations

import re
from collections.abc import Callable

from fcp_orpar.builtins.arguments import any_text, as_character, as_integer, codes, on_input
from fcp_orpar.builtins.registry import Context, builtin
from fcp_orpar.engine.hosted import Effect, Result
from fcp_orpar.engine.streams import Input
from fcp_orpar.terms import String, Value, Var
from fcp_orpar.terms.errors import domain_error, permission_error

_NEWLINE = re.compile("\n")


def _one_at_a_time(unit: str, convert: Callable[[str], Value], end: Value) -> None:
    def peek(context: Context, stream: Input) -> Result:
        if unit == "byte" and not stream.holds_bytes:
            raise permission_error("input", "text_stream", stream.handle)
        char = stream.peek()
        return (convert(char) if char else end,)

    def get(context: Context, stream: Input) -> Result:
        if unit == "byte" and not stream.holds_bytes:
            raise permission_error("input", "text_stream", stream.handle)
        char = stream.read(1)
        if not char:
            stream.reach_end()
        return (convert(char) if char else end,)

    on_input(f"peek_{unit}", "-")(peek)
    on_input(f"get_{unit}", "-")(get)
    if unit == "code":
        on_input("get0", "-")(get)


_one_at_a_time("char", str, "end_of_file")
_one_at_a_time("code", ord, -1)
_one_at_a_time("byte", ord, -1)


@on_input("get", "-")
def get_visible(context: Context, stream: Input) -> Result:
    while (char := stream.read(1)) and char <= " ":
        pass
    return (ord(char) if char else -1,)


@on_input("skip", "+")
def skip(context: Context, stream: Input, char: Value) -> Result:
    stream.read_until(re.compile(re.escape(as_character(char))))
    return True


@on_input("at_end_of_stream", "")
def at_end_of_stream(context: Context, stream: Input) -> Result:
    return not stream.peek()


def _length(term: Value) -> int:
    if as_integer(term) < 0:
        raise domain_error("not_less_than_zero", term)
    return int(term)


@builtin("peek_string", "++-", Effect.ORDERED)
def peek_string(context: Context, stream: Value, length: Value) -> Result:
    return (String(context.streams.input(stream).peek(_length(length))),)


@builtin("$pending_text", "++-", Effect.ORDERED)
def pending_text(context: Context, designator: Value, most: int) -> Result:
    """What has arrived, after waiting for one character; "" at the end."""
    stream = context.streams.input(designator)
    stream.peek()
    return (String(stream.read(len(stream.ahead(most)))),)


@builtin("$is_short_input", "++", Effect.ORDERED)
def is_short_input(context: Context, designator: Value, most: int) -> Result:
    stream = context.streams.input(designator)
    return stream.before_waiting is None and len(stream.peek(most)) < most


@builtin("read_string", "+?-", Effect.ORDERED)
def read_counted(context: Context, stream: Value, length: Value) -> Result:
    source = context.streams.input(stream)
    if type(length) is not Var:
        return length, String(source.read(_length(length)))
    text, _ = source.read_until(None)
    return len(text), String(text)


@builtin("read_string", "+++--", Effect.ORDERED)
def read_field(context: Context, stream: Value, separators: Value, padding: Value) -> Result:
    source, stops, pad = context.streams.input(stream), any_text(separators), any_text(padding)
    while (char := source.peek()) and char in pad:
        source.read(1)
    text, stop = source.read_until(re.compile(f"[{re.escape(stops)}]") if stops else None)
    return ord(stop) if stop else -1, String(text.rstrip(pad))


@builtin("read_line_to_string", "+-", Effect.ORDERED)
def read_line_to_string(context: Context, stream: Value) -> Result:
    line, newline = context.streams.input(stream).read_until(_NEWLINE)
    line = line.strip("\r")
    return (String(line) if line or newline else "end_of_file",)


@builtin("read_line_to_codes", "+-", Effect.ORDERED)
def read_line_to_codes(context: Context, stream: Value) -> Result:
    line, newline = context.streams.input(stream).read_until(_NEWLINE)
    if newline:
        return (codes(line.removesuffix("\r")),)
    return (codes(line) if line else "end_of_file",)
