"""Single characters, and their classes and cases."""

from __future__ import annotations

from fcp_orpar.machine import layout as L
from fcp_orpar.machine.cells import ATOM, INT, REF, STRUCT, functor, known_atom, small, tag
from fcp_orpar.machine.heap.unification import atom_text, character
from fcp_orpar.machine.kernel import Memory, inline
from fcp_orpar.machine.primitives.shortcut import DECLINED, gives, shortcut
from fcp_orpar.machine.state import deref, holds
from fcp_orpar.machine.text import letters as K
from fcp_orpar.machine.text import texts as T

_CAPITAL_A, _SMALL_A, UNDERSCORE, SPACE = map(ord, "Aa_ ")
_CASE = _SMALL_A - _CAPITAL_A
_LOW_SYMBOLS = sum(1 << ord(char) - SPACE for char in "#$&*+-./:<=>?@\\^")
_TILDE = ord("~")
_ALPHA, _ALNUM, _DIGIT, _SPACE, _WHITE = map(known_atom, ("alpha", "alnum", "digit", "space", "white"))
_UPPER, _LOWER, _PUNCT, _CSYM, _CSYMF = map(known_atom, ("upper", "lower", "punct", "csym", "csymf"))
_WEIGHT, _UPPER_OF, _LOWER_OF, _TO_LOWER, _TO_UPPER = (
    functor(known_atom(name), 1) for name in ("digit", "upper", "lower", "to_lower", "to_upper")
)
_CODE = known_atom("code")
_UPWARD = 1 << 16


@inline
def is_upper(code: int) -> bool:
    return code >= _CAPITAL_A and code < _CAPITAL_A + 26


@inline
def is_lower(code: int) -> bool:
    return code >= _SMALL_A and code < _SMALL_A + 26


@inline
def continues_name(code: int) -> bool:
    return is_lower(code | _CASE) or T.is_digit(code) or code == UNDERSCORE


@inline
def is_symbol(code: int) -> bool:
    return code == _TILDE or (code >= SPACE and code < UNDERSCORE and _LOW_SYMBOLS >> code - SPACE & 1 != 0)


@inline
def _recased(code: int, upward: bool) -> int:
    return code ^ _CASE if (is_lower(code) if upward else is_upper(code)) else code


@inline
def code_of(m: Memory, cell: int) -> int:
    """Of a character or a code; else -1."""
    if T.is_char(m, cell):
        return character(m, atom_text(m, cell), 0)
    return cell >> 3 if T.is_code(cell) else -1


@shortcut({("char_code", 2): 0})
def char_code(m: Memory, variant: int, char: int, code: int) -> int:
    if T.is_char(m, char) and (tag(code) == REF or T.is_code(code)):
        return gives(m, code, small(character(m, atom_text(m, char), 0)))
    if tag(char) != REF or not T.is_code(code):
        return DECLINED
    T.put(m, code >> 3)
    return gives(m, char, T.make_of_draft(m, T.AS_ATOM))


@shortcut({("$string_code", 3): 0})
def string_code(m: Memory, variant: int, index: int, string: int, code: int) -> int:
    text = T.text_of(m, string, T.NAMES)
    if text == 0 or tag(index) != INT or index < 0:
        return DECLINED
    if index == small(0) or index >> 3 > T.length(m, text):
        return L.FAIL
    return gives(m, code, small(character(m, text, (index >> 3) - 1)))


@shortcut(
    {
        ("upcase_atom", 2): T.AS_ATOM | _UPWARD,
        ("downcase_atom", 2): T.AS_ATOM,
        ("string_upper", 2): T.AS_STRING | _UPWARD,
        ("string_lower", 2): T.AS_STRING,
    }
)
def recase(m: Memory, variant: int, source: int, target: int) -> int:
    text = T.text_of(m, source, T.ATOMIC)
    if text == 0 or tag(target) != REF:
        return DECLINED
    for index in range(0, T.length(m, text), 1):
        code = character(m, text, index)
        if code < 128:
            T.put(m, _recased(code, variant & _UPWARD != 0))
        elif K.letter(m, code) == 0:
            return DECLINED
        else:
            T.put(
                m,
                K.letter(m, code) >> (K.LOWER_SHIFT if variant & _UPWARD == 0 else K.UPPER_SHIFT)
                & K.CODE_MASK,
            )
    return gives(m, target, T.make_of_draft(m, variant & ~_UPWARD))


@inline
def _in_class(code: int, name: int) -> int:
    letter = is_lower(code | _CASE)
    if name == _ALPHA or name == _CSYMF:
        return holds(letter or (name == _CSYMF and code == UNDERSCORE))
    if name == _ALNUM or name == _CSYM:
        return holds(letter or T.is_digit(code) or (name == _CSYM and code == UNDERSCORE))
    if name == _SPACE or name == _WHITE:
        return holds(code == SPACE or code == 9 or (name == _SPACE and code > 9 and code <= 13))
    if name == _UPPER or name == _LOWER:
        return holds(letter and is_upper(code) == (name == _UPPER))
    if name == _PUNCT:
        return holds(code > SPACE and code < 127 and not letter and not T.is_digit(code))
    return holds(T.is_digit(code)) if name == _DIGIT else DECLINED


@shortcut({("$character_has", 3): 0})
def character_has(m: Memory, variant: int, kind: int, char: int, wanted: int) -> int:
    code = code_of(m, char)
    if code > 127 and K.letter(m, code) & K.ALPHABETIC != 0:
        if wanted == _UPPER or wanted == _LOWER:
            return holds(K.letter(m, code) & (K.IS_UPPER if wanted == _UPPER else K.IS_LOWER) != 0)
        return _in_class(_SMALL_A, wanted)
    if code < 0 or code > 127:
        return DECLINED
    if tag(wanted) != STRUCT:
        return _in_class(code, wanted)
    name = m[wanted - STRUCT]
    if name == _WEIGHT:
        return gives(m, m[wanted - STRUCT + 8], small(code - T.ZERO)) if T.is_digit(code) else L.FAIL
    upward = name == _LOWER_OF or name == _TO_LOWER
    if not upward and name != _UPPER_OF and name != _TO_UPPER:
        return DECLINED
    argument = deref(m, m[wanted - STRUCT + 8])
    other = _recased(code, upward)
    if other == code and (name == _LOWER_OF or name == _UPPER_OF):
        return L.FAIL
    if tag(argument) != REF:
        return DECLINED
    return gives(m, argument, other << 3 | (INT if kind == _CODE else ATOM))
