"""Long runs of facts, which are read once and afterwards taken from the cache."""

from __future__ import annotations

import gc
from dataclasses import dataclass, field
from typing import NamedTuple

import msgpack

from fcp_orpar.engine.database.images import Batch, encode_facts
from fcp_orpar.engine.engine import Engine
from fcp_orpar.loader import assembly
from fcp_orpar.machine import layout as L
from fcp_orpar.native import cache
from fcp_orpar.parser import PrologSyntaxError, Reader
from fcp_orpar.terms import CONS, Term, Value
from fcp_orpar.terms.keys import Key, key_of

SMALLEST_TABLE = 256
_ROWS_PER_BATCH = 1 << 17
_NOT_FACTS = {":-", "?-", "-->", "=>", ":", CONS}


class Group(NamedTuple):
    """Facts of one predicate. `resumed` is the line where they first go on after another's, or 0.

    A few facts are better compiled than stored, so they come as their offsets in the text instead.
    """

    name: str
    arity: int
    line: int
    resumed: int
    offsets: list[int]
    batch: Batch


def is_plain_fact(term: Value) -> bool:
    return type(term) is Term and term.name not in _NOT_FACTS and 0 < len(term.args) <= L.MAX_ARITY


class FactRuns:
    """The runs of one text. What a run reads as also depends on the operators and flags at its start."""

    def __init__(self, engine: Engine, reader: Reader) -> None:
        self._engine = engine
        self._reader = reader
        self._digest = ""

    def take(self) -> list[Group]:
        """Move the reader past the facts without named variables that come next."""
        engine, reader = self._engine, self._reader
        self._digest = self._digest or cache.digest(reader.text.encode("utf-8", "surrogatepass"))
        quotes = [engine.flags[flag] for flag in ("double_quotes", "back_quotes")]
        setting = repr((assembly.version(), self._digest, reader.position, quotes, engine.operators.rows()))
        name = f"facts-{cache.digest(setting.encode('utf-8', 'surrogatepass'))}"
        if (content := cache.read(name)) is not None:
            reader.position, rows = msgpack.unpackb(content, unicode_errors="surrogatepass")
            return [Group._make([*fields, Batch(*batch)]) for *fields, batch in rows]
        collecting = gc.isenabled()
        gc.disable()  # the rows hold no cycles, and scanning them again and again is not linear
        try:
            groups = self._read()
        finally:
            if collecting:
                gc.enable()
        if sum(group.batch.size for group in groups) >= SMALLEST_TABLE:
            cache.write(name, msgpack.packb((reader.position, groups), unicode_errors="surrogatepass"))
        return groups

    def fact_at(self, offset: int) -> Value:
        reader = self._reader
        position, reader.position = reader.position, offset
        read, reader.position = reader.read(), position
        assert read is not None
        return read.term

    def _read(self) -> list[Group]:
        reader = self._reader
        groups: list[Group] = []
        tables: dict[Key, _Table] = {}
        table = _Table("", 0)
        while True:
            start = reader.position
            try:
                read = reader.read()
            except PrologSyntaxError:
                break
            if read is None or read.variable_names or type(term := read.term) is not Term:
                break
            if term.name != table.name or len(term.args) != table.arity:
                if not is_plain_fact(term):
                    break
                key = key_of(term)
                table = tables.get(key) or tables.setdefault(key, _Table(*key))
                if len(table.lines) < 2:
                    table.lines.append(read.line)
            table.rows.append(term.args)
            if len(table.rows) < SMALLEST_TABLE:
                table.offsets.append(start)
            elif len(table.rows) == _ROWS_PER_BATCH:
                groups.append(table.take(self._engine))
        reader.position = start
        return groups + [table.take(self._engine) for table in tables.values() if table.rows]


@dataclass(eq=False, repr=False)
class _Table:
    name: str
    arity: int
    lines: list[int] = field(default_factory=list)
    rows: list[tuple[Value, ...]] = field(default_factory=list)
    offsets: list[int] = field(default_factory=list)

    def take(self, engine: Engine) -> Group:
        rows, offsets = ([], self.offsets) if len(self.rows) < SMALLEST_TABLE else (self.rows, [])
        self.rows, self.offsets = [], []
        line, resumed = [*self.lines, 0][:2]
        return Group(self.name, self.arity, line, resumed, offsets, encode_facts(engine, rows))
