"""The values of number tokens and of quoted text."""

from __future__ import annotations

import math
import re
from collections.abc import Callable, Mapping
from functools import cache

from fcp_orpar.parser.errors import Fault
from fcp_orpar.parser.limits import MAX_DIGITS
from fcp_orpar.parser.nesting import parser
from fcp_orpar.terms.spelling import parse_integer
from fcp_orpar.terms.term import String, Term, Value

# What quoted text becomes under each value of the flags `double_quotes` and `back_quotes`.
TEXT_FORMS: dict[str, Callable[[str], Value]] = {
    "string": String,
    "atom": str,
    "chars": list,
    "codes": lambda text: list(map(ord, text)),
}

_DIGITS = "0123456789abcdefghijklmnopqrstuvwxyz"
_PREFIXES = {"0x": 16, "0o": 8, "0b": 2}
_BASES = {str(base): base for base in range(2, 37)}
_ESCAPES = dict(zip("abefnrstv\\'\"`", "\a\b\x1b\f\n\r \t\v\\'\"`", strict=True))
_ESCAPE = (
    r"\\(?:x(?P<hex>[0-9a-fA-F]+)\\?|(?P<octal>[0-7]+)\\?|(?P<unicode>u[0-9a-fA-F]{4}|U[0-9a-fA-F]{8})"
    r"|(?P<gap>c\s*|\r?\n[^\S\n]*)|(?P<char>[\s\S]))"
)
_PLAIN_NUMBER = re.compile(r"[0-9]+(?:\.[0-9]+)?(?:[eE][-+]?[0-9]+)?")


def parse_number(text: str) -> int | float | None:
    """The number that is the whole of `text`, with an optional sign, as for atom_number/2."""
    token = text[1:] if text.startswith(("-", "+")) else text
    if not _PLAIN_NUMBER.fullmatch(token) and not _is_number_token(token):
        return None
    try:
        number = number_value(token, 0)
    except Fault:
        return None
    return -number if text[0] == "-" else number


def _is_number_token(text: str) -> bool:
    if not "0" <= text[:1] <= "9":
        return False
    match = parser().match_token(text)
    return match is not None and radix_end(text, 0, match.end()) == len(text)


def radix_end(text: str, start: int, end: int) -> int:
    """Where the number `text[start:end]` really ends, since it may be the base in `16'ff`."""
    if text.startswith("'", end) and (base := _BASES.get(text[start:end])):
        digits = _radix_digits(base).match(text, end + 1)
        return digits.end() if digits else end
    return end


@cache
def _radix_digits(base: int) -> re.Pattern[str]:
    digits = f"[{_DIGITS[:base]}]+"
    gap = r"(?:_\s*| )" if base <= 10 else r"_\s*"
    return re.compile(rf"{digits}(?:{gap}{digits})*", re.ASCII | re.IGNORECASE)


def number_value(token: str, offset: int) -> int | float:
    if token.isdigit():
        return _integer(token, 10, offset)
    if token.startswith("0'"):
        return _character_code(token[2:], offset)
    if token[:2] in _PREFIXES:
        return _integer(token[2:], _PREFIXES[token[:2]], offset)
    if "'" in token:
        base, digits = token.split("'")
        return _integer(digits, int(base), offset)
    if "_" in token or " " in token:
        return _integer(token, 10, offset)
    if "r" in token:
        raise Fault("rationals_not_supported", "rational numbers such as 1r3 are not supported", offset)
    return _float(token, offset)


def _integer(digits: str, base: int, offset: int) -> int:
    if not digits.isalnum():
        if not digits[:1].isalnum():
            raise Fault("illegal_number", f"expected a digit of base {base}", offset + 2)
        digits = "".join(filter(str.isalnum, digits))
    if len(digits) > MAX_DIGITS:
        raise Fault("illegal_number", f"an integer has more digits than the limit of {MAX_DIGITS:,}", offset)
    return parse_integer(digits, base)


def _float(token: str, offset: int) -> float:
    if token.endswith(("Inf", "NaN")):
        mantissa = float(token[:-3])
        if token.endswith("Inf") and 1 <= mantissa < 2:
            return math.inf
        if 1 < mantissa < 2:
            return math.nan
        raise Fault("illegal_number", "expected 1.0Inf or 1.5NaN", offset)
    number = float(token)
    if number == math.inf:
        raise Fault("float_overflow", "this number is too large for a float", offset)
    return number


def _character_code(spelling: str, offset: int) -> int:
    if not spelling.startswith("\\"):
        return ord(spelling[0])
    try:
        char = unquote(f"'{spelling}'", offset + 1)
    except Fault as fault:
        raise Fault("illegal_number", fault.message, fault.offset) from None
    if len(char) != 1 or spelling == "\\":
        raise Fault("illegal_number", "expected a character after 0'", offset)
    return ord(char)


def unquote(token: str, offset: int) -> str:
    """The characters that a quoted token at `offset` stands for."""
    mark, body = token[0], token[1:-1]
    if "\\" not in body:
        return body.replace(mark + mark, mark)
    return re.sub(f"{mark}{mark}|{_ESCAPE}", lambda match: _unescape(match, offset + 1), body)


def _unescape(match: re.Match[str], body_offset: int) -> str:
    kind, offset = match.lastgroup, body_offset + match.start()
    if kind is None:
        return match[0][0]
    text = match[kind]
    if kind == "gap":
        return ""
    if kind == "char":
        if text in _ESCAPES:
            return _ESCAPES[text]
        if text in "uU":
            message = f"expected {4 if text == 'u' else 8} hexadecimal digits after \\{text}"
            raise Fault("Illegal \\u or \\U sequence", message, offset)
        message = "unknown escape sequence; a backslash itself is written \\\\"
        raise Fault(Term("undefined_char_escape", text), message, offset)
    code = int(text.lstrip("uU"), 8 if kind == "octal" else 16)
    if code > 0x10FFFF or 0xD800 <= code <= 0xDFFF:
        raise Fault("Illegal character code", "this is not the code of a Unicode character", offset)
    return chr(code)


def flat_list_value(token: str) -> list[Value]:
    return [item if item >= "a" else int(item) for item in re.findall(r"-?\w+", token)]


def quoted_value(text: str, mark: str, flags: Mapping[str, Value]) -> Value:
    """The term that the flags make of `text` between double quotes or back quotes."""
    form = flags.get("double_quotes", "string") if mark == '"' else flags.get("back_quotes", "codes")
    return TEXT_FORMS.get(form, TEXT_FORMS["codes"])(text)
