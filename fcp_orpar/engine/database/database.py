"""Defining, adding to and removing predicates."""

from __future__ import annotations

from collections.abc import Sequence

from fcp_orpar.compiler.goals import is_body
from fcp_orpar.engine.database.images import Batch, encode_columns, store_facts
from fcp_orpar.engine.database.linking import Linking
from fcp_orpar.engine.database.predicate import Predicate, Tabled
from fcp_orpar.engine.database.protected import is_protected
from fcp_orpar.engine.database.shapes import due_clause, shape_key
from fcp_orpar.machine.paths.speculation import EVERYTHING, WRITES, predicate_bit
from fcp_orpar.machine.store import records as S
from fcp_orpar.machine.store import shapes
from fcp_orpar.machine.store.bulk import erase_older, erase_younger
from fcp_orpar.native.regions.options import Optimisation
from fcp_orpar.terms import Value
from fcp_orpar.terms.errors import (
    PrologError,
    indicator,
    permission_error,
    type_error,
)
from fcp_orpar.terms.keys import Key, key_of

_MOST_COMPILED_CLAUSES = 1000
_MOST_COMPILED_SHAPES = 200


class Database(Linking):
    _made_dynamic = 0

    def define(self, key: Key) -> Predicate:
        """The program's own predicate of this name, which from now on exists even with no clauses."""
        predicate = self.predicates.get(key)
        if predicate is None or not predicate.defined:
            if is_protected(key, self.library):
                raise permission_error("modify", "static_procedure", indicator(*key))
            predicate = self._stale[key] = self.predicate(key)
            predicate.defined = True
            self.modules.note_change(key)
            self._set(predicate, S.PREDICATE_LABEL, predicate.label)
            if key in self._borrowed:
                self._relink_all()
        return predicate

    def sees(self, key: Key) -> bool:
        """A call in `user` reaches a predicate of the program's."""
        return self.modules.own(self.modules.user, key) is not None

    def add_clause(self, head: Value, body: Value = "true") -> Predicate:
        """Add a clause at the end, as a source file does. It takes effect at the next `link`."""
        if body != "true" and not is_body(body):
            raise type_error("callable", body)
        predicate = self.define(key_of(head))
        self._note_change(predicate)
        predicate.has_rules |= body != "true"
        if predicate.in_store:
            self._store(predicate, head, body)
            if self._may_compile(predicate):
                self._stale[predicate.key] = predicate
        else:
            predicate.written.append((head, body))
            self._stale[predicate.key] = predicate
            if len(predicate.written) > _MOST_COMPILED_CLAUSES:
                self._move_to_store(predicate)
        return predicate

    def _move_to_store(self, predicate: Predicate) -> None:
        written, predicate.written, predicate.clauses = predicate.written, [], []
        predicate.in_store = True
        self.stored.restart(predicate)
        for head, body in written:
            self._store(predicate, head, body)

    def _store(self, predicate: Predicate, head: Value, body: Value) -> None:
        self.stored.append(predicate, head, body)
        self.compile_due_shape()

    def compile_due_shape(self) -> None:
        """If the last rule stored has made its shape worth it. It takes effect at the next `link`."""
        memory = self._memory
        entry, memory[shapes.DUE] = memory[shapes.DUE], 0
        if not entry or self.metering or Optimisation.RULES not in self._core.hot.optimisations:
            return
        key = shape_key(memory[entry + shapes.ENTRY_HASH])
        if not self.defines(key) and memory[S.SHAPES_COMPILED] < _MOST_COMPILED_SHAPES:
            memory[S.SHAPES_COMPILED] += 1
            if (clause := due_clause(self._core, key)) is not None:
                self.add_clause(*clause)
        if self.defines(key):
            memory[entry + shapes.ENTRY_STATE] = self.predicates[key].label

    def add_batch(self, key: Key, batch: Batch) -> None:
        """Add facts at the end: all of them, or none if there is no room."""
        predicate, generation = self.define(key), self._memory[S.GENERATION]
        self._note_change(predicate)
        if not predicate.in_store:
            self._move_to_store(predicate)
            self._stale[key] = predicate
            generation = self._memory[S.GENERATION]
        try:
            store_facts(self._core, predicate.record, batch)
        except PrologError:
            self._memory.call(erase_younger, predicate.record, generation)
            raise

    def add_facts(self, name: str, columns: Sequence[Sequence[Value]], replace: bool = False) -> None:
        """Add a fact for each row to a dynamic predicate, perhaps in place of its clauses: all, or nothing.

        No columns stand for no rows, of whatever arity.
        """
        user = self.modules.user
        if columns:
            batch = encode_columns(self._core, columns)
            predicates = [self.make_dynamic(self.modules.declare(user, (name, len(columns))))]
        else:
            keys = (self.modules.own(user, key) for key in {*self.predicates, *user.names} if key[0] == name)
            predicates = [self.predicates[key] for key in keys if key and self.predicates[key].dynamic]
        generation = self._memory[S.GENERATION]
        try:
            if columns and batch.size:
                self.add_batch(predicates[0].key, batch)
            for predicate in predicates if replace else ():
                self._note_change(predicate)
                self._memory.call(erase_older, predicate.record, generation)
        finally:
            self.link()

    def make_dynamic(self, key: Key) -> Predicate:
        predicate = self.define(key)
        if not predicate.dynamic:
            predicate.dynamic = True
            self.modules.note_change(key)
            self._set(predicate, S.PREDICATE_BIT, predicate_bit(self._made_dynamic))
            self._made_dynamic += 1
            self._stale[key] = predicate
            if not predicate.in_store:
                self._move_to_store(predicate)
        return predicate

    def make_sequential(self, key: Key) -> None:
        predicate = self.predicate(key)
        predicate.sequential = True
        if predicate.defined:
            self._stale[key] = predicate

    def make_tabled(self, key: Key, tabled: Tabled | None) -> None:
        predicate = self._stale[key] = self.define(key)
        self.tabling.declare(predicate, tabled)

    def observe_tables(self) -> None:
        """The program may ask which tables exist, so from now on the driver makes them all."""
        if not self.tabling.is_observed:
            self.tabling.is_observed = True
            self._stale |= {key: self.predicates[key] for key in self.tabling.keys}

    def _note_change(self, predicate: Predicate) -> None:
        self.tabling.note_change(
            predicate, predicate.dynamic or bool(predicate.clauses) or predicate.in_store
        )

    def clear(self, key: Key) -> None:
        """Remove a predicate's clauses."""
        predicate = self.define(key)
        self._note_change(predicate)
        self.stored.erase_all(predicate)
        predicate.written, predicate.clauses = [], []
        predicate.in_store = predicate.dynamic
        self._stale[key] = predicate

    def remove(self, key: Key) -> None:
        """Remove a predicate altogether, uncovering the library's if there is one."""
        if self.defines(key):
            self.clear(key)
            predicate = self._stale.pop(key)
            predicate.defined = predicate.dynamic = predicate.in_store = False
            self.tabling.declare(predicate, None)
            self.modules.note_change(key)
            self._withdraw_maps([predicate])
            self.link_undefined(predicate)
            self._set_flags(predicate, 0)
            self._set(predicate, S.PREDICATE_LABEL, self.library.get(key, (0, 0))[self.coroutining])
            self._memory[WRITES] |= EVERYTHING
            if key in self.library:
                self._relink_all()

    def expose(self, key: Key) -> None:
        """Let clause/2 read a compiled predicate."""
        predicate = self.predicates[key]
        if not self._memory[predicate.record + S.PREDICATE_FLAGS] & S.HAS_CLAUSES:
            self.stored.refill(predicate)
            self._set_flags(predicate, S.HAS_CLAUSES)
