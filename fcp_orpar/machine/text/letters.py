"""What kernels know of the characters beyond ASCII. Python describes a block once one has been missed."""

from __future__ import annotations

from fcp_orpar.machine import layout as L
from fcp_orpar.machine.kernel import Memory, light
from fcp_orpar.machine.words import QUERY

MISSED_LETTER = QUERY.word()
LETTER_COUNT = L.LETTERS_END - L.LETTERS >> 3

# The bits of a character's word, which is 0 until it is described.
IN_NAME = 1  # and is no digit
STARTS_ATOM = 2
ENDS_NAME = 4
PRINTABLE = 8
ALPHABETIC = 16
IS_UPPER = 32
IS_LOWER = 64
UPPER_SHIFT, LOWER_SHIFT = 8, 32  # its two cases
CODE_MASK = (1 << 21) - 1


@light
def letter(m: Memory, code: int) -> int:
    if code >= LETTER_COUNT:
        return 0
    if m[L.LETTERS + 8 * code] == 0:
        m[MISSED_LETTER] = code
    return m[L.LETTERS + 8 * code]
