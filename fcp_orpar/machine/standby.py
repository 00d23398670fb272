"""The ways into two units that take work over from Python, once `engine.standby` finds that it pays.

Until then Python does it all, so like a shortcut each must do exactly what Python would, or decline.

- `machine.extras` has errors, the less usual cases of text and arithmetic, and a few effects. It *defers*
  an effect: it keeps a note, which it may later strike out, and Python adopts those left at the next stop.
- `machine.bignums` has the arithmetic of large integers beyond `machine.numbers`.
"""

from __future__ import annotations

from fcp_orpar.machine import layout as L
from fcp_orpar.machine.kernel import Memory, light
from fcp_orpar.machine.units import call_entry, declare_unit
from fcp_orpar.machine.words import MACHINE, QUERY

EXTRAS = declare_unit("fcp_orpar.machine.extras.entry")
BIGNUMS = declare_unit("fcp_orpar.machine.bignums.entry")

# Their operations.
SERVE = 0  # a reason to stop. True if the machine can go on
EVALUATE = 1  # an expression. Its value, or RAISED after a fault
SPELL = 2  # a number, which is drafted
DIRECTIVE = 3  # a letter of format/2, its count and its argument
RAISED = 1

CLOCK_FUNCTION = MACHINE.word()
INTERRUPT_LABEL = MACHINE.word()  # of '$interrupt'/2, or 0 if Python must see each effect as it happens
UNSPELLED = QUERY.word()  # words of integers that were left to Python for want of the unit
HAS_NOTES = QUERY.word()
THROWER = QUERY.word()  # the label of the built-in whose error was thrown last, and its number
THROWER_NUMBER = QUERY.word()
CAPTURED = QUERY.word()  # bytes of the notes of open captures
WATCHED = QUERY.word()  # and of clean-up goals
FLAGS_KNOWN = QUERY.word()  # bytes of the pairs in FLAGS

# A record for each built-in by its number, and then for each primitive.
RECORDS = L.STANDBY
SERVICE = 0
SERVICE_NAME = 8  # the functor that its errors name, or 0
SERVICE_RULES = 16  # the address of its rules for errors, which a zero ends
SERVICE_SIZE = 24
PRIMITIVE_RECORDS = RECORDS + 2048 * SERVICE_SIZE

# A rule has a byte for each argument with a bit for each tag that it may have, and says what is then wrong.
RULES = PRIMITIVE_RECORDS + 512 * SERVICE_SIZE
RULE_TAGS = 0
RULE_TYPE = 8  # what was expected
RULE_CULPRIT = 16  # its register
RULE_SIZE = 24

# Pairs of a Prolog flag and its value, for those that Python has looked up since any could have changed.
FLAGS = RULES + (16 << 10)

# The note of a capture: where its text starts in the draft, and what it has replaced in `text.channels`.
CAPTURES = FLAGS + 16 * 16
CAPTURE_START, CAPTURE_RUN_START, CAPTURE_COLUMN, CAPTURE_HIGHEST, CAPTURE_SIZE = range(0, 40, 8)

# The note of a clean-up goal: its image, and then these.
WATCHES = CAPTURES + 64 * CAPTURE_SIZE
WATCH_IMAGE_SIZE, WATCH_GUARD, WATCH_BEFORE = -24, -16, -8

# What is done for a built-in, besides its rules.
(NUMBER_OF_ATOM, NUMBER_OF_STRING, NUMBER_OF_CODES, NAME, SAME_SPELLING, SAME_TEXT) = range(1, 7)
(LENGTH, JOIN, NORMAL_SPACE, CLASS, TAB, TAB_TO_STREAM) = range(7, 13)
VARIANT_DIGEST, VARIANT_HASH, FLAG = range(13, 16)
(BEGIN_CAPTURE, END_CAPTURE, WATCH_GOAL, UNWATCH_GOAL, TIME, STATISTIC, OUTPUT) = range(16, 23)
FIRST_EFFECT = BEGIN_CAPTURE
SERVICES = {
    ("atom_number", 2): NUMBER_OF_ATOM,
    ("number_string", 2): NUMBER_OF_STRING,
    **{(name, 2): NUMBER_OF_CODES for name in ("number_codes", "number_chars")},
    ("name", 2): NAME,
    **{(name, 2): SAME_SPELLING for name in ("atom_codes", "atom_chars", "string_codes", "string_chars")},
    **{(name, 2): SAME_TEXT for name in ("atom_string", "string_to_atom")},
    **{(name, 2): LENGTH for name in ("atom_length", "string_length")},
    ("$text_concat", 3): JOIN,
    ("$normal_space", 2): NORMAL_SPACE,
    ("$character_has", 3): CLASS,
    ("tab", 1): TAB,
    ("tab", 2): TAB_TO_STREAM,
    ("$begin_capture", 1): BEGIN_CAPTURE,
    ("$end_capture", 1): END_CAPTURE,
    ("$watch", 2): WATCH_GOAL,
    ("$unwatch", 0): UNWATCH_GOAL,
    ("get_time", 1): TIME,
    ("statistics", 2): STATISTIC,
    ("current_output", 1): OUTPUT,
    ("variant_sha1", 2): VARIANT_DIGEST,
    ("variant_hash", 2): VARIANT_HASH,
    ("$flags", 2): FLAG,
}


@light
def ask(m: Memory, unit: int, operation: int, a: int, b: int, c: int) -> int:
    """0 if the unit is not loaded, or declines."""
    return 0 if m[unit] == 0 else call_entry(m, unit, operation, a, b, c, 0)
