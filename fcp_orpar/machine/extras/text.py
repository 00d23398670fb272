"""The cases of the text built-ins that their shortcuts leave. Each gives the outcome of a shortcut."""

from __future__ import annotations

from fcp_orpar.machine import layout as L
from fcp_orpar.machine import registers as R
from fcp_orpar.machine import standby as S
from fcp_orpar.machine.cells import REF, STRING, STRUCT, functor, kind_of, known_atom, small, tag
from fcp_orpar.machine.errors import structure
from fcp_orpar.machine.extras.errors import throw
from fcp_orpar.machine.heap.unification import character
from fcp_orpar.machine.kernel import (
    Memory,
    inline,
    kernel,
    multiply_high,
    remainder,
    wrapping_add,
    wrapping_multiply,
)
from fcp_orpar.machine.numbers.arithmetic import is_number
from fcp_orpar.machine.numbers.bigs import add_bigs, box_words, carries
from fcp_orpar.machine.numbers.values import make_float
from fcp_orpar.machine.primitives.shortcut import DECLINED, gives
from fcp_orpar.machine.state import TOIL, holds
from fcp_orpar.machine.text import texts as T
from fcp_orpar.machine.text.characters import SPACE, code_of
from fcp_orpar.machine.text.decimals import nearest_float

_NO_NUMBER = 1  # in place of a cell
_END = -1  # in place of a character
_GROUP = 18  # digits that a small integer holds
_GROUP_BASE = 10**_GROUP
_ROOM_FOR_A_DIGIT = _GROUP_BASE // 10
_MOST_DIGITS = 30_000  # Python's way, by halves, is as quick for more
_PLUS, _SMALL_E, _CAPITAL_E, _SMALL_A, _TAB, _NEWLINE, _RETURN = map(ord, "+eEa\t\n\r")
_QUOTE, _DOUBLE_QUOTE, _BACKQUOTE, _UNDERSCORE, _QUESTION, _EXCLAMATION = map(ord, "'\"`_?!")
_B, _O, _X, _R, _I, _N = map(ord, "boxrIN")
_SYNTAX_ERROR, _ILLEGAL_NUMBER = functor(known_atom("syntax_error"), 1), known_atom("illegal_number")
_ASCII, _GRAPH, _PRINT, _CONTROL = map(known_atom, ("ascii", "graph", "print", "cntrl"))
_LINE_END, _NEW_LINE, _PERIOD, _QUOTES = map(known_atom, ("end_of_line", "newline", "period", "quote"))
_HEXADECIMAL = functor(known_atom("xdigit"), 1)


@kernel
def _at(m: Memory, text: int, index: int) -> int:
    return character(m, text, index) if index < T.length(m, text) else _END


@kernel
def _after_digits(m: Memory, text: int, index: int) -> int:
    while T.is_digit(_at(m, text, index)):
        index += 1
    return index


@kernel
def _value(m: Memory, text: int, start: int, end: int) -> int:
    """Of the digits, past any point; -1 if they are too many."""
    value = 0
    for index in range(start, end, 1):
        if value >= _ROOM_FOR_A_DIGIT:
            return -1
        code = character(m, text, index)
        value = value if code == T.POINT else 10 * value + code - T.ZERO
    return value


@inline
def _large_value(m: Memory, text: int, start: int, end: int) -> int:
    """Its words grow above the heap top, by a group of digits at a time."""
    words = m[R.H] + 8
    count = 0
    for stop in range(start + remainder(end - start, _GROUP), end + 1, _GROUP):
        carry = _value(m, text, max(stop - _GROUP, start), stop)
        for address in range(words, words + 8 * count, 8):
            word = m[address]
            m[address] = wrapping_add(wrapping_multiply(word, _GROUP_BASE), carry)
            carry = multiply_high(word, _GROUP_BASE) + carries(m[address], carry)
        m[words + 8 * count] = carry
        count += 1
    m[TOIL] += count * count
    return box_words(m, count)


@inline
def _may_go_on(m: Memory, text: int, start: int, end: int) -> bool:
    """As in 0x1f, 2'101, 1_000, 1 000, 1r3 or 1.0Inf."""
    code = character(m, text, end)
    if code == _B or code == _O or code == _X:
        return character(m, text, start) == T.ZERO
    if code == SPACE or code == _R:
        return T.is_digit(_at(m, text, end + 1)) or _at(m, text, end + 1) > 127
    return code == _QUOTE or code == _UNDERSCORE or code == _I or code == _N or code > 127


