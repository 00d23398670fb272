"""Python's single values as Prolog terms: numbers, text, dates, and the marks of a missing value.

NumPy and pandas are recognised without being imported.
"""

from __future__ import annotations

import numbers
import os
import sys
from enum import Enum
from typing import TYPE_CHECKING, Any

from fcp_orpar.terms.term import String, Term, Value

if TYPE_CHECKING:
    from datetime import datetime
    from decimal import Decimal

NONE = Term("@", "none")
_WHOLE_DAYS = ("Y", "M", "W", "D")  # NumPy's units
_ADVICE = "use str, int, float, list, Term or Var; dicts, sets, dates and None convert too"


def is_a(value: Any, module: str, name: str) -> bool:
    """A module that nobody has imported has no instances."""
    return isinstance(value, getattr(sys.modules.get(module), name, ()))


def _is_missing(value: Any) -> bool:
    pandas = sys.modules.get("pandas")
    return value is None or (pandas is not None and (value is pandas.NA or value is pandas.NaT))


def scalar(value: Any) -> Value:
    if _is_missing(value):
        return NONE
    if isinstance(value, bool) or is_a(value, "numpy", "bool_"):
        return "true" if value else "false"
    if isinstance(value, str):
        return String(value) if isinstance(value, String) else str.__str__(value)
    if is_a(value, "datetime", "timedelta") or is_a(value, "numpy", "timedelta64"):  # NumPy's is an integer
        raise TypeError(f"{value!r} is a duration, which Prolog lacks: give a number of seconds or days")
    if isinstance(value, numbers.Integral):
        return int(value)
    if isinstance(value, numbers.Real) and not isinstance(value, numbers.Rational):
        return float(value)
    if is_a(value, "datetime", "datetime"):
        return _moment(value, getattr(value, "nanosecond", 0) / 1e9)
    if is_a(value, "datetime", "date"):
        return Term("date", value.year, value.month, value.day)
    if is_a(value, "numpy", "datetime64"):
        return _numpy_moment(value)
    if is_a(value, "decimal", "Decimal"):
        return _number(value)
    if isinstance(value, Enum) and value.name is not None:
        return value.name
    if isinstance(value, os.PathLike):
        return os.fsdecode(value)
    raise TypeError(f"{value!r:.200} is not a Prolog term: {_ADVICE}")


def _moment(moment: datetime, finer: float) -> Term:
    """The offset is in seconds west of Greenwich. Without a zone it is 0, so that the term is ground."""
    west, zone, summer = 0, "-", "-"
    if (offset := moment.utcoffset()) is not None:
        west, name, saving = -round(offset.total_seconds()), moment.tzname() or "", moment.dst()
        zone = name if name.isalpha() else "-"
        summer = "-" if saving is None or zone == "UTC" else "true" if saving else "false"
    seconds = (moment.second * 1_000_000 + moment.microsecond) / 1e6 + finer
    day = (moment.year, moment.month, moment.day)
    return Term("date", *day, moment.hour, moment.minute, seconds, west, zone, summer)


def _numpy_moment(value: Any) -> Value:
    numpy = sys.modules["numpy"]
    if numpy.isnat(value):
        return NONE
    is_day = numpy.datetime_data(value.dtype)[0] in _WHOLE_DAYS
    coarse = value.astype("datetime64[D]" if is_day else "datetime64[us]")
    if type(moment := coarse.item()) is int:
        raise ValueError(f"{value!r} is outside the years 1 to 9999")
    return scalar(moment) if is_day else _moment(moment, float((value - coarse) / numpy.timedelta64(1, "s")))


def _number(value: Decimal) -> int | float:
    """An integer if it is written as one, and else the float that is written with the same digits."""
    exponent, nearest = value.as_tuple().exponent, float(value)
    if isinstance(exponent, int) and exponent >= 0:
        return int(value)
    if not value.is_finite() or type(value)(repr(nearest)) == value:
        return nearest
    if value == int(value):
        return int(value)
    raise ValueError(f"{value!r} has more digits than a float holds: round it, or scale it to an integer")
