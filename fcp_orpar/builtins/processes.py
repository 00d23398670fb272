"""library(process): starting programs, with pipes to them."""

from __future__ import annotations

import os
from typing import TYPE_CHECKING, Any

from fcp_orpar.builtins.arguments import any_text, as_integer, as_list, as_options, is_compound, mismatch
from fcp_orpar.builtins.files import as_path, file_errors
from fcp_orpar.builtins.opening import check_setting
from fcp_orpar.builtins.registry import Context, builtin
from fcp_orpar.engine.hosted import Effect, Result
from fcp_orpar.engine.streams.processes import pipe_stream
from fcp_orpar.terms import Term, Value, Var
from fcp_orpar.terms.errors import domain_error, error, existence_error

if TYPE_CHECKING:
    from subprocess import Popen

_ENDS = ("stdin", "stdout", "stderr")
_children: dict[int, Popen[bytes]] = {}  # that have not been waited for; they belong to the process


def _argument(term: Value) -> str:
    text = as_path(term.args[0]) if is_compound(term, "file", 1) else any_text(term)
    if "\0" in text:
        raise domain_error("process_argument", term)
    return text


def _is_pipe(end: Value) -> bool:
    return is_compound(end, "pipe", 1) or is_compound(end, "pipe", 2)


def _settings(options: dict[str, Value]) -> dict[str, Any]:
    """The keywords of `Popen`."""
    from subprocess import DEVNULL, PIPE, STDOUT

    settings: dict[str, Any] = {"cwd": as_path(options["cwd"]) if "cwd" in options else None}
    for name in _ENDS:
        end = options.get(name, "std")
        if not _is_pipe(end) and end not in ("std", "null"):
            raise domain_error("process_stream", end)
        settings[name] = PIPE if _is_pipe(end) else DEVNULL if end == "null" else None
    if settings["stderr"] == PIPE and options["stderr"] == options.get("stdout"):
        settings["stderr"] = STDOUT
    if "env" in options or "environment" in options:
        added = as_options(options.get("env", options.get("environment")))
        inherited = {} if "env" in options else os.environ
        settings["env"] = {**inherited, **{name: _argument(value) for name, value in added.items()}}
    return settings


def _status(code: int) -> Term:
    return Term("exit", code) if code >= 0 else Term("killed", -code)


@builtin("process_create", "++?", Effect.ORDERED)
def process_create(context: Context, program: Value, arguments: Value, option_list: Value) -> Result:
    """Without a pipe or process/1, it waits."""
    from shutil import which
    from subprocess import Popen

    options, streams = as_options(option_list), context.streams
    path = (
        which(as_path(program.args[0]))
        if is_compound(program, "path", 1)
        else os.path.abspath(as_path(program))
    )
    if path is None:
        raise existence_error("source_sink", program)
    ends = {name: options[name] for name in _ENDS if _is_pipe(options.get(name))}
    encodings = {name: as_options((*end.args, [])[1]).get("encoding", "utf8") for name, end in ends.items()}
    for encoding in encodings.values():
        check_setting("encoding", encoding)
    command, settings = [path, *map(_argument, as_list(arguments))], _settings(options)
    streams.flush()
    with file_errors("execute", "source_sink", program):
        child = Popen(command, **settings)
    outputs = {"process": Term("process", child.pid)}
    for name, end in ends.items():
        if pipe := getattr(child, name):
            stream = streams.add(pipe_stream(pipe, name != "stdin", encodings[name], streams.flush_standard))
            outputs[name] = Term(name, Term("pipe", stream.handle, *end.args[1:]))
    if "process" in options or ends:
        _children[child.pid] = child
    elif child.wait():
        raise error(Term("process_error", path, _status(child.returncode)))
    return ([outputs.get(each.name, each) if type(each) is Term else each for each in option_list],)


def _child(number: Value) -> Popen[bytes]:
    if as_integer(number) not in _children:
        raise existence_error("process", number)
    return _children[number]


@builtin("process_wait", "+-+", Effect.ORDERED)
def process_wait(context: Context, number: Value, options: Value = None) -> Result:
    from subprocess import TimeoutExpired

    seconds = as_options(options or []).get("timeout", "infinite")
    if seconds != "infinite" and type(seconds) not in (int, float):
        raise mismatch("float", seconds)
    try:
        code = _child(number).wait(None if seconds == "infinite" else seconds)
    except TimeoutExpired:
        return ("timeout",)
    del _children[number]
    return (_status(code),)


@builtin("process_kill", "++", Effect.ORDERED)
def process_kill(context: Context, number: Value, name: Value = "term") -> Result:
    """Only a process that process_create/3 started."""
    from signal import Signals

    known = {each.name[3:].lower(): each for each in Signals} | {each.value: each for each in Signals}
    if type(name) is Var or type(name) is list or name not in known:
        raise mismatch("signal", name)
    _child(number).send_signal(known[name])
    return True


builtin("process_wait", "+-", Effect.ORDERED)(process_wait)
builtin("process_kill", "+", Effect.ORDERED)(process_kill)
builtin("process_id", "-", Effect.ORDERED)(lambda context: (os.getpid(),))
