"""The classes of characters, for char_type/2 and code_type/2."""

from __future__ import annotations

import string
import sys
import unicodedata
from collections.abc import Callable

from fcp_orpar.builtins.arguments import as_character, is_code, serving
from fcp_orpar.builtins.registry import Context, builtin
from fcp_orpar.engine.hosted import Result
from fcp_orpar.terms import Term, Value, Var
from fcp_orpar.terms.errors import instantiation_error, type_error
from fcp_orpar.terms.spelling import to_lower, to_upper

# No-break spaces are left out, as they are by the C library.
SPACES = " \t\n\v\f\r\u1680\u2028\u2029\u205f\u3000" + "".join(
    chr(code) for code in range(0x2000, 0x200B) if code != 0x2007
)
_PAGE = 4096
_BRACKETS = {"(": ")", "[": "]", "{": "}"}


def _alphanumeric(char: str) -> bool:
    return char.isalpha() or char.isdecimal()


def _graphic(char: str) -> bool:
    return char not in SPACES and unicodedata.category(char) not in ("Cc", "Cs", "Cn")


def _symbol(char: str) -> bool:
    return char in "#$&*+-./:<=>?@\\^~" if char.isascii() else unicodedata.category(char)[0] in "SP"


_ASCII_CLASSES: dict[str, Callable[[str], bool]] = {
    "ascii": str.isascii,
    "white": " \t".__contains__,
    "digit": string.digits.__contains__,
    "end_of_line": "\n\v\f\r".__contains__,
    "newline": "\n".__eq__,
    "period": ".?!".__contains__,
    "quote": "'\"`".__contains__,
}
_CLASSES: dict[str, Callable[[str], bool]] = {
    "alnum": _alphanumeric,
    "alpha": str.isalpha,
    "csym": lambda char: char == "_" or _alphanumeric(char),
    "csymf": lambda char: char == "_" or char.isalpha(),
    "prolog_var_start": lambda char: char == "_" or char.isupper(),
    "prolog_atom_start": lambda char: char.isalpha() and not char.isupper(),
    "prolog_identifier_continue": lambda char: f"a{char}".isidentifier(),
    "prolog_symbol": _symbol,
    "decimal": str.isdecimal,
    "cntrl": lambda char: unicodedata.category(char) == "Cc",
    "space": SPACES.__contains__,
    "print": lambda char: _graphic(char) or unicodedata.category(char) == "Zs",
    "graph": _graphic,
    "upper": str.isupper,
    "lower": str.islower,
    "punct": lambda char: _graphic(char) and not _alphanumeric(char),
    "end_of_file": lambda _: False,
    **_ASCII_CLASSES,
}

# Types with an argument: what it is for a character (None if there is none), and the way back.
_RELATIONS: dict[str, tuple[Callable[[str], str | None], Callable[[str], str]]] = {
    "upper": (lambda char: to_lower(char) if char.isupper() else None, to_upper),
    "lower": (lambda char: to_upper(char) if char.islower() else None, to_lower),
    "to_lower": (to_upper, to_lower),
    "to_upper": (to_lower, to_upper),
    "paren": (_BRACKETS.get, lambda closing: {v: k for k, v in _BRACKETS.items()}.get(closing, closing)),
}
_WEIGHTS: dict[str, Callable[[str], int | None]] = {
    "decimal": lambda char: int(char) if char.isdecimal() else None,
    "digit": lambda char: int(char) if char in string.digits else None,
    "xdigit": lambda char: int(char, 16) if char in string.hexdigits else None,
}


def _shown(kind: str, char: str) -> Value:
    return ord(char) if kind == "code" else char


def _check(wanted: Value) -> None:
    if type(wanted) is str and wanted in _CLASSES:
        return
    if (
        type(wanted) is Term
        and len(wanted.args) == 1
        and (wanted.name in _RELATIONS or wanted.name in _WEIGHTS)
    ):
        return
    raise instantiation_error() if type(wanted) is Var else type_error("char_type", wanted)


def _instance(kind: str, char: str, wanted: Value) -> Value:
    """The instance of the type `wanted` that `char` has, or None."""
    if type(wanted) is str:
        return wanted if _CLASSES[wanted](char) else None
    if wanted.name in _WEIGHTS:
        weight = _WEIGHTS[wanted.name](char)
        return None if weight is None else Term(wanted.name, weight)
    forward, backward = _RELATIONS[wanted.name]
    other = forward(char)
    if other is None:
        return None
    if type(wanted.args[0]) is Var:
        return Term(wanted.name, _shown(kind, other))
    given = as_character(wanted.args[0])
    return wanted if given == other or (wanted.name.startswith("to_") and backward(given) == char) else None


def _is_end_of_file(char: Value) -> bool:
    return type(char) in (int, str) and char in (-1, "end_of_file")


@builtin("$character_has", "++?")
@serving("char_type", 2)
def character_has(context: Context, kind: Value, char: Value, wanted: Value) -> Result:
    _check(wanted)
    if _is_end_of_file(char):
        return bool(wanted == "end_of_file")
    instance = _instance(kind, as_character(char), wanted)
    return instance is not None and (instance,)


@builtin("$character_types", "++-")
@serving("char_type", 2)
def character_types(context: Context, kind: Value, char: Value) -> Result:
    if _is_end_of_file(char):
        return (["end_of_file"],)
    types = [*_CLASSES, *(Term(name, Var()) for name in (*_RELATIONS, *_WEIGHTS))]
    instances = (_instance(kind, as_character(char), wanted) for wanted in types)
    return ([instance for instance in instances if instance is not None],)


def _few_candidates(wanted: Value) -> str | None:
    """Characters among which are all that have the type, unless all of Unicode must be searched."""
    if type(wanted) is str:
        if wanted in _ASCII_CLASSES or wanted == "end_of_file":
            return "".join(map(chr, range(128)))
        return "".join(sorted(SPACES)) if wanted == "space" else None
    argument = wanted.args[0]
    if wanted.name in _RELATIONS and type(argument) is not Var:
        return _RELATIONS[wanted.name][1](as_character(argument))
    if wanted.name in ("digit", "xdigit") and type(argument) is not Var:
        return f"{argument:x}" if type(argument) is int and 0 <= argument < 16 else ""
    return "".join(map(chr, range(128))) if wanted.name in ("digit", "xdigit", "paren") else None


@builtin("$last_character_page", "+-")
@serving("char_type", 2)
def last_character_page(context: Context, wanted: Value) -> Result:
    _check(wanted)
    return (sys.maxunicode // _PAGE if _few_candidates(wanted) is None else 0,)


@builtin("$character_page", "+++-")
def character_page(context: Context, kind: Value, wanted: Value, page: Value) -> Result:
    """The Char-Type pairs of one page of Unicode, so that the first solution does not wait for the last."""
    if wanted == "end_of_file":
        return ([Term("-", -1 if kind == "code" else wanted, wanted)],)
    candidates = _few_candidates(wanted)
    if candidates is None:
        candidates = "".join(map(chr, filter(is_code, range(page * _PAGE, (page + 1) * _PAGE))))
    pairs = ((char, _instance(kind, char, wanted)) for char in candidates)
    return ([Term("-", _shown(kind, char), instance) for char, instance in pairs if instance is not None],)
