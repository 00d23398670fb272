"""The operators of each module.

Text is read and written with one table, which shows the operators of the source module: the one that is
being loaded, and otherwise `user`. Whatever is defined in the table meanwhile belongs to that module.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from typing import TypeAlias

from fcp_orpar.engine.core import Core
from fcp_orpar.engine.database.modules import Module, Modules, Operator
from fcp_orpar.terms.operator_table import DEFAULT_OPERATORS

_Table: TypeAlias = dict[tuple[str, str], Operator]
_POSITIONS = {"fx": "prefix", "fy": "prefix", "xf": "postfix", "yf": "postfix"}


def _by_slot(rows: Iterable[Operator]) -> _Table:
    return {(_POSITIONS.get(kind, "infix"), name): (priority, kind, name) for priority, kind, name in rows}


def _changes(before: _Table, after: _Table) -> _Table:
    removed = {slot: (0, *row[1:]) for slot, row in before.items() if slot not in after}
    return removed | {slot: row for slot, row in after.items() if before.get(slot) != row}


def _view(module: Module) -> _Table:
    table = _by_slot(DEFAULT_OPERATORS.rows())
    for each in reversed(list(module.lineage())):
        table |= each.operators
    return {slot: row for slot, row in table.items() if row[0]}


class Syntax:
    def __init__(self, core: Core, modules: Modules) -> None:
        self._core = core
        self._modules = modules
        self._name = "user"
        self._shown: _Table | None = None  # the table as it was made for the source module

    @property
    def source(self) -> Module:
        return self._modules.named(self._name)

    def enter(self, module: Module) -> None:
        """Make this the source module."""
        module, operators = self._modules.writable(module), self._core.operators
        if module is self.source:
            return
        current = _by_slot(operators.rows())
        self.source.operators |= _changes(self._shown or _view(self.source), current)
        self._name, self._shown = module.name, _view(module)
        for row in _changes(current, self._shown).values():
            operators.define(*row)

    @contextmanager
    def within(self, module: Module) -> Iterator[None]:
        outer = self.source
        self.enter(module)
        try:
            yield
        finally:
            self.enter(outer)

    def define(self, module: Module, rows: Iterable[Operator]) -> None:
        with self.within(module):
            for row in rows:
                self._core.operators.define(*row)
                self.source.operators |= _by_slot([row])
