"""Asking about streams, and changing their settings and positions."""

from __future__ import annotations

import os

from fcp_orpar.builtins.arguments import as_atom, as_boolean, as_integer, is_compound, mismatch, serving
from fcp_orpar.builtins.opening import check_setting
from fcp_orpar.builtins.registry import Context, builtin
from fcp_orpar.engine.hosted import Effect, Result
from fcp_orpar.engine.streams import Input, Stream, Streams
from fcp_orpar.engine.streams.output import FileOutput
from fcp_orpar.engine.streams.stream import CODECS, Position
from fcp_orpar.terms import Term, Value, Var
from fcp_orpar.terms.errors import domain_error, permission_error

# Accepted by set_stream/2, and of no consequence for what is read or written.
_ADVISORY = ("buffer", "buffer_size", "close_on_abort", "close_on_exec", "record_position")


def _can_seek(stream: Stream) -> bool:
    if isinstance(stream, Input):
        return stream.before_waiting is None and (stream.source is None or stream.source.seekable())
    return isinstance(stream, FileOutput) and stream.file.seekable()


def _properties(streams: Streams, stream: Stream) -> list[Value]:
    found: list[Value] = [] if stream.file_name is None else [Term("file_name", stream.file_name)]
    found += [Term("mode", stream.mode), "input" if isinstance(stream, Input) else "output"]
    found += [Term("alias", alias) for alias in streams.aliases(stream)]
    found.append(Term("position", stream.position.as_term()))
    if isinstance(stream, Input):
        # Looking ahead on a terminal would wait for the user.
        ended = stream.before_waiting is None and not stream.peek()
        found.append(Term("end_of_stream", "at" if ended else "not"))
    return [
        *found,
        Term("eof_action", stream.eof_action),
        Term("reposition", "true" if _can_seek(stream) else "false"),
        Term("type", "binary" if stream.binary else "text"),
        Term("encoding", stream.encoding),
        *[Term("tty", "true")] * stream.is_terminal,
    ]


def _may_match(found: Value, wanted: Value) -> bool:
    if type(wanted) is Term and type(found) is Term:
        return found.name == wanted.name and (str not in map(type, wanted.args) or found == wanted)
    return type(wanted) is Var or bool(found == wanted)


@builtin("$stream_properties", "++-", Effect.ORDERED)
@serving("stream_property", 2)
def stream_properties(context: Context, designator: Value, wanted: Value) -> Result:
    """Stream-Property pairs, narrowed so that a question with one answer leaves no choice point."""
    streams, unbound = context.streams, type(designator) is Var
    pairs = [
        Term("-", stream.handle if unbound else designator, found)
        for stream in (streams.all() if unbound else [streams.find(designator)])
        for found in _properties(streams, stream)
        if _may_match(found, wanted)
    ]
    return (pairs,)


@builtin("is_stream", "+", Effect.ORDERED)
def is_stream(context: Context, term: Value) -> Result:
    return type(term) is str and context.streams.named(term) is not None


@builtin("set_stream", "++", Effect.ORDERED)
def set_stream(context: Context, designator: Value, setting: Value) -> Result:
    stream = context.streams.find(designator)
    if type(setting) is not Term or len(setting.args) != 1:
        raise mismatch("stream_property", setting)
    value = setting.args[0]
    check_setting(setting.name, value)
    match setting.name:
        case "alias":
            context.streams.set_alias(value, stream)
        case "encoding":
            stream.set_encoding(value)
        case "type":
            stream.binary = value == "binary"
            stream.set_encoding("octet" if stream.binary else "utf8")
        case "eof_action":
            stream.eof_action = value
        case "tty":
            stream.declared_terminal = as_boolean(value)
        case "file_name":
            stream.file_name = as_atom(value)
        case "line_position":
            stream.position.column = as_integer(value)
        case name if name not in _ADVISORY and setting != Term("newline", "posix"):
            raise domain_error("stream_property", setting)
    return True


def _counter(name: str, field: str) -> None:
    @builtin(name, "+-", Effect.ORDERED)
    def count(context: Context, stream: Value) -> Result:
        return (getattr(context.streams.find(stream).position, field),)


_counter("line_count", "line")
_counter("line_position", "column")
_counter("character_count", "characters")
_counter("byte_count", "bytes")


@builtin("set_stream_position", "++", Effect.ORDERED)
def set_stream_position(context: Context, designator: Value, position: Value) -> Result:
    stream = context.streams.find(designator)
    if not is_compound(position, "$stream_position", 4) or min(map(as_integer, position.args)) < 0:
        raise domain_error("stream_position", position)
    if not isinstance(stream, Input | FileOutput) or not _can_seek(stream):
        raise permission_error("reposition", "stream", designator)
    stream.seek(Position(*position.args))
    return True


def _size(stream: Input | FileOutput) -> int:
    if isinstance(stream, FileOutput):
        stream.flush()
        return os.fstat(stream.file.fileno()).st_size
    return len(stream.text) if stream.source is None else os.fstat(stream.source.fileno()).st_size


@builtin("seek", "+++-", Effect.ORDERED)
def seek(context: Context, designator: Value, offset: Value, method: Value) -> Result:
    """Offsets count bytes in a file, and characters in a string."""
    stream = context.streams.find(designator)
    if as_atom(method) not in ("bof", "current", "eof"):
        raise domain_error("seek_method", method)
    if not isinstance(stream, Input | FileOutput) or not _can_seek(stream):
        raise permission_error("reposition", "stream", designator)
    if isinstance(stream, Input) and stream.source is None:
        here = stream.cursor
    else:
        here = stream.file.tell() if isinstance(stream, FileOutput) else stream.position.bytes
    place = as_integer(offset) + (0 if method == "bof" else here if method == "current" else _size(stream))
    if not 0 <= place < 1 << 62:
        raise domain_error("position", offset)
    if place != here:
        stream.seek(Position(place, stream.position.line if place else 1, 0, place))
    return (place,)


@builtin("$place_before", "++-", Effect.ORDERED)
def place_before(context: Context, designator: Value, count: int) -> Result:
    """Where an input was so many characters ago. Fails if that text cannot be had again."""
    stream = context.streams.input(designator)
    offset, name = stream.position.characters - count, stream.file_name
    if stream.source is not None and (name is None or not os.path.isfile(name)):
        return False
    text = stream.text[:offset]
    if stream.source is not None and name is not None:
        with open(name, encoding=CODECS[stream.encoding], errors="replace", newline="") as file:
            text = file.read(offset + 1).removeprefix("\ufeff")[:offset]
    line, column = text.count("\n") + 1, len(text) - text.rfind("\n") - 1
    return (Term("file" if name else "stream", name or stream.handle, line, column, offset),)


@builtin("prompt", "?+", Effect.ORDERED)
def prompt(context: Context, old: Value, new: Value) -> Result:
    previous = context.streams.prompt
    if new is not old:
        context.streams.prompt = as_atom(new)
    return (previous,)
