"""Conversions between atoms, strings, numbers and lists of characters."""

from __future__ import annotations

from collections.abc import Callable

from fcp_orpar.builtins.arguments import (
    any_text,
    as_integer,
    as_text,
    atomic_text,
    codes,
    filled,
    is_char,
    is_code,
    list_text,
    mismatch,
    serving,
    syntax_error,
)
from fcp_orpar.builtins.characters import SPACES
from fcp_orpar.builtins.registry import Context, builtin
from fcp_orpar.engine.hosted import Result
from fcp_orpar.parser import parse_number
from fcp_orpar.terms import String, Term, Value, Var
from fcp_orpar.terms.errors import PrologError, domain_error, type_error
from fcp_orpar.terms.spelling import to_lower, to_upper


def number_in(text: str) -> int | float | None:
    """The number that is the whole of `text`, without layout."""
    if text.isascii() and text.isdigit() and len(text) < 100:
        return int(text)
    if not text or text[0] not in "+-0123456789":
        return None
    return parse_number(text)


def _number_after_layout(text: str) -> int | float:
    number = number_in(text.lstrip(SPACES))
    if number is None:
        raise syntax_error("illegal_number")
    return number


def _number_or_atom(text: str) -> Value:
    number = number_in(text)
    return text if number is None else number


def _number_text(term: Value) -> str:
    if type(term) is not int and type(term) is not float:
        raise mismatch("number", term)
    return atomic_text(term)


def _spelling(
    name: str, text_of: Callable[[Value], str], build: Callable[[str], Value], spell: Callable[[str], Value]
) -> None:
    """Declare `name(Whole, Parts)`. Parts may be given as codes, characters or a string."""

    @builtin(name, "??")
    def convert(context: Context, whole: Value, parts: Value) -> Result:
        if type(whole) is Var:
            value = build(list_text(parts))
            return value is not None and (value, parts)
        text = text_of(whole)
        if type(parts) is Var:
            return whole, spell(text)
        try:
            given = list_text(parts)
        except PrologError:
            if type(parts) not in (list, Term):
                raise
            return whole, spell(text)
        return (build(given), parts) if text_of is _number_text else given == text


_spelling("atom_codes", lambda term: atomic_text(term, "atom"), str, codes)
_spelling("atom_chars", lambda term: atomic_text(term, "atom"), str, list)
_spelling("string_codes", any_text, String, codes)
_spelling("string_chars", any_text, String, list)
_spelling("number_codes", _number_text, _number_after_layout, codes)
_spelling("number_chars", _number_text, _number_after_layout, list)
_spelling("name", atomic_text, _number_or_atom, codes)


@builtin("char_code", "??")
def char_code(context: Context, char: Value, code: Value) -> Result:
    if type(code) is not Var and not is_code(as_integer(code)):
        raise type_error("character_code", code)
    if is_char(char):
        return char, ord(char)
    if type(char) is Var and type(code) is int:
        return chr(code), code
    raise mismatch("character", char)


@builtin("atom_length", "+?")
@builtin("string_length", "+?")
def text_length(context: Context, text: Value, length: Value) -> Result:
    size = len(any_text(text))
    if type(length) is not Var:
        as_integer(length)
    return (size,)


@builtin("atom_number", "??")
def atom_number(context: Context, atom: Value, number: Value) -> Result:
    if type(atom) is Var:
        return _number_text(number), number
    if not isinstance(atom, str):
        raise type_error("atom", atom)
    value = number_in(atom)
    return value is not None and (atom, value)


@builtin("number_string", "??")
def number_string(context: Context, number: Value, string: Value) -> Result:
    if type(string) is Var:
        return number, String(_number_text(number))
    value = number_in(list_text(string))
    return value is not None and (value, string)


@builtin("atom_string", "??")
def atom_string(context: Context, atom: Value, string: Value) -> Result:
    if type(atom) is Var:
        return any_text(string), string
    text = any_text(atom, "atom")
    return (atom, String(text)) if type(string) is Var else text == any_text(string)


@builtin("string_to_atom", "??")
def string_to_atom(context: Context, string: Value, atom: Value) -> Result:
    result = atom_string(context, atom, string)
    return result if isinstance(result, bool) else result[::-1]


@builtin("text_to_string", "+-")
def text_to_string(context: Context, text: Value) -> Result:
    return (String(as_text(text)),)


@builtin("$string_code", "++-")
@serving("string_code", 3)
def string_code(context: Context, index: Value, string: Value) -> Result:
    text = any_text(string)
    if as_integer(index) < 0:
        raise domain_error("not_less_than_zero", index)
    return 1 <= index <= len(text) and (ord(text[index - 1]),)


@builtin("get_string_code", "++-")
def get_string_code(context: Context, index: Value, string: Value) -> Result:
    text = any_text(string)
    if not 1 <= as_integer(index) <= len(text):
        raise domain_error(Term("range", 1, len(text)), index)
    return (ord(text[index - 1]),)


def _recasing(name: str, recase: Callable[[str], str], build: Callable[[str], Value]) -> None:
    @builtin(name, "+?")
    def convert(context: Context, source: Value, target: Value) -> Result:
        text = "".join(map(recase, atomic_text(source)))
        return (build(text),) if type(target) is Var else text == atomic_text(target)


_recasing("upcase_atom", to_upper, str)
_recasing("downcase_atom", to_lower, str)
_recasing("string_upper", to_upper, String)
_recasing("string_lower", to_lower, String)


@builtin("$normal_space", "+-")
def normal_space(context: Context, text: Value) -> Result:
    words = any_text(text).translate(dict.fromkeys(map(ord, SPACES), " ")).split(" ")
    return (String(" ".join(filter(None, words))),)


@builtin("$fill_sink", "?+")
def fill_sink(context: Context, sink: Value, text: Value) -> Result:
    return (filled(sink, str(text)),)
