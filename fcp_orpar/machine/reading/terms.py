"""Reading a term in the syntax that data is written in. Whatever is rare or wrong is left to `parser`.

A frame on a stack stands for each open bracket, and for each operator that waits for its right side. The
arguments that a compound has so far lie above its frame. The reader either wants an operand or has one.
"""

from __future__ import annotations

from fcp_orpar.machine import areas as A
from fcp_orpar.machine.cells import CONS_FUNCTOR, LIST, NIL, STRUCT, functor, known_atom
from fcp_orpar.machine.heap.copying import copy_words
from fcp_orpar.machine.kernel import Memory, inline, kernel
from fcp_orpar.machine.reading import tokens as K
from fcp_orpar.machine.state import TOIL, allocate, cons, has_room
from fcp_orpar.machine.text import texts as T
from fcp_orpar.machine.text import writer as W
from fcp_orpar.machine.text.channels import DOUBLE_QUOTES
from fcp_orpar.machine.text.characters import UNDERSCORE

# After the tokens' state.
_FRAME = K.STACK
_TOP = K.STACK + 8
_FRAMES = K.STACK + 16
_LARGEST_STACK = 4 << 20

# A frame.
_OUTER = 0
_KIND = 8
_LIMIT = 16  # the highest priority of the operand that it wants
_NAME = 24  # or the first cell of a list
_PRIORITY = 32
_LEFT = 40  # or the address of a list's tail
_FRAME_SIZE = 48
_PREFIX, _INFIX, _WHOLE, _PARENTHESES, _BRACES, _ARGUMENTS, _ITEMS, _TAIL = range(8)

# What a step gives in place of a term.
_REFUSED = 0
_WANTED = -1

_OPEN, _CLOSE, _OPEN_LIST, _CLOSE_LIST, _OPEN_BRACE, _CLOSE_BRACE = map(ord, "()[]{}")
_COMMA, _BAR, _QUOTE, _DOUBLE_QUOTE, _MINUS, _CAPITAL_A, _CAPITAL_Z = map(ord, ",|'\"-AZ")
_AND, _CURLY, _DOT = map(known_atom, (",", "{}", "."))
_ARGUMENT_PRIORITY = 999


@inline
def _frame(m: Memory) -> int:
    return K.field(m, _FRAME)


@kernel
def _push(m: Memory, kind: int, limit: int, name: int, priority: int) -> int:
    frame = K.field(m, _TOP)
    m[frame + _OUTER] = _frame(m)
    m[frame + _KIND] = kind
    m[frame + _LIMIT] = limit
    m[frame + _NAME] = name
    m[frame + _PRIORITY] = priority
    m[frame + _LEFT] = frame + _NAME
    m[m[A.WORK] + _FRAME] = frame
    m[m[A.WORK] + _TOP] = frame + _FRAME_SIZE
    return _WANTED


@inline
def _pop(m: Memory) -> None:
    m[m[A.WORK] + _TOP] = _frame(m)
    m[m[A.WORK] + _FRAME] = m[_frame(m) + _OUTER]


@kernel
def _compound(m: Memory, name: int, arguments: int, count: int, last: int) -> int:
    """Of `count` arguments at that address, and one more."""
    if functor(name, count + 1) == CONS_FUNCTOR:
        return _REFUSED
    term = allocate(m, 16 + 8 * count)
    m[term] = functor(name, count + 1)
    copy_words(m, arguments, 8 * count, term + 8)
    m[term + 8 + 8 * count] = last
    return term + STRUCT


@kernel
def _wait(m: Memory, kind: int, name: int, field: int) -> int:
    priority = field & W.PRIORITY
    if priority == 0 or priority > m[_frame(m) + _LIMIT]:
        return _REFUSED
    return _push(m, kind, priority - (1 if field & W.STRICT_RIGHT != 0 else 0), name, priority)


@inline
def _is_closer(code: int) -> bool:
    return code == _CLOSE or code == _CLOSE_LIST or code == _CLOSE_BRACE


@inline
def _named(m: Memory, first: int) -> int:
    name = K.quoted(m, T.AS_ATOM) if first == _QUOTE else K.name(m, first)
    if name == 0 or K.peek(m, 0) == _OPEN_BRACE:
        return _REFUSED
    if K.peek(m, 0) == _OPEN:
        K.skip(m, 1)
        return _push(m, _ARGUMENTS, _ARGUMENT_PRIORITY, name, 0)
    fields = W.operator_fields(m, name)
    if fields == 0:
        return name
    following = K.after_layout(m)
    if name == _DOT or name == _AND or following == 0:
        return _REFUSED
    if _is_closer(following) or (following == _COMMA and m[_frame(m) + _KIND] >= _ARGUMENTS):
        return name if m[_frame(m) + _KIND] > _INFIX else _REFUSED
    return _REFUSED if first == _QUOTE else _wait(m, _PREFIX, name, fields >> W.PREFIX)


