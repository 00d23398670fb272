"""A record of comma-separated values, as `builtins.csv` reads it with the usual options."""

from __future__ import annotations

from fcp_orpar.machine import layout as L
from fcp_orpar.machine.cells import BOX, LIST, NIL, TRUE, known_atom
from fcp_orpar.machine.heap.unification import atom_text, character
from fcp_orpar.machine.kernel import Memory, inline, kernel
from fcp_orpar.machine.reading import tokens as K
from fcp_orpar.machine.state import cons, deref, has_room
from fcp_orpar.machine.text import texts as T
from fcp_orpar.machine.text.characters import SPACE, is_lower

_FALSE, _PRESERVE = map(known_atom, ("false", "preserve"))
_NEWLINE, _RETURN, _QUOTE, _APOSTROPHE, _PLUS, _MINUS, _SMALL_A = map(ord, "\n\r\"'+-a")
_IN_NUMBERS = sum(1 << ord(letter) - _SMALL_A for letter in "abcdefinorx")
_CASE = 32


@inline
def _may_be_number(m: Memory, text: int) -> bool:
    """Of one that starts with a digit, and is no plain number."""
    strange = 0
    for index in range(0, T.length(m, text), 1):
        code = character(m, text, index)
        if code == _APOSTROPHE:
            return True
        is_foreign = is_lower(code | _CASE) and _IN_NUMBERS >> (code | _CASE) - _SMALL_A & 1 == 0
        strange += 3 if is_foreign else 1 if code == _MINUS else 0
    return strange < 3


@inline
def _drafted(m: Memory, index: int) -> int:
    return character(m, L.DRAFT, m[T.WRITTEN] + index) if m[T.WRITTEN] + index < m[T.DRAFTED] else K.END


@kernel
def _converted(m: Memory) -> int:
    """The draft as a number if it is one, and else as an atom; 0 in doubt."""
    first = _drafted(m, 0)
    start = 1 if first == _PLUS or first == _MINUS else 0
    string = T.make_of_draft(m, T.AS_STRING) if T.is_digit(_drafted(m, start)) else 0
    if string != 0:
        K.begin(m, string - BOX, start)
        number = K.number(m, first == _MINUS)
        if number != 0 and K.peek(m, 0) == K.END:
            return number
        if _may_be_number(m, string - BOX) and (
            number == 0 or (K.peek(m, 0) == SPACE and T.is_digit(K.peek(m, 1)))
        ):
            return 0
    return T.make_of_draft(m, T.AS_ATOM)


@inline
def _draft_field(m: Memory, separator: int, keeps_returns: bool) -> int:
    """Returns the character after it, or 0 in doubt."""
    m[T.DRAFTED] = m[T.WRITTEN]
    code = K.peek(m, 0)
    if code != _QUOTE:
        while code != separator and code != _NEWLINE and code != _RETURN and code != K.END:
            T.put(m, code)
            K.skip(m, 1)
            code = K.peek(m, 0)
        return code
    while True:
        K.skip(m, 1)
        code = K.peek(m, 0)
        if code == K.END or (code == _RETURN and not keeps_returns):
            return 0
        if code == _QUOTE:
            K.skip(m, 1)
            if K.peek(m, 0) != _QUOTE:
                return K.peek(m, 0)
        T.put(m, code)


@kernel
def read_record(m: Memory, text: int, start: int, settings: int, keeps_returns: bool) -> int:
    """The list of its fields, or 0. `settings` is the address of the arguments of csv_options/9."""
    K.begin(m, text, start)
    separator = character(m, atom_text(m, deref(m, m[settings])), 0)
    is_plain = deref(m, m[settings + 8]) == _FALSE and deref(m, m[settings + 16]) == _FALSE
    if not is_plain or deref(m, m[settings + 32]) != _PRESERVE:
        return 0
    front = cons(m, NIL, NIL)
    last = front
    while has_room(m, 64 * T.CAPACITY):
        following = _draft_field(m, separator, keeps_returns)
        end = K.field(m, K.AT) + (2 if following == _RETURN and K.peek(m, 1) == _NEWLINE else 1)
        if K.field(m, K.ENDED) != 0 or not (
            following == separator or following == _NEWLINE or following == _RETURN
        ):
            return 0
        value = _converted(m) if deref(m, m[settings + 24]) == TRUE else T.make_of_draft(m, T.AS_ATOM)
        K.begin(m, text, end)
        if value == 0:
            return 0
        m[last - LIST + 8] = cons(m, value, NIL)
        last = m[last - LIST + 8]
        if following != separator:
            return m[front - LIST + 8]
    return 0
