"""The goals that compile to instructions rather than to calls."""

from __future__ import annotations

from fcp_orpar.machine.cells import ATOM, BIG, BOX, FLOAT, INT, LIST, REF, STRING, STRUCT
from fcp_orpar.machine.instructions.tests import EQUAL, GREATER, LESS, UNORDERED
from fcp_orpar.machine.numbers.arithmetic import BINARY, UNARY
from fcp_orpar.machine.primitives.definition import PRIMITIVE_NUMBERS


def _bits(*kinds: int) -> int:
    return sum(1 << kind for kind in kinds)


TYPE_TESTS = {
    "var": _bits(REF),
    "nonvar": _bits(STRUCT, LIST, INT, ATOM, BOX),
    "atom": _bits(ATOM),
    "number": _bits(INT, BIG, FLOAT),
    "integer": _bits(INT, BIG),
    "float": _bits(FLOAT),
    "atomic": _bits(INT, ATOM, BOX),
    "compound": _bits(STRUCT, LIST),
    "callable": _bits(STRUCT, LIST, ATOM),
    "string": _bits(STRING),
    "$small": _bits(INT),
}
NUMBER_TESTS = {
    "<": LESS,
    ">": GREATER,
    "=<": LESS | EQUAL,
    ">=": GREATER | EQUAL,
    "=:=": EQUAL,
    "=\\=": LESS | GREATER | UNORDERED,
}
ORDER_TESTS = {"@<": LESS, "@>": GREATER, "@=<": LESS | EQUAL, "@>=": GREATER | EQUAL}

# Evaluables with an instruction of their own. The rest are built as terms and evaluated from there.
OPERATIONS = {*((name, 2) for name in BINARY), *((name, 1) for name in UNARY)}

# These may come before a clause's neck: they change nothing that the trail does not undo. The set is
# part of the meaning of paths, which record a clause only if an earlier one got past its neck.
GUARDS = {
    *((name, 1) for name in TYPE_TESTS),
    *((name, 2) for name in (*NUMBER_TESTS, *ORDER_TESTS, "==", "\\==", "=", "\\=", "is")),
    ("fail", 0),
}
INLINED = {*GUARDS, *PRIMITIVE_NUMBERS, ("$cut", 1), ("$choice", 1)}
