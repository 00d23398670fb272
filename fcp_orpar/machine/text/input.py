"""The shortcuts for input. Their work is done by the unit `machine.reading`, once Python has loaded it."""

from __future__ import annotations

from fcp_orpar.machine.cells import NIL
from fcp_orpar.machine.kernel import Memory, kernel
from fcp_orpar.machine.primitives.shortcut import DECLINED, shortcut
from fcp_orpar.machine.text.texts import NAMES, begin_draft, text_of
from fcp_orpar.machine.units import declare_unit, in_unit

READING = declare_unit("fcp_orpar.machine.reading.entry")

# An operation is one of these, with any of the bits below.
CHAR, CODE, BYTE, AT_END, LINE_STRING, LINE_CODES, FIELD, RECORD = range(8)
TERM, TERM_OF_TEXT, JSON_TERM, JSON_DICT, TERM_AND_NAMES = range(8, 13)
KIND = 15
PEEKS = 16
NAMES_STREAM = 32
HAS_OPTIONS = 64

_OF_CURRENT_INPUT = {
    **{("get_char", 1): CHAR, ("get_code", 1): CODE, ("get0", 1): CODE, ("get_byte", 1): BYTE},
    **{("peek_char", 1): CHAR | PEEKS, ("peek_code", 1): CODE | PEEKS, ("peek_byte", 1): BYTE | PEEKS},
    **{("at_end_of_stream", 0): AT_END, ("read", 1): TERM, ("read_term", 2): TERM | HAS_OPTIONS},
}
OPERATIONS = {
    **_OF_CURRENT_INPUT,
    **{(name, arity + 1): each | NAMES_STREAM for (name, arity), each in _OF_CURRENT_INPUT.items()},
    ("read_line_to_string", 2): LINE_STRING | NAMES_STREAM,
    ("read_line_to_codes", 2): LINE_CODES | NAMES_STREAM,
    ("read_string", 5): FIELD | NAMES_STREAM,
    ("$csv_record", 4): RECORD | NAMES_STREAM,
    **{("json_read", 2): JSON_TERM | NAMES_STREAM, ("json_read", 3): JSON_TERM | NAMES_STREAM | HAS_OPTIONS},
    ("json_read_dict", 2): JSON_DICT | NAMES_STREAM,
    ("json_read_dict", 3): JSON_DICT | NAMES_STREAM | HAS_OPTIONS,
}
# Which argument is the text. `output` has the shortcut of the first two.
PARSERS = {
    ("term_to_atom", 2): 1,
    ("term_string", 3): 1,
    ("atom_to_term", 3): 0,
    ("read_term_from_atom", 3): 0,
}


@shortcut(OPERATIONS)
def read(m: Memory, operation: int) -> int:
    return DECLINED if m[READING] == 0 else in_unit(m, READING, operation, 0, 0, 0, 0)


@shortcut({("atom_to_term", 3): TERM_AND_NAMES, ("read_term_from_atom", 3): TERM_OF_TEXT})
def atom_to_term(m: Memory, operation: int, text: int, term: int, names: int) -> int:
    """The second has its options in place of the names."""
    source = 0 if m[READING] == 0 or (operation == TERM_OF_TEXT and names != NIL) else text_of(m, text, NAMES)
    return DECLINED if source == 0 else in_unit(m, READING, operation, term, source, names, 0)


@kernel
def read_again(m: Memory, operation: int) -> int:
    """For Python, after it has filled a window for a call that the shortcut declined."""
    return read(m, operation) if begin_draft(m) else DECLINED
