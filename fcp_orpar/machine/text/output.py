"""Writing to streams, and into terms.

What is written stays at the start of the draft until the machine next stops, when Python takes it.
"""

from __future__ import annotations

from fcp_orpar.machine import areas as A
from fcp_orpar.machine import cells as C
from fcp_orpar.machine import layout as L
from fcp_orpar.machine.cells import INT, LIST, NIL, REF, STRUCT, TRUE, functor, known_atom, small, tag
from fcp_orpar.machine.heap.unification import character
from fcp_orpar.machine.kernel import Memory, inline
from fcp_orpar.machine.paths.handover import HANDOVERS, HANDOVERS_END
from fcp_orpar.machine.paths.speculation import SPECULATIVE, TRACING
from fcp_orpar.machine.primitives.bags import ANSWER_LOGGED
from fcp_orpar.machine.primitives.shortcut import DECLINED, gives, shortcut
from fcp_orpar.machine.standby import CAPTURED
from fcp_orpar.machine.state import deref
from fcp_orpar.machine.tabled import RUNNING
from fcp_orpar.machine.text import channels as H
from fcp_orpar.machine.text import formatting as F
from fcp_orpar.machine.text import texts as T
from fcp_orpar.machine.text.characters import SPACE, code_of, is_symbol
from fcp_orpar.machine.text.input import READING, TERM_OF_TEXT
from fcp_orpar.machine.text.texts import DRAFTED, WRITTEN
from fcp_orpar.machine.text.writer import GROUND, IGNORE_OPS, NEWLINE, PLAIN, QUOTED, TOP_PRIORITY, put_term
from fcp_orpar.machine.units import in_unit

_LINE, TAB, _PUT, _BYTE, _CANONICAL, _WITH_OPTIONS, _TEMPLATE, _FORMAT = range(8)
NAMES_STREAM = 256
_WRITERS = {
    **{("write", 1): F.WRITE, ("writeq", 1): F.WRITEQ, ("print", 1): F.PRINT, ("writeln", 1): _LINE},
    **{("nl", 0): F.LINE_END, ("tab", 1): TAB, ("put_char", 1): _PUT, ("put_code", 1): _PUT},
    **{("put_byte", 1): _BYTE, ("write_canonical", 1): _CANONICAL, ("write_term", 2): _WITH_OPTIONS},
}
_QUOTED, _IGNORE_OPS, _NUMBERVARS, _FULL_STOP, _NEW_LINE = (
    functor(known_atom(name), 1) for name in ("quoted", "ignore_ops", "numbervars", "fullstop", "nl")
)
_FALSE = known_atom("false")
_STOPS, _ENDS_LINE = 8, 16  # beside the bits of a style
_POINT = ord(".")


@inline
def _emit(m: Memory, highest: int) -> int:
    """An explorer's text is reported before its logs, so Python must first take any that are older."""
    if T.is_spoiled(m) or highest == 0:
        return DECLINED
    if m[RUNNING] != 0:  # Python notes that the table has an effect
        return DECLINED
    for index in range(m[WRITTEN], m[DRAFTED] if highest < H.ANY_CODE else 0, 1):
        if character(m, L.DRAFT, index) > highest:
            return DECLINED
    if m[TRACING] == 0:
        if m[SPECULATIVE] != 0 and (m[ANSWER_LOGGED] != 0 or m[HANDOVERS_END] != m[HANDOVERS]):
            return DECLINED
        m[WRITTEN] = m[DRAFTED]
    return L.NEXT


@inline
def _option_bit(name: int) -> int:
    if name == _QUOTED or name == _IGNORE_OPS:
        return QUOTED if name == _QUOTED else IGNORE_OPS
    return (
        GROUND
        if name == _NUMBERVARS
        else _STOPS
        if name == _FULL_STOP
        else _ENDS_LINE
        if name == _NEW_LINE
        else 0
    )


