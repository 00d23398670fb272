"""How long a step that cannot be interrupted will take, in TOIL, whose unit is about a nanosecond.

A speculative machine may be on a branch that a cut will remove, where data can grow without end. So it
leaves any longer step than LONGEST_STEP to the driver, which makes it only if its turn comes.
"""

from __future__ import annotations

from fcp_orpar.machine import areas as A
from fcp_orpar.machine import layout as L
from fcp_orpar.machine.cells import (
    ATOM,
    BIG,
    BOX,
    STRING,
    arguments_of,
    functor_arity,
    functor_name,
    functor_of,
    header_bytes,
    is_compound,
    kind_of,
)
from fcp_orpar.machine.heap.unification import atom_text
from fcp_orpar.machine.kernel import Memory, inline, kernel
from fcp_orpar.machine.paths.speculation import SPECULATIVE
from fcp_orpar.machine.state import TOIL, deref
from fcp_orpar.machine.words import QUERY

STEP_START = QUERY.word()  # TOIL as the step began; what came before depends on when the machine polled
LONGEST_STEP = 1 << 23

# What Python takes to handle these.
CELL = 512
CHARACTER = 256
COPIED_CHARACTER = 16  # one that is only repeated or joined
_SHORT_NAME = 8  # characters that a cell's own weight covers
WORD = 16  # of an integer


@inline
def begin_step(m: Memory) -> None:
    m[STEP_START] = m[TOIL]


@inline
def is_overlong(m: Memory, longest: int) -> bool:
    return m[SPECULATIVE] != 0 and m[TOIL] - m[STEP_START] > longest


@inline
def spelling_toil(words: int) -> int:
    """Of finding the digits of an integer."""
    return 2 * WORD * words * words


@inline
def _own_weight(m: Memory, cell: int, may_be_spelled: bool) -> int:
    kind = kind_of(m, cell)
    if kind == BIG:
        words = min(header_bytes(m[cell - BOX]) >> 3, LONGEST_STEP)
        return spelling_toil(words) if may_be_spelled else WORD * words
    if kind == STRING:
        return CHARACTER * m[cell - BOX + 8]
    if kind == ATOM or is_compound(cell):
        name = cell if kind == ATOM else functor_name(functor_of(m, cell))
        return CHARACTER * max(m[atom_text(m, name) + 8] - _SHORT_NAME, 0)
    return 0


@kernel
def weigh(m: Memory, term: int, may_be_spelled: bool) -> int:
    """Of handing a term to Python. Shared parts count each time, and it stops once past LONGEST_STEP."""
    weight = CELL
    m[m[A.WORK]] = term
    top = m[A.WORK] + 8
    while top > m[A.WORK] and weight <= LONGEST_STEP:
        top -= 8
        cell = deref(m, m[top])
        weight += _own_weight(m, cell, may_be_spelled)
        if is_compound(cell):
            arity = functor_arity(functor_of(m, cell))
            weight += CELL * arity
            if weight <= LONGEST_STEP:
                for offset in range(0, 8 * arity, 8):
                    m[top + offset] = m[arguments_of(cell) + offset]
                top += 8 * arity
    return weight


@kernel
def weigh_arguments(m: Memory, which: int) -> int:
    """Those of a built-in's call that have a bit in `which`."""
    weight = 0
    register = L.X
    while which != 0:
        weight += weigh(m, m[register], True) if which & 1 != 0 else 0
        which >>= 1
        register += 8
    return weight
