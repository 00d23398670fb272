"""The predicates of a program: their clauses, and the code or table that each is linked to.

The library is linked to itself once and for all. A program's own predicates lie over it: one with the
name of a library predicate takes that name for the program's calls, and the library keeps its own.
"""

from __future__ import annotations

from array import array
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, TypeAlias

from fcp_orpar.compiler import compile_predicate
from fcp_orpar.compiler.normalise import is_body
from fcp_orpar.engine import system_code
from fcp_orpar.engine.core import Core
from fcp_orpar.engine.images import Batch, encode_facts, store_facts
from fcp_orpar.engine.linker import Linker
from fcp_orpar.engine.protected import is_protected
from fcp_orpar.machine import layout as L
from fcp_orpar.machine import store as S
from fcp_orpar.machine.bulk import erase_younger
from fcp_orpar.terms import CONS, Term, Value, Var, make_list, split_list
from fcp_orpar.terms.errors import (
    PrologError,
    indicator,
    permission_error,
    representation_error,
    resource_error,
    type_error,
)
from fcp_orpar.terms.keys import Key, key_of
from fcp_orpar.terms.walk import names_in

if TYPE_CHECKING:
    from fcp_orpar.conjunction.plan import Plan

Clause: TypeAlias = tuple[Value, Value]  # head and body

_MOST_COMPILED_FACTS = L.MAX_CLAUSES - 1
_MOST_COMPILED_CLAUSES = 1000
_STATIC_ONLY = {"cut_clause", "cut_goal", "commit"}


@dataclass
class Predicate:
    key: Key
    record: int  # in the store
    label: int
    defined: bool = False
    dynamic: bool = False
    sequential: bool = False
    in_store: bool = False  # its clauses are kept only as a table
    has_rules: bool = False
    clauses: list[Clause] = field(default_factory=list)


