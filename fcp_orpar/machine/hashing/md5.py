"""MD5 (RFC 1321) of a text in ASCII, as an atom of hexadecimal digits."""

from __future__ import annotations

from fcp_orpar.machine import areas as A
from fcp_orpar.machine.heap.unification import character
from fcp_orpar.machine.kernel import Memory, inline, kernel
from fcp_orpar.machine.numbers.libm import sin
from fcp_orpar.machine.state import TOIL
from fcp_orpar.machine.text import texts as T
from fcp_orpar.machine.text.digests import SINES

_MASK = 0xFFFFFFFF
# Four shifts of five bits for each round.
_FIRST_SHIFTS, _LAST_SHIFTS = (
    sum(shift << 5 * place for place, shift in enumerate(shifts))
    for shifts in ((7, 12, 17, 22, 5, 9, 14, 20), (4, 11, 16, 23, 6, 10, 15, 21))
)
_STATE = 128  # after the block's sixteen words, in the work area
_LETTER_A = ord("a")


@inline
def _fill_block(m: Memory, text: int, start: int) -> bool:
    """With the padding. False on a character beyond ASCII."""
    length = T.length(m, text)
    seen = 0
    for word in range(0, 16, 1):
        value = 0
        for index in range(start + 4 * word, min(start + 4 * word + 4, length + 1), 1):
            code = character(m, text, index) if index < length else 0
            seen |= code
            value |= (code & 127 if index < length else 128) << 8 * (index & 3)
        m[m[A.WORK] + 8 * word] = value
    if start + 56 > length:
        m[m[A.WORK] + 8 * 14] = 8 * length & _MASK
        m[m[A.WORK] + 8 * 15] = 8 * length >> 32
    return seen < 128


@inline
def _digest_block(m: Memory, state: int, sines: int) -> None:
    a = m[state]
    b = m[state + 8]
    c = m[state + 16]
    d = m[state + 24]
    for step in range(0, 64, 1):
        if step < 32:
            mixed = b & c | ~b & d if step < 16 else d & b | ~d & c
            word = step if step < 16 else 5 * step + 1
        else:
            mixed = b ^ c ^ d if step < 48 else c ^ (b | ~d)
            word = 3 * step + 5 if step < 48 else 7 * step
        total = mixed + a + m[sines + 8 * step] + m[m[A.WORK] + 8 * (word & 15)] & _MASK
        shift = (_FIRST_SHIFTS if step < 32 else _LAST_SHIFTS) >> 5 * (step >> 2 & 4 | step & 3) & 31
        a = d
        d = c
        c = b
        b = b + (total << shift | total >> 32 - shift) & _MASK
    m[state] = m[state] + a & _MASK
    m[state + 8] = m[state + 8] + b & _MASK
    m[state + 16] = m[state + 16] + c & _MASK
    m[state + 24] = m[state + 24] + d & _MASK


@kernel
def perform(m: Memory, operation: int, text: int, b: int, c: int, d: int) -> int:
    """0 if the text is not in ASCII."""
    sines = SINES
    for step in range(0, 64 if m[sines] == 0 else 0, 1):
        sine = sin(float(step + 1))
        m[sines + 8 * step] = int(4294967296.0 * (sine if sine > 0.0 else -sine))
    state = m[A.WORK] + _STATE
    m[state] = 0x67452301
    m[state + 8] = 0xEFCDAB89
    m[state + 16] = 0x98BADCFE
    m[state + 24] = 0x10325476
    for start in range(0, T.length(m, text) + 9, 64):
        if not _fill_block(m, text, start):
            return 0
        _digest_block(m, state, sines)
        m[TOIL] += 64
    m[T.DRAFTED] = m[T.WRITTEN]
    for place in range(0, 32, 1):
        digit = m[state + (place & 24)] >> 4 * (place & 7 ^ 1) & 15
        T.put(m, T.ZERO + digit if digit < 10 else _LETTER_A + digit - 10)
    return T.make_of_draft(m, T.AS_ATOM)
