"""library(ansi_term) and library(portray_text)."""

from __future__ import annotations

import re

from fcp_orpar.builtins.arguments import as_atom, as_boolean, as_integer, as_text, is_compound, mismatch
from fcp_orpar.builtins.formatting import format_current, formatted
from fcp_orpar.builtins.registry import Context, builtin
from fcp_orpar.engine.flags import PORTRAY_TEXT
from fcp_orpar.engine.hosted import Effect, Result
from fcp_orpar.terms import Term, Value, Var
from fcp_orpar.terms.errors import domain_error, instantiation_error
from fcp_orpar.terms.writer import format_term

_COLOURS = {"black": 0, "red": 1, "green": 2, "yellow": 3, "blue": 4, "magenta": 5, "cyan": 6, "white": 7}
_COLOURS |= {"default": 9}
_BASES = {"fg": 30, "bg": 40, "hfg": 90, "hbg": 100}
_CODES = {
    **{"reset": "0", "bold": "1", "faint": "2", "italic": "3", "underline": "4", "blink(slow)": "5"},
    **{"blink(rapid)": "6", "negative": "7", "conceal": "8", "crossed_out": "9", "font(primary)": "10"},
    **{"fraktur": "20", "underline(double)": "21", "intensity(normal)": "22", "-underline": "24"},
    **{"-blink": "25", "-negative": "27", "-conceal": "28", "-crossed_out": "29", "framed": "51"},
    **{"encircled": "52", "overlined": "53", "-overlined": "55"},
    **{"error": "1;31", "warning": "31", "comment": "32", "code": "34"},
    **{f"font({number})": str(10 + number) for number in range(1, 9)},
}
_TEXT_SETTINGS = ("enabled", "min_length", "ellipsis")


def _colour(name: str, parts: list[Value]) -> list[int] | None:
    extended = 48 if name.startswith("bg") else 38
    first = parts[0]
    if name in ("fg8", "bg8"):
        is_bright = is_compound(first, "h", 1)
        first = first.args[0] if is_bright else first
        number = _COLOURS.get(first) if type(first) is str else first
        return [extended, 5, number + 8 * is_bright] if type(number) is int and 0 <= number < 256 else None
    if type(first) is str and first in _COLOURS and name in _BASES:
        return [_BASES[name] + _COLOURS[first]]
    if isinstance(first, str) and re.fullmatch("#[0-9a-fA-F]{6}", first):
        parts = list(bytes.fromhex(first[1:]))
    is_rgb = len(parts) == 3 and all(type(part) is int and 0 <= part < 256 for part in parts)
    return [extended, 2, *parts] if is_rgb and name in ("fg", "bg") else None


def _code(attribute: Value) -> str:
    if type(attribute) is Var:
        raise instantiation_error()
    if (
        type(attribute) is Term
        and attribute.args
        and (codes := _colour(attribute.name, list(attribute.args)))
    ):
        return ";".join(map(str, codes))
    if (code := _CODES.get(format_term(attribute))) is None:
        raise domain_error("sgr_code", attribute)
    return code


def _has_colours(context: Context, stream: Value) -> bool:
    return context.flags["color_term"] == "true" and context.streams.output(stream).is_terminal


@builtin("ansi_format", "+++", Effect.OUTPUT)
def ansi_format(context: Context, style: Value, template: Value, arguments: Value) -> Result:
    if not _has_colours(context, None):
        return format_current(context, template, arguments)
    codes = ";".join(map(_code, style if type(style) is list else [style]))
    if (text := formatted(context, template, arguments)) is None:
        return False
    output = context.streams.output()
    output.write_unseen(f"\x1b[{codes}m")
    output.write(text)
    output.write_unseen("\x1b[0m")
    return True


@builtin("ansi_hyperlink", "+++", Effect.OUTPUT)
def ansi_hyperlink(context: Context, stream: Value, address: Value, label: Value = None) -> Result:
    """Only the label, as on a terminal without links."""
    context.streams.output(stream).write(format_term(address) if label is None else as_text(label))
    return True


builtin("ansi_hyperlink", "++", Effect.OUTPUT)(ansi_hyperlink)


@builtin("set_portray_text", "+?+", Effect.SETTING)
def exchange_text_setting(context: Context, key: Value, old: Value, new: Value) -> Result:
    if as_atom(key) not in _TEXT_SETTINGS:
        raise domain_error("portray_text_setting", key)
    settings, place = list(context.flags[PORTRAY_TEXT]), _TEXT_SETTINGS.index(key)
    previous = settings[place]
    if new is not old:
        if key != "enabled" and as_integer(new) < 0:
            raise mismatch("nonneg", new)
        settings[place] = ("true" if as_boolean(new) else "false") if key == "enabled" else new
        context.flags[PORTRAY_TEXT] = settings
    return (previous,)


@builtin("set_portray_text", "++", Effect.SETTING)
def set_portray_text(context: Context, key: Value, value: Value) -> Result:
    return bool(exchange_text_setting(context, key, Var(), value))


@builtin("portray_text", "+", Effect.SETTING)
def portray_text(context: Context, enabled: Value) -> Result:
    return set_portray_text(context, "enabled", enabled)
