"""A JSON value, as `builtins.json` reads it with the default options.

Each open array or object has a frame on a stack, and its values so far lie above it, each after its key.
"""

from __future__ import annotations

from fcp_orpar.machine import areas as A
from fcp_orpar.machine import registers as R
from fcp_orpar.machine.cells import NIL, STRUCT, TRUE, functor, known_atom
from fcp_orpar.machine.heap.unification import order
from fcp_orpar.machine.kernel import Memory, inline, kernel
from fcp_orpar.machine.reading import tokens as K
from fcp_orpar.machine.state import TOIL, allocate, cons, has_room
from fcp_orpar.machine.text import texts as T
from fcp_orpar.machine.text.characters import SPACE

_OPEN_ARRAY, _CLOSE_ARRAY, _OPEN_OBJECT, _CLOSE_OBJECT, _COMMA, _COLON = map(ord, "[]{},:")
_QUOTE, _BACKSLASH, _SLASH, _MINUS, _TAB, _NEWLINE, _RETURN = map(ord, '"\\/-\t\n\r')
_LETTER_A, _LETTER_N, _LETTER_R, _LETTER_T, _LETTER_U = map(ord, "anrtu")
_FALSE, _NULL, _DICT, _JSON, _AT, _EQUALS = map(known_atom, ("false", "null", "C'dict'", "json", "@", "="))
_MOST_KEYS = 2000  # since they are sorted by insertion

# A frame.
_OUTER = 0
_CLOSER = 8
_FRAME_SIZE = 16


@kernel
def _next(m: Memory) -> int:
    """The first character after any white space."""
    code = K.peek(m, 0)
    while code == SPACE or code == _NEWLINE or code == _TAB or code == _RETURN:
        K.skip(m, 1)
        code = K.peek(m, 0)
    return code


@kernel
def _string(m: Memory, kind: int) -> int:
    m[T.DRAFTED] = m[T.WRITTEN]
    while True:
        K.skip(m, 1)
        code = K.peek(m, 0)
        if code == _QUOTE or code == K.END:
            K.skip(m, 1)
            return T.make_of_draft(m, kind) if code == _QUOTE else 0
        if code == _BACKSLASH:
            K.skip(m, 1)
            code = _escaped(m)
            if code < 0:
                return 0
        T.put(m, code)


@inline
def _escaped(m: Memory) -> int:
    """-1 for the rare escapes."""
    code = K.peek(m, 0)
    if code == _LETTER_N or code == _LETTER_T or code == _LETTER_R:
        return _NEWLINE if code == _LETTER_N else _TAB if code == _LETTER_T else _RETURN
    if code != _LETTER_U:
        return code if code == _QUOTE or code == _BACKSLASH or code == _SLASH else -1
    code = 0
    for _ in range(0, 4, 1):
        K.skip(m, 1)
        digit = K.peek(m, 0)
        if not T.is_digit(digit) and (digit | SPACE < _LETTER_A or digit | SPACE > _LETTER_A + 5):
            return -1
        code = 16 * code + (digit - T.ZERO if T.is_digit(digit) else (digit | SPACE) - _LETTER_A + 10)
    return -1 if code >> 11 == 0xD800 >> 11 else code


@inline
def _wrapped(m: Memory, name: int, argument: int) -> int:
    term = allocate(m, 16)
    m[term] = functor(name, 1)
    m[term + 8] = argument
    return term + STRUCT


@inline
def _scalar(m: Memory, first: int, as_dicts: bool) -> int:
    if first == _QUOTE:
        return _string(m, T.AS_STRING if as_dicts else T.AS_ATOM)
    K.skip(m, 1 if first == _MINUS else 0)
    if T.is_digit(K.peek(m, 0)):
        return 0 if K.peek(m, 0) == T.ZERO and T.is_digit(K.peek(m, 1)) else K.number(m, first == _MINUS)
    word = 0 if first == _MINUS else K.name(m, first)
    if word != TRUE and word != _FALSE and word != _NULL:
        return 0
    return word if as_dicts else _wrapped(m, _AT, word)


@inline
def _dict(m: Memory, start: int, end: int) -> int:
    if end - start > 16 * _MOST_KEYS:
        return 0
    term = allocate(m, 16 + end - start)
    m[term] = functor(_DICT, 1 + (end - start >> 3))
    m[term + 8] = term + 8
    for member in range(start, end, 16):
        place = term + 16 + member - start
        while place > term + 16 and order(m, m[place - 8], m[member]) > 0:
            m[place] = m[place - 16]
            m[place + 8] = m[place - 8]
            place -= 16
        m[place] = m[member + 8]
        m[place + 8] = m[member]
    for key in range(term + 40, m[R.H], 16):
        if m[key] == m[key - 16]:
            return 0
    return term + STRUCT


@inline
def _closed(m: Memory, frame: int, end: int, as_dicts: bool) -> int:
    start = frame + _FRAME_SIZE
    is_object = m[frame + _CLOSER] == _CLOSE_OBJECT
    if not has_room(m, 3 * (end - start) + 64 * T.CAPACITY):
        return 0
    if is_object and as_dicts:
        return _dict(m, start, end)
    items = NIL
    while end > start:
        end -= 16 if is_object else 8
        item = m[end]
        if is_object:
            item = allocate(m, 24) + STRUCT
            m[item - STRUCT] = functor(_EQUALS, 2)
            m[item - STRUCT + 8] = m[end]
            m[item - STRUCT + 16] = m[end + 8]
        items = cons(m, item, items)
    return _wrapped(m, _JSON, items) if is_object else items


@kernel
def read_json(m: Memory, text: int, start: int, as_dicts: bool) -> int:
    """0 if it is wrong or rare."""
    K.begin(m, text, start)
    frame = 0
    top = m[A.WORK] + K.STACK
    while has_room(m, 64 * T.CAPACITY) and top < m[A.WORK] + m[A.MEMORY_LIMIT]:
        first = _next(m)
        m[TOIL] += 1
        is_empty = frame != 0 and top == frame + _FRAME_SIZE and first == m[frame + _CLOSER]
        if frame != 0 and m[frame + _CLOSER] == _CLOSE_OBJECT and not is_empty:
            m[top] = _string(m, T.AS_ATOM) if first == _QUOTE else 0
            if m[top] == 0 or _next(m) != _COLON:
                return 0
            top += 8
            K.skip(m, 1)
            first = _next(m)
        if first == _OPEN_ARRAY or first == _OPEN_OBJECT:
            K.skip(m, 1)
            m[top + _OUTER] = frame
            m[top + _CLOSER] = _CLOSE_ARRAY if first == _OPEN_ARRAY else _CLOSE_OBJECT
            frame = top
            top += _FRAME_SIZE
            continue
        value = NIL if is_empty else _scalar(m, first, as_dicts)
        while value != 0 and frame != 0:
            m[top] = value
            top += 0 if is_empty else 8
            is_empty = False
            mark = _next(m)
            K.skip(m, 1)
            if mark == _COMMA:
                break
            outer = m[frame + _OUTER]
            value = _closed(m, frame, top, as_dicts) if mark == m[frame + _CLOSER] else 0
            top = frame
            frame = outer
        if value == 0 or frame == 0:
            return value
    return 0
