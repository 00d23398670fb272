"""Defining operators. The errors of that are written with a table, which is why the table lies below."""

from __future__ import annotations

from fcp_orpar.terms.errors import domain_error, permission_error
from fcp_orpar.terms.operator_table import MAX_PRIORITY, OperatorTable

_TYPES = ("xfx", "xfy", "yfx", "fx", "fy", "xf", "yf")


class Operators(OperatorTable):
    def define(self, priority: int, type: str, name: str) -> None:
        """Do what op/3 does for one name: priority 0 removes the operator."""
        if not 0 <= priority <= MAX_PRIORITY:
            raise domain_error("operator_priority", priority)
        if type not in _TYPES:
            raise domain_error("operator_specifier", type)
        table = self._table(type)
        if name == ",":
            raise permission_error("modify", "operator", name)
        if name == "|" and (table is not self.infix or 0 < priority <= 1000):
            raise permission_error("create", "operator", name)
        self.version += 1
        if priority:
            table[name] = (priority, type)
        else:
            table.pop(name, None)
