"""Writing to the current output, and format/2,3.

What is written stays at the start of the draft until the machine next stops, when Python takes it.
"""

from __future__ import annotations

from fcp_orpar.machine import cells as C
from fcp_orpar.machine import layout as L
from fcp_orpar.machine import store as S
from fcp_orpar.machine.cells import INT, LIST, NIL, STRUCT, functor, known_atom, tag
from fcp_orpar.machine.kernel import Memory, inline, light
from fcp_orpar.machine.shortcuts import texts as T
from fcp_orpar.machine.shortcuts.characters import SPACE, code_of
from fcp_orpar.machine.shortcuts.definition import DECLINED, gives, shortcut
from fcp_orpar.machine.shortcuts.writer import NEWLINE, PLAIN, QUOTED, TOP_PRIORITY, put_term
from fcp_orpar.machine.state import cons, deref
from fcp_orpar.machine.unification import character

# Bits of WRITING.
OUTPUT_IS_SAFE = 1  # writing to the current output cannot raise an error
PRINT_IS_STANDARD = 2

# The directives of format/2, which also stand for the built-ins that do the same.
_WRITE, _WRITEQ, _PRINT, _ATOM, _DECIMAL, _STRING, _CHARACTER, _NEWLINE, _TILDE = map(ord, "wqpadscn~")
_LINE, _TAB, _PUT = range(3)
_PORTRAY = functor(known_atom("portray"), 1)


@light
def _emit(m: Memory) -> int:
    """An explorer's text is reported before its logs, so Python must first take any that are older."""
    if T.is_spoiled(m) or m[L.WRITING] & OUTPUT_IS_SAFE == 0:
        return DECLINED
    if m[L.TRACING] == 0:
        if m[L.SPECULATIVE] != 0 and (m[L.ANSWER_LOGGED] != 0 or m[L.HANDOVERS_END] != m[L.HANDOVERS]):
            return DECLINED
        m[L.WRITTEN] = m[L.DRAFTED]
    return L.NEXT


@inline
def _prints_plainly(m: Memory) -> bool:
    hook = S.find_predicate(m, _PORTRAY)
    is_hooked = hook != 0 and m[hook + S.PREDICATE_FLAGS] != 0
    return m[L.WRITING] & PRINT_IS_STANDARD != 0 and not is_hooked


@light
def _put_argument(m: Memory, letter: int, term: int) -> None:
    if letter == _WRITE or letter == _WRITEQ or (letter == _PRINT and _prints_plainly(m)):
        put_term(m, term, TOP_PRIORITY, PLAIN if letter == _WRITE else PLAIN | QUOTED)
    elif letter == _CHARACTER and T.is_code(term):
        T.put(m, term >> 3)
    elif letter == _ATOM or letter == _DECIMAL:
        T.put_term_text(m, term, T.ATOMIC if letter == _ATOM else T.INTEGERS)
    else:
        T.put_term_text(m, term, T.NAMES | T.LISTS if letter == _STRING else 0)


@shortcut(
    {
        ("write", 1): _WRITE,
        ("writeq", 1): _WRITEQ,
        ("print", 1): _PRINT,
        ("writeln", 1): _LINE,
        ("nl", 0): _NEWLINE,
        ("tab", 1): _TAB,
        ("put_char", 1): _PUT,
    }
)
def write(m: Memory, letter: int, term: int) -> int:
    if letter == _TAB and tag(term) == INT:
        for _ in range(0, min(term >> 3, T.CAPACITY), 1):
            T.put(m, SPACE)
    elif letter == _PUT and code_of(m, term) >= 0:
        T.put(m, code_of(m, term))
    elif letter != _NEWLINE:
        _put_argument(m, _WRITE if letter == _LINE else letter, term)
    if letter == _LINE or letter == _NEWLINE:
        T.put(m, NEWLINE)
    return _emit(m)


@light
def _put_formatted(m: Memory, template: int, arguments: int) -> None:
    text = T.text_of(m, template, T.NAMES | T.LISTS)
    if text == 0:
        T.spoil(m)
        return
    if tag(arguments) != LIST and arguments != NIL:
        arguments = cons(m, arguments, NIL)
    is_directive = False
    for index in range(0, T.length(m, text), 1):
        code = character(m, text, index)
        if is_directive == (code == _TILDE):
            T.put(m, code)
        elif code == _NEWLINE:
            T.put(m, NEWLINE)
        elif is_directive and tag(arguments) == LIST:
            _put_argument(m, code, deref(m, m[arguments - LIST]))
            arguments = deref(m, m[arguments - LIST + 8])
        elif is_directive:
            T.spoil(m)
        is_directive = code == _TILDE and not is_directive
    if is_directive or arguments != NIL:
        T.spoil(m)


@shortcut({("format", 1): 1, ("format", 2): 2})
def format_current(m: Memory, arity: int, template: int, arguments: int) -> int:
    _put_formatted(m, template, arguments if arity == 2 else NIL)
    return _emit(m)


@shortcut({("$format_sink", 3): 0})
def format_sink(m: Memory, variant: int, sink: int, template: int, arguments: int) -> int:
    if tag(sink) != STRUCT or C.functor_arity(m[sink - STRUCT]) != 1:
        return DECLINED
    kind = C.functor_name(m[sink - STRUCT])
    _put_formatted(m, template, arguments)
    return DECLINED if kind == T.AS_INTEGER else gives(m, m[sink - STRUCT + 8], T.make_of_draft(m, kind))
