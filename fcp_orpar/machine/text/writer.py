"""Drafting a term as `terms.writer` writes it.

Dicts, postfix operators, deep terms and numbers that need a missing unit spoil the draft, and so does a
symbol beyond ASCII wherever its class would matter.
"""

from __future__ import annotations

from fcp_orpar.machine import areas as A
from fcp_orpar.machine import cells as C
from fcp_orpar.machine import layout as L
from fcp_orpar.machine.cells import ATOM, BOX, LIST, NIL, REF, STRUCT, functor, known_atom, tag
from fcp_orpar.machine.heap.unification import atom_text, character
from fcp_orpar.machine.kernel import Memory, inline, light, quotient, remainder
from fcp_orpar.machine.state import deref
from fcp_orpar.machine.text import letters as K
from fcp_orpar.machine.text import texts as T
from fcp_orpar.machine.text.characters import SPACE, UNDERSCORE, continues_name, is_lower, is_symbol
from fcp_orpar.machine.text.texts import DRAFTED
from fcp_orpar.machine.words import MACHINE

OPERATOR_COUNT = MACHINE.word()


# An entry of OPERATORS, which are sorted, is an atom's number and then a field for each position.
# Their count is -1 if they do not fit.
# A field is a priority, with a bit for each operand that must be of a lower one.
OPERATOR_NAME = 32
INFIX = 0
PREFIX = 13
POSTFIX = 26  # only one bit
STRICT_LEFT = 1 << 11
STRICT_RIGHT = 1 << 12
PRIORITY = STRICT_LEFT - 1

# A style is the levels that may still be entered, times eight, plus these.
QUOTED = 1
GROUND = 2  # numbered variables spoil the draft, and with IGNORE_OPS any variable does
IGNORE_OPS = 4
_LEVEL = 8
PLAIN = 100 * _LEVEL
TOP_PRIORITY = 1200
_ARGUMENT_PRIORITY = 999

_OPEN, _CLOSE, _OPEN_LIST, _CLOSE_LIST, _OPEN_BRACE, _CLOSE_BRACE = map(ord, "()[]{}")
_COMMA, _BAR, _QUOTE, _DOUBLE_QUOTE, _BACKSLASH, NEWLINE = map(ord, ",|'\"\\\n")
_SLASH, _STAR, _LETTER_A, _LETTER_G, _LETTER_N = map(ord, "/*AGn")
_DOT, _CUT, _OR, _AND, _BAR_ATOM, _MINUS, _CURLY = map(known_atom, (*".!;,|-", "{}"))
_BRACES = functor(_CURLY, 1)
_DICT = known_atom("C'dict'")
_NUMBERED = functor(known_atom("$VAR"), 1)


@light
def operator_fields(m: Memory, atom: int) -> int:
    """Its fields, or 0."""
    low = 0
    high = m[OPERATOR_COUNT]
    while low < high:
        middle = (low + high) >> 1
        entry = m[L.OPERATORS + 8 * middle]
        if entry >> OPERATOR_NAME == atom >> 3:
            return entry & 0xFFFFFFFF
        if entry >> OPERATOR_NAME < atom >> 3:
            low = middle + 1
        else:
            high = middle
    return 0


@light
def _put_quoted(m: Memory, text: int, mark: int) -> None:
    T.put(m, mark)
    for index in range(0, T.length(m, text), 1):
        code = character(m, text, index)
        if code == mark or code == _BACKSLASH or code == NEWLINE:
            T.put(m, _BACKSLASH)
        elif code < SPACE or (code > 126 and K.letter(m, code) & K.PRINTABLE == 0):
            T.spoil(m)
        T.put(m, _LETTER_N if code == NEWLINE else code)
    T.put(m, mark)


@light
def _like_ascii(m: Memory, code: int, unfit: int) -> int:
    """For a character beyond ASCII, a letter of its case if it is in names.

    Another is like a space if it has the bit `unfit`, and otherwise spoils the draft.
    """
    bits = K.letter(m, code)
    if bits & (K.IN_NAME | unfit) == 0:
        T.spoil(m)
    return SPACE if bits & K.IN_NAME == 0 else (_LETTER_A if bits & K.STARTS_ATOM == 0 else _LETTER_N)


@inline
def _is_bare(m: Memory, atom: int, text: int, style: int) -> bool:
    if T.length(m, text) == 0 or atom == _DOT:
        return False
    first = character(m, text, 0)
    first = first if first < 128 else _like_ascii(m, first, 0)
    if first == _SLASH and T.length(m, text) > 1 and character(m, text, 1) == _STAR:
        return False
    for index in range(0, T.length(m, text), 1):
        code = character(m, text, index)
        if code > 127:
            if style & IGNORE_OPS != 0:  # write_canonical/1 quotes some
                T.spoil(m)
            code = _like_ascii(m, code, K.ENDS_NAME if is_lower(first) else 0)
        if not (continues_name(code) if is_lower(first) else is_symbol(code)):
            return atom == _CUT or atom == _OR or atom == _CURLY
    return True


@light
def _put_atom(m: Memory, atom: int, style: int) -> None:
    text = atom_text(m, atom)
    if style & QUOTED == 0 or _is_bare(m, atom, text, style):
        T.put_text(m, text)
    else:
        _put_quoted(m, text, _QUOTE)


