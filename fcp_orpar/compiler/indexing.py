"""Which arguments tell a procedure's clauses apart, and which clauses each key leaves."""

from __future__ import annotations

from dataclasses import dataclass

from fcp_orpar.compiler.forms import Procedure, Symbols, is_list_cell
from fcp_orpar.machine.cells import FUNCTOR, LIST, tag
from fcp_orpar.terms import Term, Value

_MOST_INDEXES = 6
_FEWEST_TERMINALS = 4


@dataclass(eq=False, repr=False)
class Index:
    """Each set of clauses has a bit for each."""

    argument: int
    keys: dict[int, int]  # a constant or a functor -> the clauses that it may match
    lists: int | None
    others: int
    inside: bool = False  # it is on the first element of a list there, as for the terminals of a grammar

    @property
    def has_functors(self) -> bool:
        return any(tag(key) == FUNCTOR for key in self.keys)


def _key(term: Value, symbols: Symbols) -> int | None:
    """None for a variable, and for a boxed constant, which is left to unification."""
    if is_list_cell(term):
        return LIST
    return symbols.functor(term.name, len(term.args)) if type(term) is Term else symbols.immediate(term)


def _keys(procedure: Procedure, argument: int, inside: bool, symbols: Symbols) -> list[int | None]:
    terms = [clause.args[argument] for clause in procedure.clauses]
    if inside:
        return [_key(_first_element(term), symbols) if is_list_cell(term) else None for term in terms]
    return [_key(term, symbols) for term in terms]


def _first_element(term: Value) -> Value:
    return term[0] if type(term) is list else term.args[0]


def _later_keys(procedure: Procedure, argument: int, inside: bool, symbols: Symbols) -> set[int | None]:
    keys: set[int | None] = set()
    while procedure.rest is not None and None not in keys:
        procedure = procedure.rest
        keys.update(_keys(procedure, argument, inside, symbols)[: -1 if procedure.rest else None])
    return keys


def _index(procedure: Procedure, argument: int, inside: bool, symbols: Symbols) -> Index | None:
    sets: dict[int | None, int] = {}
    for number, key in enumerate(_keys(procedure, argument, inside, symbols)):
        sets[key] = sets.get(key, 0) | 1 << number
    if len(sets) == 1 or (inside and len(sets.keys() - {None}) < _FEWEST_TERMINALS):
        return None
    others = sets.get(None, 0)
    if len(sets) == 2 and others & -others > sum(sets.values()) - others and procedure.rest is None:
        return None  # the keyed clauses are as quick to try as to exclude, and no choice point is saved
    keys = {key: clauses | others for key, clauses in sets.items() if key is not None}
    if procedure.rest is not None and None not in (
        later := _later_keys(procedure, argument, inside, symbols)
    ):
        to_rest = 1 << len(procedure.clauses) - 1
        keys = {key: clauses if key in later else clauses & ~to_rest for key, clauses in keys.items()}
    return Index(argument, keys, keys.pop(LIST, None), others, inside)


def choose_indexes(procedure: Procedure, symbols: Symbols) -> list[Index]:
    indexes = [
        index
        for inside in (False, True)
        for argument in range(procedure.arity)
        if (index := _index(procedure, argument, inside, symbols))
    ]
    best = sorted(indexes, key=lambda index: index.others.bit_count())[:_MOST_INDEXES]
    return [index for index in indexes if index in best]
