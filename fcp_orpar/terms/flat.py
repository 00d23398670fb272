"""A term as a flat list that msgpack can carry, in a form that no release may change.

Tokens come in prefix order. An atom, a float or an integer of 64 bits is itself. All else is a list of a
letter and its content: `c` a name and an arity, `l` a length, `s` text, `i` hexadecimal, `v` a number.
"""

from __future__ import annotations

from typing import Any

from fcp_orpar.terms.term import String, Term, Value, Var


def flatten(term: Value) -> list[Any]:
    tokens: list[Any] = []
    variables: dict[Var, int] = {}
    pending = [term]
    while pending:
        item = pending.pop()
        if type(item) is Term:
            tokens.append(["c", item.name, len(item.args)])
            pending += item.args[::-1]
        elif type(item) is list:
            tokens.append(["l", len(item)])
            pending += item[::-1]
        elif type(item) is Var:
            tokens.append(["v", variables.setdefault(item, len(variables))])
        elif isinstance(item, String):
            tokens.append(["s", str.__str__(item)])
        else:
            tokens.append(["i", hex(item)] if type(item) is int and item.bit_length() > 63 else item)
    return tokens
