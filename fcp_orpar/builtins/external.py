"""Shell commands and patterns, and the terminal."""

from __future__ import annotations

from fcp_orpar.builtins.arguments import as_text
from fcp_orpar.builtins.registry import Context, builtin
from fcp_orpar.engine.hosted import Effect, Result
from fcp_orpar.machine.heap.weighing import CHARACTER
from fcp_orpar.terms import Value
from fcp_orpar.terms.errors import domain_error


def as_command(term: Value) -> str:
    if "\0" in as_text(term):
        raise domain_error("shell_command", term)
    return as_text(term)


@builtin("shell", "+-", Effect.ORDERED)
def shell(context: Context, command: Value) -> Result:
    import subprocess

    text = as_command(command)
    context.streams.flush()
    return (subprocess.call(text, shell=True),)


@builtin("wildcard_match", "++")
def wildcard_match(context: Context, pattern: Value, text: Value) -> Result:
    from fnmatch import fnmatchcase

    pending = [as_text(pattern)]
    while pending:
        front, brace, rest = (whole := pending.pop()).partition("{")
        context.spend(CHARACTER * len(whole) * (1 + len(as_text(text))))
        choices, closed, back = rest.partition("}")
        if brace and closed:
            pending += [front + choice + back for choice in choices.split(",")]
        elif fnmatchcase(as_text(text), whole):
            return True
    return False


@builtin("tty_size", "--", Effect.ORDERED)
def tty_size(context: Context) -> Result:
    from shutil import get_terminal_size

    size = get_terminal_size()
    return size.lines, size.columns
