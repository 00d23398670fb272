"""Cutting the next clause out of a text, as tokens."""

from __future__ import annotations

import re
import unicodedata
from typing import NamedTuple

from fcp_orpar.parser.errors import Fault
from fcp_orpar.parser.limits import MAX_DEPTH
from fcp_orpar.parser.literals import radix_end
from fcp_orpar.parser.nesting import parser
from fcp_orpar.parser.tokens import Lexeme, shadow_of
from fcp_orpar.terms.term import Term

_CURLY_QUOTE = re.compile("[\u2018\u2019\u201a\u201c\u201d\u201e]")
_QUOTED = ("QUOTED", "STRING", "BACK_QUOTED")
_DEPTH_CHANGE = {"OPEN": 1, "OPEN_LIST": 1, "OPEN_CURLY": 1, "CLOSE": -1, "CLOSE_LIST": -1, "CLOSE_CURLY": -1}
_WATCHED = frozenset(("END", "EOF", "STRAY", "NUMBER"))


class Scan(NamedTuple):
    tokens: list[Lexeme]  # the last is END, if only an imagined one
    end: int  # where the next clause may start
    stopped: bool  # whether the text has the full stop
    fault: Fault | None


def scan_clause(text: str, position: int) -> Scan:
    """The tokens up to the next full stop. A fault does not end the scan, so that reading can go on."""
    shadow, match_token = shadow_of(text), parser().match_token
    tokens: list[Lexeme] = []
    fault = None
    depth = 0
    while match := match_token(shadow, position):
        kind = match.lastgroup or "EOF"
        start, end = match.span(kind)
        if kind in _DEPTH_CHANGE:
            depth += _DEPTH_CHANGE[kind]
            if depth > MAX_DEPTH:
                return _too_deep(text, start)
        elif kind in _WATCHED:
            if kind == "NUMBER":
                end = radix_end(text, start, end)
            elif kind == "END":
                tokens.append(Lexeme(kind, ".", start))
                return Scan(tokens, end, True, fault)
            elif kind == "EOF":
                break
            elif text[start] in "'\"`/":
                return _unclosed(text, start, tokens, fault)
            else:
                fault = fault or _illegal_character(text[start], start)
        tokens.append(Lexeme(kind, text[start:end], start))
        position = end
    tokens.append(Lexeme("END", "", position))
    return Scan(tokens, len(text), False, fault)


def _too_deep(text: str, offset: int) -> Scan:
    """The rest of the text is given up: the end of such a clause could take minutes to find."""
    fault = Fault("term_too_deep", f"brackets are nested deeper than the limit of {MAX_DEPTH:,}", offset)
    return Scan([Lexeme("END", "", offset)], len(text), True, fault)


def _unclosed(text: str, start: int, tokens: list[Lexeme], fault: Fault | None) -> Scan:
    mark = text[start]
    if mark == "/":
        fault = fault or Fault("end_of_file_in_block_comment", "expected `*/` to close this comment", start)
    else:
        what = Term("end_of_file_in_quoted", mark)
        fault = fault or Fault(what, f"expected a closing {mark} for the text that starts here", start)
    return Scan([*tokens, Lexeme("END", "", len(text))], len(text), False, fault)


def _illegal_character(char: str, offset: int) -> Fault:
    name = unicodedata.name(char, "a control or unassigned character").lower()
    return Fault("illegal_character", f"U+{ord(char):04X} ({name}) is allowed only inside quotes", offset)


def likely_cause(fault: Fault, tokens: list[Lexeme]) -> Fault:
    """`fault`, or the slip with quotes that probably led to it."""
    for token in tokens:
        if token.type == "NAME" and (curly := _CURLY_QUOTE.search(token.value)):
            straight = "'" if curly[0] < "\u201c" else '"'
            message = (
                f"curly quote {curly[0]} (U+{ord(curly[0]):04X}), as pasted from a PDF or a word processor; "
                f"expected the straight quote {straight}"
            )
            return Fault(fault.what, message, token.start_pos + curly.start())
        if token.type in _QUOTED and token.start_pos < fault.offset and ".\n" in token.value:
            message = (
                f"{fault.message}; the quoted text that starts here may lack its closing {token.value[0]}"
            )
            return Fault(fault.what, message, token.start_pos)
    return fault
