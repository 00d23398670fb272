"""Which arguments tell a procedure's clauses apart, and which clauses each key leaves."""

from __future__ import annotations

from dataclasses import dataclass

from fcp_orpar.compiler.forms import Procedure, Symbols, is_list_cell
from fcp_orpar.machine.cells import FUNCTOR, LIST, tag
from fcp_orpar.terms import Term, Value

_MOST_INDEXES = 4


@dataclass
class Index:
    """Each set of clauses has a bit for each."""

    argument: int
    keys: dict[int, int]  # a constant or a functor -> the clauses that it may match
    lists: int | None
    others: int

    @property
    def has_functors(self) -> bool:
        return any(tag(key) == FUNCTOR for key in self.keys)


def _key(term: Value, symbols: Symbols) -> int | None:
    """None for a variable, and for a boxed constant, which is left to unification."""
    if is_list_cell(term):
        return LIST
    return symbols.functor(term.name, len(term.args)) if type(term) is Term else symbols.immediate(term)


def _index(procedure: Procedure, argument: int, symbols: Symbols) -> Index | None:
    sets: dict[int | None, int] = {}
    for number, clause in enumerate(procedure.clauses):
        key = _key(clause.args[argument], symbols)
        sets[key] = sets.get(key, 0) | 1 << number
    if len(sets) == 1:
        return None
    others = sets.get(None, 0)
    if len(sets) == 2 and others & -others > sum(sets.values()) - others:
        return None  # the keyed clauses are as quick to try as to exclude, and no choice point is saved
    keys = {key: clauses | others for key, clauses in sets.items() if key is not None}
    return Index(argument, keys, keys.pop(LIST, None), others)


def choose_indexes(procedure: Procedure, symbols: Symbols) -> list[Index]:
    indexes = [index for each in range(procedure.arity) if (index := _index(procedure, each, symbols))]
    best = sorted(indexes, key=lambda index: index.others.bit_count())[:_MOST_INDEXES]
    return [index for index in indexes if index in best]
