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


def ground_term(tokens: list[Any]) -> Value:
    """The inverse of `flatten`. Raises `ValueError` unless the tokens spell one term without variables."""
    made: list[Value] = []
    for token in reversed(tokens):
        match token:
            case ["c", str(name), int(count)] if 0 <= count <= len(made):
                made.append(Term(name, *(made.pop() for _ in range(count))))
            case ["l", int(count)] if 0 <= count <= len(made):
                made.append([made.pop() for _ in range(count)])
            case ["s", str(text)]:
                made.append(String(text))
            case ["i", str(digits)]:
                made.append(int(digits, 16))
            case _ if type(token) in (int, float, str):
                made.append(token)
            case _:
                raise ValueError("not a ground term")
    (term,) = made
    return term
