"""Running lark's LALR table, which nests one clause's tokens by their brackets."""

from __future__ import annotations

import re
from functools import cache
from typing import Any

import msgpack

from fcp_orpar.parser import keeping
from fcp_orpar.parser.errors import Fault
from fcp_orpar.parser.tokens import Group, Lexeme

_CLOSERS = {"(": ")", "[": "]", "{": "}"}


class Parser:
    def __init__(self, pattern: str, states: list[dict[str, Any]], start: int) -> None:
        # Any layout and then one token, as a group named after its terminal. It matches everywhere: as STRAY
        # where no token starts, and as EOF at the end.
        self.match_token = re.compile(pattern, re.ASCII).match
        # For each symbol, the next state, or a rule to reduce by: its left side, its length and its name.
        self.states, self.start = states, start


def _build() -> bytes:
    from fcp_orpar.parser.grammar import build_parser

    return build_parser()


@cache
def parser() -> Parser:
    return Parser(*msgpack.unpackb(keeping.remember(_build)))


def nest(tokens: list[Lexeme]) -> Group:
    """The bracket structure of a clause, whose last token is END."""
    table, stack = parser().states, [parser().start]
    values: list[Any] = []
    for token in tokens:
        kind = token.type
        while type(action := table[stack[-1]].get(kind)) is list:
            symbol, length, rule = action
            if rule == "extend":
                values[-2].append(values.pop())
            elif rule == "begin":
                values.append([])
            else:
                opener, items, closer = values[-3:]
                values[-3:] = [Group(opener.type, opener.start_pos, items, closer)]
            stack[len(stack) - length :] = (table[stack[-length - 1]][symbol],)
        if action is None:
            raise _unbalanced(tokens, token)
        stack.append(action)
        values.append(token)
    items, end = values
    return Group("CLAUSE", (items[0] if items else end).start_pos, items, end)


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
