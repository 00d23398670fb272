"""Opening and closing streams, and choosing the current ones."""

from __future__ import annotations

import codecs
import os
from typing import BinaryIO, cast

from fcp_orpar.builtins.arguments import (
    as_atom,
    as_boolean,
    as_options,
    as_text,
    is_compound,
    is_sink,
    mismatch,
    serving,
)
from fcp_orpar.builtins.external import as_command
from fcp_orpar.builtins.files import as_path, file_errors
from fcp_orpar.builtins.registry import Context, builtin
from fcp_orpar.engine.hosted import Effect, Result
from fcp_orpar.engine.streams import Input, Stream, Streams
from fcp_orpar.engine.streams.output import Discard, FileOutput
from fcp_orpar.engine.streams.processes import open_command
from fcp_orpar.engine.streams.stream import CODECS
from fcp_orpar.terms import String, Term, Value, Var
from fcp_orpar.terms.errors import domain_error, error, permission_error

_MODES = {"read": "rb", "write": "wb", "append": "ab", "update": "r+b"}
_MARKS = {codecs.BOM_UTF8: "utf8", codecs.BOM_UTF16_LE: "utf16le", codecs.BOM_UTF16_BE: "utf16be"}
_CHOICES = {"type": ("text", "binary"), "eof_action": ("eof_code", "error", "reset")}


def check_setting(name: str, value: Value) -> None:
    if name in _CHOICES and as_atom(value) not in _CHOICES[name]:
        raise domain_error("stream_option", Term(name, value))
    if name == "encoding" and as_atom(value) not in CODECS:
        raise domain_error("encoding", value)
    if name == "alias":
        as_atom(value)


def _encoding_by_mark(file: BinaryIO) -> str | None:
    """Skip a byte order mark, and say what it announces."""
    start = file.read(3)
    mark = next((mark for mark in _MARKS if start.startswith(mark)), b"")
    file.seek(len(mark))
    return _MARKS.get(mark)


def _open_path(streams: Streams, name: Value, mode: str, encoding: str, marked: bool) -> Stream:
    path = as_path(name)
    access = "wb" if mode == "update" and not os.path.exists(path) else _MODES[mode]
    with file_errors("open", "source_sink", name):
        file = cast(BinaryIO, open(path, access))  # noqa: SIM115 - the stream owns the file
    if mode != "read":
        if marked and CODECS[encoding].startswith("utf"):
            file.write("\ufeff".encode(CODECS[encoding]))
        return FileOutput(file, mode, path, encoding)
    if not file.seekable():
        return Input(file, "", path, encoding, streams.flush_standard)
    stream = Input(file, "", path, (_encoding_by_mark(file) if marked else None) or encoding)
    stream.position.bytes = file.tell()
    return stream


def _open_file(streams: Streams, name: Value, mode: str, options: dict[str, Value]) -> Stream:
    binary = options.get("type") == "binary"
    encoding = options.get("encoding", "octet" if binary else "utf8")
    if is_compound(name, "pipe", 1):
        streams.flush()
        stream = open_command(as_command(name.args[0]), mode == "read", encoding, streams.flush_standard)
    else:
        marked = as_boolean(options["bom"]) if "bom" in options else mode == "read" and encoding != "octet"
        stream = _open_path(streams, name, mode, encoding, marked)
    stream.binary = binary
    stream.eof_action = options.get("eof_action", "eof_code")
    return stream


@builtin("open", "++?+", Effect.ORDERED)
def open_with_options(context: Context, name: Value, mode: Value, result: Value, options: Value) -> Result:
    settings = as_options(options)
    for setting, value in settings.items():
        check_setting(setting, value)
    if as_atom(mode) not in _MODES:
        raise domain_error("io_mode", mode)
    if type(result) is not Var:
        raise error(Term("uninstantiation_error", result))
    if "alias" in settings and context.streams.named(settings["alias"]):
        raise permission_error("open", "source_sink", Term("alias", settings["alias"]))
    stream = context.streams.add(_open_file(context.streams, name, mode, settings))
    if "alias" in settings:
        context.streams.set_alias(settings["alias"], stream)
    return (stream.handle,)


@builtin("open", "++?", Effect.ORDERED)
def open_plain(context: Context, name: Value, mode: Value, result: Value) -> Result:
    return open_with_options(context, name, mode, result, [])


