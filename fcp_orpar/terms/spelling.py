"""How atoms, strings and numbers are spelled, and the classes of characters behind that."""

from __future__ import annotations

import math
import re
import unicodedata
from enum import Enum
from functools import lru_cache


class CharClass(Enum):
    LOWER = "starts an atom"
    UPPER = "starts a variable"
    INNER = "only continues a name"
    SYMBOL = "joins other symbols in an atom"
    SOLO = "is an atom by itself"
    LAYOUT = "separates tokens"
    OTHER = "is punctuation, or has no meaning outside quotes"


NAME_CLASSES = (CharClass.LOWER, CharClass.UPPER, CharClass.INNER)

# Python refuses to convert integers of more digits than a limit, which is never set below 640.
_SAFE_DIGITS = 600
SAFE_INTEGER: int = 10**_SAFE_DIGITS

_PLAIN_ATOM = re.compile(r"[a-z][a-zA-Z0-9_]*")
_ESCAPES = {"\a": "a", "\b": "b", "\t": "t", "\n": "n", "\v": "v", "\f": "f", "\r": "r", "\\": "\\"}


@lru_cache(maxsize=4096)
def char_class(char: str) -> CharClass:
    if char.isidentifier():
        return CharClass.UPPER if char == "_" or char.isupper() else CharClass.LOWER
    if char in "#$&*+-./:<=>?@\\^~·":
        return CharClass.SYMBOL
    if ("a" + char).isidentifier():
        return CharClass.INNER
    if char in "!;²³¹¼½¾\xad":
        return CharClass.SOLO
    if char in " \t\n\v\f\r":
        return CharClass.LAYOUT
    if char.isascii():
        return CharClass.OTHER
    by_category = {"S": CharClass.SYMBOL, "P": CharClass.SYMBOL, "Z": CharClass.LAYOUT}
    return by_category.get(unicodedata.category(char)[0], CharClass.OTHER)


def to_upper(char: str) -> str:
    return upper if len(upper := char.upper()) == 1 else char


def to_lower(char: str) -> str:
    return char.lower()[0]


def needs_quotes(atom: str) -> bool:
    if _PLAIN_ATOM.fullmatch(atom) or atom == "{}":
        return False
    if not atom:
        return True
    first = char_class(atom[0])
    if first is CharClass.LOWER:
        return not atom.isidentifier()
    if first is CharClass.SYMBOL:
        return atom == "." or atom.startswith("/*") or any(char_class(char) is not first for char in atom)
    return first is not CharClass.SOLO or len(atom) > 1


def quote(text: str, mark: str, unicode_escapes: bool = False) -> str:
    """`text` between two `mark`s, with whatever would not read back escaped."""
    if text.isprintable() and mark not in text and "\\" not in text:
        return mark + text + mark
    return mark + "".join([_escape(char, mark, unicode_escapes) for char in text]) + mark


def _escape(char: str, mark: str, unicode_escapes: bool) -> str:
    if char == mark or char in _ESCAPES:
        return "\\" + _ESCAPES.get(char, char)
    if char.isprintable():
        return char
    code = ord(char)
    if not unicode_escapes:
        return f"\\x{code:X}\\"
    return f"\\u{code:04X}" if code <= 0xFFFF else f"\\U{code:08X}"


@lru_cache(maxsize=8192)
def format_atom(atom: str, unicode_escapes: bool = False, quote_wide: bool = False) -> str:
    """An atom as writeq/1 prints it."""
    if needs_quotes(atom) or (quote_wide and max(atom) > "\xff"):
        return quote(atom, "'", unicode_escapes)
    return atom


def format_float(number: float) -> str:
    """The shortest digits that read back as `number`, always with a fraction."""
    if math.isnan(number):
        return "1.5NaN"
    if math.isinf(number):
        return "1.0Inf" if number > 0 else "-1.0Inf"
    text = repr(number)
    if 1e15 <= abs(number) < 1e16 and text.endswith(".0"):
        sign, digits = ("-", text[1:-2]) if number < 0 else ("", text[:-2])
        return f"{sign}{digits[0]}.{digits[1:].rstrip('0') or '0'}e+15"
    if "e" not in text:
        return text
    mantissa, exponent = text.split("e")
    return f"{mantissa}{'' if '.' in mantissa else '.0'}e{int(exponent):+d}"


def format_integer(number: int) -> str:
    """The decimal digits of an integer of any size."""
    if -SAFE_INTEGER < number < SAFE_INTEGER:
        return str(number)
    import decimal

    # Decimal multiplies in nearly linear time, whereas dividing an int is quadratic.
    exact = decimal.Context(prec=decimal.MAX_PREC, Emax=decimal.MAX_EMAX)
    power_of_two = lru_cache(maxsize=None)(lambda bits: exact.power(2, bits))

    def convert(part: int, bits: int) -> decimal.Decimal:
        if bits <= 2048:
            return decimal.Decimal(part)
        half = bits // 2
        high, low = convert(part >> half, bits - half), convert(part & ((1 << half) - 1), half)
        return exact.fma(high, power_of_two(half), low)

    return ("-" if number < 0 else "") + str(convert(abs(number), number.bit_length()))


def parse_integer(digits: str, base: int = 10) -> int:
    """The value of any number of digits, without a sign."""
    if len(digits) <= _SAFE_DIGITS or base in (2, 8, 16):
        return int(digits, base)
    half = len(digits) // 2
    scale: int = base**half
    return parse_integer(digits[:-half], base) * scale + parse_integer(digits[-half:], base)


@lru_cache(maxsize=4096)
def would_fuse(last: str, first: str) -> bool:
    """Whether a token that ends in `last` needs a space before one that starts with `first`."""
    if not last or not first:
        return False
    if first in "'\"":
        return last == first or (first == "'" and last.isdigit())
    before, after = char_class(last), char_class(first)
    if before in NAME_CLASSES:
        return after in NAME_CLASSES
    return before is after is CharClass.SYMBOL
