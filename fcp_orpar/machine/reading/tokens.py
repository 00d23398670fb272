"""The everyday tokens, as `parser` reads them. A kernel that meets anything else returns 0."""

from __future__ import annotations

from fcp_orpar.machine import areas as A
from fcp_orpar.machine.cells import NIL, STRUCT, functor, known_atom, small
from fcp_orpar.machine.heap.unification import character
from fcp_orpar.machine.kernel import Memory, inline, kernel
from fcp_orpar.machine.numbers.values import make_float
from fcp_orpar.machine.state import allocate, cons
from fcp_orpar.machine.text import texts as T
from fcp_orpar.machine.text.characters import SPACE, UNDERSCORE, continues_name, is_lower, is_symbol
from fcp_orpar.machine.text.decimals import nearest_float
from fcp_orpar.machine.text.interning import intern

# The reader's state, from the start of the work area.
TEXT = 0
AT = 8
ENDED = 16  # it has looked past the end of the text
_NAMED = 24  # how many variables have names
_VARIABLES = 32  # the start and the length of each name, and its variable
_MOST_NAMED = 512
STACK = _VARIABLES + 24 * _MOST_NAMED

END = -1  # in place of a character
_MOST_DIGITS = 18
_ROOM_FOR_A_DIGIT = 10 ** (_MOST_DIGITS - 1)
_EQUALS = functor(known_atom("="), 2)
_TAB, _NEWLINE, _RETURN, _PERCENT, _SLASH, _STAR, _BACKSLASH = map(ord, "\t\n\r%/*\\")
_QUOTE, _DOUBLE_QUOTE, _POINT, _PLUS, _MINUS, _CUT, _OR = map(ord, "'\".+-!;")
_LETTER_E, _CAPITAL_E, _LETTER_N, _LETTER_T = map(ord, "eEnt")


@inline
def field(m: Memory, name: int) -> int:
    return m[m[A.WORK] + name]


@inline
def begin(m: Memory, text: int, at: int) -> None:
    state = m[A.WORK]
    m[state + TEXT] = text
    m[state + AT] = at
    m[state + ENDED] = 0
    m[state + _NAMED] = 0


@kernel
def peek(m: Memory, ahead: int) -> int:
    at = field(m, AT) + ahead
    if at < T.length(m, field(m, TEXT)):
        return character(m, field(m, TEXT), at)
    m[m[A.WORK] + ENDED] = 1
    return END


@inline
def skip(m: Memory, count: int) -> None:
    m[m[A.WORK] + AT] += count


@inline
def _is_blank(code: int) -> bool:
    return code == SPACE or (code >= _TAB and code <= _RETURN)


@inline
def is_full_stop(m: Memory) -> bool:
    return peek(m, 0) == _POINT and (_is_blank(peek(m, 1)) or peek(m, 1) == _PERCENT or peek(m, 1) == END)


@kernel
def after_layout(m: Memory) -> int:
    """The first character of the next token; 0 in a comment that is not closed."""
    while True:
        code = peek(m, 0)
        if code == _PERCENT:
            while peek(m, 0) != _NEWLINE and peek(m, 0) != END:
                skip(m, 1)
        elif code == _SLASH and peek(m, 1) == _STAR:
            skip(m, 2)
            while peek(m, 0) != _STAR or peek(m, 1) != _SLASH:
                if peek(m, 0) == END:
                    return 0
                skip(m, 1)
            skip(m, 2)
        elif _is_blank(code):
            skip(m, 1)
        else:
            return code


@kernel
def _word_length(m: Memory, of_symbols: bool) -> int:
    """0 if a character beyond ASCII may be part of it."""
    count = 0
    code = peek(m, 0)
    while code > 0 and code < 128 and (is_symbol(code) if of_symbols else continues_name(code)):
        count += 1
        code = peek(m, count)
    return count if code < 128 else 0