@builtin("open_string", "+-", Effect.ORDERED)
def open_string(context: Context, text: Value) -> Result:
    return (context.streams.add(Input(None, as_text(text))).handle,)


@builtin("open_null_stream", "-", Effect.ORDERED)
def open_null_stream(context: Context) -> Result:
    return (context.streams.add(Discard()).handle,)


@builtin("close", "+", Effect.ORDERED)
def close(context: Context, stream: Value) -> Result:
    context.streams.remove(context.streams.find(stream))
    return True


@builtin("close", "++", Effect.ORDERED)
def close_with_options(context: Context, stream: Value, options: Value) -> Result:
    forced = as_boolean(as_options(options).get("force", "false"))
    return (forced and type(stream) is str and not context.streams.named(stream)) or close(context, stream)


def _designates(streams: Streams, designator: Value, stream: Stream) -> Result:
    return (stream.handle,) if type(designator) is Var else streams.find(designator) is stream


@builtin("current_input", "?", Effect.ORDERED)
def current_input(context: Context, stream: Value) -> Result:
    return _designates(context.streams, stream, context.streams.current_input)


@builtin("current_output", "?", Effect.ORDERED)
def current_output(context: Context, stream: Value) -> Result:
    current = context.streams.output(context.streams.current_output.handle)  # so that kernels hear its name
    return _designates(context.streams, stream, current)


@builtin("set_input", "+", Effect.ORDERED)
def set_input(context: Context, stream: Value) -> Result:
    context.streams.current_input = context.streams.input(stream)
    return True


@builtin("set_output", "+", Effect.ORDERED)
def set_output(context: Context, stream: Value) -> Result:
    context.streams.current_output = context.streams.output(stream)
    return True


def _edinburgh_stream(streams: Streams, name: Value, mode: str) -> Value:
    """The stream that see/1 or tell/1 means: an open one, one that has this file open, or a new one."""
    if type(name) is str and (name == "user" or streams.named(name)):
        return name
    for stream in () if is_compound(name, "pipe", 1) else streams.all():
        if stream.resumes is not None and stream.file_name == as_path(name) and stream.mode == mode:
            return stream.handle
    stream = streams.add(_open_file(streams, name, mode, {}))
    stream.resumes = (streams.current_input if mode == "read" else streams.current_output).handle
    return stream.handle


@builtin("see", "+", Effect.ORDERED)
def see(context: Context, name: Value) -> Result:
    return set_input(context, _edinburgh_stream(context.streams, name, "read"))


@builtin("tell", "+", Effect.ORDERED)
def tell(context: Context, name: Value) -> Result:
    return set_output(context, _edinburgh_stream(context.streams, name, "write"))


@builtin("append", "+", Effect.ORDERED)
def append(context: Context, name: Value) -> Result:
    return set_output(context, _edinburgh_stream(context.streams, name, "append"))


def _finish(streams: Streams, stream: Stream) -> str | None:
    """Close a stream, and give the one that was current before it if that is still open."""
    streams.remove(stream)
    return stream.resumes if stream.resumes and streams.named(stream.resumes) else None


@builtin("seen", "", Effect.ORDERED)
def seen(context: Context) -> Result:
    return set_input(context, _finish(context.streams, context.streams.current_input) or "user")


@builtin("told", "", Effect.ORDERED)
def told(context: Context) -> Result:
    return set_output(context, _finish(context.streams, context.streams.current_output) or "user")


@builtin("seeing", "-", Effect.ORDERED)
def seeing(context: Context) -> Result:
    stream = context.streams.current_input
    return ("user" if stream is context.streams.input("user") else stream.handle,)


@builtin("telling", "-", Effect.ORDERED)
def telling(context: Context) -> Result:
    stream = context.streams.current_output
    return ("user" if stream is context.streams.output("user") else stream.handle,)


@builtin("$begin_capture", "+", Effect.ORDERED)
@serving("with_output_to", 2)
def begin_capture(context: Context, sink: Value) -> Result:
    if not is_sink(sink):
        raise mismatch("output", sink)
    context.streams.begin_capture()
    return True


@builtin("$end_capture", "-", Effect.ORDERED)
def end_capture(context: Context) -> Result:
    return (String(context.streams.end_capture()),)
