"""The name and arity by which a goal finds its predicate."""

from __future__ import annotations

from typing import TypeAlias

from fcp_orpar.terms.errors import instantiation_error, type_error
from fcp_orpar.terms.term import CONS, Term, Value, Var

Key: TypeAlias = tuple[str, int]


def key_of(head: Value) -> Key:
    if type(head) is Term:
        return head.name, len(head.args)
    if type(head) is str:
        return head, 0
    if type(head) is Var:
        raise instantiation_error()
    if type(head) is list and head:
        return CONS, 2
    raise type_error("callable", head)
