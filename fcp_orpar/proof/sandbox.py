"""A copy of an engine, in which a goal can run without touching the program or the world."""

from __future__ import annotations

from dataclasses import replace
from functools import cache

from fcp_orpar.compiler import compile_predicate
from fcp_orpar.compiler.conjunctions import PLAIN
from fcp_orpar.engine.database import system_code
from fcp_orpar.engine.database.database import Database
from fcp_orpar.engine.database.predicate import Clause, Predicate
from fcp_orpar.engine.database.shapes import SHAPE_PREFIX
from fcp_orpar.engine.hosted import Builtin, Effect
from fcp_orpar.engine.query import Query
from fcp_orpar.engine.snapshot import restore_snapshot, take_snapshot
from fcp_orpar.engine.streams import Streams
from fcp_orpar.engine.streams.input import Input
from fcp_orpar.library import FOLDER
from fcp_orpar.loader.prolog import Prolog
from fcp_orpar.machine import areas as A
from fcp_orpar.machine import layout as L
from fcp_orpar.machine.heap.collector import NEXT_COLLECTION
from fcp_orpar.machine.numbers.chance import RANDOM_STATE
from fcp_orpar.machine.paths.speculation import CHANGES, READS, WRITES
from fcp_orpar.parser import Reader
from fcp_orpar.proof.instrument import chunk_clauses, compile_logging, wrap_table
from fcp_orpar.terms import Term, Value
from fcp_orpar.terms.keys import key_of
from fcp_orpar.terms.operators import Operators

_RUN = ("$run", 2)
# Built-ins that only the driver runs, by what they need here. Any other reaches outside the machine.
_INQUIRIES = {"$expose", "$check_retractable", "$predicates", "$stream_properties", "is_stream"}
_INQUIRIES |= {
    "current_input",
    "current_output",
    "$watch",
    "$unwatch",
    "$enable_coroutining",
    "$remove_alarm",
}
_CHANGES = {
    "$create_dynamic",
    "$compile_shape",
    "$import_inherited",
    "$abolish",
    "op",
    "set_prolog_flag",
    "create_prolog_flag",
    "set_random",
}
_CHANGES |= {"$begin_capture", "$end_capture", "open_string", "open_null_stream", "close", "set_stream"}
_CHANGES |= {"set_input", "set_output", "read_string", "read_line_to_string", "read_line_to_codes"}
_ABOUT_SOURCES = {"$declared", "$origin", "$source_files", "$written_clauses", "$declared_modes"}
_INQUIRIES |= {"$modules", "$module_properties", "$module_bases", "$current_source_module"}
_SKIPPED: dict[str, bool | tuple[Value, ...]] = {"sleep": True, "$report_timing": True}
_SKIPPED |= {"$start_timing": (0,), "$set_alarm": (0,)}


class Unrepeatable(Exception):
    """The goal reached something outside the machine, which the message names."""


class _Nowhere:
    def write(self, text: str) -> None:
        """A replay prints nothing."""

    def flush(self) -> None:
        """There is nothing to pass on."""


class _Silent(Streams):
    def input(self, designator: Value = None) -> Input:
        stream = super().input(designator)
        if stream is self._stdin:
            raise Unrepeatable("standard input")
        return stream


@cache
def _interpreter_clauses() -> list[Clause]:
    """Those of the library's predicate that runs the bodies of dynamic clauses."""
    reader = Reader((FOLDER / "control.pl").read_text(encoding="utf-8"), Operators(), {}, "control.pl")
    rules = [read.term for read in iter(reader.read, None) if key_of(read.term) == (":-", 2)]
    return [rule.args for rule in rules if key_of(rule.args[0]) == _RUN]


