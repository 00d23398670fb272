"""Terms as JSON text, laid out as SWI-Prolog does: on one line if that fits, else a member a line."""

from __future__ import annotations

from fcp_orpar.builtins.arguments import as_boolean, as_integer, atomic_text, is_compound, mismatch
from fcp_orpar.terms import Term, Value, Var
from fcp_orpar.terms.dicts import Pair, is_dict, pairs_of
from fcp_orpar.terms.writer import format_term

_WORDS = ("null", "true", "false")


def constants(options: dict[str, Value], as_dicts: bool) -> list[Value]:
    """The terms for null, true and false."""
    return [options.get(word, word if as_dicts else Term("@", word)) for word in _WORDS]


class Layout:
    def __init__(self, options: dict[str, Value], as_dicts: bool) -> None:
        from json.encoder import encode_basestring

        self._quote = encode_basestring
        self._constants = constants(options, as_dicts)
        self._constant_types = set(map(type, self._constants))
        self._width, self._step = as_integer(options.get("width", 72)), as_integer(options.get("step", 2))
        self._tab, self._indent = as_integer(options.get("tab", 8)), as_integer(options.get("indent", 0))
        self._tag = options.get("tag")
        self._writes_anything = as_boolean(options.get("serialize_unknown", "false"))
        self._keys: dict[str, str] = {}
        self._pieces: list[str] = []

    def text(self, term: Value, column: int) -> str:
        self._write(term, self._indent, column not in (0, self._indent), False)
        return "".join(self._pieces)

    def _members(self, term: Value) -> list[Pair] | None:
        if is_dict(term):
            is_tagged = self._tag is not None and type(term.args[0]) is not Var
            return [(self._tag, term.args[0])] * is_tagged + pairs_of(term)
        if is_compound(term, "json", 1) and type(term.args[0]) is list:
            return [*map(_member, term.args[0])]
        return None

    def _string(self, text: str) -> str:
        return self._quote(text).replace("</", "<\\/")

    def _key(self, key: Value) -> str:
        if type(key) is not str:
            return self._string(atomic_text(key))
        return self._keys.get(key) or self._keys.setdefault(key, self._string(key))

    def _scalar(self, term: Value) -> str:
        kind = type(term)
        if kind is int or kind is float:
            return atomic_text(term)
        if kind in self._constant_types and term in self._constants:
            return _WORDS[self._constants.index(term)]
        if isinstance(term, str):
            return self._string(term)
        if kind is Var or not self._writes_anything:
            raise mismatch("json_term", term)
        return self._string(format_term(term))

    def _room_after(self, term: Value, room: int) -> int:
        """What is left of a line, by SWI-Prolog's estimate. It stops counting below zero."""
        if type(term) is list:
            for item in term:
                if (room := self._room_after(item, room - 2)) < 0:
                    break
        elif (members := self._members(term)) is not None:
            for key, value in members:
                if (room := self._room_after(value, room - len(atomic_text(key)) - 6)) < 0:
                    break
        else:
            text = self._scalar(term)
            room -= len(term) + 2 if isinstance(term, str) and text[0] == '"' else len(text)
        return room

    def _new_line(self, indent: int) -> str:
        tabs, spaces = divmod(indent, self._tab) if self._tab > 1 else (0, indent)
        return "\n" + "\t" * tabs + " " * spaces

    def _write(self, term: Value, indent: int, spaced: bool, is_flat: bool) -> None:
        add = self._pieces.append
        members = self._members(term) if type(term) is Term else None
        if members is None and type(term) is not list:
            add(self._scalar(term))
            return
        is_flat = is_flat or self._width == 0 or self._room_after(term, self._width - indent) >= 0
        inner = indent + self._step
        gap = "" if is_flat else self._new_line(inner)
        add(" " * spaced + ("[" if members is None else "{"))
        for key, value in [(None, item) for item in term] if members is None else members:
            add(gap if key is None else f"{gap}{self._key(key)}:")
            self._write(value, inner, is_flat or key is not None, is_flat)
            gap = ", " if is_flat else "," + self._new_line(inner)
        if not is_flat:
            add(self._new_line(indent))
        add("}" if members is not None else " ]" if term and is_flat else "]")


def _member(term: Value) -> Pair:
    if is_compound(term, "=", 2) or is_compound(term, "-", 2):
        return term.args[0], term.args[1]
    if type(term) is Term and len(term.args) == 1:
        return term.name, term.args[0]
    raise mismatch("json_pair", term)
