"""What is known of one of the program's predicates."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import TypeAlias

from fcp_orpar.terms import Value
from fcp_orpar.terms.keys import Key

Clause: TypeAlias = tuple[Value, Value]  # head and body


@dataclass
class Predicate:
    key: Key
    record: int  # in the store
    label: int
    defined: bool = False
    dynamic: bool = False
    sequential: bool = False
    in_store: bool = False  # its clauses are kept only as a table
    has_rules: bool = False
    written: list[Clause] = field(default_factory=list)  # as clause/2 finds them
    clauses: list[Clause] = field(default_factory=list)  # the same for the compiler, since the last link
