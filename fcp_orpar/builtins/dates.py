"""Time stamps and calendar dates."""

from __future__ import annotations

import math
import re
import time
from contextlib import suppress

from fcp_orpar.builtins.arguments import any_text, as_integer, as_text, filled, is_compound, mismatch
from fcp_orpar.builtins.registry import Context, builtin
from fcp_orpar.engine.hosted import Effect, Result
from fcp_orpar.terms import Term, Value, Var
from fcp_orpar.terms.errors import existence_error, representation_error


def _seconds(term: Value) -> float:
    if type(term) not in (int, float):
        raise mismatch("float", term)
    return float(term)


@builtin("stamp_date_time", "+-?", Effect.ORDERED)
def stamp_date_time(context: Context, stamp: Value, zone: Value) -> Result:
    """An offset counts seconds west of Greenwich."""
    zone = "local" if type(zone) is Var else zone
    try:
        whole = math.floor(_seconds(stamp))
        if zone == "local":
            fields = time.localtime(whole)
            rest = (-fields.tm_gmtoff, fields.tm_zone, "true" if fields.tm_isdst else "false")
        else:
            offset = 0 if zone == "UTC" else as_integer(zone)
            fields, rest = time.gmtime(whole - offset), (offset, "UTC" if zone == "UTC" else "-", "-")
    except (OverflowError, OSError, ValueError):
        raise representation_error("time") from None
    return Term("date", *fields[:5], fields.tm_sec + float(stamp - whole), *rest), zone


@builtin("date_time_stamp", "+-", Effect.ORDERED)
def date_time_stamp(context: Context, date: Value) -> Result:
    return (_stamp(date),)


def _days(year: int, month: int) -> int:
    """From 1970 to the start of a month of any year. The calendar repeats every 400 years."""
    from datetime import date

    cycles, rest = divmod(year - 2000, 400)
    return (date(2000 + rest, month, 1) - date(1970, 1, 1)).days + cycles * 146_097


def _stamp(date: Value) -> float:
    """A field out of its range carries over into the next."""
    if not (is_compound(date, "date", 9) or is_compound(date, "date", 3)):
        raise mismatch("date", date)
    given = (*date.args, 0, 0, 0, Var())
    year, month, day, hour, minute = (0 if type(field) is Var else as_integer(field) for field in given[:5])
    year, month = year + (month - 1) // 12, (month - 1) % 12 + 1
    second = 0.0 if type(given[5]) is Var else _seconds(given[5])
    try:
        if type(given[6]) is Var and given[7:8] != ("UTC",):
            return time.mktime((year, month, day, hour, minute, 0, 0, 0, -1)) + second
        west = 0 if type(given[6]) is Var else as_integer(given[6])
        return ((_days(year, month) + day - 1) * 24 + hour) * 3600 + minute * 60 + second + west
    except (OverflowError, ValueError):
        raise representation_error("time") from None


_DIRECTIVE = r"(?s)%(\d*)(:?)(.?)"
_PASSED_ON = "aAbBcCdDeFgGhHIjklmMnpPrRStTuUVwWxXyY%"


def _offset(seconds_east: int, colon: str) -> str:
    hours, minutes = divmod(abs(seconds_east) // 60, 60)
    return f"{'-' if seconds_east < 0 else '+'}{hours:02}{colon}{minutes:02}"


@builtin("format_time", "?++", Effect.ORDERED)
def format_time(
    context: Context, output: Value, template: Value, when: Value, locale: Value = None
) -> Result:
    """There is one locale, `posix`."""
    seconds = _stamp(when) if type(when) is Term else _seconds(when)
    west, zone = when.args[6:8] if is_compound(when, "date", 9) else (None, None)
    try:
        whole = math.floor(seconds)
        fields = time.gmtime(whole - west) if type(west) is int else time.localtime(whole)
    except (OverflowError, OSError, ValueError):
        raise representation_error("time") from None

    def field(directive: re.Match[str]) -> str:
        digits, colon, letter = directive.groups()
        match letter:
            case "f":
                return f"{seconds - whole:.{min(int(digits or 6), 99)}f}"[2:]
            case "s":
                return str(whole)
            case "z":
                return _offset(-west if type(west) is int else fields.tm_gmtoff, colon)
            case "Z":
                return zone if type(zone) is str and zone != "-" else time.localtime(whole).tm_zone
            case "+":
                return time.asctime(fields)
        if not letter or letter not in _PASSED_ON:
            raise existence_error("format", f"%{letter}")
        return time.strftime(f"%{letter}", fields)

    text = re.sub(_DIRECTIVE, field, as_text(template))
    if type(output) is Term:
        return (filled(output, text),)
    context.streams.output(output).write(text)
    return True


builtin("format_time", "?+++", Effect.ORDERED)(format_time)


def _iso_8601(text: str) -> float:
    from datetime import UTC, datetime, timedelta

    if ordinal := re.match(r"(\d{4})-?(\d{3})(?!\d)", text):
        day = datetime(int(ordinal[1]), 1, 1) + timedelta(int(ordinal[2]) - 1)
        text = day.date().isoformat() + text[ordinal.end() :]
    moment = datetime.fromisoformat(text + "-01" if re.fullmatch(r"\d{4}-\d\d", text) else text)
    return (moment if moment.tzinfo or ":" in text or "T" in text else moment.replace(tzinfo=UTC)).timestamp()


def _rfc_1123(text: str) -> float:
    from email.utils import parsedate_to_datetime

    return parsedate_to_datetime(text).timestamp()


@builtin("parse_time", "+?-", Effect.ORDERED)
def parse_time(context: Context, text: Value, style: Value) -> Result:
    for name, parse in (("iso_8601", _iso_8601), ("rfc_1123", _rfc_1123)):
        if type(style) is Var or style == name:
            with suppress(ValueError, OverflowError):
                return name, parse(any_text(text))
    return False


@builtin("parse_time", "+-", Effect.ORDERED)
def parse_any_time(context: Context, text: Value) -> Result:
    parsed = parse_time(context, text, Var())
    return type(parsed) is tuple and parsed[1:]
