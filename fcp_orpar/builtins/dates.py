"""Time stamps and calendar dates."""

from __future__ import annotations

import math
import time

from fcp_orpar.builtins.arguments import as_integer, is_compound, mismatch
from fcp_orpar.builtins.registry import Context, builtin
from fcp_orpar.engine.hosted import Effect, Result
from fcp_orpar.terms import Term, Value, Var
from fcp_orpar.terms.errors import representation_error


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


def calendar_fields(when: Value) -> time.struct_time:
    """Of a time stamp in the local zone, or of a date in its own."""
    offset = when.args[6] if is_compound(when, "date", 9) else None
    seconds = _stamp(when) if type(when) is Term else _seconds(when)
    try:
        return time.gmtime(seconds - offset) if type(offset) is int else time.localtime(seconds)
    except (OverflowError, OSError, ValueError):
        raise representation_error("time") from None


def _stamp(date: Value) -> float:
    """A field out of its range carries over into the next."""
    import calendar

    if not (is_compound(date, "date", 9) or is_compound(date, "date", 3)):
        raise mismatch("date", date)
    given = (*date.args, 0, 0, 0, Var())
    year, month, day, hour, minute = (0 if type(field) is Var else as_integer(field) for field in given[:5])
    year, month = year + (month - 1) // 12, (month - 1) % 12 + 1
    second = 0.0 if type(given[5]) is Var else _seconds(given[5])
    try:
        if type(given[6]) is Var:
            return time.mktime((year, month, day, hour, minute, 0, 0, 0, -1)) + second
        return calendar.timegm((year, month, day, hour, minute, 0)) + second + as_integer(given[6])
    except (OverflowError, ValueError):
        raise representation_error("time") from None
