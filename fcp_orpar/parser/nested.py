"""A short cut past the grammar for ground facts with lists, compounds and pairs such as `a-1`."""

from __future__ import annotations

import re

from fcp_orpar.parser.facts import CONSTANT, LAYOUT, NAME
from fcp_orpar.parser.literals import TEXT_FORMS
from fcp_orpar.terms.operator_table import ARGUMENT_PRIORITY, MAX_PRIORITY, OperatorTable
from fcp_orpar.terms.term import Term, Value

_LONGEST = 10_000  # tokens; the grammar enforces the limits on depth and arity
_INFIXES = ("-", "=", ":", "/")
_INFIX = r"[-=:/](?![-+*/\\^<>=~:.?@#&$])"
_TOKEN = rf"{NAME}\(|{CONSTANT}|[][,)]|{_INFIX}"
_match_tokens = re.compile(
    rf"{LAYOUT}({NAME}\((?>\s*+(?:{_TOKEN})){{1,{_LONGEST}}}+)\.(?=[\s%]|\Z)", re.ASCII
).match
_find_tokens = re.compile(_TOKEN, re.ASCII).findall


def match_nested(
    text: str, position: int, double_quotes: str, operators: OperatorTable
) -> tuple[Term, int, int] | None:
    """The next clause, its start and its end, if it is such a fact."""
    if not (fact := _match_tokens(text, position)):
        return None
    outer: list[tuple[str, list[Value], str]] = []
    opener = infix = ""  # an argument may have one operator
    items: list[Value] = []
    complete = False  # a term has just ended
    for token in _find_tokens(fact[1]):
        last = token[-1]
        if last in ",)]":
            if not outer or not (complete or (last == "]" and not items)):
                return None
            if infix and not _join(items, infix, operators):
                return None
            infix, complete = "", last != ","
            if complete:
                if (last == "]") != (opener == "["):
                    return None
                value = items if last == "]" else Term(opener[:-1], *items)
                opener, items, infix = outer.pop()
                items.append(value)
        elif complete:
            if infix or not outer or token[0] not in _INFIXES:
                return None
            infix, complete = token[0], len(token) > 1
            if complete:  # what looked like a negative number
                items.append(_constant(token[1:], double_quotes))
        elif token in _INFIXES:
            return None
        elif last in "([":
            outer.append((opener, items, infix))
            opener, items, infix = token, [], ""
        else:
            items.append(token if token[0] >= "a" else _constant(token, double_quotes))
            complete = True
    return None if outer else (items[0], fact.start(1), fact.end())


def _join(items: list[Value], infix: str, operators: OperatorTable) -> bool:
    operands = items[-2:]
    if operators.infix.get(infix, (MAX_PRIORITY,))[0] > ARGUMENT_PRIORITY or infix in operators.postfix:
        return False
    items[-2:] = [Term(infix, *operands)]
    return not any(type(each) is str and each in operators for each in operands)


def _constant(token: str, double_quotes: str) -> Value:
    if token[0] == "'":
        return token[1:-1]
    if token[0] == '"':
        return TEXT_FORMS[double_quotes](token[1:-1])
    return float(token) if "." in token else int(token)
