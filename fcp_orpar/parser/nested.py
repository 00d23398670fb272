"""A short cut past the grammar for ground facts with lists and compounds in them, but no operators."""

from __future__ import annotations

import re

from fcp_orpar.parser.facts import CONSTANT, LAYOUT, NAME
from fcp_orpar.parser.literals import TEXT_FORMS
from fcp_orpar.terms.term import Term, Value

_LONGEST = 10_000  # tokens; the grammar enforces the limits on depth and arity
_TOKEN = rf"{NAME}\(|{CONSTANT}|[][,)]"
_match_tokens = re.compile(
    rf"{LAYOUT}({NAME}\((?>\s*+(?:{_TOKEN})){{1,{_LONGEST}}}+)\.(?=[\s%]|\Z)", re.ASCII
).match
_find_tokens = re.compile(_TOKEN, re.ASCII).findall


def match_nested(text: str, position: int, double_quotes: str) -> tuple[Term, int, int] | None:
    """The next clause, its start and its end, if it is such a fact."""
    if not (fact := _match_tokens(text, position)):
        return None
    outer: list[tuple[str, list[Value]]] = []
    opener = ""
    items: list[Value] = []
    complete = False  # a term has just ended
    for token in _find_tokens(fact[1]):
        last = token[-1]
        if last == ",":
            if not (complete and outer):
                return None
            complete = False
        elif last in ")]":
            if not outer or (last == "]") != (opener == "[") or not (complete or (last == "]" and not items)):
                return None
            value = items if last == "]" else Term(opener[:-1], *items)
            opener, items = outer.pop()
            items.append(value)
            complete = True
        elif complete:
            return None
        elif last in "([":
            outer.append((opener, items))
            opener, items = token, []
        else:
            items.append(token if token[0] >= "a" else _constant(token, double_quotes))
            complete = True
    return None if outer else (items[0], fact.start(1), fact.end())


def _constant(token: str, double_quotes: str) -> Value:
    if token[0] == "'":
        return token[1:-1]
    if token[0] == '"':
        return TEXT_FORMS[double_quotes](token[1:-1])
    return float(token) if "." in token else int(token)
