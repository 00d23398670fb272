"""Lark makes the parser from `prolog.lark`: a pattern for the tokens, and an LALR table that nests them.

Importing lark and analysing the grammar take longer than reading most programs, so both results are plain
data that can be cached. `scanner` runs the pattern, and `nesting` the table.
"""

from __future__ import annotations

from pathlib import Path
from typing import Any

import msgpack
from lark import Lark
from lark.parsers.lalr_analysis import Shift


def build_parser() -> bytes:
    """The fields of a `nesting.Parser`."""
    lark = Lark(Path(__file__).with_name("prolog.lark").read_text(encoding="utf-8"), parser="lalr")
    table = lark.parse_interactive().parser_state.parse_conf.parse_table
    states = [
        {str(symbol): each if action is Shift else _reduction(each) for symbol, (action, each) in row.items()}
        for _, row in sorted(table.states.items())
    ]
    return bytes(msgpack.packb([_token_pattern(lark), states, table.start_states["start"]]))


def _reduction(rule: Any) -> tuple[str, int, str]:
    return str(rule.origin.name), len(rule.expansion), str(rule.alias or rule.origin.name)


def _token_pattern(lark: Lark) -> str:
    """In place of lark's lexer, which cannot start in the middle of a text or go on past an error."""
    terminals = sorted(lark.terminals, key=lambda terminal: -terminal.priority)
    patterns = {terminal.name: terminal.pattern.to_regexp() for terminal in terminals}
    layout = patterns.pop("LAYOUT")
    choices = "|".join(f"(?P<{name}>{pattern})" for name, pattern in patterns.items())
    return rf"(?>{layout}|)(?:{choices}|(?P<STRAY>[\s\S])|(?P<EOF>\Z))"