@inline
def _put_with_options(m: Memory, term: int, options: int) -> None:
    chosen = 0
    seen = 0
    while tag(options) == LIST:
        option = deref(m, m[options - LIST])
        bit = _option_bit(m[option - STRUCT]) & ~seen if tag(option) == STRUCT else 0
        value = 0 if bit == 0 else deref(m, m[option - STRUCT + 8])
        if value != TRUE and value != _FALSE:
            break
        seen |= bit
        chosen |= bit if value == TRUE else 0
        options = deref(m, m[options - LIST + 8])
    put_term(m, term, TOP_PRIORITY, PLAIN | (chosen ^ GROUND) & (QUOTED | IGNORE_OPS | GROUND))
    last = character(m, L.DRAFT, m[DRAFTED] - 1) if m[DRAFTED] > m[WRITTEN] else _POINT
    if options != NIL or (chosen & _STOPS != 0 and (is_symbol(last) or last > 127)):
        T.spoil(m)
    if chosen & _STOPS != 0:
        T.put(m, _POINT)
    if chosen >= _STOPS:
        T.put(m, NEWLINE if chosen & _ENDS_LINE != 0 else SPACE)


@shortcut(
    {
        **_WRITERS,
        **{(name, arity + 1): letter | NAMES_STREAM for (name, arity), letter in _WRITERS.items()},
        **{("format", 1): _TEMPLATE, ("format", 2): _FORMAT, ("$format_stream", 3): _FORMAT | NAMES_STREAM},
    }
)
def write(m: Memory, variant: int, first: int, second: int, third: int) -> int:
    is_named = variant & NAMES_STREAM != 0
    sink = H.channel_of(m, H.OUTPUTS, first) if is_named else 0
    if (is_named and m[CAPTURED] != 0) or not H.turn_to(m, sink):
        return DECLINED
    term = second if is_named else first
    more = third if is_named else second
    letter = variant & ~NAMES_STREAM
    highest = H.sink_field(m, sink, H.SINK_HIGHEST)
    if letter == _TEMPLATE or letter == _FORMAT:
        start = m[m[A.CHANNELS] + H.RUN_START]
        F.put_formatted(
            m, term, more if letter == _FORMAT else NIL, start, H.sink_field(m, sink, H.SINK_COLUMN)
        )
    elif letter == TAB and tag(term) == INT:
        F.put_repeated(m, SPACE, term >> 3)
    elif letter == _PUT and code_of(m, term) >= 0:
        T.put(m, code_of(m, term))
    elif letter == _BYTE and highest == 255 and tag(term) == INT and term >= 0 and term <= small(255):
        T.put(m, term >> 3)
    elif letter == _CANONICAL:
        put_term(m, term, TOP_PRIORITY, PLAIN | QUOTED | GROUND | IGNORE_OPS)
    elif letter == _WITH_OPTIONS:
        _put_with_options(m, term, more)
    elif letter != F.LINE_END:
        F.put_argument(m, F.WRITE if letter == _LINE else letter, -1, term)
    if letter == _LINE or letter == F.LINE_END:
        T.put(m, NEWLINE)
    return _emit(m, highest)


@shortcut({("$format_sink", 3): 0})
def format_sink(m: Memory, variant: int, sink: int, template: int, arguments: int) -> int:
    kind = C.functor_name(m[sink - STRUCT]) if tag(sink) == STRUCT else T.AS_NUMBER
    arity = 0 if kind == T.AS_NUMBER else C.functor_arity(m[sink - STRUCT])
    if arity != 1 and not (arity == 2 and (kind == T.AS_CODES or kind == T.AS_CHARS)):
        return DECLINED
    F.put_formatted(m, template, arguments, m[WRITTEN], 0)
    made = T.make_of_draft(m, kind)
    if arity == 2 and made != 0:
        last = made
        while last != NIL and m[last - LIST + 8] != NIL:
            last = m[last - LIST + 8]
        if made == NIL:
            return gives(m, m[sink - STRUCT + 8], m[sink - STRUCT + 16])
        m[last - LIST + 8] = m[sink - STRUCT + 16]
    return gives(m, m[sink - STRUCT + 8], made)


@shortcut({("term_to_atom", 2): T.AS_ATOM, ("term_string", 3): T.AS_STRING})
def term_to_text(m: Memory, kind: int, term: int, text: int, options: int) -> int:
    if kind == T.AS_STRING and options != NIL:
        return DECLINED
    if tag(text) != REF:
        source = 0 if m[READING] == 0 else T.text_of(m, text, T.NAMES)
        return DECLINED if source == 0 else in_unit(m, READING, TERM_OF_TEXT, term, source, 0, 0)
    put_term(m, term, TOP_PRIORITY, PLAIN | QUOTED | GROUND)
    return gives(m, text, T.make_of_draft(m, kind))
