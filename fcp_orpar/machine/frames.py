"""What a backtrace is made from: the continuations of the running calls, and the site of a fault.

A catch discards the frames above it, so a throw notes those, and throwing the same ball again adds to them.
The frames below stay where they are until somebody asks.
"""

from __future__ import annotations

from fcp_orpar.machine import layout as L
from fcp_orpar.machine import registers as R
from fcp_orpar.machine.cells import known_atom
from fcp_orpar.machine.kernel import Memory, inline, kernel
from fcp_orpar.machine.paths.barrier import unbarred
from fcp_orpar.machine.words import PROGRAM, QUERY

THROW_LABEL = PROGRAM.word()
FAULT_SITE = QUERY.word()  # of the inline goal that has just stopped the machine, or 0
FAULT_GOAL = QUERY.word()  # the name of that goal, if it is arithmetic
RAISED_AT = QUERY.word()  # for the throw that comes next: such a site, FROM_PYTHON, or 0 for throw/1
THROWN_AT = QUERY.word()  # the same, of the last ball
THROWN_SIZE = QUERY.word()
THROWN_COUNT = QUERY.word()  # of its frames. It stops at one more than there is room for

FROM_PYTHON = -1
NO_SITE = -2  # in place of the site of an inline goal that has none
MOST_THROWN = (L.THROWN_FRAMES_END - L.THROWN_FRAMES) // 8
TEST_SHIFT = 48  # from this bit on, the site of a comparison has its name, a known atom
INNERMOST = 192
OUTERMOST = 64
_IS = known_atom("is")


@inline
def split_site(m: Memory) -> None:
    m[FAULT_GOAL] = _IS if m[FAULT_SITE] >> TEST_SHIFT == 0 else m[FAULT_SITE] >> TEST_SHIFT
    m[FAULT_SITE] &= (1 << TEST_SHIFT) - 1


@inline
def throw_from_site(m: Memory, ball: int) -> None:
    """Make the machine, which a fault has stopped, go on by throwing."""
    m[L.X] = ball
    m[R.TARGET] = m[THROW_LABEL]
    m[RAISED_AT] = NO_SITE if m[FAULT_SITE] == 0 else m[FAULT_SITE]


@inline
def note_throw(m: Memory, choice: int, size: int, is_again: bool) -> None:
    """Of a ball of this size, which goes to the catch at `choice`, or with 0 to nobody."""
    if not is_again or size != m[THROWN_SIZE]:
        m[THROWN_AT] = m[RAISED_AT]
        m[THROWN_SIZE] = size
        m[THROWN_COUNT] = 0
    m[RAISED_AT] = 0
    label = m[R.CP]
    environment = m[R.E]
    while choice != 0 and environment > m[choice + L.CHOICE_E] and m[THROWN_COUNT] <= MOST_THROWN:
        if m[THROWN_COUNT] < MOST_THROWN:
            m[L.THROWN_FRAMES + 8 * m[THROWN_COUNT]] = unbarred(m, label)
        m[THROWN_COUNT] += 1
        label = m[environment + L.ENVIRONMENT_CP]
        environment = m[environment + L.ENVIRONMENT_PREVIOUS]


@kernel
def list_frames(m: Memory, label: int, environment: int, base: int) -> int:
    """Count the continuations above the environment `base`. Keep the INNERMOST, then a ring of others."""
    count = 0
    while environment > base:
        place = count if count < INNERMOST else INNERMOST + (count - INNERMOST & OUTERMOST - 1)
        m[L.LIVE_FRAMES + 8 * place] = unbarred(m, label)
        count += 1
        label = m[environment + L.ENVIRONMENT_CP]
        environment = m[environment + L.ENVIRONMENT_PREVIOUS]
    return count
