"""Drafting the text of format/2, as `builtins.formatting` and `columns` define it."""

from __future__ import annotations

from fcp_orpar.machine import areas as A
from fcp_orpar.machine import layout as L
from fcp_orpar.machine.cells import BOX, INT, LIST, NIL, functor, known_atom, tag
from fcp_orpar.machine.heap.unification import character
from fcp_orpar.machine.kernel import Memory, inline, light
from fcp_orpar.machine.numbers.values import is_float
from fcp_orpar.machine.paths.speculation import COLUMN_BIT, READS, TRACING
from fcp_orpar.machine.standby import DIRECTIVE, EXTRAS
from fcp_orpar.machine.state import cons, deref
from fcp_orpar.machine.store import records as S
from fcp_orpar.machine.text import texts as T
from fcp_orpar.machine.text.channels import GUESSED_COLUMN, NO_COLUMN
from fcp_orpar.machine.text.characters import SPACE
from fcp_orpar.machine.text.texts import DRAFTED
from fcp_orpar.machine.text.writer import NEWLINE, PLAIN, QUOTED, TOP_PRIORITY, put_term
from fcp_orpar.machine.words import MACHINE

PRINT_IS_STANDARD = MACHINE.word()  # no flag changes what print/1 writes

# The directives, some of which also stand for the built-ins that do the same.
WRITE, WRITEQ, PRINT, LINE_END = map(ord, "wqpn")
_ATOM, _DECIMAL, _STRING, _CHARACTER, _FIXED, _TILDE, _FILL, _STOP, _STEP = map(ord, "adscf~t|+")
_FRESH_LINE, _STAR, _BACKQUOTE, _POINT = map(ord, "N*`.")
_PORTRAY = functor(known_atom("portray"), 1)
_NONE = -1

# The layout so far, in the work area.
_FROM = 0  # the place in the draft from which columns are counted
_FROM_COLUMN = 8
_LAST_STOP = 16
_FILLS = 24  # how many are waiting, then the place and the character of each
_MOST_FILLS = 2


@inline
def _prints_plainly(m: Memory) -> bool:
    hook = S.find_predicate(m, _PORTRAY)
    is_hooked = hook != 0 and m[hook + S.PREDICATE_FLAGS] != 0
    return m[PRINT_IS_STANDARD] != 0 and not is_hooked


@light
def put_repeated(m: Memory, code: int, count: int) -> None:
    for _ in range(0, min(count, m[T.ROOM]), 1):
        T.put(m, code)


@inline
def _put_fixed(m: Memory, number: int, places: int) -> None:
    if is_float(m, number):
        if not T.put_fixed(m, m[number - BOX + 8], places):
            T.put_by_unit(m, EXTRAS, DIRECTIVE, _FIXED, places, number)
    else:
        T.put_term_text(m, number, T.INTEGERS)
        put_repeated(m, _POINT, min(places, 1))
        put_repeated(m, T.ZERO, places)


@light
def put_argument(m: Memory, letter: int, count: int, term: int) -> None:
    if letter == WRITE or letter == WRITEQ or (letter == PRINT and _prints_plainly(m)):
        put_term(m, term, TOP_PRIORITY, PLAIN if letter == WRITE else PLAIN | QUOTED)
    elif letter == _CHARACTER and T.is_code(term):
        put_repeated(m, term >> 3, 1 if count == _NONE else count)
    elif letter == _FIXED:
        _put_fixed(m, term, 6 if count == _NONE else count)
    elif count == _NONE and (letter == _ATOM or letter == _DECIMAL):
        T.put_term_text(m, term, T.ATOMIC if letter == _ATOM else T.INTEGERS)
    elif count == _NONE and letter == _STRING:
        T.put_term_text(m, term, T.NAMES | T.LISTS)
    else:
        T.put_by_unit(m, EXTRAS, DIRECTIVE, letter, count, term)


@light
def _column(m: Memory) -> int:
    """_NONE if it is not known, or if the line has a control character."""
    start = m[m[A.WORK] + _FROM]
    for place in range(m[DRAFTED] - 1, start - 1, -1):
        if character(m, L.DRAFT, place) < SPACE:
            return m[DRAFTED] - 1 - place if character(m, L.DRAFT, place) == NEWLINE else _NONE
    before = m[m[A.WORK] + _FROM_COLUMN]
    if before == GUESSED_COLUMN:
        m[READS] |= COLUMN_BIT if m[TRACING] == 0 else 0
        before = 0
    return _NONE if before == NO_COLUMN else before + m[DRAFTED] - start


