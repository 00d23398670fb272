"""The lark parser: from a position in the text to one clause's tokens, nested by their brackets.

Lark's LALR parser does the nesting. Its lexer is replaced by one pattern made from the grammar's terminals,
which can start in the middle of a text, stop at a full stop, and go on past an error.
"""

from __future__ import annotations

import io
import re
from collections.abc import Iterator
from functools import cache
from pathlib import Path
from typing import Any, cast

from lark import Lark, Token, Transformer, UnexpectedToken
from lark import __version__ as lark_version
from lark.lexer import Lexer

from fcp_orpar.parser import keeping
from fcp_orpar.parser.errors import Fault
from fcp_orpar.parser.tokens import Group, Item, Lexeme

_CLOSERS = {"(": ")", "[": "]", "{": "}"}


class _Scanned(Lexer):
    """Hands lark the tokens that have been scanned already."""

    def __init__(self, configuration: object) -> None:
        self.configuration = configuration

    def lex(self, tokens: list[Token]) -> Iterator[Token]:  # type: ignore[override]
        return iter(tokens)


class _Nesting(Transformer[Token, Group]):
    """Called at each reduction, so that no tree is built."""

    def begin(self, _: list[Any]) -> list[Item]:
        return []

    def extend(self, parts: list[Any]) -> Any:
        parts[0].append(parts[1])
        return parts[0]

    def group(self, parts: list[Any]) -> Group:
        opener, items, closer = parts
        return Group(opener.type, opener.start_pos, items, closer)

    def start(self, parts: list[Any]) -> Group:
        items, end = parts
        return Group("CLAUSE", (items[0] if items else end).start_pos, items, end)


def _build_parser() -> bytes:
    grammar = Path(__file__).with_name("prolog.lark").read_text(encoding="utf-8")
    saved = io.BytesIO()
    Lark(grammar, parser="lalr", lexer=_Scanned, transformer=_Nesting()).save(saved)
    return saved.getvalue()


@cache
def _parser() -> Lark:
    return Lark.load(io.BytesIO(keeping.remember(f"lark-{lark_version}", _build_parser)))


@cache
def token_pattern() -> re.Pattern[str]:
    """Matches any layout and then one token, as a group named after its terminal.

    It matches everywhere: as STRAY where no token starts, and as EOF at the end.
    """
    terminals = sorted(_parser().terminals, key=lambda terminal: -terminal.priority)
    patterns = {terminal.name: terminal.pattern.to_regexp() for terminal in terminals}
    layout = patterns.pop("LAYOUT")
    choices = "|".join(f"(?P<{name}>{pattern})" for name, pattern in patterns.items())
    return re.compile(rf"(?>{layout}|)(?:{choices}|(?P<STRAY>[\s\S])|(?P<EOF>\Z))", re.ASCII)


def nest(tokens: list[Lexeme]) -> Group:
    """The bracket structure of a clause, whose last token is END."""
    try:
        return cast(Group, _parser().parse(cast(Any, tokens)))
    except UnexpectedToken as error:
        raise _unbalanced(tokens, cast(Lexeme, error.token)) from None


def _unbalanced(tokens: list[Lexeme], culprit: Lexeme) -> Fault:
    openers = []
    for token in tokens[: tokens.index(culprit)]:
        if token.type.startswith("OPEN"):
            openers.append(token.value)
        elif token.type.startswith("CLOSE"):
            openers.pop()
    if not openers:
        return Fault("cannot_start_term", f"this `{culprit.value}` closes nothing", culprit.start_pos)
    what, found = "cannot_start_term", f"`{culprit.value}`"
    if culprit.type == "END":
        after_operand = not tokens[-2].type.startswith(("OPEN", "COMMA", "BAR"))
        what, found = "operator_expected" if after_operand else "end_of_clause", "the end of the clause"
    return Fault(what, f"expected `{_CLOSERS[openers[-1]]}` before {found}", culprit.start_pos)
