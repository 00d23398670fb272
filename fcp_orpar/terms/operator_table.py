"""The operator table, which the reader and the writer share."""

from __future__ import annotations

from collections.abc import Iterable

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


class OperatorTable:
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

    def rows(self) -> list[tuple[int, str, str]]:
        """Every operator as (priority, type, name)."""
        tables = (self.prefix, self.infix, self.postfix)
        return [(priority, kind, name) for table in tables for name, (priority, kind) in table.items()]

    def _table(self, kind: str) -> dict[str, tuple[int, str]]:
        if kind in ("xfx", "xfy", "yfx"):
            return self.infix
        if kind in ("fx", "fy"):
            return self.prefix
        return self.postfix


# For callers that pass no table.
DEFAULT_OPERATORS = OperatorTable()