@inline
def _operand(m: Memory, first: int) -> int:
    if T.is_digit(first):
        return K.number(m, False)
    if first == _MINUS and T.is_digit(K.peek(m, 1)):
        K.skip(m, 1)
        return K.number(m, True)
    if first == UNDERSCORE or (first >= _CAPITAL_A and first <= _CAPITAL_Z):
        return K.variable(m)
    if first == _DOUBLE_QUOTE:
        return K.quoted(m, m[m[A.CHANNELS] + DOUBLE_QUOTES])
    if first != _OPEN and first != _OPEN_LIST and first != _OPEN_BRACE:
        return _named(m, first)
    K.skip(m, 1)
    if first == _OPEN_LIST and K.after_layout(m) == _CLOSE_LIST:
        K.skip(m, 1)
        return NIL
    if first == _OPEN_LIST:
        return _push(m, _ITEMS, _ARGUMENT_PRIORITY, 0, 0)
    return _push(m, _PARENTHESES if first == _OPEN else _BRACES, W.TOP_PRIORITY, 0, 0)


@kernel
def _reduce(m: Memory, term: int, limit: int) -> int:
    """Give the operand to the waiting operators up to this priority."""
    while term != _REFUSED and m[_frame(m) + _KIND] <= _INFIX and m[_frame(m) + _PRIORITY] <= limit:
        frame = _frame(m)
        term = _compound(m, m[frame + _NAME], frame + _LEFT, 1 if m[frame + _KIND] == _INFIX else 0, term)
        _pop(m)
    return term


@kernel
def _infix(m: Memory, term: int, name: int) -> int:
    fields = W.operator_fields(m, name)
    field = fields >> W.INFIX
    left = _reduce(m, term, (field & W.PRIORITY) - (1 if field & W.STRICT_LEFT != 0 else 0))
    if (
        left == _REFUSED
        or name == _DOT
        or fields >> W.POSTFIX != 0
        or _wait(m, _INFIX, name, field) == _REFUSED
    ):
        return _REFUSED
    m[_frame(m) + _LEFT] = left
    return _WANTED


@inline
def _in_list(m: Memory, term: int, mark: int) -> int:
    frame = _frame(m)
    is_item = m[frame + _KIND] == _ITEMS
    cell = cons(m, term, NIL) if is_item else term
    m[m[frame + _LEFT]] = cell
    if mark == _CLOSE_LIST:
        _pop(m)
        return m[frame + _NAME]
    m[frame + _LEFT] = cell - LIST + 8
    m[frame + _KIND] = _TAIL if mark == _BAR else _ITEMS
    return _WANTED if is_item and (mark == _COMMA or mark == _BAR) else _REFUSED


@inline
def _punctuation(m: Memory, term: int, mark: int) -> int:
    K.skip(m, 1)
    term = _reduce(m, term, _ARGUMENT_PRIORITY if mark == _COMMA else W.TOP_PRIORITY)
    frame = _frame(m)
    kind = m[frame + _KIND]
    top = K.field(m, _TOP)
    if term == _REFUSED:
        return _REFUSED
    if kind >= _ITEMS:
        return _in_list(m, term, mark)
    if mark == _COMMA and kind == _ARGUMENTS:
        m[top] = term
        m[m[A.WORK] + _TOP] = top + 8
        return _WANTED
    if mark == _COMMA:
        return _infix(m, term, _AND)
    _pop(m)
    if mark == _CLOSE and kind == _ARGUMENTS:
        return _compound(m, m[frame + _NAME], frame + _FRAME_SIZE, top - frame - _FRAME_SIZE >> 3, term)
    if mark == _CLOSE_BRACE and kind == _BRACES:
        return _compound(m, _CURLY, 0, 0, term)
    return term if mark == _CLOSE and kind == _PARENTHESES else _REFUSED


@kernel
def read_term(m: Memory, text: int, start: int) -> int:
    """The term up to a full stop or the end of the text, or 0."""
    K.begin(m, text, start)
    m[m[A.WORK] + _TOP] = m[A.WORK] + _FRAMES
    term = _push(m, _WHOLE, W.TOP_PRIORITY, 0, 0) if m[W.OPERATOR_COUNT] >= 0 else _REFUSED
    while term != _REFUSED and K.field(m, _TOP) < m[A.WORK] + _LARGEST_STACK and has_room(m, 64 * T.CAPACITY):
        first = K.after_layout(m)
        m[TOIL] += 1
        if first == K.END or K.is_full_stop(m):
            K.skip(m, 1)
            term = _REFUSED if term == _WANTED else _reduce(m, term, W.TOP_PRIORITY)
            return term if m[_frame(m) + _KIND] == _WHOLE else _REFUSED
        if term == _WANTED:
            term = _operand(m, first)
        elif _is_closer(first) or first == _COMMA or first == _BAR:
            term = _punctuation(m, term, first)
        else:
            name = K.name(m, first)
            term = _REFUSED if name == 0 else _infix(m, term, name)
    return _REFUSED