@inline
def _pad(m: Memory, amount: int) -> None:
    """With two fills, the second takes the odd character."""
    fills = m[A.WORK] + _FILLS
    if m[fills] == 0:
        put_repeated(m, SPACE, amount)
    for number in range(m[fills], 0, -1):
        share = amount if number == 1 else amount + 1 >> 1
        T.insert(m, m[fills + 16 * number - 8], m[fills + 16 * number], share)
        amount -= share


@light
def _stop_at(m: Memory, column: int) -> None:
    current = _NONE if T.is_spoiled(m) else _column(m)
    if current == _NONE:
        T.spoil(m)
        return
    column = current if column == _NONE else column
    _pad(m, max(column - current, 0))
    layout = m[A.WORK]
    m[layout + _FROM] = m[DRAFTED]
    m[layout + _FROM_COLUMN] = column
    m[layout + _LAST_STOP] = column
    m[layout + _FILLS] = 0


@inline
def _fill_here(m: Memory, code: int) -> None:
    fills = m[A.WORK] + _FILLS
    if m[fills] == _MOST_FILLS or code >= 0xD800:
        T.spoil(m)
        return
    m[fills] += 1
    m[fills + 16 * m[fills] - 8] = m[DRAFTED]
    m[fills + 16 * m[fills]] = code


@inline
def _obey(m: Memory, letter: int, count: int, arguments: int) -> int:
    """Returns the arguments that are left."""
    if letter == _TILDE:
        T.put(m, _TILDE)
    elif letter == LINE_END:
        put_repeated(m, NEWLINE, 1 if count == _NONE else count)
    elif letter == _FRESH_LINE and not T.is_spoiled(m) and _column(m) != _NONE:
        put_repeated(m, NEWLINE, min(_column(m), 1))
    elif letter == _FILL:
        _fill_here(m, SPACE if count == _NONE else count)
    elif letter == _STOP:
        _stop_at(m, count)
    elif letter == _STEP:
        _stop_at(m, m[m[A.WORK] + _LAST_STOP] + (8 if count == _NONE else count))
    elif tag(arguments) == LIST:
        put_argument(m, letter, count, deref(m, m[arguments - LIST]))
        return deref(m, m[arguments - LIST + 8])
    else:
        T.spoil(m)
    return arguments


@inline
def _code_at(m: Memory, text: int, index: int) -> int:
    return character(m, text, index) if index < T.length(m, text) else 0


@light
def put_formatted(m: Memory, template: int, arguments: int, start: int, column: int) -> None:
    """The draft is in `column` at the place `start`."""
    text = T.text_of(m, template, T.NAMES | T.LISTS)
    if text == 0:
        T.spoil(m)
        return
    if tag(arguments) != LIST and arguments != NIL:
        arguments = cons(m, arguments, NIL)
    m[m[A.WORK] + _FROM] = start
    m[m[A.WORK] + _FROM_COLUMN] = column
    m[m[A.WORK] + _LAST_STOP] = 0
    m[m[A.WORK] + _FILLS] = 0
    index = 0
    while index < T.length(m, text) and not T.is_spoiled(m):
        code = character(m, text, index)
        index += 1
        if code != _TILDE:
            T.put(m, code)
            continue
        count = _NONE
        if _code_at(m, text, index) == _BACKQUOTE:
            count = _code_at(m, text, index + 1)
            index += 2
        elif _code_at(m, text, index) == _STAR and tag(arguments) == LIST:
            given = deref(m, m[arguments - LIST])
            count = given >> 3 if tag(given) == INT and given > 0 else T.CAPACITY
            arguments = deref(m, m[arguments - LIST + 8])
            index += 1
        else:
            while T.is_digit(_code_at(m, text, index)) and count < T.CAPACITY:
                count = 10 * max(count, 0) + character(m, text, index) - T.ZERO
                index += 1
        if count >= T.CAPACITY:
            T.spoil(m)
        arguments = _obey(m, _code_at(m, text, index), count, arguments)
        index += 1
    if arguments != NIL:
        T.spoil(m)
