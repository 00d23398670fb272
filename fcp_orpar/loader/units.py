"""Blocks of plunit tests. `library/plunit.pl` runs what is recorded here.

A unit is a module that inherits from the one around it. Each test becomes a predicate of that module, and a
fact of '$unit_test'/5.
"""

from __future__ import annotations

from typing import NamedTuple

from fcp_orpar.builtins.arguments import as_atom, as_list, is_compound
from fcp_orpar.engine.database.modules import Module
from fcp_orpar.loader.errors import Place, refusal
from fcp_orpar.loader.program import Program
from fcp_orpar.terms import Term, Value
from fcp_orpar.terms.walk import count_variables

_UNITS, _TESTS = ("$unit", 4), ("$unit_test", 5)


class _Open(NamedTuple):
    name: str
    module: Module
    outer: Module
    place: Place


def _in_user(name: str, *args: Value) -> Term:
    return Term(":", "user", Term(name, *args))


class Units:
    """Those of one source."""

    def __init__(self, program: Program) -> None:
        self._notice = program.engine.notice
        self._program = program
        self._open: list[_Open] = []
        self._count = 0

    @property
    def is_open(self) -> bool:
        return bool(self._open)

    def begin(self, name: Value, options: Value, place: Place) -> Value:
        """Returns the clause that records the unit."""
        database, modules = self._program.database, self._program.modules
        module, outer = modules.named(f"plunit_{as_atom(name)}"), database.syntax.source
        if module in outer.lineage():
            raise refusal(Term("permission_error", "create", "unit", name), f"the unit {name} is still open")
        self._notice(options)
        module.bases = [outer]
        modules.reconsider(module)
        database.make_dynamic(_UNITS)
        database.make_dynamic(_TESTS)
        database.syntax.enter(module)
        self._open.append(_Open(name, module, outer, place))
        return _in_user(_UNITS[0], name, module.name, Term(":", *place), as_list(options))

    def end(self, name: Value) -> str | None:
        """Returns a warning, if the name is not that of the open unit."""
        if not self._open:
            return f"end_tests({name}) has no begin_tests before it"
        unit = self._open.pop()
        self._program.database.syntax.enter(unit.outer)
        return None if unit.name == name else f"end_tests({name}) ends the unit {unit.name}"

    def expanded(self, term: Value, place: Place) -> list[Value]:
        head, body = term.args if is_compound(term, ":-", 2) else (term, "true")
        if not self._open or not (is_compound(head, "test", 1) or is_compound(head, "test", 2)):
            return [term]
        unit, options = self._open[-1], head.args[1] if len(head.args) == 2 else []
        self._count += 1
        self._notice(options)
        goal = Term(f"test {self._count} at {place}", list(count_variables(head)))
        where, options = Term(":", *place), options if type(options) is list else [options]
        return [Term(":-", goal, body), _in_user(_TESTS[0], unit.name, head.args[0], where, options, goal)]
