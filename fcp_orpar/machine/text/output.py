"""Writing to the current output, and into terms.

What is written stays at the start of the draft until the machine next stops, when Python takes it.
"""

from __future__ import annotations

from fcp_orpar.machine import cells as C
from fcp_orpar.machine import layout as L
from fcp_orpar.machine.cells import INT, NIL, REF, STRUCT, tag
from fcp_orpar.machine.kernel import Memory, light
from fcp_orpar.machine.paths.handover import HANDOVERS, HANDOVERS_END
from fcp_orpar.machine.paths.speculation import SPECULATIVE, TRACING
from fcp_orpar.machine.primitives.bags import ANSWER_LOGGED
from fcp_orpar.machine.primitives.shortcut import DECLINED, gives, shortcut
from fcp_orpar.machine.tabled import RUNNING
from fcp_orpar.machine.text import formatting as F
from fcp_orpar.machine.text import texts as T
from fcp_orpar.machine.text.characters import SPACE, code_of
from fcp_orpar.machine.text.formatting import COLUMN, WRITING
from fcp_orpar.machine.text.texts import DRAFTED, WRITTEN
from fcp_orpar.machine.text.writer import GROUND, NEWLINE, PLAIN, QUOTED, TOP_PRIORITY, put_term

OUTPUT_IS_SAFE = 1  # a bit of WRITING: writing to the current output cannot raise an error
_LINE, _TAB, _PUT = range(3)


@light
def _emit(m: Memory) -> int:
    """An explorer's text is reported before its logs, so Python must first take any that are older."""
    if T.is_spoiled(m) or m[WRITING] & OUTPUT_IS_SAFE == 0:
        return DECLINED
    if m[RUNNING] != 0:  # Python notes that the table has an effect
        return DECLINED
    if m[TRACING] == 0:
        if m[SPECULATIVE] != 0 and (m[ANSWER_LOGGED] != 0 or m[HANDOVERS_END] != m[HANDOVERS]):
            return DECLINED
        m[WRITTEN] = m[DRAFTED]
    return L.NEXT


@shortcut(
    {
        ("write", 1): F.WRITE,
        ("writeq", 1): F.WRITEQ,
        ("print", 1): F.PRINT,
        ("writeln", 1): _LINE,
        ("nl", 0): F.LINE_END,
        ("tab", 1): _TAB,
        ("put_char", 1): _PUT,
    }
)
def write(m: Memory, letter: int, term: int) -> int:
    if letter == _TAB and tag(term) == INT:
        F.put_repeated(m, SPACE, term >> 3)
    elif letter == _PUT and code_of(m, term) >= 0:
        T.put(m, code_of(m, term))
    elif letter != F.LINE_END:
        F.put_argument(m, F.WRITE if letter == _LINE else letter, -1, term)
    if letter == _LINE or letter == F.LINE_END:
        T.put(m, NEWLINE)
    return _emit(m)


@shortcut({("format", 1): 1, ("format", 2): 2})
def format_current(m: Memory, arity: int, template: int, arguments: int) -> int:
    F.put_formatted(m, template, arguments if arity == 2 else NIL, 0, m[COLUMN])
    return _emit(m)


@shortcut({("$format_sink", 3): 0})
def format_sink(m: Memory, variant: int, sink: int, template: int, arguments: int) -> int:
    if tag(sink) != STRUCT or C.functor_arity(m[sink - STRUCT]) != 1:
        return DECLINED
    kind = C.functor_name(m[sink - STRUCT])
    F.put_formatted(m, template, arguments, m[WRITTEN], 0)
    return DECLINED if kind == T.AS_NUMBER else gives(m, m[sink - STRUCT + 8], T.make_of_draft(m, kind))


@shortcut({("term_to_atom", 2): T.AS_ATOM, ("term_string", 3): T.AS_STRING})
def term_to_text(m: Memory, kind: int, term: int, text: int, options: int) -> int:
    if tag(text) != REF or (kind == T.AS_STRING and options != NIL):
        return DECLINED
    put_term(m, term, TOP_PRIORITY, PLAIN | QUOTED | GROUND)
    return gives(m, text, T.make_of_draft(m, kind))
