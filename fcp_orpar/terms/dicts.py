"""Dicts. `Tag{K1: V1, K2: V2}` is the compound `C'dict'(Tag, V1, K1, V2, K2)`, its keys in standard order."""

from __future__ import annotations

from collections.abc import Iterable
from itertools import pairwise
from typing import TypeAlias

from fcp_orpar.terms.term import Term, Value

DICT = "C'dict'"
DOT = "."  # `Dict.Key`, before it is expanded

Pair: TypeAlias = tuple[Value, Value]


class DuplicateKey(Exception):
    """Its argument is the key."""


def is_key(term: Value) -> bool:
    return type(term) is str or (type(term) is int and -(1 << 60) <= term < 1 << 60)


def is_dict(term: Value) -> bool:
    return type(term) is Term and term.name == DICT and len(term.args) & 1 == 1


def make_dict(tag: Value, pairs: Iterable[Pair]) -> Term:
    ordered = sorted(pairs, key=lambda pair: (type(pair[0]) is str, pair[0]))
    for (key, _), (following, _) in pairwise(ordered):
        if key == following:
            raise DuplicateKey(key)
    return Term(DICT, tag, *[part for key, value in ordered for part in (value, key)])


def pairs_of(term: Term) -> list[Pair]:
    return list(zip(term.args[2::2], term.args[1::2], strict=True))
