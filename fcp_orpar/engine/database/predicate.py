"""What is known of one of the program's predicates."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import NamedTuple, TypeAlias

from fcp_orpar.terms import Value
from fcp_orpar.terms.keys import Key

Clause: TypeAlias = tuple[Value, Value]  # head and body


class Mode(NamedTuple):
    """How a table aggregates an argument. `lattice` and `po` name a predicate."""

    name: str
    module: str = ""
    predicate: str = ""


class Tabled(NamedTuple):
    modes: dict[int, Mode]  # by the argument's index
    incremental: bool


@dataclass(eq=False, repr=False)
class Predicate:
    key: Key
    record: int  # in the store
    label: int
    defined: bool = False
    dynamic: bool = False
    sequential: bool = False
    in_store: bool = False  # its clauses are kept only as a table
    has_rules: bool = False
    compilations: int = 0  # how often rules that were asserted have had it compiled
    tabled: Tabled | None = None
    clauses_label: int = 0  # if it is tabled, as `label` is then the wrapper's
    written: list[Clause] = field(default_factory=list)  # as clause/2 finds them
    clauses: list[Clause] = field(default_factory=list)  # the same for the compiler, since the last link
