"""The standard order of terms, for terms that are in Python."""

from __future__ import annotations

from typing import Any

from fcp_orpar.terms.term import CONS, String, Term, Value, Var

_VARIABLE, _NAN, _NUMBER, _STRING, _NIL, _ATOM, _COMPOUND = range(7)
_CELL = (_COMPOUND, 2, CONS)


class _Mark:
    """Stands for a list's cell, among the terms that are still to be walked."""


def _key(term: Value) -> tuple[tuple[Any, ...], ...]:
    """Its nodes in prefix order, which compare as the terms do."""
    nodes: list[tuple[Any, ...]] = []
    pending = [term]
    while pending:
        term = pending.pop()
        kind = type(term)
        if kind is Term:
            nodes.append((_COMPOUND, len(term.args), term.name))
            pending += term.args[::-1]
        elif kind is list and term:
            pending += [[], *(part for item in reversed(term) for part in (item, _Mark))]
        elif kind in (str, String):
            nodes.append((_ATOM if kind is str else _STRING, term))
        elif kind in (int, float):
            nodes.append((_NUMBER, term, kind is int) if term == term else (_NAN,))
        else:
            nodes.append((_VARIABLE, id(term)) if kind is Var else _CELL if term is _Mark else (_NIL,))
    return tuple(nodes)


def ordered_set(terms: list[Value]) -> list[Value]:
    """As sort/2 gives them."""
    if set(map(type, terms)) in ({int}, {str}):
        return sorted(set(terms))
    by_key = {_key(term): term for term in terms}
    return [by_key[key] for key in sorted(by_key)]
