"""writef/1,2 and swritef/2,3, the formatted output of Edinburgh Prolog."""

from __future__ import annotations

import re

from fcp_orpar.builtins.arguments import any_text, as_integer, as_list
from fcp_orpar.builtins.registry import Context, builtin
from fcp_orpar.builtins.writing import STYLES
from fcp_orpar.engine.hosted import Effect, Result
from fcp_orpar.machine.heap.weighing import COPIED_CHARACTER
from fcp_orpar.terms import String, Value

_SPECIAL = re.compile(r"%([wdpsnrf])|%(\d{1,6})([lrcLRC])|\\([nlrt%\\])|\\(\d{1,3})", re.ASCII)
_ESCAPES = {"n": "\n", "l": "\n", "r": "\r", "t": "\t", "%": "%", "\\": "\\"}


def _expand(context: Context, template: Value, arguments: Value) -> str:
    unused = as_list(arguments)[::-1]

    def replace(found: re.Match[str]) -> str:
        letter, width, alignment, escape, code = found.groups()
        if escape or code:
            return _ESCAPES[escape] if escape else chr(int(code))
        if letter == "f":
            return ""
        if len(unused) < (2 if letter == "r" else 1):
            return found.group()
        argument = unused.pop()
        if letter in ("s", "n"):
            return any_text(argument if letter == "s" else [argument])
        text = STYLES["print" if letter == "p" else "write"](context, argument)
        if letter == "r":
            times = max(as_integer(unused.pop()), 0)
            context.spend(COPIED_CHARACTER * len(text) * times)
            return text * times
        context.spend(COPIED_CHARACTER * int(width or 0))
        if not width:
            return text
        room = max(int(width) - len(text), 0)
        before = {"l": 0, "r": room, "c": (room + 1) // 2}[alignment.lower()]
        return " " * before + text + " " * (room - before)

    return _SPECIAL.sub(replace, any_text(template))


@builtin("writef", "++", Effect.OUTPUT)
def writef(context: Context, template: Value, arguments: Value) -> Result:
    context.streams.output().write(_expand(context, template, arguments))
    return True


@builtin("swritef", "-++")
def swritef(context: Context, template: Value, arguments: Value) -> Result:
    return (String(_expand(context, template, arguments)),)
