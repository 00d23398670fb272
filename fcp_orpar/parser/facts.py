"""A short cut past the grammar for flat ground facts, which large files are mostly made of.

It takes only what it is sure of. Anything else, right or wrong, is left to the grammar.
"""

from __future__ import annotations

import re
from collections.abc import Mapping

from fcp_orpar.parser.literals import quoted_value
from fcp_orpar.terms.term import Value

# The bounds keep a float finite, an integer within Python's limit on digits, and the arity within ours.
_CONSTANT = r"""(?:[a-z]\w*+|-?\d{1,200}+(?:\.\d++(?:[eE][-+]?\d\d?)?)?|'[^'\\]*+'|"[^"\\]*+")"""
_ARGUMENTS = rf"{_CONSTANT}(?:\s*+,\s*+{_CONSTANT}){{0,1000}}+"
_LAYOUT = r"\s*+(?:%[^\n]*+\s*+)*+"

# Its groups are the name and the text of the arguments.
match_fact = re.compile(rf"{_LAYOUT}([a-z]\w*+)\(\s*+({_ARGUMENTS})\s*+\)\.(?=[\s%]|\Z)", re.ASCII).match
_find_constants = re.compile(_CONSTANT, re.ASCII).findall


def fact_arguments(text: str, flags: Mapping[str, Value]) -> list[Value]:
    """The arguments in a text that `match_fact` has accepted."""
    arguments = _find_constants(text)
    for index, token in enumerate(arguments):
        first = token[0]
        if first >= "a":
            continue
        if first == "'":
            arguments[index] = token[1:-1]
        elif first == '"':
            arguments[index] = quoted_value(token[1:-1], first, flags)
        else:
            arguments[index] = float(token) if "." in token else int(token)
    return arguments