class Database:
    def __init__(self, core: Core) -> None:
        self._core = core
        self._memory = core.memory
        self.linker = Linker(core)
        self.library: dict[Key, Sequence[int]] = {}  # its label, and its label for coroutining
        self.predicates: dict[Key, Predicate] = {}  # the program's own, and those that it only calls
        self._stale: dict[Key, Predicate] = {}
        self._borrowed: set[Key] = set()  # library predicates that compiled code relies on
        self.shares_constants = True
        self.has_conjunctions = False  # some clause or goal mentions `&`
        self.plan: Plan | None = None
        self.relinks = 0  # how often all compiled code has gone out of date
        self.immediate = core.heap.immediate
        self.functor = core.heap.functor
        self.new_label = self.linker.new_label

    @property
    def coroutining(self) -> bool:
        return bool(self._memory[L.COROUTINING])

    def constant(self, term: Value) -> int:
        words = self._core.heap.encode(term, self._memory[L.CODE_TOP], {})
        self.linker.keep(words)
        return words[0]

    def column(self, cells: Sequence[int]) -> int:
        return self.linker.keep(array("q", cells))

    def image(self, term: Value) -> tuple[int, int]:
        words = self._core.heap.encode(term, 0, {})
        return self.linker.keep(words), 8 * len(words)

    def is_builtin(self, name: str, arity: int) -> bool:
        self._borrowed.add((name, arity))
        return not self.defines((name, arity))

    def label_of(self, name: str, arity: int) -> int | None:
        key = (name, arity)
        if key in self.library and self.is_builtin(name, arity):
            return self.library[key][self.coroutining]
        return self._predicate(key).label

    def defines(self, key: Key) -> bool:
        return key in self.predicates and self.predicates[key].defined

    def record(self, key: Key) -> int:
        name = self.functor(*key)
        bit = 4 << len(self.predicates) % 60
        record = S.find_predicate(self._memory.view, name) or self._memory.call(S.new_predicate, name, bit)
        if not record:
            raise resource_error("program_space")
        return record

    def _predicate(self, key: Key) -> Predicate:
        if key not in self.predicates:
            if key[1] > L.MAX_ARITY:
                raise representation_error("max_arity")
            predicate = self.predicates[key] = Predicate(key, self.record(key), self.new_label())
            self._link_undefined(predicate)
        return self.predicates[key]

    def _link_undefined(self, predicate: Predicate) -> None:
        name, arity = predicate.key
        code = system_code.stopping_predicate(predicate.label, arity, L.UNDEFINED, self.functor(name, arity))
        self.linker.install(code)

    def _set(self, predicate: Predicate, offset: int, value: int) -> None:
        self._memory[predicate.record + offset] = value
        self._memory[S.VERSION] += 1

    def _set_flags(self, predicate: Predicate, flags: int) -> None:
        flags |= S.DEFINED * predicate.defined | S.IN_LIBRARY * (predicate.key in self.library)
        self._set(predicate, S.PREDICATE_FLAGS, flags)

    def library_alias(self, key: Key) -> str:
        """A name for a library predicate that the program's own cannot hide."""
        alias = (f"$library:{key[0]}", key[1])
        self.library[alias] = self.library[key]
        self._memory[self.record(alias) + S.PREDICATE_LABEL] = self.library[key][self.coroutining]
        self._memory[S.VERSION] += 1
        return alias[0]

    def add_to_library(self, key: Key) -> int:
        """A new label for a predicate that the compiler has made up."""
        label = self.new_label()
        self.library[key] = (label, label)
        self._memory[self.record(key) + S.PREDICATE_LABEL] = label
        self._memory[S.VERSION] += 1
        return label

    def define(self, key: Key) -> Predicate:
        """The program's own predicate of this name, which from now on exists even with no clauses."""
        predicate = self.predicates.get(key)
        if predicate is None or not predicate.defined:
            if is_protected(key, self.library):
                raise permission_error("modify", "static_procedure", indicator(*key))
            predicate = self._stale[key] = self._predicate(key)
            predicate.defined = True
            self._set(predicate, S.PREDICATE_LABEL, predicate.label)
            if key in self._borrowed:
                self._relink_all()
        return predicate

    def _relink_all(self) -> None:
        self._stale |= {
            key: each
            for key, each in self.predicates.items()
            if each.defined and (not each.in_store or self.compiled_label(each))
        }
        self._borrowed.clear()
        self.relinks += 1

    def add_clause(self, head: Value, body: Value = "true") -> Predicate:
        """Add a clause at the end, as a source file does. It takes effect at the next `link`."""
        if body != "true" and not is_body(body):
            raise type_error("callable", body)
        predicate = self.define(key_of(head))
        predicate.has_rules |= body != "true"
        if predicate.in_store:
            self._store(predicate, [(head, body)])
            if self._may_compile(predicate):
                self._stale[predicate.key] = predicate
        else:
            predicate.clauses.append((head, body))
            self._stale[predicate.key] = predicate
            if len(predicate.clauses) > _MOST_COMPILED_CLAUSES:
                self._move_to_store(predicate)
        return predicate

    def add_batch(self, key: Key, batch: Batch) -> None:
        """Add facts at the end: all of them, or none if there is no room."""
        predicate, generation = self.define(key), self._memory[S.GENERATION]
        if not predicate.in_store:
            self._move_to_store(predicate)
            self._stale[key] = predicate
            generation = self._memory[S.GENERATION]
        try:
            store_facts(self._core, predicate.record, batch)
        except PrologError:
            self._memory.call(erase_younger, predicate.record, generation)
            raise

    def add_facts(self, name: str, rows: Iterable[Sequence[Value]]) -> None:
        """Add a fact for each row to a dynamic predicate. After a bad row, none has been added."""
        table = list(rows)
        if not table:
            return
        key = (name, len(table[0]))
        if set(map(len, table)) != {key[1]}:
            number = next(number for number, row in enumerate(table, 1) if len(row) != key[1])
            raise ValueError(f"row {number} has {len(table[number - 1])} values, but row 1 has {key[1]}")
        if not key[1]:
            raise ValueError("a row needs at least one value")
        batch = encode_facts(self._core, table)
        self.make_dynamic(key)
        self.add_batch(key, batch)
        self.link()

    def make_dynamic(self, key: Key) -> Predicate:
        predicate = self.define(key)
        if not predicate.dynamic:
            predicate.dynamic = True
            self._stale[key] = predicate
            if not predicate.in_store:
                self._move_to_store(predicate)
        return predicate

    def make_sequential(self, key: Key) -> None:
        predicate = self._predicate(key)
        predicate.sequential = True
        if predicate.defined:
            self._stale[key] = predicate

    def clear(self, key: Key) -> None:
        """Remove a predicate's clauses."""
        predicate = self.define(key)
        self._memory.call(S.erase_all, predicate.record)
        predicate.clauses.clear()
        predicate.in_store = predicate.dynamic
        self._stale[key] = predicate

    def remove(self, key: Key) -> None:
        """Remove a predicate altogether, uncovering the library's if there is one."""
        if self.defines(key):
            self.clear(key)
            predicate = self._stale.pop(key)
            predicate.defined = predicate.dynamic = predicate.in_store = False
            self._link_undefined(predicate)
            self._set_flags(predicate, 0)
            self._set(predicate, S.PREDICATE_LABEL, self.library.get(key, (0, 0))[self.coroutining])
            self._memory[L.WRITES] |= L.EVERYTHING
            if key in self.library:
                self._relink_all()

    def expose(self, key: Key) -> None:
        """Let clause/2 read a compiled predicate."""
        predicate = self.predicates[key]
        if not self._memory[predicate.record + S.PREDICATE_FLAGS] & S.HAS_CLAUSES:
            self._refill(predicate)
            self._set_flags(predicate, S.HAS_CLAUSES)

    def clause_count(self, predicate: Predicate) -> int:
        return (
            self._memory[predicate.record + S.PREDICATE_LIVE]
            if predicate.in_store
            else len(predicate.clauses)
        )

    def clauses_of(self, predicate: Predicate) -> list[Clause]:
        if not predicate.in_store:
            return predicate.clauses
        memory, found = self._memory, []
        clause = memory[predicate.record + S.PREDICATE_CHAIN + S.CHAIN_FIRST]
        while clause:
            if memory[clause + S.CLAUSE_DEATH] == S.NEVER:
                image = clause + S.image_offset(memory.view, predicate.record)
                pair = self._core.read_image(image, memory[clause + S.CLAUSE_SIZE])
                (head, *rest), tail = split_list(pair)
                found.append((head, make_list(rest, tail)))
            clause = memory[clause + S.CLAUSE_LINKS]
        return found

    def _move_to_store(self, predicate: Predicate) -> None:
        self._refill(predicate)
        predicate.clauses = []
        predicate.in_store = True

    def _refill(self, predicate: Predicate) -> None:
        self._memory.call(S.erase_all, predicate.record)
        self._memory[predicate.record + S.PREDICATE_HIGHEST] = 0
        self._store(predicate, predicate.clauses)

    def _store(self, predicate: Predicate, clauses: Iterable[Clause]) -> None:
        memory, heap = self._memory, self._core.heap
        top = memory[L.H]
        for head, body in clauses:
            heap.put(Term(CONS, head, body if body == "true" else _with_calls(body)))
            size, memory[L.H] = memory[L.H] - top, top
            if not memory.call(S.add_clause, predicate.record, size, False):
                raise resource_error("program_space")

    def allow_assignment(self) -> None:
        """Switch to code that builds its ground terms anew at each call, as setarg/3 may change them."""
        if self.shares_constants:
            self.shares_constants = False
            self._relink_all()

    def enable_coroutining(self) -> None:
        """Switch to code that looks for bound attributed variables."""
        if not self.coroutining:
            self._memory[L.COROUTINING] = 1
            self.link_library()
            self._relink_all()

    def link_library(self) -> None:
        memory, mode = self._memory, self.coroutining
        for key, labels in self.library.items():
            if not self.defines(key):
                record = self.record(key)
                memory[record + S.PREDICATE_LABEL] = labels[mode]
                memory[record + S.PREDICATE_FLAGS] = S.IN_LIBRARY
        memory[L.THROW_LABEL] = self.library["throw", 1][mode]
        memory[L.BODY_LABEL] = self.library["$run", 2][mode]
        memory[L.WAKE_LABEL] = self.library["$wake_all", 1][mode]
        memory[S.VERSION] += 1

    def link(self) -> None:
        """Bring the code of every changed predicate up to date."""
        if self.has_conjunctions:
            self._plan_conjunctions()
        while self._stale:
            predicate = self._stale.pop(next(iter(self._stale)))
            self._memory[L.WRITES] |= L.EVERYTHING
            clauses, arity = predicate.clauses, predicate.key[1]
            if predicate.in_store:
                self._link_table(predicate)
                self._compile_dynamic(predicate)
            elif self.is_table(predicate):
                self._refill(predicate)
                self._link_table(predicate)
            else:
                kind = L.SEQUENTIAL * predicate.sequential
                clauses = list(self.plan.clauses(predicate.key, clauses)) if self.plan else clauses
                self.linker.install(compile_predicate(predicate.label, arity, clauses, self, kind))
                self._set_flags(predicate, 0)

    def _plan_conjunctions(self) -> None:
        from fcp_orpar.engine.conjunctions import is_outdated, make_plan

        if is_outdated(self.plan, self._stale.values()):
            self._memory[L.WRITES] |= L.EVERYTHING
            self.plan = make_plan(self)
            self._stale |= {key: self.predicates[key] for key in sorted(self.plan.purity.sites)}

    def planned(self, goal: Value) -> Value:
        """A query's goal, with the code for its `&`."""
        return goal if self.plan is None or self.defines(("&", 2)) else self.plan.body(goal)

    def is_table(self, predicate: Predicate) -> bool:
        clauses = predicate.clauses
        many_facts = len(clauses) > _MOST_COMPILED_FACTS and all(body == "true" for _, body in clauses)
        return predicate.in_store or many_facts

    def _may_compile(self, predicate: Predicate) -> bool:
        return (
            predicate.dynamic and predicate.has_rules and self.clause_count(predicate) <= _MOST_COMPILED_FACTS
        )

    def _compile_dynamic(self, predicate: Predicate) -> None:
        """Many predicates are dynamic only for clause/2, and never change."""
        label, clauses = 0, self.clauses_of(predicate) if self._may_compile(predicate) else []
        if clauses and _STATIC_ONLY.isdisjoint(names_in([body for _, body in clauses])):
            label, kind = self.new_label(), L.SEQUENTIAL * predicate.sequential
            self.linker.install(compile_predicate(label, predicate.key[1], clauses, self, kind))
        self._set(predicate, S.PREDICATE_COMPILED, label)

    def compiled_label(self, predicate: Predicate) -> int:
        """Of a dynamic predicate that has not changed since it was loaded; else 0."""
        return self._memory[predicate.record + S.PREDICATE_COMPILED]

    def _link_table(self, predicate: Predicate) -> None:
        name, arity = predicate.key
        steer = self.new_label()
        self.linker.install(
            system_code.table_predicate(
                predicate.label, steer, predicate.record, self.functor(name, arity), arity
            )
        )
        flags = S.HAS_CLAUSES | S.DYNAMIC * predicate.dynamic | S.UNSHARED * predicate.sequential
        self._set_flags(predicate, flags)


def _with_calls(body: Value) -> Value:
    """A stored body has `call/1` around each variable goal, so that a cut bound to it stays local."""
    spine = []
    while type(body) is Term and body.name in (",", ";", "->", "*->") and len(body.args) == 2:
        spine.append((body.name, _with_calls(body.args[0])))
        body = body.args[1]
    body = Term("call", body) if type(body) is Var else body
    for name, left in reversed(spine):
        body = Term(name, left, body)
    return body
