"""Streams to and from other processes."""

from __future__ import annotations

from collections.abc import Callable
from typing import BinaryIO, cast

from fcp_orpar.engine.streams.input import Input
from fcp_orpar.engine.streams.output import FileOutput
from fcp_orpar.engine.streams.stream import Stream


def pipe_stream(pipe: object, reads: bool, encoding: str, flush: Callable[[], None]) -> Stream:
    """`flush` is called before each wait for input."""
    file = cast(BinaryIO, pipe)
    return Input(file, "", None, encoding, flush) if reads else FileOutput(file, "write", None, encoding)


def open_command(command: str, reads: bool, encoding: str, flush: Callable[[], None]) -> Stream:
    """The output or the input of a shell command, which closing the stream waits for."""
    from subprocess import PIPE, Popen

    child = Popen(command, shell=True, stdin=None if reads else PIPE, stdout=PIPE if reads else None)
    stream = pipe_stream(child.stdout or child.stdin, reads, encoding, flush)
    stream.after_closing = child.wait
    return stream
