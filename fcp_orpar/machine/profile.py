"""What the interpreter notes for the native tier: how often it reaches each label, and samples of its work.

Now and then a label starts a *sample*: for the next few labels a second, slower interpreter runs, and notes
how each test in each instruction came out. Machine code is made only for what the samples saw. When it meets
anything else it *misses*: it hands back to the interpreter, which takes a sample there.
"""

from __future__ import annotations

from fcp_orpar.machine import layout as L
from fcp_orpar.machine.kernel import Memory, inline, rare, remainder, unlikely
from fcp_orpar.machine.words import QUERY

HOT_TOP = QUERY.word()
SAMPLE_LEFT = QUERY.word()  # labels
MISSED = (
    QUERY.word()
)  # the label whose machine code has just missed, or 0; plus TIRED if it only ran out of fuel
NEWS = QUERY.word()  # set by another thread: there is machine code to install
RETURNING = QUERY.word()  # the machine has stopped, and its thread may be waiting for the GIL
HELD = QUERY.word()  # a bit for each test of this instruction that has held, and likewise failed
FAILED = QUERY.word()

# How often the interpreter reaches a label before Python looks for cached code, and before it compiles.
WARM = 256
HOT = 8192
MISS = 8  # visits that a miss counts for
TIRED = 1
_SLICE_END = 128  # likewise. Hasty code counts these, so that it is made again if much time is spent in it
SAMPLED = 1 << 60  # in a label's count: Python has been told that a sample reached it

# An instruction's record in the profile.
RECORD_HELD = 0
RECORD_FAILED = 8
RECORD_RUNS = 16
RECORD_SCALE = 4  # bytes of profile for each byte of code

_SAMPLE_LENGTH = 32
_EARLY_PERIOD = 32
_LATE_PERIOD = 32768
_EARLY = 1024
_ENOUGH_RUNS = 128  # in the samples of other labels, after which a label starts no early ones
_MISS_PERIOD = 17  # a sample takes as long as a hundred calls, so only one in so many late misses starts one


@inline
def record_of(pc: int) -> int:
    """Instructions that lie far apart may share one, which only makes machine code for more cases."""
    return L.PROFILE + (pc * RECORD_SCALE & (L.PROFILE_END - L.PROFILE - 1))


@inline
def _report(m: Memory, label: int) -> None:
    if m[HOT_TOP] < L.HOT_END:
        m[m[HOT_TOP]] = label
        m[HOT_TOP] += 8


@rare
def _starts_sample(m: Memory, label: int) -> bool:
    visits = m[L.COUNTS + label] & ~SAMPLED
    if visits >= WARM and visits & (visits - 1) == 0:
        _report(m, label)
    m[SAMPLE_LEFT] = _SAMPLE_LENGTH
    runs = m[record_of(m[L.LABELS + 8 * label + L.LABEL_PC]) + RECORD_RUNS]
    return (visits <= _EARLY and runs < _ENOUGH_RUNS) or visits & (_LATE_PERIOD - 1) == 0


@inline
def count_visit(m: Memory, label: int) -> bool:
    """Whether to start a sample here."""
    visits = m[L.COUNTS + label] + 1
    m[L.COUNTS + label] = visits
    if unlikely(visits & (_EARLY_PERIOD - 1) == 0):
        return _starts_sample(m, label)
    return False


@inline
def count_miss(m: Memory) -> bool:
    """Whether to start a sample, as a region has missed. Nothing else counts a label that has a region."""
    label = m[MISSED] & -8
    if label == 0:
        return False
    is_miss = label == m[MISSED]
    m[MISSED] = 0
    m[SAMPLE_LEFT] = _SAMPLE_LENGTH
    before = m[L.COUNTS + label] & ~SAMPLED
    after = before + (MISS if is_miss else _SLICE_END)
    m[L.COUNTS + label] += after - before
    if after >= WARM and before ^ after > before:
        _report(m, label)
    return is_miss and (after <= _EARLY or remainder(after, _MISS_PERIOD * MISS) < MISS)


@inline
def sample_label(m: Memory, label: int) -> bool:
    """Whether the sample goes on into this label."""
    if m[SAMPLE_LEFT] <= 0:
        return False
    m[SAMPLE_LEFT] -= 1
    if m[L.COUNTS + label] & SAMPLED == 0:
        m[L.COUNTS + label] |= SAMPLED
        _report(m, label)
    return True


@inline
def sample_instruction(m: Memory, pc: int) -> None:
    record = record_of(pc)
    m[record + RECORD_HELD] |= m[HELD]
    m[record + RECORD_FAILED] |= m[FAILED]
    m[record + RECORD_RUNS] += 1
    m[HELD] = 0
    m[FAILED] = 0
