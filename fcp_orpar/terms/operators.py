"""The operator table, which the reader and the writer share."""

from __future__ import annotations

from collections.abc import Iterable

from fcp_orpar.terms.errors import domain_error, permission_error

MAX_PRIORITY = 1200
ARGUMENT_PRIORITY = 999

_DEFAULTS = (
    (1200, "xfx", ":- --> =>"),
    (1200, "fx", ":- ?-"),
    (1150, "fx", "discontiguous dynamic initialization meta_predicate module_transparent multifile"),
    (1150, "fx", "public sequential table thread_initialization thread_local volatile"),
    (1105, "xfy", "|"),
    (1100, "xfy", ";"),
    (1050, "xfy", "-> *->"),
    (1000, "xfy", ","),
    (950, "xfy", "&"),
    (900, "fy", "\\+"),
    (800, "xfx", ":="),
    (700, "xfx", "< = =.. =@= \\=@= =:= =< == =\\= > >= @< @=< @> @>= \\= \\== as is >:< :<"),
    (600, "xfy", ":"),
    (500, "yfx", "+ - /\\ \\/"),
    (400, "yfx", "* / // << >> div mod rdiv rem xor"),
    (200, "xfx", "**"),
    (200, "xfy", "^"),
    (200, "fy", "- + \\"),
    (100, "yfx", "."),
    (1, "fx", "$"),
)


class Operators:
    """Maps from name to (priority, type), one for each position. Without `rows`, the default table."""

    def __init__(self, rows: Iterable[tuple[int, str, str]] | None = None) -> None:
        self.prefix: dict[str, tuple[int, str]] = {}
        self.infix: dict[str, tuple[int, str]] = {}
        self.postfix: dict[str, tuple[int, str]] = {}
        self.version = 0  # changes with each definition
        if rows is None:
            rows = ((priority, kind, name) for priority, kind, names in _DEFAULTS for name in names.split())
        for priority, kind, name in rows:
            self._table(kind)[name] = (priority, kind)

    def __contains__(self, name: str) -> bool:
        return name in self.infix or name in self.prefix or name in self.postfix

    def define(self, priority: int, type: str, name: str) -> None:
        """Do what op/3 does for one name: priority 0 removes the operator."""
        if not 0 <= priority <= MAX_PRIORITY:
            raise domain_error("operator_priority", priority)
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

    def rows(self) -> list[tuple[int, str, str]]:
        """Every operator as (priority, type, name)."""
        tables = (self.prefix, self.infix, self.postfix)
        return [(priority, kind, name) for table in tables for name, (priority, kind) in table.items()]

    def _table(self, kind: str) -> dict[str, tuple[int, str]]:
        if kind in ("xfx", "xfy", "yfx"):
            return self.infix
        if kind in ("fx", "fy"):
            return self.prefix
        if kind in ("xf", "yf"):
            return self.postfix
        raise domain_error("operator_specifier", kind)


# For callers that pass no table. Nothing may define an operator in it.
DEFAULT_OPERATORS = Operators()
