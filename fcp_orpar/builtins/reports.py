"""print_message/2 and print_message_lines/3."""

from __future__ import annotations

from fcp_orpar.builtins.arguments import as_list, is_compound
from fcp_orpar.builtins.formatting import formatted
from fcp_orpar.builtins.registry import Context, builtin
from fcp_orpar.builtins.writing import STYLES
from fcp_orpar.engine.hosted import Effect, Result
from fcp_orpar.terms import String, Term, Value
from fcp_orpar.terms.messages import describe

_PREFIXES = {"error": "ERROR: ", "warning": "Warning: ", "help": ""}


def _prefix(kind: Value) -> str:
    return _PREFIXES.get(kind, "% ") if type(kind) is str else "% "


def _prefixed(prefix: str, text: str) -> str:
    return "".join(f"{prefix}{line}\n" for line in text.split("\n"))


@builtin("$message_text", "+-")
def message_text(context: Context, message: Value) -> Result:
    return (String(_text(context, message)),)


def _text(context: Context, message: Value) -> str:
    if is_compound(message, "format", 2):
        return formatted(context, *message.args) or ""
    if is_compound(message, "error", 2):
        return describe(message, context.operators)
    return f"Unknown message: {STYLES['writeq'](context, message)}"


@builtin("$print_message", "++", Effect.OUTPUT)
def print_message(context: Context, kind: Value, message: Value) -> Result:
    if kind == "silent" or (kind == "informational" and context.flags["verbose"] == "silent"):
        return True
    context.streams.output("user_error").write(_prefixed(_prefix(kind), _text(context, message)))
    return True


def _line_part(context: Context, part: Value) -> str:
    if part in ("nl", "flush", "at_same_line"):
        return "\n" if part == "nl" else ""
    if type(part) is Term and (part.name, len(part.args)) in (("-", 2), ("ansi", 3)):
        return formatted(context, *part.args[-2:]) or ""
    return formatted(context, part, []) or ""


@builtin("print_message_lines", "+++", Effect.OUTPUT)
def print_message_lines(context: Context, stream: Value, prefix: Value, lines: Value) -> Result:
    start = _prefix(prefix.args[0]) if is_compound(prefix, "kind", 1) else _line_part(context, prefix)
    text = "".join(_line_part(context, part) for part in as_list(lines))
    context.streams.output(stream).write(_prefixed(start, text))
    return True
