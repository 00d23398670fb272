"""Tokens, the groups that brackets make of them, and the shadow of a text in which they are found."""

from __future__ import annotations

import re
from functools import lru_cache
from typing import TypeAlias

from fcp_orpar.terms.spelling import CharClass, char_class


class Lexeme:
    __slots__ = ("start_pos", "type", "value")

    def __init__(self, type: str, value: str, start_pos: int) -> None:
        self.type = type
        self.value = value
        self.start_pos = start_pos


class Group:
    """What stands between two brackets, or in a whole clause. Its type is that of the opening bracket."""

    __slots__ = ("closer", "items", "start_pos", "type")
    value = ""

    def __init__(self, type: str, start_pos: int, items: list[Item], closer: Lexeme) -> None:
        self.type = type
        self.start_pos = start_pos
        self.items = items
        self.closer = closer


Item: TypeAlias = Lexeme | Group

_SHADOWS = {
    CharClass.LOWER: "\x01",
    CharClass.UPPER: "\x02",
    CharClass.INNER: "\x03",
    CharClass.SYMBOL: "\x04",
    CharClass.SOLO: "\x05",
    CharClass.LAYOUT: "\t",  # a space would join groups of digits
    CharClass.OTHER: "\x00",
}
_SHADOWED = re.compile(r"[^\x06-\x7f]")


# read/1 makes a reader of the same text for each term.
@lru_cache(maxsize=2)
def shadow_of(text: str) -> str:
    """`text` with each character beyond ASCII replaced by one that stands for its class.

    Offsets are the same in both, and the grammar needs no tables of Unicode, which are slow to compile.
    """
    return _SHADOWED.sub(_shadow, text)


def _shadow(match: re.Match[str]) -> str:
    # Files that were joined together have byte order marks inside.
    return "\t" if match[0] == "\ufeff" else _SHADOWS[char_class(match[0])]