@kernel
def _number(m: Memory, text: int, start: int) -> int:
    """That the text is from `start` on; _NO_NUMBER; or 0 if it is in an unusual syntax."""
    sign = _at(m, text, start)
    start += 1 if sign == T.MINUS or sign == _PLUS else 0
    point = _after_digits(m, text, start)
    if point == start:
        return _NO_NUMBER
    has_fraction = _at(m, text, point) == T.POINT and T.is_digit(_at(m, text, point + 1))
    last = _after_digits(m, text, point + 1) if has_fraction else point
    end = last
    exponent = 0
    if _at(m, text, last) == _SMALL_E or _at(m, text, last) == _CAPITAL_E:
        first = last + (2 if _at(m, text, last + 1) == T.MINUS or _at(m, text, last + 1) == _PLUS else 1)
        end = _after_digits(m, text, first) if T.is_digit(_at(m, text, first)) else last
        exponent = _value(m, text, first, end)
    if end < T.length(m, text):
        return 0 if _may_go_on(m, text, start, end) else _NO_NUMBER
    digits = _value(m, text, start, last)
    if digits < 0 and end == point and end - start <= _MOST_DIGITS:
        whole = _large_value(m, text, start, end)
        return add_bigs(m, small(0), whole, True) if sign == T.MINUS else whole
    if digits < 0 or exponent < 0:
        return 0
    if end == point:
        return small(-digits if sign == T.MINUS else digits)
    exponent = -exponent if _at(m, text, last + 1) == T.MINUS else exponent
    size = nearest_float(digits, exponent - max(last - point - 1, 0))
    return 0 if size < 0.0 else make_float(m, -size if sign == T.MINUS else size)


@inline
def _is_blank(code: int) -> bool:
    return code == SPACE or (code >= _TAB and code <= _RETURN)


@inline
def to_number(m: Memory, service: int, first: int, second: int) -> int:
    is_of_atom = service == S.NUMBER_OF_ATOM
    text = T.text_of(m, first, T.NAMES) if is_of_atom else T.text_of(m, second, T.SPELLED)
    if text == 0 or (service == S.NAME and tag(first) != REF):
        return DECLINED
    start = 0
    if service == S.NUMBER_OF_CODES:
        while _is_blank(_at(m, text, start)):
            start += 1
        if _at(m, text, start) > 127 or not (tag(first) == REF or is_number(m, first)):
            return DECLINED
    number = _number(m, text, start)
    if number != _NO_NUMBER:
        return gives(m, second if is_of_atom else first, number)
    if service == S.NAME:
        return gives(m, first, T.make(m, T.AS_ATOM, text, 0, T.length(m, text)))
    return (
        throw(m, structure(m, _SYNTAX_ERROR, _ILLEGAL_NUMBER, 0)) if service == S.NUMBER_OF_CODES else L.FAIL
    )


@inline
def same_text(m: Memory, service: int, left: int, right: int) -> int:
    is_any = service == S.SAME_TEXT
    a = T.text_of(m, left, T.ATOMIC | T.LISTS if is_any else T.ATOMIC)
    b = T.text_of(m, right, T.ATOMIC | T.LISTS if is_any else T.SPELLED)
    if a == 0 or b == 0:
        return DECLINED
    return holds(T.length(m, a) == T.length(m, b) and T.occurs_at(m, a, b, 0))


@inline
def list_length(m: Memory, items: int, size: int) -> int:
    text = T.text_of(m, items, T.LISTS)
    return DECLINED if text == 0 or tag(size) != REF else gives(m, size, small(T.length(m, text)))


@inline
def join(m: Memory, left: int, right: int, whole: int) -> int:
    """text_concat/3."""
    T.put_term_text(m, left, T.ATOMIC)
    T.put_term_text(m, right, T.ATOMIC)
    kind = T.AS_STRING if kind_of(m, left) == STRING or kind_of(m, right) == STRING else T.AS_ATOM
    return gives(m, whole, T.make_of_draft(m, kind)) if tag(whole) == REF else DECLINED


@inline
def normal_space(m: Memory, source: int, result: int) -> int:
    text = T.text_of(m, source, T.ATOMIC | T.LISTS)
    if text == 0 or T.length(m, text) > m[T.ROOM]:
        return DECLINED
    for index in range(0, T.length(m, text), 1):
        code = character(m, text, index)
        if code >= 0x1680:  # the first space beyond ASCII
            return DECLINED
        if not _is_blank(code):
            if m[T.DRAFTED] > m[T.WRITTEN] and _is_blank(character(m, text, index - 1)):
                T.put(m, SPACE)
            T.put(m, code)
    return gives(m, result, T.make_of_draft(m, T.AS_STRING))


@inline
def has_class(m: Memory, char: int, wanted: int) -> int:
    code = code_of(m, char)
    if code < 0 or code > 127:
        return DECLINED
    if tag(wanted) == STRUCT and m[wanted - STRUCT] == _HEXADECIMAL:
        letter = (code | SPACE) - _SMALL_A
        weight = code - T.ZERO if T.is_digit(code) else (letter + 10 if letter >= 0 and letter < 6 else -1)
        return L.FAIL if weight < 0 else gives(m, m[wanted - STRUCT + 8], small(weight))
    is_printable = code >= SPACE and code < 127
    if wanted == _GRAPH or wanted == _PRINT:
        return holds(is_printable and (wanted == _PRINT or code != SPACE))
    if wanted == _ASCII or wanted == _CONTROL:
        return holds(wanted == _ASCII or not is_printable)
    if wanted == _LINE_END or wanted == _NEW_LINE:
        return holds(code >= _NEWLINE and code <= (_RETURN if wanted == _LINE_END else _NEWLINE))
    if wanted == _PERIOD:
        return holds(code == T.POINT or code == _QUESTION or code == _EXCLAMATION)
    return (
        holds(code == _QUOTE or code == _DOUBLE_QUOTE or code == _BACKQUOTE)
        if wanted == _QUOTES
        else DECLINED
    )
