"""What the compiler asks of a program: the label of each predicate, and a place for each constant.

The library is linked to itself once and for all. A program's own predicates lie over it: one with the
name of a library predicate takes that name for the program's calls, and the library keeps its own.
"""

from __future__ import annotations

from array import array
from collections.abc import Sequence

from fcp_orpar.engine.core import Core
from fcp_orpar.engine.database import system_code
from fcp_orpar.engine.database.linker import Linker
from fcp_orpar.engine.database.predicate import Predicate
from fcp_orpar.machine import layout as L
from fcp_orpar.machine.frames import THROW_LABEL
from fcp_orpar.machine.instructions.code import CODE_TOP
from fcp_orpar.machine.instructions.system import WAKE_LABEL
from fcp_orpar.machine.primitives.attributes import COROUTINING, WITH_DETOURS
from fcp_orpar.machine.store import records as S
from fcp_orpar.machine.store.links import CALL_IN, USER
from fcp_orpar.machine.store.tables import BODY_LABEL
from fcp_orpar.terms import Value
from fcp_orpar.terms.errors import (
    representation_error,
    resource_error,
)
from fcp_orpar.terms.keys import Key

LIBRARY_PREFIX = "$library:"


class Symbols:
    def __init__(self, core: Core) -> None:
        self._core = core
        self._memory = core.memory
        self.linker = Linker(core)
        self.library: dict[Key, Sequence[int]] = {}  # its label, and its label for coroutining
        self.predicates: dict[Key, Predicate] = {}  # the program's own, and those that it only calls
        self._borrowed: set[Key] = set()  # library predicates that compiled code relies on
        self.shares_constants = True
        self.immediate = core.heap.immediate
        self.functor = core.heap.functor
        self.new_label = self.linker.new_label

    @property
    def coroutining(self) -> bool:
        return bool(self._memory[COROUTINING])

    @property
    def has_constraints(self) -> bool:
        return self._memory[COROUTINING] == WITH_DETOURS

    def constant(self, term: Value) -> int:
        words = self._core.heap.encode(term, self._memory[CODE_TOP], {})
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

    def may_call_directly(self, name: str, arity: int) -> bool:
        """Not without knowing the program's meta-predicates."""
        return False

    def label_of(self, name: str, arity: int) -> int | None:
        key = (name, arity)
        if key in self.library and self.is_builtin(name, arity):
            return self.library[key][self.coroutining]
        return self.predicate(key).label

    def defines(self, key: Key) -> bool:
        return key in self.predicates and self.predicates[key].defined

    def record(self, key: Key) -> int:
        name = self.functor(*key)
        record = S.find_predicate(self._memory.view, name) or self._memory.call(S.new_predicate, name)
        if not record:
            raise resource_error("program_space")
        return record

    def predicate(self, key: Key) -> Predicate:
        if key not in self.predicates:
            if key[1] > L.MAX_ARITY:
                raise representation_error("max_arity")
            predicate = self.predicates[key] = Predicate(key, self.record(key), self.new_label())
            self.link_undefined(predicate)
        return self.predicates[key]

    def link_undefined(self, predicate: Predicate, label: int = 0) -> None:
        name, arity = predicate.key
        code = system_code.stopping_predicate(
            label or predicate.label, arity, L.UNDEFINED, self.functor(name, arity)
        )
        self.linker.install(code)

    def library_alias(self, key: Key) -> str:
        """A name for a library predicate that the program's own cannot hide."""
        alias = (LIBRARY_PREFIX + key[0], key[1])
        if alias not in self.library:
            self.library[alias] = self.library[key]
            self._memory[self.record(alias) + S.PREDICATE_LABEL] = self.library[key][self.coroutining]
            self._memory[self.record(alias) + S.PREDICATE_FLAGS] = S.IN_LIBRARY
            self._memory[S.VERSION] += 1
        return alias[0]

    def add_to_library(self, key: Key) -> int:
        """A new label for a predicate that the compiler has made up."""
        label = self.new_label()
        self.library[key] = (label, label)
        self._memory[self.record(key) + S.PREDICATE_LABEL] = label
        self._memory[S.VERSION] += 1
        return label

    def link_library(self) -> None:
        memory, mode = self._memory, self.coroutining
        for key, labels in self.library.items():
            if not self.defines(key):
                record = self.record(key)
                memory[record + S.PREDICATE_LABEL] = labels[mode]
                memory[record + S.PREDICATE_FLAGS] = S.IN_LIBRARY
        memory[USER], memory[CALL_IN] = self._core.atoms.cell("user"), self.functor("$call_in", 2)
        memory[THROW_LABEL] = self.library["throw", 1][mode]
        memory[BODY_LABEL] = self.library["$run_woken" if mode else "$run", 2][mode]
        memory[WAKE_LABEL] = self.library["$wake_all", 1][mode]
        memory[S.VERSION] += 1
