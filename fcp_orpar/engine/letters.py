"""Describing characters to the kernels, as `machine.text.letters` lays them out."""

from __future__ import annotations

from array import array

from fcp_orpar.engine.memory import Memory
from fcp_orpar.machine import layout as L
from fcp_orpar.machine.text import letters as K
from fcp_orpar.terms.spelling import NAME_CLASSES, CharClass, char_class, to_lower, to_upper

_BLOCK = 128


def _word(char: str) -> int:
    facts = {
        K.IN_NAME: char_class(char) in NAME_CLASSES and not char.isdigit(),
        K.STARTS_ATOM: char_class(char) is CharClass.LOWER,
        K.ENDS_NAME: not f"a{char}".isidentifier(),
        K.PRINTABLE: char.isprintable(),
        K.ALPHABETIC: char.isalpha(),
        K.IS_UPPER: char.isupper(),
        K.IS_LOWER: char.islower(),
    }
    cases = ord(to_upper(char)) << K.UPPER_SHIFT | ord(to_lower(char)) << K.LOWER_SHIFT
    return cases | sum(bit for bit, holds in facts.items() if holds)


def describe_missed(memory: Memory) -> None:
    first, memory[K.MISSED_LETTER] = memory[K.MISSED_LETTER] // _BLOCK * _BLOCK, 0
    words = array("q", (_word(chr(code)) for code in range(first, first + _BLOCK)))
    memory.write(L.LETTERS + 8 * first, words.tobytes())
