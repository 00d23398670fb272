"""Paths to and from their compressed form, in which a chain of any length takes three words.

That form is steps in depth, each followed by its alternative; a word `-n` before a step repeats it n times.
"""

from __future__ import annotations

from fcp_orpar.machine import areas as A
from fcp_orpar.machine import layout as L
from fcp_orpar.machine import registers as R
from fcp_orpar.machine.kernel import Memory, kernel


@kernel
def compress_path(m: Memory, record: int, end: int) -> int:
    """Write the records between two addresses to SCRATCH. Returns the address after the words."""
    word = m[A.SCRATCH]
    depth = 0
    while record < end:
        step = max(m[record], -m[record]) - depth
        alternative = m[record + 8]
        count = 0
        while record < end and max(m[record], -m[record]) == depth + step and m[record + 8] == alternative:
            depth += step
            count += 1
            record += L.RECORD
        if count > 1:
            m[word] = -count
            word += 8
        m[word] = step
        m[word + 8] = alternative
        word += 16
    return word


@kernel
def expand_prefix(m: Memory, end: int, shared: int, stop: int) -> bool:
    """Make a position in the PREFIX area of the words in SCRATCH. False if they are malformed or too many."""
    position = m[A.PREFIX]
    record = position + L.POSITION_RECORDS
    word = m[A.SCRATCH]
    depth = 0
    while word < end:
        count = 1
        if m[word] < 0:
            count = -max(m[word], -L.HANDOVER_LOG)
            word += 8
        if word + 16 > end or record + count * L.RECORD > position + L.HANDOVER_LOG or m[word] >> 40 != 0:
            return False
        for _ in range(0, count, 1):
            depth += m[word]
            m[record] = depth
            m[record + 8] = m[word + 8]
            record += L.RECORD
        word += 16
    m[position + L.POSITION_SIZE] = record - position
    m[position + L.POSITION_SHARED] = shared
    m[position + L.POSITION_STOP] = stop
    m[position + L.POSITION_KEEP] = -1
    return True


@kernel
def records_in_common(m: Memory) -> int:
    """How many records the machine's path has in common with that position, those left out included."""
    position = m[A.PREFIX]
    own = m[A.PATH] + m[position + L.POSITION_SHARED] * L.RECORD
    record = position + L.POSITION_RECORDS
    while own < m[R.PT] and record < position + m[position + L.POSITION_SIZE]:
        if max(m[own], -m[own]) != m[record] or m[own + 8] != m[record + 8]:
            break
        own += L.RECORD
        record += L.RECORD
    return (own - m[A.PATH]) >> 4
