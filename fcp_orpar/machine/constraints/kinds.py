"""The kinds of propagator, and the events that wake each.

The library names a kind, and finds its code in `'$fd_kind'/2`. A code holds the kind's number, the event on
the first variable that wakes it, and the event on each other.
"""

from __future__ import annotations

FIXED, RAISED, LOWERED, BOUNDED, NARROWED = range(5)
BY_SIGN = 5  # RAISED or LOWERED, as the variable's coefficient is positive or negative

CODES: dict[str, int] = {}


def _kind(name: str, first: int, others: int) -> int:
    number = len(CODES) + 1
    CODES[name] = number | first << 8 | others << 12
    return number


RETIRED = 0
# These run as soon as they are woken.
DIFFERENT = _kind("different", FIXED, FIXED)
ALL_DIFFERENT = _kind("all_different", FIXED, FIXED)
AT_MOST = _kind("at_most", RAISED, LOWERED)
IF_VALUE = _kind("if_value", FIXED, NARROWED)
IF_AT_MOST = _kind("if_at_most", FIXED, BOUNDED)
IF_EQUAL = _kind("if_equal", FIXED, NARROWED)
CONNECTIVE = _kind("connective", FIXED, FIXED)
APART = _kind("apart", BOUNDED, BOUNDED)
DISTANT = _kind("distant", FIXED, FIXED)
# These wait until no variable has news.
FIRST_CHEAP = WORDS_EQUAL = _kind("words_equal", BOUNDED, BOUNDED)
WORDS_AT_MOST = _kind("words_at_most", BY_SIGN, BY_SIGN)
SUM_EQUAL = _kind("sum_equal", BOUNDED, BOUNDED)
SUM_AT_MOST = _kind("sum_at_most", BY_SIGN, BY_SIGN)
SUM_DIFFERENT = _kind("sum_different", FIXED, FIXED)
IF_WITHIN = _kind("if_within", FIXED, NARROWED)
PRODUCT = _kind("product", NARROWED, NARROWED)
QUOTIENT = _kind("quotient", NARROWED, NARROWED)
REMAINDER = _kind("remainder", BOUNDED, BOUNDED)
POWER = _kind("power", BOUNDED, BOUNDED)
EXTREME = _kind("extreme", BOUNDED, BOUNDED)
ABSOLUTE = _kind("absolute", NARROWED, NARROWED)
FUNCTION = _kind("function", FIXED, FIXED)
LEXICOGRAPHIC = _kind("lexicographic", BOUNDED, BOUNDED)
ORDERING = _kind("ordering", FIXED, NARROWED)
# These wait for the cheap ones too.
FIRST_COSTLY = ELEMENT = _kind("element", NARROWED, NARROWED)
TABLE = _kind("table", NARROWED, NARROWED)
ALL_DISTINCT = _kind("all_distinct", NARROWED, NARROWED)
CARDINALITY = _kind("cardinality", NARROWED, NARROWED)
CIRCUIT = _kind("circuit", NARROWED, NARROWED)
CUMULATIVE = _kind("cumulative", BOUNDED, BOUNDED)
AUTOMATON = _kind("automaton", NARROWED, NARROWED)