@light
def _fuses_at(m: Memory, place: int) -> bool:
    """Whether the tokens that meet here need a space between them."""
    if place >= m[DRAFTED] or T.is_spoiled(m):
        T.spoil(m)
        return False
    last = character(m, L.DRAFT, place - 1)
    first = character(m, L.DRAFT, place)
    last = last if last < 128 else _like_ascii(m, last, 0)
    first = first if first < 128 else _like_ascii(m, first, 0)
    if first == _QUOTE or first == _DOUBLE_QUOTE:
        return last == first or (first == _QUOTE and T.is_digit(last))
    return continues_name(first) if continues_name(last) else is_symbol(last) and is_symbol(first)


@light
def _put_operand(m: Memory, term: int, field: int, strict: int, style: int) -> None:
    term = deref(m, term)
    start = m[DRAFTED]
    if tag(term) == ATOM and operator_fields(m, term) != 0:
        T.put(m, _OPEN)
        _put_atom(m, term, style)
        T.put(m, _CLOSE)
    else:
        put_term(m, term, (field & PRIORITY) - (1 if field & strict != 0 else 0), style)
    if m[DRAFTED] == start:
        T.spoil(m)


@inline
def _put_infix(m: Memory, term: int, name: int, field: int, style: int) -> None:
    _put_operand(m, m[term + 8], field, STRICT_LEFT, style)
    start = m[DRAFTED]
    _put_atom(m, name, PLAIN if name == _AND or name == _BAR_ATOM else style)
    spaced = _fuses_at(m, start)
    if spaced:
        T.insert(m, start, SPACE, 1)
        T.put(m, SPACE)
    start = m[DRAFTED]
    _put_operand(m, m[term + 16], field, STRICT_RIGHT, style)
    if not spaced and _fuses_at(m, start):
        T.insert(m, start, SPACE, 1)


@inline
def _put_prefix(m: Memory, term: int, name: int, field: int, style: int) -> None:
    _put_atom(m, name, style)
    start = m[DRAFTED]
    _put_operand(m, m[term + 8], field, STRICT_RIGHT, style)
    first = character(m, L.DRAFT, start)
    if (
        _fuses_at(m, start)
        or first == _OPEN
        or first == _OPEN_BRACE
        or (name == _MINUS and T.is_digit(first))
    ):
        T.insert(m, start, SPACE, 1)


@inline
def _put_numbered(m: Memory, label: int) -> None:
    if tag(label) != C.INT or label < 0:
        T.spoil(m)
        return
    T.put(m, _LETTER_A + remainder(label >> 3, 26))
    if label >> 3 >= 26:
        T.put_integer(m, quotient(label >> 3, 26))


@inline
def _put_structure(m: Memory, term: int, priority: int, style: int) -> None:
    name = C.functor_name(m[term])
    arity = C.functor_arity(m[term])
    fields = operator_fields(m, name) if arity == 1 or (arity == 2 and name != _DOT) else 0
    field = 0 if style & IGNORE_OPS != 0 else fields >> (PREFIX if arity == 1 else INFIX)
    if m[term] == _NUMBERED:
        _put_numbered(m, deref(m, m[term + 8]) if style & GROUND == 0 else NIL)
    elif name == _DICT or (m[term] == _BRACES and style & IGNORE_OPS != 0):
        T.spoil(m)
    elif m[term] == _BRACES:
        T.put(m, _OPEN_BRACE)
        put_term(m, m[term + 8], TOP_PRIORITY, style)
        T.put(m, _CLOSE_BRACE)
    elif fields >> POSTFIX != 0 or T.length(m, atom_text(m, name)) == 0:
        T.spoil(m)
    elif field & PRIORITY != 0:
        if field & PRIORITY > priority:
            T.put(m, _OPEN)
        if arity == 1:
            _put_prefix(m, term, name, field, style)
        else:
            _put_infix(m, term, name, field, style)
        if field & PRIORITY > priority:
            T.put(m, _CLOSE)
    else:
        _put_atom(m, name, style)
        T.put(m, _OPEN)
        for number in range(0, arity, 1):
            if number > 0:
                T.put(m, _COMMA)
            put_term(m, m[term + 8 + 8 * number], _ARGUMENT_PRIORITY, style)
        T.put(m, _CLOSE)


@inline
def _put_list(m: Memory, term: int, style: int) -> None:
    mark = _OPEN_LIST
    while term != NIL and not T.is_spoiled(m):
        more = tag(term) == LIST
        T.put(m, mark if more else _BAR)
        put_term(m, m[term - LIST] if more else term, _ARGUMENT_PRIORITY, style)
        term = deref(m, m[term - LIST + 8]) if more else NIL
        mark = _COMMA
    T.put(m, _CLOSE_LIST)


@light
def put_term(m: Memory, term: int, priority: int, style: int) -> None:
    term = deref(m, term)
    if style < _LEVEL or T.is_spoiled(m) or m[OPERATOR_COUNT] < 0:
        T.spoil(m)
    elif tag(term) == ATOM:
        _put_atom(m, term, PLAIN if term == NIL else style)
    elif tag(term) == LIST:
        _put_list(m, term, style - _LEVEL)
    elif tag(term) == STRUCT:
        _put_structure(m, term - STRUCT, priority, style - _LEVEL)
    elif tag(term) == REF and style & (GROUND | IGNORE_OPS) != GROUND | IGNORE_OPS:
        T.put(m, UNDERSCORE)
        T.put(m, _LETTER_G)
        T.put_integer(m, (term - m[A.HEAP]) >> 3)
    elif style & QUOTED != 0 and C.kind_of(m, term) == C.STRING:
        _put_quoted(m, term - BOX, _DOUBLE_QUOTE)
    else:
        T.put_term_text(m, term, T.ATOMIC)
