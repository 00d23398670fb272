"""library(http/json): reading JSON as dicts or as `json(Pairs)` terms, and writing both."""

from __future__ import annotations

import re
from collections.abc import Callable
from typing import Any

from fcp_orpar.builtins.arguments import TEXT_TYPES, as_atom, as_options, as_text, is_compound
from fcp_orpar.builtins.json_layout import Layout, constants
from fcp_orpar.builtins.registry import Context, builtin
from fcp_orpar.engine.hosted import Effect, Result
from fcp_orpar.engine.streams import Input
from fcp_orpar.terms import Term, Value, Var
from fcp_orpar.terms.dicts import DuplicateKey, make_dict
from fcp_orpar.terms.errors import PrologError, domain_error, error
from fcp_orpar.terms.spelling import parse_integer

_LONGEST_TOKEN = 12  # an error nearer than this to the end of the text may be only that the text ends
_FAULTS = {"Unterminated": "eof_in_string", "Invalid": "illegal_string_escape"}
_STRING = r'"(?>(?:[^"\\]++|\\.)*)"'


def _text_type(name: Value) -> Callable[[str], Value]:
    if as_atom(name) not in TEXT_TYPES:
        raise domain_error("json_string_type", name)
    return TEXT_TYPES[name]


class _Reader:
    def __init__(self, options: dict[str, Value], as_dicts: bool) -> None:
        self._options, self._as_dicts = options, as_dicts
        self._constants = dict(zip((None, True, False), constants(options, as_dicts), strict=True))
        given = options.get("value_string_as", "string") if as_dicts else options.get("string", "atom")
        self._text = _text_type(given)

    def _value(self, value: Any) -> Value:
        kind = type(value)
        if kind is str:
            return self._text(value)
        if kind is list:
            return [*map(self._value, value)]
        return self._constants[value] if value is None or kind is bool else value

    def _object(self, members: list[tuple[str, Any]]) -> Term:
        if not self._as_dicts:
            return Term("json", [Term("=", key, self._value(value)) for key, value in members])
        tag = self._options.get("default_tag", Var())
        if (name := self._options.get("tag")) is not None:
            tag = next((value for key, value in members if key == name and type(value) is str), tag)
            members = [(key, value) for key, value in members if key != name or value is not tag]
        try:
            return make_dict(tag, [(key, self._value(value)) for key, value in members])
        except DuplicateKey as twice:
            raise error(Term("duplicate_key", *twice.args)) from None

    def read(self, stream: Input) -> Value:
        from json import JSONDecodeError, JSONDecoder

        def refuse(word: str) -> None:
            raise JSONDecodeError("Constant", stream.text, stream.text.find(word, stream.cursor))

        hooks: dict[str, Any] = {"object_pairs_hook": self._object, "parse_constant": refuse}
        decode = JSONDecoder(strict=False, **hooks).raw_decode
        while stream.peek().isspace():
            stream.read(1)
        if not stream.peek():
            if "end_of_file" in self._options:
                return self._options["end_of_file"]
            raise _syntax_error(stream, stream.cursor, "unexpected_end_of_file")
        lenient = False
        while True:
            text = _without_last_commas(stream.text, stream.cursor) if lenient else stream.text
            try:
                value, end = decode(text, stream.cursor)
            except JSONDecodeError as fault:
                is_cut = fault.pos > len(text) - _LONGEST_TOKEN or fault.msg.startswith("Unterminated")
                if not lenient and re.search(r",\s*[]}]", text[max(fault.pos - 256, 0) : fault.pos + 256]):
                    lenient = True
                elif not (is_cut and stream.fill()):
                    raise _syntax_error(
                        stream, fault.pos, _fault(fault.msg, text, stream.cursor, fault.pos)
                    ) from None
            except ValueError:  # an integer with more digits than Python reads
                decode = JSONDecoder(strict=False, parse_int=_long_integer, **hooks).raw_decode
            else:
                if type(value) not in (int, float) or text[end : end + 3].strip(".eE+-") or not stream.fill():
                    stream.cursor = end
                    return self._value(value)


def _long_integer(digits: str) -> int:
    return -parse_integer(digits[1:], 10) if digits[0] == "-" else parse_integer(digits, 10)


def _without_last_commas(text: str, start: int) -> str:
    """SWI-Prolog allows a comma after the last member. Offsets stay as they are."""
    return text[:start] + re.sub(rf"({_STRING})|,(?=\s*[]}}])", lambda found: found[1] or " ", text[start:])


def _fault(message: str, text: str, start: int, offset: int) -> str:
    if "','" not in message:
        return _FAULTS.get(message.split()[0], "illegal_json")
    opened: list[str] = []
    for token in re.findall(rf"{_STRING}|[][{{}}]", text[start:offset]):
        if token in "[{":
            opened.append(token)
        elif token in "]}":
            opened.pop()
    return "illegal_array" if opened[-1] == "[" else "illegal_object"


def _syntax_error(stream: Input, offset: int, what: str) -> PrologError:
    stream.cursor = min(offset + 1, len(stream.text))
    return PrologError(Term("error", Term("syntax_error", Term("json", what)), stream.place()))


def _declare(suffix: str, converter: str, as_dicts: bool) -> None:
    def read(context: Context, stream: Value, options: Value) -> Result:
        return (_Reader(as_options(options), as_dicts).read(context.streams.input(stream)),)

    def write(context: Context, stream: Value, term: Value, options: Value) -> Result:
        output = context.streams.output(stream)
        output.write(Layout(as_options(options), as_dicts).text(term, output.column))
        return True

    builtin(f"json_read{suffix}", "+-+", Effect.ORDERED)(read)
    builtin(f"json_read{suffix}", "+-", Effect.ORDERED)(lambda *given: read(given[0], given[1], []))
    builtin(f"json_write{suffix}", "+++", Effect.OUTPUT)(write)
    builtin(f"json_write{suffix}", "++", Effect.OUTPUT)(
        lambda *given: write(given[0], given[1], given[2], [])
    )

    @builtin(converter, "??+")
    def convert(context: Context, text: Value, term: Value, option_list: Value) -> Result:
        options = as_options(option_list)
        if type(text) is Var:
            return _text_type(options.get("as", "atom"))(Layout(options, as_dicts).text(term, 0)), term
        return text, _Reader(options, as_dicts).read(Input(None, as_text(text)))


_declare("", "atom_json_term", as_dicts=False)
_declare("_dict", "atom_json_dict", as_dicts=True)


@builtin("is_json_term", "++")
def is_json_term(context: Context, term: Value, options: Value) -> Result:
    try:
        Layout(as_options(options) | {"width": 0}, as_dicts=False).text(term, 0)
    except PrologError as problem:
        if is_compound(problem.term.args[0], "domain_error", 2):
            raise
        return False
    return True


builtin("is_json_term", "+")(lambda context, term: is_json_term(context, term, []))
