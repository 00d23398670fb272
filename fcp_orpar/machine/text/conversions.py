"""Conversions between atoms, strings, numbers and lists of characters."""

from __future__ import annotations

from fcp_orpar.machine import layout as L
from fcp_orpar.machine.cells import INT, LIST, REF, small, tag
from fcp_orpar.machine.heap.unification import character
from fcp_orpar.machine.kernel import Memory, light
from fcp_orpar.machine.primitives.shortcut import DECLINED, gives, shortcut
from fcp_orpar.machine.state import holds
from fcp_orpar.machine.text import texts as T

_NINE = ord("9")


def _side(kind: int, accepted: int) -> int:
    """What an argument is made into if it is unbound, and what it may be otherwise."""
    return kind << 12 | accepted


_ATOM, _STRING = _side(T.AS_ATOM, T.ATOMIC), _side(T.AS_STRING, T.ATOMIC)
_CODES, _CHARS = _side(T.AS_CODES, T.SPELLED), _side(T.AS_CHARS, T.SPELLED)
_NUMBER = _side(T.AS_NUMBER, T.NUMBERS)
_SIDES = {
    "atom_codes": (_ATOM, _CODES),
    "atom_chars": (_ATOM, _CHARS),
    "string_codes": (_STRING, _CODES),
    "string_chars": (_STRING, _CHARS),
    "number_codes": (_NUMBER, _CODES),
    "number_chars": (_NUMBER, _CHARS),
    "number_string": (_NUMBER, _side(T.AS_STRING, T.SPELLED)),
    "atom_number": (_side(T.AS_ATOM, T.NAMES), _NUMBER),
    "atom_string": (_ATOM | T.LISTS, _STRING | T.LISTS),
    "string_to_atom": (_STRING | T.LISTS, _ATOM | T.LISTS),
    "text_to_string": (_side(0, T.NAMES | T.LISTS), _side(T.AS_STRING, 0)),
}


@light
def _gives_text(m: Memory, argument: int, side: int, text: int) -> int:
    return DECLINED if text == 0 else gives(m, argument, T.make(m, side >> 12, text, 0, T.length(m, text)))


@shortcut({(name, 2): first << 32 | second for name, (first, second) in _SIDES.items()})
def convert(m: Memory, sides: int, left: int, right: int) -> int:
    first = sides >> 32
    second = sides & 0xFFFFFFFF
    if tag(left) == REF:
        return _gives_text(m, left, first, T.text_of(m, right, second & 0xFFF))
    text = T.text_of(m, left, first & 0xFFF)
    if text == 0:
        return DECLINED
    if second == _NUMBER and (T.length(m, text) == 0 or character(m, text, 0) > _NINE):
        return L.FAIL
    if tag(right) == REF or second == _NUMBER:
        return _gives_text(m, right, second, text)
    is_spelling = first != _NUMBER and (second == _CODES or second == _CHARS)
    # A list that is too long to be read must be too long to match.
    if not is_spelling or tag(right) != LIST or T.length(m, text) > T.CAPACITY >> 2:
        return DECLINED
    given = T.text_of(m, right, T.LISTS)
    if given == 0:
        return _gives_text(m, right, second, text)
    return holds(T.length(m, given) == T.length(m, text) and T.occurs_at(m, given, text, 0))


@shortcut({("name", 2): 0})
def name(m: Memory, variant: int, constant: int, codes: int) -> int:
    if tag(constant) != REF:
        return (
            _gives_text(m, codes, _CODES, T.text_of(m, constant, T.ATOMIC)) if tag(codes) == REF else DECLINED
        )
    text = T.text_of(m, codes, T.SPELLED)
    if text == 0 or T.length(m, text) == 0:
        return DECLINED
    return _gives_text(m, constant, _ATOM if character(m, text, 0) > _NINE else _NUMBER, text)


@shortcut({("atom_length", 2): 0, ("string_length", 2): 0})
def text_length(m: Memory, variant: int, term: int, size: int) -> int:
    text = T.text_of(m, term, T.ATOMIC)
    if text == 0 or (tag(size) != REF and tag(size) != INT):
        return DECLINED
    return gives(m, size, small(T.length(m, text)))