@kernel
def name(m: Memory, first: int) -> int:
    """An atom without quotes."""
    count = 1 if first == _CUT or first == _OR else 0
    if first > 0 and first < 128 and (is_lower(first) or is_symbol(first)):
        count = _word_length(m, is_symbol(first))
    skip(m, count)
    return 0 if count == 0 else intern(m, field(m, TEXT), field(m, AT) - count, count)


@kernel
def quoted(m: Memory, kind: int) -> int:
    mark = peek(m, 0)
    m[T.DRAFTED] = m[T.WRITTEN]
    while True:
        skip(m, 1)
        code = peek(m, 0)
        if code == mark or code == _BACKSLASH:
            skip(m, 1)
            following = peek(m, 0)
            if code == mark and following != mark:
                return T.make_of_draft(m, kind)
            code = _NEWLINE if following == _LETTER_N else _TAB if following == _LETTER_T else following
            if code == following and code != _QUOTE and code != _DOUBLE_QUOTE and code != _BACKSLASH:
                return 0
        if code == END:
            return 0
        T.put(m, code)


@inline
def _has_name(m: Memory, entry: int, start: int, count: int) -> bool:
    if m[entry + 8] != count:
        return False
    for index in range(0, count, 1):
        if character(m, field(m, TEXT), start + index) != character(m, field(m, TEXT), m[entry] + index):
            return False
    return True


@kernel
def variable(m: Memory) -> int:
    start = field(m, AT)
    count = _word_length(m, False)
    is_named = count > 1 or peek(m, 0) != UNDERSCORE
    skip(m, count)
    end = m[A.WORK] + _VARIABLES + 24 * field(m, _NAMED)
    for entry in range(m[A.WORK] + _VARIABLES, end, 24):
        if _has_name(m, entry, start, count):
            return m[entry + 16]
    if count == 0 or field(m, _NAMED) == _MOST_NAMED:
        return 0
    cell = allocate(m, 8)
    m[cell] = cell
    if is_named:
        m[end] = start
        m[end + 8] = count
        m[end + 16] = cell
        m[m[A.WORK] + _NAMED] += 1
    return cell


@kernel
def variable_names(m: Memory) -> int:
    """The list of Name = Variable."""
    names = NIL
    for number in range(field(m, _NAMED) - 1, -1, -1):
        entry = m[A.WORK] + _VARIABLES + 24 * number
        label = intern(m, field(m, TEXT), m[entry], m[entry + 8])
        if label == 0:
            return 0
        pair = allocate(m, 24)
        m[pair] = _EQUALS
        m[pair + 8] = label
        m[pair + 16] = m[entry + 16]
        names = cons(m, pair + STRUCT, names)
    return names


@kernel
def _digits(m: Memory, value: int) -> int:
    """`value` with the next digits after it, or -1 if that is too long."""
    while T.is_digit(peek(m, 0)):
        value = value * 10 + peek(m, 0) - T.ZERO if value >= 0 and value < _ROOM_FOR_A_DIGIT else -1
        skip(m, 1)
    return value


@kernel
def number(m: Memory, is_negative: bool) -> int:
    digits = _digits(m, 0)
    is_float = peek(m, 0) == _POINT and T.is_digit(peek(m, 1))
    exponent = 0
    if is_float:
        skip(m, 1)
        point = field(m, AT)
        digits = _digits(m, digits)
        exponent = point - field(m, AT)
        sign = peek(m, 1) if peek(m, 0) == _LETTER_E or peek(m, 0) == _CAPITAL_E else END
        start = 2 if sign == _PLUS or sign == _MINUS else 1
        if sign != END and T.is_digit(peek(m, start)):
            skip(m, start)
            written = _digits(m, 0)
            digits = -1 if written < 0 else digits
            exponent += -written if sign == _MINUS else written
    code = peek(m, 0)
    if digits < 0 or code == _QUOTE or code > 127 or (code > 0 and continues_name(code)):
        return 0
    if not is_float:
        return small(-digits if is_negative else digits)
    size = nearest_float(digits, exponent)
    return 0 if size < 0.0 else make_float(m, -size if is_negative else size)
