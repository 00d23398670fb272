"""A short cut past the grammar for flat ground facts, which large files are mostly made of.

It takes only what it is sure of. Anything else, right or wrong, is left to the grammar. One pattern matches
any such fact. The rows of a table have the same kinds of arguments, so now and then a fact is taken as the
model for a second pattern, which also cuts the arguments apart.
"""

from __future__ import annotations

import re
from collections.abc import Callable
from operator import call

from fcp_orpar.parser.literals import TEXT_FORMS
from fcp_orpar.terms.term import Term, Value, Var

# Making a pattern costs about as much as reading this many facts without it.
FACTS_PER_MODEL = 256

LAYOUT = r"\s*+(?>(?:%[^\n]*+\s*+)*)"

# The bounds keep an integer within Python's limit on digits, a float finite, and a model's pattern small.
NAME = r"[a-z]\w*+"
_INTEGER = r"-?\d{1,200}+"
_FLOAT = rf"{_INTEGER}\.\d++(?:[eE][-+]?\d\d?)?"
CONSTANT = rf"""(?:{NAME}|{_FLOAT}|{_INTEGER}|'[^'\\]*+'|"[^"\\]*+")"""
_COMMA = r"\s*+,\s*+"
_ANY_ARGUMENTS = rf"({CONSTANT}(?:{_COMMA}{CONSTANT}){{0,63}})"

# Each has one group, which leaves out any quotes.
_COLUMNS = {
    "atom": rf"'?+((?<!'){NAME}(?!')|(?<=')[^'\\]*+(?='))'?+",
    "integer": f"({_INTEGER})",
    "float": f"({_FLOAT})",
    "text": r'"([^"\\]*+)"',
}


def _fact_pattern(arguments: str) -> re.Pattern[str]:
    return re.compile(rf"{LAYOUT}({NAME})\(\s*+{arguments}\s*+\)\.(?=[\s%]|\Z)", re.ASCII)


_match_any_fact = _fact_pattern(_ANY_ARGUMENTS).match
_find_constants = re.compile(CONSTANT, re.ASCII).findall


class FactMatcher:
    """Reads facts under one value of the flag `double_quotes`."""

    def __init__(self, double_quotes: str) -> None:
        self.double_quotes = double_quotes
        self._converters: dict[str, Callable[[str], Value]] = {
            "atom": str,
            "integer": int,
            "float": float,
            "text": TEXT_FORMS[double_quotes],
        }
        self._unmodelled = 0
        self._model: re.Pattern[str] | None = None
        self._model_converters: list[Callable[[str], Value]] = []

    def match(self, text: str, position: int) -> tuple[Term, int, int] | None:
        """The next clause, its start and its end, if it is a flat ground fact."""
        if self._model and (fact := self._model.match(text, position)):
            return Term(*map(call, self._model_converters, fact.groups())), fact.start(1), fact.end()
        if not (fact := _match_any_fact(text, position)):
            return None
        constants = [_classify(token) for token in _find_constants(fact[2])]
        self._unmodelled += 1
        if self._unmodelled % FACTS_PER_MODEL == 0:
            self._take_model([kind for kind, _ in constants])
        arguments = [self._converters[kind](content) for kind, content in constants]
        return Term(fact[1], *arguments), fact.start(1), fact.end()

    def _take_model(self, kinds: list[str]) -> None:
        self._model = _fact_pattern(_COMMA.join(_COLUMNS[kind] for kind in kinds))
        self._model_converters = [str, *(self._converters[kind] for kind in kinds)]


def match_goal(text: str) -> tuple[Value, list[Var]] | None:
    """The term that is all of `text`, and each occurrence of a named variable, for a goal like `p(8, Qs)`.

    Most goals on a command line are this simple, and with a file of facts the grammar is then not needed.
    """
    argument = rf"(?:[A-Za-z_]\w*+|{_INTEGER})"
    arguments = rf"\(\s*+({argument}(?:{_COMMA}{argument}){{0,63}})\s*+\)"
    if not (goal := re.fullmatch(rf"({NAME})(?:{arguments})?\.?\s*", text, re.ASCII)):
        return None
    if goal[2] is None:
        return goal[1], []
    variables: dict[str, Var] = {}
    values: list[Value] = []
    for token in map(str.strip, goal[2].split(",")):
        if token[0].isupper() or token[0] == "_":
            values.append(Var() if token == "_" else variables.setdefault(token, Var(token)))
        else:
            values.append(token if token[0].islower() else int(token))
    return Term(goal[1], *values), [value for value in values if type(value) is Var and value.name != "_"]


def _classify(token: str) -> tuple[str, str]:
    first = token[0]
    if first >= "a":
        return "atom", token
    if first in "'\"":
        return "atom" if first == "'" else "text", token[1:-1]
    return "float" if "." in token else "integer", token