class _LoggingDatabase(Database):
    def link(self) -> None:
        self._translate_stale()
        stale = list(self._stale.values())
        super().link()
        for predicate in stale:
            self.add_logging(predicate)

    def compile_new_rules(self, predicate: Predicate) -> None:
        super().compile_new_rules(predicate)
        self.add_logging(predicate)

    def add_logging(self, predicate: Predicate) -> None:
        key, label, kind = predicate.key, predicate.label, L.SEQUENTIAL * predicate.sequential
        if key[0].startswith(SHAPE_PREFIX):
            self.linker.install(compile_logging(self, label, predicate.clauses, key, kind, shown=False))
        if key[0].startswith("$"):
            return
        if predicate.tabled is not None:
            wrapper = self.tabling.wrapper(predicate)
            self.linker.install(compile_logging(self, label, [wrapper], key, 0, shown=True))
        elif self.is_table(predicate):
            table, steer, name = self.new_label(), self.new_label(), self.functor(*key)
            self.linker.install(system_code.table_predicate(table, steer, predicate.record, name, key[1]))
            self.linker.install(wrap_table(self, predicate, table))
            if compiled := self.compiled_label(predicate):
                clauses = self.translated(predicate)
                self.linker.install(compile_logging(self, compiled, clauses, key, kind, shown=True))
        else:
            clauses = list(self.planned_clauses(predicate))
            self.linker.install(compile_logging(self, label, clauses, key, kind, shown=True))

    def add_all_logging(self) -> None:
        for predicate in [each for each in self.predicates.values() if each.defined]:
            self.add_logging(predicate)
        for key, clauses in self.plan.helpers() if self.plan else ():
            if key[0].startswith(PLAIN):
                self.linker.install(compile_logging(self, self.library[key][0], clauses, key, 0, shown=True))
        for head, body in chunk_clauses():
            key = key_of(head)
            self.linker.install(compile_predicate(self.library[key][0], key[1], [(head, body)], self))
        label = self.library[_RUN][self.coroutining]
        self.linker.install(compile_logging(self, label, _interpreter_clauses(), _RUN, 0, shown=False))


class Sandbox(Prolog):
    def __init__(self, original: Prolog, logging: bool) -> None:
        super().__init__(original.memory.limit)
        self._original = original
        self.functions = dict(original.functions)
        restore_snapshot(self, take_snapshot(original))
        self.output, self.traces_aloud = _Silent(None, _Nowhere(), _Nowhere()), True
        self.operators, self.flags = Operators(original.operators.rows()), dict(original.flags)
        self.database = database = (_LoggingDatabase if logging else Database)(self)
        database.library = dict(original.database.library)
        database.allowance, self.hot.optimisations = original.database.allowance, original.hot.optimisations
        database.shares_constants = original.database.shares_constants
        database.has_conjunctions, database.plan = original.database.has_conjunctions, original.database.plan
        database.predicates = {
            key: replace(each, written=list(each.written), clauses=list(each.clauses))
            for key, each in original.database.predicates.items()
        }
        database.modules.copy_from(original.database.modules)
        database.maps.copy_from(original.database.maps)
        database.tabling.copy_from(original.database.tabling)
        if isinstance(database, _LoggingDatabase):
            database.add_all_logging()
        self.memory[READS] = self.memory[WRITES] = self.memory[CHANGES] = 0
        self._changed = self._seeded = False
        self._chance = self._random_state()

    @property
    def has_changed(self) -> bool:
        """It has done something that backtracking does not undo."""
        return self._changed or bool(self.memory[WRITES] or self.memory[CHANGES])

    @property
    def defers_effects(self) -> bool:
        return False

    def _random_state(self) -> object:
        return self.memory[RANDOM_STATE], self.random.getstate()

    def refuse_chance(self) -> None:
        if not self._seeded and self._random_state() != self._chance:
            raise Unrepeatable("random numbers that the goal does not seed")

    def _call_builtin(self, builtin: Builtin) -> int:
        name, memory = builtin.name, self.memory
        if builtin.effect not in (Effect.ORDERED, Effect.SETTING):
            return super()._call_builtin(builtin)
        if name in _ABOUT_SOURCES:
            ask = builtin.function
            builtin = Builtin(
                name, builtin.modes, builtin.effect, lambda _, *args: ask(self._original, *args)
            )
        elif name in _SKIPPED:
            builtin = Builtin(name, builtin.modes, builtin.effect, lambda *_: _SKIPPED[name])
        elif name not in _INQUIRIES and name not in _CHANGES:
            raise Unrepeatable(f"{name.lstrip('$')}/{len(builtin.modes)}")
        if name == "set_random":
            self.refuse_chance()
            self._seeded = True
        self._changed |= name in _CHANGES
        writes, changes = memory[WRITES], memory[CHANGES]
        reason = super()._call_builtin(builtin)
        memory[CHANGES] = changes  # it counts inquiries too
        if name == "$expose":
            memory[WRITES] = writes
        return reason

    def ask(self, label: int, cell: int) -> Value | None:
        """The first answer of a query about a term on the heap, which stays where it is."""
        self.memory[NEXT_COLLECTION] = self.memory[A.HEAP_END]
        self.running += 1
        try:
            query = Query(self, label, Term("goal", 0))
            self.memory[L.X] = cell
            return query.first()
        finally:
            self.running -= 1
